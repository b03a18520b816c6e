"""The exercises in Chromium, with the real Python in its worker, which takes seconds to start."""

import json
import re
import shutil
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

import pgseda
from pgseda.exercises import use
from pgseda.exercises.class_progress import read_class
from pgseda.exercises.lessons.catalog import LESSONS, exercises_of, parts
from tests.site.visiting import PHONE, Editor, lesson_page, worked_cell
from tools.lessons import ROOT

pytestmark = [pytest.mark.browser, pytest.mark.usefixtures("has_editors")]

FROM_JUPYTERLAB = ROOT / "tests/exercises/saved_work/formats/pgseda-progress-1"
STORED = json.loads((Path(__file__).parent / "formats/pgseda-browser-1.json").read_bytes())
PYTHON = re.compile(r"pyodide|\.whl|\.zip|worker\.js")


def download(page, folder):
    with page.expect_download() as started:
        page.get_by_role("button", name="Download my work").first.click()
    started.value.save_as(folder / "ann.zip")
    shutil.unpack_archive(folder / "ann.zip", folder / "unpacked")
    return folder / "unpacked"


def stored(page):
    return page.evaluate("({...localStorage})")


def open_with(page, items, lesson):
    page.goto("genindex.html")
    page.evaluate("items => Object.assign(localStorage, items) && null", items)
    page.goto(lesson_page(lesson))


def test_a_student_solves_the_course_and_takes_the_program_home(
    browse, run, tmp_path, monkeypatch, capsys
):
    def solve(page, lesson, editor=None):
        for number in exercises_of(lesson):
            used = editor or Editor(page, number)
            said = used.run(worked_cell(number))
            assert said.startswith(f"✓ Exercise {number},"), said
            assert "too slow" not in said
            assert ("Saved as" in said) == (number in parts())
            assert used.output.locator("img").count() == (
                number in ["2.1", "2.3", "3.2", "3.3", "4.3"]
            )

    def steps(page):
        for lesson in range(1, 6):
            page.goto(lesson_page(lesson))
            solve(page, lesson)
        expect(page.locator(".pgseda-work").last).to_contain_text("Lesson 05: 4 of 4 solved")

        panel = page.locator(".pgseda-own-run")
        panel.get_by_label("Generations").fill("5")
        panel.get_by_role("button", name="Run my PGS-EDA").click()
        expect(panel).to_contain_text(re.compile(r"Generation \d of 5"))
        expect(panel).to_contain_text("After 5 generations")
        said = panel.inner_text()
        assert said.count("using yours") == 8
        assert (
            panel.locator("img").evaluate("image => image.decode().then(() => image.width)") > 600
        )
        cost, order = re.search(r"makespan is (\d+).*order: (\[.*\])", said).groups()
        assert pgseda.taillard("ta011").makespan(json.loads(order)) == int(cost)
        in_page.append(json.loads(order))

        # One editor serves for the later lessons. test_in_page.py gives each its own cells above.
        for lesson in list(LESSONS)[5:]:
            solve(page, lesson, Editor(page, "5.1"))
        download(page, tmp_path)

    in_page = []
    browse(steps)
    folder = tmp_path / "unpacked"
    printed = run(sys.executable, "-I", "my_pgs_eda.py", cwd=folder)
    order = json.loads(re.search(r"order: (.*)", printed)[1])
    assert f"makespan: {pgseda.taillard('ta011').makespan(order)}" in printed
    code = "from my_pgs_eda import *; print(solve(np.array(TA011).T, 5, 0)[0])"
    assert [json.loads(run(sys.executable, "-c", code, cwd=folder))] == in_page

    monkeypatch.chdir(folder)  # as the lessons do in JupyterLab
    for number in parts():
        use(number)
    assert capsys.readouterr().out.count("using yours") == 8
    everything = [number for lesson in LESSONS for number in exercises_of(lesson)]
    assert read_class(tmp_path)[0].statuses == dict.fromkeys(everything, "solved")


