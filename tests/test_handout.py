"""The students' copy works by itself. coursework/tests checks that it holds no answer."""

import json
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from pgseda import data_path
from pgseda._lessons import course_files, deliver
from pgseda.exercises import check, progress
from tools import handout
from tools.lessons import LESSONS, ROOT


def unpacked(folder, *options):
    assert handout.main(["--out", str(folder / "copy.zip"), *options]) == 0
    shutil.unpack_archive(folder / "copy.zip", folder)
    return folder / handout.TOP_FOLDER


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    return unpacked(tmp_path_factory.mktemp("handout"), "--lessons", "0-3")


def test_it_has_all_that_the_wheel_has_but_for_the_other_lessons(copy, wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = [name for name in archive.namelist() if name.startswith("pgseda/")]
    missing = [name for name in names if not (copy / name.removeprefix("pgseda/_bundle/")).exists()]
    assert [Path(name).name for name in missing] == handout.course_lessons()[4:]


def test_its_lessons_have_no_outputs_and_its_pages_no_dead_links(copy):
    for lesson in copy.glob("notebooks/*.ipynb"):
        assert not any(cell.get("outputs") for cell in json.loads(lesson.read_bytes())["cells"])
    paths = [
        page.parent / link
        for page in copy.rglob("*.md")
        for link in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text("utf-8"))
    ]
    assert copy / "notebooks/03_the_sequence_vector.ipynb" in paths
    assert [path for path in paths if not path.exists()] == []


def test_start_says_which_commands_the_copy_lacks(copy):
    done = subprocess.run([sys.executable, copy / "start.py", "test"], capture_output=True)
    assert done.returncode == 2
    assert b"this is the students' copy" in done.stderr
    assert not (copy / ".venv").exists()


def test_progress_lists_the_lessons_that_were_given_or_tried(copy, tmp_path, monkeypatch, capsys):
    def listed():
        capsys.readouterr()
        progress()
        text = capsys.readouterr().out
        assert "still needs 1.2, 2.1, 2.3, 3.2, 3.3, 4.3, 5.2, 5.4." in text
        return re.findall(r"Lesson (\d\d)", text)

    monkeypatch.chdir(tmp_path)
    deliver(course_files(copy / "notebooks", copy / "data"), tmp_path)
    assert listed() == ["01", "02", "03"]
    deliver(course_files(LESSONS, data_path()), tmp_path, "0-5")
    assert listed() == ["01", "02", "03", "04", "05"]
    check("7.1", lambda *arguments: -1)
    assert listed() == ["01", "02", "03", "04", "05", "07"]


def test_a_later_copy_with_more_lessons_adds_them_and_keeps_the_work(copy, tmp_path):
    mine = tmp_path / "mine"
    deliver(course_files(copy / "notebooks", copy / "data"), mine)
    last = mine / "03_the_sequence_vector.ipynb"
    assert "(handed out separately)" in last.read_text("utf-8")
    last.write_text("my work")
    later = unpacked(tmp_path, "--lessons", "0-5")
    deliver(course_files(later / "notebooks", later / "data"), mine)
    assert sorted(path.name for path in mine.glob("*.ipynb")) == handout.course_lessons()[:6]
    assert last.read_text() == "my work"


def test_an_instructor_s_own_files_stay_out_and_the_wheelhouse_is_by_choice(
    tmp_path, monkeypatch, capsys
):
    project = tmp_path / "project"
    lesson = "notebooks/00_start_here.ipynb"
    own = ["notebooks/my_pgs_eda.py", "notebooks/00_start_here-Copy1.ipynb", "data/marks.csv"]
    for name in [lesson, "wheelhouse/numpy.whl", "pgseda/.ipynb_checkpoints/model.py", *own]:
        (project / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / lesson, project / name)
    monkeypatch.setattr(handout, "ROOT", project)
    monkeypatch.setattr(handout, "LESSONS", project / "notebooks")
    with_wheels = handout.write_handout(tmp_path / "big.zip", wheelhouse=True)
    assert with_wheels == [lesson, "wheelhouse/numpy.whl"]
    copy = unpacked(tmp_path)
    assert [path for path in copy.rglob("*") if path.is_file()] == [copy / lesson]
    assert "00_start_here-Copy1.ipynb, my_pgs_eda.py" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("options", "cure"),
    [
        (["--out", "taken.zip"], "choose another name"),
        (["--out", "copy"], "name it copy.zip"),
        (["--out", "copy.zip", "--lessons", "0-99"], "The lessons are 0, 1,"),
        (["--out", "copy.zip", "--wheelhouse"], "First run: python start.py wheelhouse"),
    ],
)
def test_a_wrong_option_is_explained_and_writes_nothing(
    options, cure, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(handout, "ROOT", tmp_path)
    Path("taken.zip").write_text("mine")
    assert handout.main(options) == 2
    assert cure in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
