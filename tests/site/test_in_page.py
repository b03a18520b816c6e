"""The page's Python, run outside a browser."""

import base64
import io
import json
import zipfile

import nbformat
import pytest

from pgseda.exercises.lessons.catalog import LESSONS as GROUPS
from pgseda.exercises.lessons.catalog import exercises_of
from tests.site.visiting import worked_cell
from tools.lessons import LESSONS, ROOT
from tools.site.in_page import cell, requests
from tools.site.lesson import for_editors

RELEASED = ROOT / "tests/exercises/saved_work/formats/pgseda-progress-1"
STUB = 'answer = ...\ncheck("9.9", answer)'


class Page:
    """Keeps the saved files between requests, as the browser does."""

    def __init__(self):
        self.files = {}

    def ask(self, **request):
        self.events = []
        text = json.dumps(request | {"files": self.files})
        requests.answer(text, lambda event: self.events.append(json.loads(event)))
        for event in self.of_kind("files"):
            self.files = event["files"]
        return " ".join("".join(f"{event.get('text', '')} " for event in self.events).split())

    def run(self, source, *above):
        above = [{"name": "", "source": each} if isinstance(each, str) else each for each in above]
        return self.ask(action="run", cell=own("9.9", source), lessonText=STUB, above=above)

    def load(self, **uploads):
        encoded = {name: base64.b64encode(content).decode() for name, content in uploads.items()}
        return self.ask(action="load", uploads=encoded)

    def of_kind(self, kind):
        return [event for event in self.events if event["kind"] == kind]

    @property
    def statuses(self):
        return json.loads(self.files["pgseda-progress.json"])["exercises"]


def own(number, source):
    return {"name": f"exercise {number}", "source": source}


@pytest.fixture
def page():
    return Page()


def cells_above(number):
    (path,) = LESSONS.glob(f"{int(number.partition('.')[0]):02}_*.ipynb")
    above = []
    for each in nbformat.read(path, as_version=4).cells:
        if each.cell_type == "code":
            described = for_editors(each, path.stem)
            if described.get("key") == number:
                return above, each.source
            above.append(own(described["key"], each.source) if "key" in described else each.source)
    raise AssertionError(f"Exercise {number} has no editor.")


@pytest.mark.parametrize("number", [number for each in GROUPS for number in exercises_of(each)])
def test_each_editor_starts_calmly_and_accepts_the_solution(number, page):
    above, stub = cells_above(number)
    page.run(stub, *above)
    assert [(each["kind"], each.get("status")) for each in page.events] == [
        ("verdict", "not started"),
        ("files", None),
    ]
    assert page.run(worked_cell(number), *above).startswith(f"✓ Exercise {number},")


@pytest.mark.parametrize(
    ("number", "source", "printed"),
    [
        ("1.2", "print(shop.makespan(order), len(times))", "35 5"),
        ("1.4", "ta011.best_known", "1582"),
        ("4.3", "sv.tolist()", "[2, 3, 1, 4, 5, 0]"),
        ("12.1", "move([3, 0, 2, 1], 0, 2)", "[0, 2, 3, 1]"),
    ],
)
def test_an_editor_has_what_its_lesson_s_text_uses(number, source, printed, page):
    assert page.run(source, *cells_above(number)[0]).startswith(printed)


def test_only_what_a_cell_needs_is_run_and_it_gives_what_a_notebook_would(page):
    above = [
        "import math\nx = 1\nsizes = [1]\nraise SystemExit",
        "y = x + 1\nx = 10\nsizes.append(y)\nfor k in range(3):\n    x += k\nunused = 1 / 0",
        "def late():\n    return z * math.factorial(3)\nprint('noise')",
        "z = 5\nsizes[0] = 7",
    ]
    assert page.run("print(x, y, sizes, late())", *above).startswith("13 2 [7, 2] 30 Nothing was")
    assert page.run("x += 1\nx", *above).startswith("14 ")