def test_mistakes_are_named_and_stopped_and_work_survives_a_reload(browse):
    def steps(page):
        browse.sent.clear()
        page.goto(lesson_page(2))
        editor = Editor(page, "2.3")
        editor.field.focus()
        assert not [path for path, _ in browse.sent if PYTHON.search(path)]
        editor.button("Run").click()
        expect(editor.box).to_contain_text(re.compile("Loading Python|Starting Python"))
        assert editor.wait().startswith("○ Exercise 2.3")
        assert 15e6 < sum(size for path, size in browse.sent if "_editors" in path) <= 21e6

        transposed = "lambda P, e: pgseda.position_matrix(P, e).T"
        said = editor.run(f'check("2.3", {transposed})')
        assert "Your rows are positions" in said
        assert "should be, but is not, the paper's M" in said
        expect(editor.status).to_have_text("✗ not right yet")

        markup = "<img src=x onerror=alert(1)><b>"
        said = editor.run(f"print({markup!r})\nraise ValueError({markup!r})\nprint(3)")
        assert said.count(markup) == 3
        assert editor.output.locator("img, b").count() == 0
        expect(editor.box.locator(".pgseda-faulty")).to_contain_text("raise ValueError")

        stubborn = "while True:\n        try: sum(range(99))\n        except: pass"
        said = editor.run(f'def f(P, e):\n    {stubborn}\ncheck("2.3", f)')
        assert "stopped after 8 seconds on one small input. Is there a loop that never" in said
        said = editor.run("rows = []\nwhile True: rows.append([0] * 999)")
        assert "Line 2" in said
        assert "filled 200 MB" in said
        assert "RecursionError" in editor.run("def f(): f()\nf()")

        unstoppable = "import itertools\nprint('going')\nsum(itertools.count())"
        editor.start(unstoppable)
        expect(editor.output).to_contain_text("going")
        editor.button("Stop").click()
        assert editor.wait() == "going Stopped. Your text is kept."
        assert editor.text == unstoppable
        assert editor.run(worked_cell("2.3")).startswith("✓")

        Editor(page, "2.1").write("half an ans")
        page.reload()
        assert Editor(page, "2.1").text == "half an ans"
        expect(editor.status).to_have_text("✓ solved")
        page.goto("your-work.html")
        expect(page.locator(".pgseda-work pre")).to_contain_text("def my_matrix(")

    browse(steps)


def test_two_tabs_that_save_at_once_keep_each_other_s_work(browse):
    def steps(page):
        other = page.context.new_page()
        other.goto(lesson_page(2))
        quick = Editor(other, "2.1")
        quick.run("")
        page.goto(lesson_page(2))
        assert Editor(page, "2.1").text == ""
        # This cell has read the saved files, and waits until the other tab has changed them.
        waiting = (
            "import os, js\nprint('waiting')\n"
            "while not os.path.exists('my_pgs_eda.py') and not js.goOn(): pass\n"
        )
        slow = Editor(page, "2.3")
        with page.expect_worker() as started:
            slow.run("")
        gate = page.url.replace(lesson_page(2), "gate")
        page.context.route(gate, lambda route: route.fulfill(body=opened[-1]))
        started.value.evaluate(
            """gate => { globalThis.goOn = () => {
                const request = new XMLHttpRequest();
                request.open("GET", gate, false);
                request.send();
                return request.responseText === "open";
            } }""",
            gate,
        )
        slow.start(waiting + worked_cell("2.3"))
        expect(slow.output).to_contain_text("waiting")
        assert quick.run(worked_cell("2.1")).startswith("✓")
        expect(Editor(page, "2.1").status).to_have_text("✓ solved")
        opened.append("open")
        assert "Saved as my_matrix" in slow.wait()
        expect(Editor(other, "2.3").status).to_have_text("✓ solved")
        program = json.loads(stored(other)["pgseda:files"])["my_pgs_eda.py"]
        assert "def my_select(" in program
        assert "def my_matrix(" in program
        assert "def my_select(" in Editor(page, "2.1").text

    opened = ["shut"]
    browse(steps)


def test_work_from_jupyterlab_and_from_a_download_is_loaded_on_a_phone(browse, tmp_path):
    files = [FROM_JUPYTERLAB / "pgseda-progress.json", tmp_path / "my_pgs_eda.py"]
    shutil.copy(FROM_JUPYTERLAB / "my_pgs_eda.txt", files[1])
    (tmp_path / "pgseda-progress.json").write_text('{"format": "pgs')

    def steps(page):
        open_with(page, STORED, 5)
        before = stored(page)
        panel = page.locator(".pgseda-work").last

        def load(paths, answer):
            with page.expect_file_chooser() as chooser:
                panel.get_by_role("button", name="Load work").tap()
            chooser.value.set_files(paths)
            expect(panel.get_by_role("status")).to_contain_text(answer)

        download(page, tmp_path)
        load(tmp_path / "pgseda-progress.json", "Nothing was loaded. The progress file is damaged")
        assert stored(page) == before
        load(files, "Loaded your progress")
        loop = Editor(page, "5.4")
        expect(loop.status).to_have_text("✓ solved")
        loop.button("Run").tap()
        assert loop.wait().startswith("✓ Exercise 5.4")
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        panel.get_by_role("button", name="Undo").tap()
        assert stored(page) == before

        page.evaluate("localStorage.clear()")
        load(tmp_path / "ann.zip", "the text of your editors")
        assert stored(page) == before

    browse(steps, viewport=PHONE, has_touch=True, color_scheme="dark")


