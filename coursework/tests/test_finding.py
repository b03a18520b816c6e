"""Whose each file is, in downloads and class lists as they arrive. No notebook runs here."""

import io
import json
import zipfile

import openpyxl
import pytest

from marking.class_list import Person, read_class_list
from marking.download import files_in
from marking.editions import STAMP, choose_numbers
from marking.notebook import read_notebook
from marking.result import Result
from marking.rows import attempts_of, row_of
from marking.students import Student, find_students

CLASS = [
    Person("s01", "Smith, Jane", "123"),
    Person("s02", "José García", "124"),
    Person("12345", "Li Wei", "125"),
]
ATTEMPT = "attempt_2026-03-01-09-30-00_work.ipynb"


def notebook(student_id, *cells):
    first = f"%matplotlib inline\nstudent_id = {student_id!r}".replace("Ellipsis", "...")
    cells = [first, "hand_makespan = ...", *cells]
    cells = [{"cell_type": "code", "source": c} if isinstance(c, str) else c for c in cells]
    return json.dumps({"cells": cells}).encode()


def zipped(members):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, member in members.items():
            archive.writestr(name, member if isinstance(member, bytes) else notebook(member))
    return content.getvalue()


@pytest.fixture
def found(tmp_path):
    """Map each row to the id that each of its attempts is marked on, from first to last."""

    def found(members, people=()):
        (tmp_path / "download.zip").write_bytes(zipped(members))
        students, _ = find_students(files_in(tmp_path / "download.zip"), list(people))
        rows = {each.id: [a.job.student_id for a in attempts_of(each)] for each in students}
        assert len(rows) == len(students)
        return rows

    return found


@pytest.mark.parametrize(
    "name",
    [
        "s01.ipynb",
        "s01-1.ipynb",
        "s01 (2).ipynb",
        "s01.ipynb.json",
        "s01_final.IPYNB",
        "blocking_shop.ipynb",
        "my work.ipynb",
        "s01/blocking_shop.ipynb",
        "late/s01.ipynb",
        "../../s01.ipynb",
        "work\\s01.ipynb",
        "smithjane_LATE_123_456_s01-1.ipynb",
        "smithjane_123_456_blocking_shop.ipynb",
        "Jane Smith_123_assignsubmission_file_/Untitled.ipynb",
        "Jane Smith_123_assignsubmission_file_work.ipynb",
        f"CW_1_s01_{ATTEMPT}",
        "work_2026_03_s01.ipynb",
        "smithjane_123_456_2026_03_work.ipynb",
        "Coursework 1_s01_attempt_2026-03-01-09-30-00_work.ipynb",
    ],
)
def test_a_student_is_found_with_and_without_a_class_list(name, found):
    members = {name: "s01", "s02.ipynb": "s02"}
    assert found(members) == {"s01": ["s01"], "s02": ["s02"]}
    assert found(members, CLASS) == {"s01": ["s01"], "s02": ["s02"], "12345": []}


def test_a_class_list_tells_a_name_from_an_id(found):
    members = {"janesmith.ipynb": "s01"}
    assert found(members, CLASS)["s01"] == ["s01"]
    assert found(members, [Person("janesmith", "", "")]) == {"janesmith": ["janesmith"]}


def test_clutter_and_strays_get_no_rows(found):
    inner = zipped({"work/a.ipynb": "s02", "work/.ipynb_checkpoints/a.ipynb": "s02", "x.py": b""})
    members = {
        "all/s01.ipynb": "s01",
        "all/Jo_7_assignsubmission_file/work.zip": inner,
        "all/index.html": b"<html>",
        "all/blocking_shop.py": b"",
        "all/._s01.ipynb": b"\0\5",
        "__MACOSX/all/s01.ipynb": b"\0\5",
    }
    assert found(members) == {"s01": ["s01"], "s02": ["s02"]}