@pytest.mark.parametrize(
    ("above", "reason"),
    [
        (["x = 1", "import absent\nx = absent.x"], "x needs parts of the course that only Jupyter"),
        ([own("4.1", "def x(:\n")], "x comes from exercise 4.1, which has an error"),
        ([own("4.1", "x = [1]\nx[3] = 1")], "x comes from exercise 4.1, where it fails"),
    ],
)
def test_a_name_that_cannot_be_made_is_explained_and_has_no_older_value(above, reason, page):
    said = page.run("print(x)", *above)
    assert said.startswith(reason)
    assert "NameError" in said


def test_a_value_that_is_drawn_again_is_not_passed_off_as_the_lesson_s(page):
    said = page.run("len(population)", *cells_above("4.3")[0])
    assert said.startswith("Drawn again here, so it may differ from the saved run: population. 200")


def test_a_helper_from_an_editor_above_is_saved_with_the_answer(page):
    helper = own("4.1", "class Peak:\n    of = staticmethod(max)\n\ncheck('4.1', ...)")
    answer = "def my_sv(M):\n    return sorted(range(len(M)), key=lambda j: -Peak.of(M[j]))"
    assert "Saved as my_sv" in page.run(f"{answer}\ncheck('3.2', my_sv)", helper)
    assert "class Peak:" in page.files["my_pgs_eda.py"]


@pytest.mark.parametrize(
    ("source", "line", "text"),
    [
        ("print(1)\nif True\n    pass", 2, "Line 2:  if True\n                ^\nSyntaxError"),
        ("x = 1\nreturn x", 2, "'return' outside function"),
        ("def f():\n    g()\nf()", 2, "Line 2:  g()\nIn exercise 1.1, line 2:  1 / 0\nZeroDiv"),
        ("\nimport sys; sys.exit(3)", 2, "SystemExit: 3"),
        ("input()", 1, "input does not work in this page"),
        ("import scipy.absent", 1, "This page has only NumPy"),
        ("x = 0\nwhile True: x = 1", 2, "stopped after 0.3 seconds. Is there a loop"),
    ],
)
def test_an_error_shows_the_student_s_own_lines(source, line, text, page, monkeypatch):
    if "while" in source:
        monkeypatch.setattr(cell, "CELL_SECONDS", 0.3)
    page.run(source, own("1.1", "def g():\n    1 / 0"))
    (error,) = page.of_kind("error")
    assert (error["line"], page.of_kind("print")) == (line, [])
    assert text in error["text"]


def test_a_cell_that_checks_nothing_is_told_why(page):
    assert page.run("answer = 3").endswith('end the cell with check("9.9", answer)')
    assert "is indented" in page.run("def f():\n    return 3\n\n    check('1.3', f)")


def test_a_fault_may_lie_in_a_helper_from_above(page):
    helper = own("4.1", "def spin():\n    return 3")
    assert "spin as it now stands in exercise 4.1" in page.run("check('1.1', spin())", helper)
    assert "spin" not in page.run(f"spin()\n{worked_cell('1.1')}", helper)


def test_a_slow_line_of_the_lesson_is_not_blamed_on_the_student(page, monkeypatch):
    monkeypatch.setattr(cell, "CELL_SECONDS", 0.3)
    said = page.run("print(total)", "total = sum(k for k in range(10**12))")
    assert said.startswith("Your code needs the result of this line of the lesson")
    assert "total = sum(" in said


def test_much_printing_is_cut_short_and_hides_no_verdict(page):
    page.run(f"for k in range(9999): print(k)\n{worked_cell('1.3')}")
    assert sum(len(event["text"]) for event in page.of_kind("print")) == 10_000
    assert [event["status"] for event in page.of_kind("verdict")] == ["solved"]


def test_the_picture_is_of_the_student_s_result_and_not_of_the_right_one(page):
    page.run("check('3.2', lambda M: np.argsort(np.max(M, axis=1), kind='stable'))")
    assert "[0, 1, 4, 5, 2, 3]" in page.of_kind("picture")[0]["text"]
    page.run("check('3.2', lambda M: 'no')")
    assert page.of_kind("picture") == []


