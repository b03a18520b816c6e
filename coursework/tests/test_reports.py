"""The rows, tables and page, from results that are given. No notebook runs here."""

import csv
import json
from dataclasses import replace
from html.parser import HTMLParser

import openpyxl
import pytest

from marking import processes
from marking.download import File
from marking.notebook import read_notebook
from marking.page import write_page
from marking.processes import Job
from marking.result import Result
from marking.rows import Attempt, Row, row_of
from marking.students import Student
from marking.tables import write_csv, write_feedback, write_workbook

FULL = {"q1": 8, "q2": 12, "q3": 10, "q4": 15, "q5": 15}
ROWS = [
    Row("0012345", "José", FULL, feedback="all right"),
    Row("=1+1", "@name", {"q2": 0}, ["-note\x07"], feedback="other"),
    Row("../a"),
]


def row_from(scores_by_name):
    attempts = [Attempt(File((name,)), Job(b"", name, "2"), ()) for name in scores_by_name]
    results = {each.job: Result(scores_by_name[each.file.path]) for each in attempts}
    return row_of(Student("s05", files=[each.file for each in attempts]), attempts, results)


def test_the_last_attempt_counts_and_is_named():
    row = row_from({"s05.ipynb": FULL, "s05-1.ipynb": FULL | {"q4": 5}})
    assert row.total == 50
    assert row.notes == ["2 attempts: s05-1.ipynb counted, s05.ipynb would get 60"]


def test_attempts_in_no_clear_order_keep_only_the_marks_that_they_share():
    row = row_from({"final.ipynb": FULL, "rough.ipynb": FULL | {"q4": 5}})
    assert (list(row.scores), row.total) == (["q1", "q2", "q3", "q5"], None)
    assert "q4 left empty" in row.notes[1]


def test_the_csv_keeps_its_released_columns_and_holds_no_formula(tmp_path):
    write_csv(ROWS, tmp_path / "marks.csv")
    assert (tmp_path / "marks.csv").read_text("utf-8-sig").splitlines()[:3] == [
        "student,q1,q2,q3,q4,q5,total,notes,q6,q7,name,file,"
        "q1_max,q2_max,q3_max,q4_max,q5_max,q6_max,q7_max",
        "0012345,8,12,10,15,15,60,,,,José,,8,12,10,15,15,20,20",
        "'=1+1,,0,,,,,'-note\x07,,,'@name,,8,12,10,15,15,20,20",
    ]
    with (tmp_path / "marks.csv").open(encoding="utf-8-sig", newline="") as file:
        assert len(list(csv.DictReader(file))) == len(ROWS)


def test_the_workbook_keeps_ids_and_text_as_text(tmp_path):
    write_workbook(ROWS, tmp_path / "marks.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "marks.xlsx").active
    assert [cell.value for cell in sheet[2][:9]] == ["Maximum", None, 8, 12, 10, 15, 15, 20, 20]
    assert [cell.value for cell in sheet[3][:9]] == ["0012345", "José", *FULL.values(), None, None]
    assert sheet["A4"].value == "=1+1"
    formulas = {cell.coordinate for row in sheet for cell in row if cell.data_type == "f"}
    assert formulas == {"J2", "J3", "J4", "J5"}
    assert sheet["J3"].value == '=IF(COUNT(C3:I3)=7,SUM(C3:I3),"")'


def test_feedback_stays_in_its_folder_and_is_never_stale(tmp_path):
    write_feedback([replace(row, feedback="old") for row in ROWS], tmp_path / "feedback")
    write_feedback(ROWS, tmp_path / "feedback")
    texts = {path.name: path.read_text("utf-8") for path in tmp_path.glob("feedback/*")}
    assert texts == {"0012345.txt": "all right", "=1+1.txt": "other", "_._a.txt": "Not marked.\n"}


def test_the_page_shows_students_work_only_as_text_and_images(tmp_path):
    markup = "<script>alert(1)</script><b onclick=x>"
    styled = {"text/plain": "<a.Styler at 0x1>", "text/html": f"{markup}<td>-2.5</td>"}
    outputs = [{"text": f"printed {markup}"}, {"data": styled}]
    outputs += [{"data": {kind: f'">{markup}'}} for kind in ("image/png", "image/svg+xml")]
    cells = [
        {"cell_type": "markdown", "source": "### Question 6: An experiment"},
        {"cell_type": "code", "source": f"# code {markup}", "outputs": outputs},
        {"cell_type": "markdown", "source": "### Question 7: Your conclusion"},
        {"cell_type": "markdown", "source": f"concluded {markup}"},
    ]
    file = File((markup,), notebook=read_notebook(json.dumps({"cells": cells}).encode()))
    write_page([Row(markup, markup, notes=[markup], file=file)], tmp_path / "page.html")

    tags, texts = [], []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append(tag)
    parser.handle_data = texts.append
    parser.feed((tmp_path / "page.html").read_text("utf-8"))
    assert not {"script", "b", "svg", "td"} & set(tags)
    assert tags.count("img") == 2
    experiment, conclusion = " ".join(texts).split("Question 7: the conclusion")
    for text in (f"# code {markup}", f"printed {markup}", "-2.5"):
        assert text in experiment
    assert f"concluded {markup}" in conclusion
    assert "Fair design (8)" in conclusion


@pytest.mark.parametrize("change", [{"content": b"b"}, {"student_id": "s2"}, {"edition": "1"}])
def test_a_kept_result_serves_only_the_same_job(change):
    job = Job(b"a", "s1", "2")
    assert replace(job, **change).file_name != job.file_name == replace(job).file_name


def test_a_kept_result_serves_only_the_same_tests(tmp_path, monkeypatch):
    monkeypatch.setattr(processes, "COURSEWORK", tmp_path)
    monkeypatch.setattr(processes, "tests_fingerprint", processes.tests_fingerprint.__wrapped__)
    names = set()
    for tests in ("old", "new"):
        (tmp_path / "hidden_tests.py").write_text(tests, encoding="utf-8")
        names.add(Job(b"a", "s1", "2").file_name)
    assert len(names) == 2