def test_the_editor_indents_resets_and_lets_the_keyboard_leave(browse):
    def steps(page):
        page.context.route("**/worker.js", lambda route: route.abort())
        page.goto(lesson_page(1))
        editor = Editor(page, "1.2")
        stub = editor.text
        editor.field.focus()
        page.keyboard.press("Tab")
        expect(editor.button("Run")).to_be_focused()
        assert editor.text == stub

        editor.field.click()
        page.keyboard.press("ControlOrMeta+a")
        page.keyboard.type("def f(x):\nif x:\nreturn x / 2\nelse:\ny = 1\n")
        page.keyboard.press("Backspace")
        page.keyboard.type("z\n")
        page.keyboard.press("Tab")
        typed = "def f(x):\n    if x:\n        return x / 2\n    else:\n        y = 1\n    z\n"
        assert editor.text == typed + 8 * " "
        page.keyboard.press("Escape")
        page.keyboard.press("Tab")
        expect(editor.button("Run")).to_be_focused()

        editor.button("Reset").click()
        assert editor.text == stub
        page.reload()
        editor.button("Undo reset").click()
        assert editor.text.startswith(typed)

        editor.write("def f(x):")
        page.keyboard.type("\nreturn x\n\ncheck")
        assert editor.text == "def f(x):\n    return x\n\ncheck"

    browse(steps, expected="ERR_FAILED")


def test_what_a_release_stored_in_the_browser_opens_whole(browse, tmp_path):
    def steps(page):
        open_with(page, STORED, 1)
        assert Editor(page, "1.2").text == STORED["pgseda:draft:1.2"]
        expect(Editor(page, "1.2").status).to_have_text("✓ solved")
        expect(Editor(page, "1.1").status).to_have_text("✗ not right yet")
        folder = download(page, tmp_path)
        for name, text in json.loads(STORED["pgseda:files"]).items():
            assert (folder / name).read_bytes() == text.encode()

        page.goto("your-work.html")
        page.on("dialog", lambda dialog: dialog.accept())
        page.get_by_role("button", name="Remove my work").click()
        assert not [key for key in stored(page) if key.startswith("pgseda")]

    browse(steps)


BLOCKED = "Object.defineProperty(window, 'localStorage', {get() { throw new Error('denied') }})"
FULL = "Storage.prototype.setItem = () => { throw new Error('full') }"
NEWER = "localStorage['pgseda:format'] = 'pgseda-browser-2'"


@pytest.mark.parametrize(
    ("script", "reason"), [(BLOCKED, "does not let"), (FULL, "no room"), (NEWER, "newer version")]
)
def test_a_browser_that_cannot_store_the_work_says_so_once(script, reason, browse, tmp_path):
    def steps(page):
        page.context.route("**/worker.js", lambda route: route.abort())
        page.add_init_script(script)
        page.goto(lesson_page(1))
        Editor(page, "1.1").write("first")
        Editor(page, "1.2").write("second")
        warning = page.locator(".pgseda-warning:visible")
        expect(warning).to_have_count(1)
        expect(warning).to_contain_text(reason)
        answers = (download(page, tmp_path) / "my_answers.txt").read_text("utf-8")
        assert re.findall("first|second", answers) == ["first", "second"]
        if script != BLOCKED:
            assert not [key for key in stored(page) if "draft" in key]

    browse(steps, expected="denied|full|ERR_FAILED")  # The theme uses the storage too.


@pytest.mark.parametrize("lost", ["worker.js", "pyodide.asm.js", "*.wasm", "*.whl"])
def test_if_python_does_not_load_the_page_says_so(lost, browse):
    def steps(page):
        page.context.route(f"**/{lost}", lambda route: route.fulfill(status=404))
        page.goto(lesson_page(1))
        editor = Editor(page, "1.1")
        assert "so this page cannot check answers" in editor.run("answer = 3")
        assert editor.text == "answer = 3"

    browse(steps, expected=f"404|{lost.strip('*')}")


@pytest.mark.parametrize("as_file", [True, False])
def test_without_the_editors_a_lesson_still_reads_and_says_why(as_file, site, browse):
    def steps(page):
        page.context.route("**/codemirror-view.js", lambda route: route.abort())
        page.goto((site / lesson_page(2)).as_uri() if as_file else lesson_page(2))
        reason = "opened as a file" if as_file else "the editor did not load"
        expect(page.locator("[id='exercise-2.3']")).to_contain_text(reason)
        expect(page.get_by_text("def my_matrix(selected, epsilon):").first).to_be_visible()
        expect(page.locator(".pgseda-live")).to_have_count(2)

    browse(steps, expected="ERR_FAILED")
