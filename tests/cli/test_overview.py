"""`pgseda overview`, on progress files as they reach an instructor."""

import csv
import io
import json
import shutil
import sys
import zipfile

import pytest

from pgseda.cli import main
from pgseda.exercises import check
from pgseda.exercises.lessons.lesson01 import my_makespan
from tools.lessons import ROOT

RELEASED = ROOT / "tests/exercises/saved_work/formats/pgseda-progress-1/pgseda-progress.json"


def progress(solved="", wrong="", format="pgseda-progress-1"):
    statuses = dict.fromkeys(solved.split(), "solved")
    statuses |= dict.fromkeys(wrong.split(), "not right yet")
    return json.dumps({"format": format, "exercises": statuses, "parts": {}, "written": {}})


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


CLASS = {
    "José.json": progress("1.1 1.2", "2.3"),
    "Bo Li_4711_assignsubmission_file_/pgseda-progress.json": progress("1.1", "1.2 2.3"),
    "chen_12_34_pgseda-progress.json.txt": progress("1.1 1.2 2.3"),
    "dee.zip": zipped({"dee/pgseda-lessons/pgseda-progress.json": progress("2.3 2.4 lab2.10")}),
    "=eve/pgseda-progress.json": progress(),
    "=eve/.pgseda-lessons.json": "{}",
    "fay.json": '{"format": "pgseda-pro',
    "gus.json": progress(format="pgseda-progress-2"),
    "hal.zip": zipped({"01_the_flow_shop.ipynb": "{}"}),
    "ida.zip": "not a zip file",
    "__MACOSX/._José.json": "\0",
}


@pytest.fixture(params=["folder", "zip"])
def source(request, tmp_path):
    download = tmp_path / "download.zip"
    download.write_bytes(zipped(CLASS))
    if request.param == "zip":
        return download
    shutil.unpack_archive(download, tmp_path / "class")
    return tmp_path / "class"


def overview(capsys, *words):
    assert main(["overview", *map(str, words)]) == 0
    return [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]


def test_each_student_gets_a_row_and_the_hardest_exercise_comes_first(source, capsys):
    lines = overview(capsys, source)
    assert lines[:7] == [
        "Lesson 1 2 lab2",
        "Exercise 1 2 3 4 5 1 2 3 4 10 Solved",
        "=eve ○ ○ ○ ○ ○ ○ ○ ○ ○ ○ 0",
        "Bo Li ✓ ✗ ○ ○ ○ ○ ○ ✗ ○ ○ 1",
        "chen_12_34 ✓ ✓ ○ ○ ○ ○ ○ ✓ ○ ○ 3",
        "dee ○ ○ ○ ○ ○ ○ ○ ✓ ✓ ✓ 3",
        "José ✓ ✓ ○ ○ ○ ○ ○ ✗ ○ ○ 2",
    ]
    counts = [line.partition(",")[0] for line in lines[10:19]]
    assert counts == [
        "Where most are stuck (tried",
        "2 of the 4 who tried 2.3",
        "1 of the 3 who tried 1.2",
        "",
        "How far the 5 students have come:",
        "2 at 2.3",
        "1 at 1.1",
        "1 at 2.4",
        "1 past lab2.10",
    ]


def test_a_file_that_cannot_be_read_is_named_and_not_taken_for_no_work(source, tmp_path, capsys):
    lines = overview(capsys, source, "--csv", tmp_path / "class.csv")
    assert [line.partition(":")[0] for line in lines[-5:]] == [
        "Not counted",
        "fay",
        "gus",
        "hal",
        "ida",
    ]
    with (tmp_path / "class.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = {row["student"]: row for row in csv.DictReader(file)}
    assert (rows["José"]["solved"], rows["José"]["exercise 2.3"]) == ("2", "not right yet")
    assert rows["'=eve"]["solved"] == "0"
    assert rows["gus"]["solved"] == rows["gus"]["exercise 1.1"] == ""
    assert "upgrade pgseda" in rows["gus"]["note"]


def test_it_reads_what_the_checks_and_the_release_wrote(tmp_path, monkeypatch, capsys):
    (tmp_path / "ann").mkdir()
    monkeypatch.chdir(tmp_path / "ann")
    check("1.2", my_makespan)
    check("1.3", lambda budget: 3)
    shutil.copy(RELEASED, tmp_path / "ann.json")
    capsys.readouterr()
    first, second = overview(capsys, tmp_path)[2:4]
    assert first.startswith("ann ○ ✓ ✗ ○ ○")
    assert second.startswith("ann (file 2) ")
    assert second.split()[-1] == str(RELEASED.read_text("utf-8").count('"solved"'))


def test_a_console_without_the_marks_gets_plain_ones(source, monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stdout", console)
    assert main(["overview", str(source)]) == 0
    assert "José + + . . . . . x . . 2" in " ".join(
        console.buffer.getvalue().decode("cp1252").split()
    )


def test_a_folder_without_progress_files_is_explained(tmp_path, capsys):
    assert main(["overview", str(tmp_path)]) == 2
    assert "Collect each student's pgseda-progress.json" in capsys.readouterr().err
