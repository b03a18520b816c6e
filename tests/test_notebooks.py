"""The lessons are fit to commit. nbval, which pytest runs on each of them, checks their outputs."""

import re
import subprocess
import sys

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

import pgseda
from pgseda import data_path
from pgseda._lessons import course_files
from pgseda.exercises import verdict
from tools import refresh
from tools.lessons import CODE_BLOCK, FOLD, LESSONS, ROOT, WIDGET_VIEW, faults, links

ALL = sorted(LESSONS.glob("*.ipynb"))
NUMBERED = [path for path in ALL if path.name[0].isdigit()]
each_lesson = pytest.mark.parametrize("lesson", ALL, ids=lambda path: path.stem)


def test_the_lessons_are_numbered_from_00_without_a_gap():
    assert NUMBERED
    assert [path.name[:3] for path in NUMBERED] == [f"{n:02}_" for n in range(len(NUMBERED))]
    assert all(re.match(r"a\d_", path.name) for path in ALL[len(NUMBERED) :])


@each_lesson
def test_a_lesson_has_no_fault(lesson):
    assert faults(lesson) == []


@each_lesson
def test_a_lesson_is_valid_and_was_refreshed(lesson):
    book, cleaned = (nbformat.read(lesson, as_version=4) for _ in range(2))
    nbformat.validate(book)
    refresh.clean(cleaned)
    assert book == cleaned, f"run `python start.py refresh {lesson.name[:2]}`"


@each_lesson
def test_links_resolve_in_a_student_s_copy_and_lead_on(lesson):
    assert set(links(lesson)) <= set(course_files(LESSONS, data_path()))
    for following in NUMBERED[ALL.index(lesson) + 1 :][:1]:
        assert following.name in links(lesson)


@each_lesson
def test_an_answer_in_a_fold_is_right_and_no_cell_below_the_exercise_holds_one(lesson):
    cells = nbformat.read(lesson, as_version=4).cells
    for place, cell in enumerate(cells):
        for number, name in re.findall(r'^check\("([\d.]+)", (\w+)\)', cell.source, re.M):
            below = "\n\n".join(later.source for later in cells[place + 1 :])
            assert f"def {name}(" not in FOLD.sub("", below)
            for fold in FOLD.finditer(below):
                for _, source in CODE_BLOCK.findall(fold["body"]):
                    if source.startswith(f"def {name}("):
                        exec(source, names := {"np": np, "pgseda": pgseda})
                        assert verdict(number, names[name]).solved


def code(source="1", text=None, **fields):
    outputs = [new_output("stream", text=text)] if text else []
    return new_code_cell(source, **{"execution_count": 1, "outputs": outputs} | fields)


def saved(folder, *cells, **metadata):
    path = folder / "lesson.ipynb"
    nbformat.write(new_notebook(cells=list(cells), metadata=metadata), path)
    return path


@pytest.mark.parametrize(
    ("cell", "fault"),
    [
        (code(execution_count=None), "not executed"),
        (code(execution_count=7), "not executed"),
        (code(text="x" * 700_000), "weighs"),
        (code(text="/home/someone/a.py:3: UserWarning"), "path"),
        (code(text=r"C:\Users\someone"), "path"),
        (code(text="<Thing at 0x7f00>"), "address"),
        (code(text=" 40%|####  | 2/5"), "progress bar"),
        (code("files = !ls"), "shell"),
        (code("%%bash\nls"), "shell"),
        (code("# NBVAL_IGNORE_OUTPUT\n1"), "hidden"),
        (code(metadata={"tags": ["nbval-skip"]}), "hidden"),
        (code(metadata={"execution": {}}), "timing"),
        (code(outputs=[new_output("error", ename="E", evalue="", traceback=[])]), "traceback"),
        (code(outputs=[new_output("display_data", {WIDGET_VIEW: {}})]), "widget"),
    ],
)
def test_each_fault_is_noticed(cell, fault, tmp_path):
    (found,) = faults(saved(tmp_path, cell))
    assert fault in found


FOLDED = "<details>\n<summary>Answer</summary>\n\nYes.\n\n```python\n# why\n```\n\n</details>"


@pytest.mark.parametrize(
    ("texts", "fault"),
    [
        (["**Predict.** Is it?", FOLDED + "\n\n## Next"], None),
        (["**Predict.** Is it?", "**Predict.** And this?", FOLDED], "cell 1 has a Predict"),
        (["**Predict.** Is it?", "## Next", FOLDED], "cell 1 has a Predict"),
        ([FOLDED, "**Predict.** Is it?", "Yes."], "cell 2 has a Predict"),
        ([FOLDED.replace("\n\nYes", "\nYes")], "not shaped"),
        ([FOLDED.replace("<details>", "<details open>")], "not shaped"),
        ([FOLDED.removesuffix("</details>")], "not shaped"),
        ([FOLDED + "\nText that Markdown would take for HTML."], "not shaped"),
        ([FOLDED.replace("Yes.", "### Yes")], "heading"),
    ],
)
def test_each_fault_of_a_fold_is_noticed(texts, fault, tmp_path):
    found = faults(saved(tmp_path, *map(new_markdown_cell, texts)))
    assert [fault in each for each in found] == ([True] if fault else [])


def test_saved_widget_state_is_noticed(tmp_path):
    assert faults(saved(tmp_path, code(), widgets={})) == ["holds saved widget state"]


def test_refresh_repeats_itself_and_nbval_stays_strict(tmp_path):
    path = saved(
        tmp_path,
        new_markdown_cell("# A lesson"),
        new_code_cell("import ipywidgets\nopen('litter', 'x').close()\nipywidgets.IntSlider()"),
        new_code_cell("from tqdm.auto import tqdm\nsum(tqdm(range(5), disable=False))"),
        new_code_cell("import sys\nprint('care' + 'ful', file=sys.stderr)"),
    )
    assert refresh.main([str(path)]) == 0
    first = path.read_bytes()
    assert refresh.main([str(path)]) == 0
    assert path.read_bytes() == first

    path.write_bytes(first.replace(b"careful", b"careless"))
    command = [sys.executable, "-m", "pytest", "-pno:cacheprovider", "-c", "pyproject.toml", path]
    report = subprocess.run(command, cwd=ROOT, capture_output=True, timeout=900).stdout
    assert b"1 failed, 2 passed" in report
    assert b"mismatch 'stderr'" in report
    assert list(tmp_path.iterdir()) == [path]


def test_a_lesson_that_fails_is_left_as_it_was(tmp_path, capsys):
    path = saved(tmp_path, new_code_cell("1 / 0"))
    before = path.read_bytes()
    assert refresh.main([str(path)]) == 1
    assert "ZeroDivisionError" in capsys.readouterr().err
    assert path.read_bytes() == before


def test_lessons_are_chosen_by_the_start_of_their_names():
    assert refresh.select([]) == ALL
    assert refresh.select(["00"]) == [LESSONS / "00_start_here.ipynb"]
    with pytest.raises(ValueError, match="00_start_here"):
        refresh.select(["99"])


def test_the_map_links_to_every_lesson():
    assert set(links(ALL[0])) == {path.name for path in ALL}
