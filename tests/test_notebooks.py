"""The lessons are fit to commit. nbval, which pytest runs on each of them, checks their outputs."""

import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from pgseda import data_path
from pgseda.cli._lessons import course_files
from tools import refresh
from tools.lessons import LESSONS, ROOT, WIDGET_VIEW, faults, links

ALL = sorted(LESSONS.glob("*.ipynb"))
each_lesson = pytest.mark.parametrize("lesson", ALL, ids=lambda path: path.stem)


def test_the_lessons_are_numbered_from_00_without_a_gap():
    assert ALL
    assert [path.name[:3] for path in ALL] == [f"{number:02}_" for number in range(len(ALL))]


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
    for following in ALL[ALL.index(lesson) + 1 :][:1]:
        assert following.name in links(lesson)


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
