"""Sources, encodings, workbooks and limits."""

import argparse
import datetime as dt
import io
import re
import zipfile
from pathlib import Path

import pytest

from pgseda._files import data_path
from pgseda.cli._options import add_instance_options, load_instance
from pgseda.reader import read_instance

TIMES = [[5, 3], [2, 7], [4, 6]]
ROWS = [["Job", "Saw", "Drill"], ["A", 5, 3], ["B", 2, 7], ["C", 4, 6]]
TEXT = "Job;Säge;Fräse\r\nTür;5;3\r\nB;2;7\r\nC;4;6\r\n"


def archive(parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in parts.items():
            packed.writestr(name, content)
    return file.getvalue()


def patched(book, old, new):
    with zipfile.ZipFile(io.BytesIO(book)) as packed:
        parts = {name: packed.read(name) for name in packed.namelist()}
    assert any(old in part for part in parts.values())
    return archive({name: part.replace(old, new) for name, part in parts.items()})


def test_every_kind_of_source_is_read_by_its_content(tmp_path, workbook):
    data = workbook(Times=ROWS)
    path = tmp_path / "plan.csv"
    path.write_bytes(data)
    with path.open("rb") as file:
        shops = [read_instance(source) for source in (path, str(path), file)]
    uploads = (data, memoryview(data), io.BytesIO(data))
    shops += [read_instance(source, name="plan.txt") for source in uploads]
    assert [(shop.name, shop.times.tolist()) for shop in shops] == [("plan", TIMES)] * 6


def test_a_source_that_cannot_be_read(tmp_path):
    for source, message in [
        (tmp_path / "none.csv", "no such file"),
        (tmp_path, "cannot be opened"),
        (io.StringIO(TEXT), "binary mode"),
        (TIMES, "give a path"),
    ]:
        with pytest.raises(ValueError, match=message):
            read_instance(source)


@pytest.mark.parametrize(
    "options", [{"rows": "x"}, {"ids": "no"}, {"decimal": ";"}, {"encoding": "x"}, {"sheet": "A"}]
)
def test_a_wrong_option_is_named(read, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        read(TEXT, **options)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_is_recognised(read, encoding):
    shop, said = read(TEXT.encode(encoding))
    assert (shop.times.tolist(), shop.machine_names, said) == (TIMES, ("Säge", "Fräse"), "")


@pytest.mark.parametrize(
    ("encoding", "header"),
    [
        ("cp1252", "Tâche;Découpe;Perçage"),
        ("cp1251", "Деталь;Токарный станок;Сверлильный станок"),
        ("cp1250", "Zadanie;Cięcie;Piła taśmowa"),
        ("cp1256", "المهمة;آلة القطع;آلة الثقب"),
    ],
)
def test_a_code_page_is_guessed_with_a_warning(read, encoding, header):
    data = f"{header}\nA;5;3\nB;2;7\nC;4;6\n".encode(encoding)
    names = tuple(header.split(";")[1:])
    shop, said = read(data)
    assert (shop.times.tolist(), shop.machine_names) == (TIMES, names)
    assert f"assumed the encoding {encoding}" in said
    shop, said = read(data, encoding=encoding)
    assert (shop.machine_names, said) == (names, "")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\xd0\xcf\x11\xe0" + bytes(500), r"old \.xls.*Save"),
        (archive({"content.xml": "<a/>"}), r"\.ods.*Save"),
        (archive({"xl/workbook.xml": "<a"}), "damaged workbook"),
        (archive({"a.txt": "1 2"})[:30], "damaged workbook"),
        (b"%PDF-1.7 1 0 obj", "PDF"),
        (b"<!DOCTYPE html>\n1 2\n3 4", "web page"),
        (bytes(range(256)), "neither text nor"),
    ],
    ids=["xls", "ods", "bad part", "cut short", "pdf", "html", "binary"],
)
def test_other_formats_are_refused(read, data, message):
    with pytest.raises(ValueError, match=message):
        read(data)


def test_a_stray_byte_spoils_only_its_own_cell(read):
    shop, said = read(TEXT.encode().replace(b"B", b"B\xff"))
    assert shop.job_names == ("Tür", "B\ufffd", "C")
    assert "encoding utf-8" in said
    with pytest.raises(ValueError, match="row 3, column 3"):
        read(TEXT.replace("7", "7\x007"))


def test_the_sheet_of_times_is_found_among_others(read, workbook):
    data = workbook(
        Notes=[["Read this first"], ["Version", 2]],
        Rates=[["Machine", "Cost", "Capacity"], ["Saw", 40, 1], ["Drill", 55, 2]],
        Times=[["Week 12"], [], *[[None, *row] for row in ROWS]],
        Old=ROWS,
        edit=lambda book: [
            book["Times"].merge_cells("A1:D1"),
            setattr(book["Old"], "sheet_state", "hidden"),
        ],
    )
    shop, said = read(data)
    assert (shop.times.tolist(), shop.job_names, said) == (TIMES, ("A", "B", "C"), "")