def test_a_folder_and_its_zip_hold_the_same_files(tmp_path):
    members = {"José/s01.ipynb": "s01", "b.zip": zipped({"s02.ipynb": "s02"}), "c.zip": b"PK"}
    (tmp_path / "a.zip").write_bytes(zipped(members))
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        archive.extractall(tmp_path / "a")
    for download in ("a", "a.zip"):
        files = {file.path: bool(file.fault) for file in files_in(tmp_path / download)}
        assert files == {"José/s01.ipynb": False, "b.zip/s02.ipynb": False, "c.zip": True}


@pytest.mark.parametrize("encoding", ["utf-8", "cp437"])
def test_a_zip_need_not_say_how_its_names_are_encoded(encoding, tmp_path):
    name = "José".encode(encoding)
    content = zipped({"Q" * len(name) + ".ipynb": "s01"}).replace(b"Q" * len(name), name)
    (tmp_path / "a.zip").write_bytes(content)
    assert [file.path for file in files_in(tmp_path / "a.zip")] == ["José.ipynb"]


@pytest.mark.parametrize(
    ("members", "rows"),
    [
        # A plain name overrules the notebook.
        ({"s07.ipynb": "s01"}, {"s07": ["s07"]}),
        ({"s07.ipynb": ...}, {"s07": ["s07"]}),
        ({"s07/s01.ipynb": "s01", "s01/s01.ipynb": "s01"}, {"s01": ["s01"], "s07": ["s07"]}),
        # Attempts are grouped, but ids that only look like attempts are not.
        ({"s05.ipynb": "s05", "s05-1.ipynb": "s05"}, {"s05": ["s05", "s05"]}),
        ({"ab.ipynb": "ab", "ab-1.ipynb": "ab-1"}, {"ab": ["ab"], "ab-1": ["ab-1"]}),
        ({"a/s1.ipynb": "s1", "a/s2.ipynb": "s1"}, {"s1": ["s1"], "s2": ["s2"]}),
        ({"c_1_2_d/s1.ipynb": "s1", "c_1_2_d/s2.ipynb": "s2"}, {"s1": ["s1"], "s2": ["s2"]}),
        ({"s1/a.ipynb": "s1", "s1/blocking_shop.ipynb": ...}, {"s1": ["s1"]}),
        ({"a_1_2_b.ipynb": "a_1_2_b"}, {"a_1_2_b": ["a_1_2_b"]}),
        # An id that only the notebook gives is uncertain if anything contradicts it.
        ({"ann_1_2_a.ipynb": ...}, {"ann": [""]}),
        ({"jsmith.ipynb": "s01"}, {"jsmith": [""]}),
        ({"ann_1_2_a.ipynb": "s01", "bo_3_4_a.ipynb": "s01"}, {"ann": [""], "bo": [""]}),
        ({"ann_1_2_s01.ipynb": "s01", "bo_3_4_s02.ipynb": "s01"}, {"s01": ["s01"], "bo": [""]}),
        ({"s01.ipynb": "s01", "Untitled.ipynb": "s01"}, {"s01": ["s01"], "Untitled": [""]}),
        ({f"CW_1_s02_{ATTEMPT}": "s01"}, {"1_s02": [""]}),
        # Neither a date nor the end of a login makes two students one.
        ({"a_2026_11_s1.ipynb": "s1", "a_2026_11_s2.ipynb": "s2"}, {"s1": ["s1"], "s2": ["s2"]}),
        ({"a_9_1_2026_s1.ipynb": "s1", "a_9_1_2026_s2.ipynb": "s2"}, {"s1": ["s1"], "s2": ["s2"]}),
        (
            {f"CW_j_li_{ATTEMPT}": "j_li", f"CW_a_li_{ATTEMPT}": "a_li"},
            {"j_li": ["j_li"], "a_li": ["a_li"]},
        ),
        # What cannot be marked still has a row.
        ({"ann_1_2_a.pdf": b"%PDF", "s01.ipynb": b""}, {"ann": [], "s01": []}),
    ],
)
def test_without_a_class_list(members, rows, found):
    assert found(members) == rows