def test_a_run_says_which_parts_stand_in_and_shows_each_generation(page):
    page.run(worked_cell("3.2"))
    said = page.ask(action="solve", generations=2, seed=0)
    assert (said.count("using yours"), said.count("stands in")) == (1, 7)
    assert [event["share"] for event in page.of_kind("progress")] == [0, 0.5, 1]
    assert len(page.of_kind("picture")) == 3


def zipped(**files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


@pytest.mark.parametrize("with_program", [True, False])
def test_loading_adds_to_the_work_that_is_there(with_program, page):
    elsewhere = Page()
    elsewhere.run(worked_cell("2.1"))
    elsewhere.run("check('3.2', lambda M: [0])")
    files = {f"lessons/{name}": text for name, text in elsewhere.files.items()}
    files["lessons/my_pgs_eda.py"] += "# my own note\n"
    if not with_program:
        del files["lessons/my_pgs_eda.py"]

    page.run(worked_cell("3.2"))
    assert "with 1 solved" in page.load(**{"work.zip": zipped(**files)})
    (loaded,) = page.of_kind("loaded")
    assert page.statuses == {"2.1": "solved", "3.2": "solved"}
    assert ("# my own note" in page.files["my_pgs_eda.py"]) == with_program
    assert page.run("use('2.1'); use('3.2')").count("using yours") == 2
    assert page.run(loaded["drafts"]["2.1"]).startswith("✓ Exercise 2.1")


@pytest.mark.parametrize("names", [["pgseda-progress.json"], ["my_pgs_eda.py"]])
def test_loading_says_so_if_it_removes_edits_by_hand(names, page):
    page.run(worked_cell("3.2"))
    older = {name: page.files[name].encode() for name in names}
    assert "Undo" not in page.load(**older)
    edited = page.files["my_pgs_eda.py"] + "NOTE = 'mine'\n"
    for _ in range(2):
        assert "Undo" not in page.load(**{"my_pgs_eda.py": edited.encode()})
    assert """now gone, such as "NOTE = 'mine'". To keep them, press Undo""" in page.load(**older)


def test_loading_says_so_if_an_editor_s_text_is_not_the_saved_function(page):
    elsewhere = Page()
    answers = f"# ===== Exercise 3.2 =====\n{worked_cell('3.2')}\n\n"

    def load():
        files = elsewhere.files | {"my_answers.txt": answers}
        return page.load(**{name: text.encode() for name, text in files.items()})

    elsewhere.run(worked_cell("3.2"))
    assert "editor's text is not" not in load()
    newer = "def my_sv(M):\n    return np.argsort(-np.max(M, axis=1), kind='stable')"
    assert "Saved" in elsewhere.run(f"{newer}\ncheck('3.2', my_sv)")
    assert "In 3.2, the editor's text is not the function that is saved" in load()


def test_the_work_of_a_release_loads_whole(page):
    progress = (RELEASED / "pgseda-progress.json").read_bytes()
    program = (RELEASED / "my_pgs_eda.txt").read_bytes()
    page.load(**{"pgseda-progress (1).json": progress, "my_pgs_eda (1).py": program})
    assert page.files["my_pgs_eda.py"].encode() == program
    assert json.loads(page.files["pgseda-progress.json"]) == json.loads(progress)


@pytest.mark.parametrize(
    ("uploads", "reason"),
    [
        ({"01.ipynb": b"{}"}, "No saved work was found"),
        ({"work.zip": b"PK"}, "work.zip is damaged"),
        ({"pgseda-progress.json": b"[]"}, "The progress file is damaged"),
        ({"pgseda-progress.json": b'{"format": "pgseda-progress-2"}'}, "A newer version"),
        ({"my_pgs_eda.py": b"x = 1\ndef f(:"}, "my_pgs_eda.py has an error on line 2"),
        ({"my_pgs_eda.py": b"# \xe9"}, "must be saved as UTF-8"),
        ({"my_pgs_eda.py": b"x = 1", "my_pgs_eda (1).py": b"x = 2"}, "two different files"),
    ],
)
def test_files_that_cannot_be_loaded_change_nothing(uploads, reason, page):
    said = page.load(**uploads)
    assert said.startswith("Nothing was loaded.")
    assert reason in said
    assert [event["kind"] for event in page.events] == ["error"]