def test_sheets_that_are_alike_must_be_chosen_from(read, workbook):
    data = workbook(May=ROWS[:3], June=ROWS)
    with pytest.raises(ValueError, match=r"0: May \(2×2.*1: June \(3×2"):
        read(data)
    for options in ({"sheet": "june"}, {"sheet": 1}, {"sheet": "1"}, {"instance": "June"}):
        assert read(data, **options)[0].times.tolist() == TIMES
    with pytest.raises(ValueError, match="only 'May', 'June'"):
        read(data, sheet="July")


def test_a_formula_gives_its_saved_value_or_is_named(read, workbook):
    data = workbook(Times=[*ROWS[:3], ["C", 4, "=2*3"]])
    with pytest.raises(ValueError, match=r"sheet 'Times', row 4, column 3 .* formula '=2\*3'"):
        read(data)
    saved = patched(data, b"2*3</f><v", b"2*3</f><v>6</v><x")
    assert read(saved)[0].times.tolist() == TIMES


def test_a_zero_that_a_spreadsheet_computed_is_a_time(read, workbook):
    zero = patched(workbook(Times=[*ROWS[:3], ["C", 0, "=2*3"]]), b"3</f><v", b"3</f><v>0</v><x")
    with pytest.raises(ValueError, match=r"row 4, column 3 .* never computed"):
        read(zero)
    assert read(patched(zero, b'fullCalcOnLoad="1"', b""))[0].times[2].tolist() == [0, 0]


def test_a_strict_workbook_is_named(read, workbook):
    usual = b"schemas.openxmlformats.org/spreadsheetml/2006/main"
    strict = patched(workbook(Times=ROWS), usual, b"purl.oclc.org/ooxml/spreadsheetml/main")
    with pytest.raises(ValueError, match="Strict Open XML"):
        read(strict)


def test_reading_stops_at_a_table_that_is_too_large(read, workbook):
    large = [["Job", "Saw", "Drill"], *([f"J{job}", 5, 3] for job in range(4100))]
    with pytest.raises(ValueError, match="reaches row 4002"):
        read(workbook(Log=large, Notes=[["None"]]))
    shop, said = read(workbook(Setup=large, Times=ROWS))
    assert shop.times.tolist() == TIMES
    assert "rows 2 to 4101 of sheet 'Setup'" in said
    with pytest.raises(ValueError, match="reaches row 4002"):
        read("Job,Machine,Time\n" + "".join(f"{job},1,5\n" for job in range(4100)))


def test_cells_of_other_types(read, workbook):
    durations = ["A", dt.time(1, 30), dt.timedelta(hours=26)]
    shop, said = read(workbook(Times=[ROWS[0], durations]))
    assert shop.times.tolist() == [[90, 1560]]
    assert "minutes" in said
    shop, said = read(workbook(Times=[ROWS[0], ["=A", 1.234, " 2,5"]]))
    assert (shop.times.tolist(), shop.job_names, said) == ([[1.234, 2.5]], ("=A",), "")
    for cell in (dt.datetime(2025, 5, 1), True):
        with pytest.raises(ValueError, match="row 5, column 2"):
            read(workbook(Times=[*ROWS, ["D", cell, 1]]))


def test_text_pasted_into_one_column_is_split(read, workbook):
    assert read(workbook(Times=[[line] for line in TEXT.split()]))[0].times.tolist() == TIMES


def test_the_example_workshop(read):
    shop, said = read(data_path("workshop.xlsx").read_bytes())
    assert (shop.jobs, shop.machines, said) == (12, 5, "")
    assert (shop.job_names[0], shop.machine_names[-1]) == ("Dining table", "Paint booth")


def test_the_limits(read, workbook):
    assert read("Job,M1\n" + "A,7\n" * 2000)[0].jobs == 2000
    assert read("7 " * 200, rows="jobs")[0].machines == 200
    for data, message in [
        (b" " * (20 * 2**20 + 1), "larger than 20 MB"),
        (archive({"xl/workbook.xml": b" " * (20 * 2**20 + 1)}), "20 MB when unpacked"),
        ("Job,M1\n" + "A,7\n" * 2001, "2,000 jobs"),
        (("7 " * 201 + "\n") * 201, "200 machines"),
        ("7\n" * 1_000_001, "1,000,000 rows"),
        ("1,2,3,4,5\n" * 100_000, "reaches row 6001"),
        (patched(workbook(Times=ROWS), b'<row r="4"', b'<row r="999999999"'), "spread too far"),
    ]:
        with pytest.raises(ValueError, match=message):
            read(data)


def test_the_command_lines_flags_reach_the_reader(tmp_path):
    path = tmp_path / "shop.txt"
    path.write_text("7 5 2 4\n9 3 7 6\n", encoding="utf-8")
    add_instance_options(parser := argparse.ArgumentParser())
    args = parser.parse_args(["--rows", "machines", "--ids", "--no-header"])
    assert load_instance(str(path), args).times.tolist() == TIMES
    assert load_instance("TA001", args).best_known == 1278
    with pytest.raises(ValueError, match="Did you mean 'ta001'"):
        load_instance("ta1", args)


def test_the_examples_in_the_manual(read):
    page = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")
    *examples, _schedule = re.findall(r"(?s)```(?:csv|text)\n(.*?)```", page)
    assert len(examples) == 5
    for shop, said in map(read, examples):
        assert (shop.times.tolist(), said) == ([[55, 20, 60], [15, 30, 35]], "")