@pytest.mark.parametrize(
    ("members", "rows"),
    [
        ({"garciajose_9_9_a.ipynb": ...}, {"s02": ["s02"]}),
        ({"newname_124_9_a.ipynb": ...}, {"s02": ["s02"]}),
        ({"José García_123_assignsubmission_file/a.ipynb": "s01"}, {"s02": [""]}),
        ({"liwei_125_9_a.ipynb": "0012345"}, {"12345": ["0012345"]}),
        ({"stranger_7_9_a.ipynb": "s99"}, {"stranger": [""]}),
        ({"s99.ipynb": "s99"}, {"s99": ["s99"]}),
        ({"0012345.ipynb": ...}, {"12345": ["0012345"]}),
        # A name that is nobody's id makes no new student, who would have other numbers.
        ({"cw1.ipynb": "s01"}, {"cw1": [""]}),
        ({"s10.ipynb": "s01"}, {"s10": [""]}),
        # The platform's number outranks the notebook, unless the list's numbers are other ones.
        ({"Participant_124_assignsubmission_file/a.ipynb": "s01"}, {"s02": [""]}),
        (
            {"janiesmith_124_8_a.ipynb": "s01", "liwei_7_9_a.ipynb": "12345"},
            {"s01": ["s01"], "12345": ["12345"]},
        ),
        (
            {"smithjane_999_8_a.ipynb": "s99", "liwei_125_9_a.ipynb": "12345"},
            {"smithjane": [""], "12345": ["12345"]},
        ),
        # What look like attempts in one folder hold two students' ids.
        (
            {"late/a.ipynb": "s01", "late/a (1).ipynb": "s02", "12345.ipynb": "12345"},
            {"s01": ["s01"], "s02": ["s02"], "12345": ["12345"]},
        ),
        # Only one of two namesakes is on the list.
        (
            {"smithjane_123_8_a.ipynb": "s01", "smithjane_999_9_a.ipynb": "s99"},
            {"s01": ["s01"], "smithjane": [""]},
        ),
        ({"smithjane_123_9_a.ipynb": "s01", "x_7_9_a.ipynb": "s01"}, {"s01": ["s01"], "x": [""]}),
    ],
)
def test_with_a_class_list(members, rows, found):
    assert found(members, CLASS) == {"s01": [], "s02": [], "12345": []} | rows


def test_a_login_is_not_taken_for_a_shorter_one(found):
    members = {f"CW_1_j_li_{ATTEMPT}": ..., f"CW_1_li_{ATTEMPT}": ...}
    assert found(members, [Person("li"), Person("j_li")]) == {"li": ["li"], "j_li": ["j_li"]}
    by_username = [Person("s1", "", "li"), Person("s2", "", "j_li")]
    assert found(members, by_username) == {"s1": ["s1"], "s2": ["s2"]}


def test_a_file_without_a_stamp_is_not_taken_for_the_earlier_one(tmp_path):
    members = {"smithjane_123_9_s01.ipynb": notebook("s01", "x = 1"), "s01.ipynb": "s01"}
    (tmp_path / "download.zip").write_bytes(zipped(members))
    (student, *_), _ = find_students(files_in(tmp_path / "download.zip"), CLASS)
    attempts = attempts_of(student)
    results = {each.job: Result(scores={"q1": 8, "q2": k}) for k, each in enumerate(attempts)}
    assert row_of(student, attempts, results).scores == {"q1": 8}


def test_the_notes_point_to_work_that_did_not_count(tmp_path):
    members = {
        f"CW_s01_{ATTEMPT}": "s01",
        "CW_s01_attempt_2026-03-01-09-30-00.txt": b"a receipt",
        "CW_s01_attempt_2026-03-02-09-30-00_work.py": b"",
        "s02.ipynb": "s02",
        "s20.ipynb": "s02",
    }
    (tmp_path / "download.zip").write_bytes(zipped(members))
    (first, second, *_), _ = find_students(files_in(tmp_path / "download.zip"), CLASS)
    (attempt,) = attempts_of(first)
    (note,) = row_of(first, [attempt], {attempt.job: Result()}).notes
    assert note.endswith("work.py (not a notebook), which was handed in later")
    assert second.notes == ["the notebook in the row 's20' has this id"]


CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Coursework (9)
,,,,,Manual Posting
    Points Possible,,,,,100.00
"García, José",124,0012345,jg7,A,
"Student, Test",999,,5f3a,A,
"""
MOODLE = "First name,Last name,ID number,Email address\nJosé,García,0012345,j@example.org\n"


@pytest.mark.parametrize(
    ("content", "person"),
    [
        (CANVAS.encode("utf-8-sig"), Person("0012345", "García, José", "124")),
        (MOODLE.encode(), Person("0012345", "José García")),
        (MOODLE.replace(",", ";").encode("cp1252"), Person("0012345", "José García")),
        (MOODLE.replace(",", "\t").encode("utf-16"), Person("0012345", "José García")),
        (b"Identifier,Full name,ID number\nParticipant 7,Jo,12345", Person("12345", "Jo", "7")),
        (b'Class of 2026\nName,Matrikel\nJo,"=""0012345"""', Person("0012345", "Jo")),
        (b"0012345\r\n\r\n", Person("0012345")),
    ],
)
def test_class_lists_as_they_are_exported(content, person, tmp_path):
    (tmp_path / "list").write_bytes(content)
    assert read_class_list(tmp_path / "list", {"0012345"}) == [person]


def test_a_workbook_s_ids_keep_the_zeros_that_it_shows(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.append(["Student ID"])
    workbook.active.cell(2, 1, 12345).number_format = "0000000"
    workbook.save(tmp_path / "list.xlsx")
    assert read_class_list(tmp_path / "list.xlsx", set()) == [Person("0012345")]


def test_small_ids_are_not_taken_for_a_platform_s_or_an_attempt_s_number(found, tmp_path):
    (tmp_path / "list.csv").write_text("id\n1\n2\n3", encoding="utf-8")
    people = read_class_list(tmp_path / "list.csv", set())
    members = {"Jo_1_assignsubmission_file/a.ipynb": "2", "blocking_shop (1).ipynb": "3"}
    assert found(members, people) == {"1": [], "2": ["2"], "3": ["3"]}


def test_the_column_of_ids_is_the_one_that_the_students_used(tmp_path):
    (path := tmp_path / "list.csv").write_text(CANVAS, encoding="utf-8")
    assert read_class_list(path, {"JG7"})[0].id == "jg7"
    assert read_class_list(path, {"JG7"}, "sis user id")[0].id == "0012345"
    with pytest.raises(ValueError, match="--id-column"):
        read_class_list(path, {"nobody"})
    path.write_text("id,name\ns1,Ann\nS1,Bo", encoding="utf-8")
    with pytest.raises(ValueError, match="two students have the id"):
        read_class_list(path, {"s1"})


@pytest.mark.parametrize(
    ("stamp", "shown", "typed", "edition"),
    [
        (None, None, None, "1"),
        ("2", None, None, "2"),
        ("autumn", "autumn", None, "autumn"),
        ("2", "1", None, "1"),  # a new notebook beside an old blocking_shop.py
        (None, "2", "1", "2"),
        (None, None, "2", "2"),
        (None, "unknown", None, ""),
    ],
)
def test_the_edition_is_the_one_whose_numbers_the_student_had(stamp, shown, typed, edition, hidden):
    cells = []
    if stamp:
        cells.append({"cell_type": "markdown", "source": STAMP.format(stamp)})
    if shown:
        source = "# My shop\nprint(mine.by_hand)"
        outputs = [{"text": str(hidden.numbers_for("s01", shown).by_hand)}]
        cells.append({"cell_type": "code", "source": source, "outputs": outputs})
    if typed:
        cells += [f"{name} = {x}" for name, x in hidden.personal_answers("s01", typed).items()]
    choice = choose_numbers(Student("s01"), read_notebook(notebook("s01", *cells)))
    assert (choice.student_id, choice.edition) == ("s01" if edition else "", edition)
    assert bool(choice.notes) == (not edition)
    assert bool(choice.other_editions) == (not shown and not typed)
