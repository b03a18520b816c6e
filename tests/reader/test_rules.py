"""The rules of docs/formats.md, each on files of several kinds."""

import csv
import io
import re
from pathlib import Path

import numpy as np
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import pgseda

CASES = Path(__file__).parent / "cases"
TIMES = [[31, 12, 47], [18, 56, 23], [64, 29, 15], [27, 38, 52], [43, 17, 36]]
ROUTES = [[1, 2, 3], [2, 1, 3], [3, 1, 2], [1, 3, 2], [2, 3, 1]]
JOBS = ["Gate", "Fence", "Post", "Rail", "Hinge"]
MACHINES = ["Saw", "Drill", "Paint"]


def text(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def turn(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def table(body=TIMES, jobs=JOBS, machines=MACHINES):
    return [["Job", *machines], *[[job, *row] for job, row in zip(jobs, body, strict=True)]]


def with_column(heading, values, at=4, rows=None):
    cells = [heading, *values]
    return [[*row[:at], cell, *row[at:]] for row, cell in zip(rows or table(), cells, strict=True)]


BODY, CSV = text(TIMES), text(table(), ",")
SUMS = np.sum(TIMES, axis=0).tolist()


@pytest.fixture(params=["csv", "xlsx"])
def read_cells(request, read, workbook):
    """Read the same rows of cells from CSV, and from a workbook."""
    if request.param == "csv":
        return lambda rows: read(text(rows, ";"))
    return lambda rows: read(workbook(Plan=rows))


@pytest.mark.parametrize(
    "case",
    list(csv.DictReader(io.StringIO((CASES / "expected.csv").read_text(encoding="utf-8")))),
    ids=lambda case: case["file"],
)
def test_the_files_in_cases(read, case):
    data = (CASES / case["file"]).read_bytes()
    if case["must"] == "refuse":
        with pytest.raises(ValueError, match=re.escape(case["says"])):
            read(data)
        return
    shop, said = read(data)
    assert shop.times.shape == (int(case["jobs"]), int(case["machines"]))
    assert shop.times.sum() == float(case["sum"])
    assert case["says"] in said if case["must"] == "warn" else not said


# 1. Every number is used or reported


@pytest.mark.parametrize(
    ("content", "place"),
    [
        ("5 3 2\n" + BODY, "row 1"),
        ("5 3\n0.4 0.6\n" + BODY, "row 2"),
        ("5 3\n300\n310\n320\n" + BODY, "rows 2 to 4"),
        ("0.4 0.6 0.1\n5 3\n" + BODY, "row 1"),
        ("5 3\nfactories 2\n" + BODY, "row 2"),
        ("jobs = 5\nmachines = 3\nfactories = 2\n" + BODY, "row 3"),
        ("jobs=5 machines=3 buffer=2\n" + BODY, "row 1"),
        ("jobs: 5\nmachines: 3\nF: 2\n\n" + BODY, "row 3"),
        ("5 3\nRelease dates\n0 10 20 30 40\nTimes\n" + BODY, "row 3"),
        ("5 3\nSetup times\n" + text(np.array(TIMES) // 9) + "Times\n" + BODY, "rows 3 to 7"),
        ("5 3\n" + BODY + "SSD\n" + ("M0\n" + "0 7 8 9 6\n" * 5) * 3, "rows 9 to 13 ('SSD')"),
        ("5 3\n" + BODY + "Due dates\n90 80 70 60 50\n11 12 13 14 15\n", "rows 8 to 9"),
        (CSV + "\nSet-up times\n" + CSV.replace("1", "9"), "rows 10 to 14 ('Set-up times')"),
        (CSV + "\nStage,Number of machines\nSaw,2\nDrill,1\nPaint,3\n", "rows 9 to 11"),
        (CSV + "\nJob,Release date\nGate,20\nPost,30\n", "rows 9 to 10"),
        ("5 3\n3 2 1\n" + BODY, "row 2"),
        ("Lines,2\n" + CSV, "row 1"),
        ("Factories,2\n" + CSV, "row 1"),
        (text(table()).replace("Post", "# Bolt 5 6 7\nPost"), "row 4"),
        (text(with_column("Machines", [1, 3, 2], 1, turn(table())), ","), "column 2"),
        (
            "Job,Machine,Time,Setup\n"
            + text(([JOBS[j], MACHINES[k], TIMES[j][k], 5] for j, k in np.ndindex(5, 3)), ","),
            "column 4 ('Setup')",
        ),
    ],
)
def test_numbers_that_are_not_times_are_reported_with_their_place(read, content, place):
    shop, said = read(content)
    assert shop.times.tolist() == TIMES
    assert re.search(rf"left out .*{re.escape(place)}|{re.escape(place)}.* left out", said)


@pytest.mark.parametrize(
    "content",
    [
        "5 3 873654221 280 260\n" + BODY,
        "5 3 42 280 260\n" + BODY,
        "5 3\nDue dates\n140 210 185 260 305\nProcessing times\n" + BODY,
        "5,3\nSeed,77\n" + text(TIMES, ","),
        "Workshop 2\n" + text(table()),
        "Woche;12\n" + text(table(), ";"),
        CSV + "\nThe times include 5 min of setup.\n2 jobs are urgent\n",
    ],
)
def test_recognised_numbers_give_no_warning(read, content):
    shop, said = read(content)
    assert (shop.times.tolist(), said) == (TIMES, "")


def test_other_sheets_are_accounted_for(read, workbook):
    assert "sheet 'Setup'" in read(workbook(Times=table(), Setup=table(ROUTES[:1] * 5)))[1]
    assert "sheet 'More'" in read(workbook(Times=table(), More=[[2, 1, 4]]))[1]
    assert read(workbook(Times=table(), More=[[2, 1, 4]]), sheet="Times")[1] == ""


@pytest.mark.parametrize("order", [[0, 1, 2, 3, 4], [3, 0, 4, 2, 1]])
def test_completion_times_are_recognised_by_arithmetic(read, workbook, order):
    ends = np.zeros((6, 4), dtype=int)
    for i, k in np.ndindex(5, 3):
        ends[i + 1, k + 1] = max(ends[i, k + 1], ends[i + 1, k]) + TIMES[order[i]][k]
    second = table(ends[1:, 1:].tolist(), [JOBS[job] for job in order])
    shop, said = read(workbook(First=second, Second=table()))
    assert (shop.times.tolist(), said) == (TIMES, "")
    second[2][2] += 1
    with pytest.raises(ValueError, match="2 instances"):
        read(workbook(First=second, Second=table()))


@pytest.mark.parametrize(
    "layout", ["20 5\n3\n{}", "20 5\n{}4 4 4 4 4\n", "20 5\n{}Setup\n1 2\n3 4"]
)
def test_recognising_taillard_hides_nothing(read, layout):
    shop, said = read(layout.format(text(pgseda.taillard("ta001").times)))
    assert shop.name == "ta001"
    assert "left out" in said


def test_recognising_taillard_does_not_hide_a_column_taken_for_ids(read):
    rows = [[1000 + 37 * job, *row] for job, row in enumerate(pgseda.taillard("ta001").times)]
    shop, said = read(text(rows))
    assert shop.name == "ta001"
    assert "column 1 holds ids" in said


def good_files(times):
    jobs, machines = times.shape
    body, size = times.tolist(), [jobs, machines]
    named = table(body, [f"J{j}" for j in range(jobs)], [f"M{k}" for k in range(machines)])
    return [
        [size, *body],
        [size, *turn(body)],
        [[jobs], [machines], *body],
        [[*size, 873654221, int(times.sum() // 2), int(times.sum() // 2)], *turn(body)],
        [size, *[[cell for pair in enumerate(row) for cell in pair] for row in body]],
        [size, *[[job, *row] for job, row in enumerate(body)]],
        [["jobs:", jobs], ["machines:", machines], *body],
        [size, *body, ["Due dates"], (times.sum(axis=1) * 3).tolist()],
        named,
        turn(named),
        [["Plan for May"], [], *named, ["Total", *times.sum(axis=0).tolist()]],
        table(body, range(1, jobs + 1), named[0][1:]),
        with_column("No.", range(1, jobs + 1), 0, named),
        [["Job", "Machine", "Time"]]
        + [[f"J{j}", f"M{k}", body[j][k]] for j, k in np.ndindex(jobs, machines)],
    ]


def with_extra_numbers(rows, rng, headings):
    """Insert a row, a column or a block of numbers, anywhere."""
    rows, width = [list(row) for row in rows], max(map(len, rows))
    at = rng.integers(len(rows) + 1)
    match rng.integers(3):
        case 0:
            rows.insert(at, rng.integers(1, 100, rng.choice([1, 2, width, width + 1])).tolist())
        case 1:
            column, heading = rng.integers(width + 1), rng.choice(headings)
            for row in rows:
                if len(row) == width:
                    is_header = all(isinstance(cell, str) for cell in row)
                    row.insert(column, heading if is_header else rng.integers(1, 100))
        case 2:
            block = rng.integers(1, 100, rng.integers(1, 7, size=2)).tolist()
            rows[at:at] = [[], *block, []] if rng.integers(2) else block
    return rows


@pytest.mark.parametrize("separator", [" ", ",", "\t", "xlsx"])
def test_extra_numbers_never_pass_in_silence(read, workbook, separator):
    def outcome(rows):
        shop, said = read(workbook(Plan=rows) if separator == "xlsx" else text(rows, separator))
        return shop.times.tolist(), said

    headings = ["X"] if separator == " " else ["X", ""]  # spaces cannot show an empty heading
    rng = np.random.default_rng(0)
    for _ in range(1 if separator == "xlsx" else 8):
        times = rng.integers(20, 100, size=(rng.integers(6, 10), rng.integers(3, 6)))
        for rows in good_files(times):
            assert outcome(rows) == (times.tolist(), ""), rows
            for _ in range(5):
                changed = with_extra_numbers(rows, rng, headings)
                try:
                    assert outcome(changed) != (times.tolist(), ""), changed
                except ValueError:
                    continue


# 2. A name alone never removes data


@pytest.mark.parametrize(
    "name", ["Total", "Sum", "Summe", "Max", "Average", "Best", "Priority", "# 7", "% mix", "// b"]
)
@pytest.mark.parametrize("at", [0, 2, 4])
def test_a_job_is_kept_whatever_its_name(read, name, at):
    jobs = [*JOBS[:at], name, *JOBS[at + 1 :]]
    shop, _ = read(text(table(jobs=jobs), ","))
    assert (shop.times.tolist(), shop.job_names) == (TIMES, tuple(jobs))


@pytest.mark.parametrize("name", ["Code", "Index", "Reference", "Release", "Setup", "Total"])
@pytest.mark.parametrize("at", [0, 1, 2])
@pytest.mark.parametrize("way", [list, turn])
def test_a_machine_is_kept_whatever_its_name(read, name, at, way):
    machines = [*MACHINES[:at], name, *MACHINES[at + 1 :]]
    shop, _ = read(text(way(table(machines=machines)), ","))
    assert (shop.times.tolist(), shop.machine_names) == (TIMES, tuple(machines))


@pytest.mark.parametrize(
    "rows",
    [
        [*table(), ["Total", *SUMS]],
        [table()[0], ["Total", *SUMS], *table()[1:]],
        [*table(), ["Total", *SUMS], ["Average", 36.6, 30, 34.6], ["Max", 64, 56, 52]],
        [*with_column("No.", range(1, 6), 0), ["", "Total", *SUMS]],
        with_column("Total", np.sum(TIMES, axis=1).tolist(), 1),
        with_column("Code", [4711, 4720, 4698, 5002, 4001], 1),
        with_column("Notes", ["-", "n/a", "-", "", "-"]),
    ],
)
def test_a_label_and_its_numbers_together_do(read_cells, rows):
    shop, said = read_cells(rows)
    assert (shop.times.tolist(), shop.job_names, said) == (TIMES, tuple(JOBS), "")


@pytest.mark.parametrize(
    ("rows", "place"),
    [
        (with_column("Setup", [5, 5, 10, 5, 5], 1), "column 2 ('Setup')"),
        (with_column("Release", [0, 90, 180, 70, 60]), "column 5 ('Release')"),
        (with_column("Weight", [20, 30, 25, 40, 10]), "column 5 ('Weight')"),
        (with_column("Prep", ["n/a"] * 5, 1), "column 2 ('Prep')"),
        ([*table(), ["Cost per hour", 40, 55, 30]], "row 7 ('Cost per hour')"),
        ([*table(), ["Total", *SUMS[:2], 170]], "row 7 ('Total')"),
    ],
)
def test_other_data_are_left_out_with_a_warning(read_cells, rows, place):
    shop, said = read_cells(rows)
    assert shop.times.tolist() == TIMES
    assert place in said


def test_totals_with_a_thousands_point(read):
    rows = [["Job", "M1", "M2"], ["A", 850, 40], ["B", 900, 30], ["Summe", "1.750", 70]]
    shop, said = read(text(rows, ";"))
    assert (shop.jobs, said) == (2, "")


def test_a_row_unlike_the_jobs_is_reported_in_any_language(read):
    rows = [*table(jobs=[f"J{j}" for j in range(5)]), ["Peiriannau", 1, 3, 2]]
    assert "row 7 ('Peiriannau') was read as a job" in read(text(rows, ","))[1]


@pytest.mark.parametrize("error", ["#REF!", "#DIV/0!", "#BEZUG!", "#NV", "#N/A", "=B2*2"])
@pytest.mark.parametrize("at", [1, 2, 4])
def test_a_column_of_errors_is_an_error(read_cells, error, at):
    with pytest.raises(ValueError, match=f"row 2, column {at + 1}"):
        read_cells(with_column("Prep", [error] * 5, at))


def test_an_empty_first_machine_is_reported(read_cells):
    assert "column 2 ('Prep')" in read_cells(with_column("Prep", [""] * 5, 1))[1]


# 3. A size line must agree with the body


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("5 3 hall_b\n" + BODY, "hall_b"),
        ("hall_b 5 3\n" + text(turn(TIMES)), "hall_b"),
        ("5,3,hall_b\n" + text(TIMES, ","), "hall_b"),
        ("size: 5 3\n" + BODY, "shop"),
        (text(turn(TIMES)) + "5 3\n", "shop"),
        (text(turn(TIMES)) + "\n5 jobs, 3 machines\n", "shop"),
    ],
)
def test_a_size_counts_wherever_it_stands(read, content, name):
    shop, said = read(content)
    assert (shop.times.tolist(), shop.name, said) == (TIMES, name, "")


@pytest.mark.parametrize("jobs", [4, 6])
@pytest.mark.parametrize(
    "layout",
    [
        "{} 3\n" + BODY,
        "{}\n3\n" + BODY,
        "{} 3 hall_b\n" + BODY,
        "Hall B\n\n{} 3\n" + BODY,
        "{},3\n" + CSV,
        "jobs = {}\nmachines = 3\n" + BODY,
        CSV + "\n{} jobs on 3 machines\n",
        "{} 2\n" + text(row[:2] for row in TIMES),
    ],
)
def test_a_body_with_other_rows_than_its_size_is_never_silent(read, layout, jobs):
    try:
        said = read(layout.format(jobs), rows="jobs")[1]
    except ValueError as error:
        said = str(error)
    assert re.search(rf"size|speaks of {jobs} jobs", said)


@pytest.mark.parametrize("seed", range(10))
def test_benchmarks_of_other_problems_are_never_misread(read, seed):
    rng = np.random.default_rng(seed)
    jobs, machines = rng.integers(8, 16), rng.integers(4, 7)
    times, dues = rng.integers(3, 21, (jobs, machines)), rng.integers(100, 400, jobs)
    size = f"{jobs}\n{machines}\n"
    for content in [
        size + text([rng.integers(2, 4, machines), *times]),  # machines per stage
        size + text([dues, *times.T]),
        size + text([*times, rng.integers(0, 2, machines)]),  # machines that may not stand idle
    ]:
        shop, said = read(content)
        assert shop.times.tolist() == times.tolist()
        assert "left out" in said
    records = "".join(text([[job], [dues[job]], times[job]]) for job in range(jobs))
    with pytest.raises(ValueError, match=f"gives the size as {jobs} by {machines}"):
        read(size + "873654221\n" + records)


# 4. The other problem is named

NAMED_ROUTES = [[MACHINES[k - 1] for k in route] for route in ROUTES]
STEPS = ["Op 1", "Op 2", "Op 3"]


@pytest.mark.parametrize(
    "content",
    [
        "5 3\n" + BODY + text(ROUTES),
        "5 3\n" + text(ROUTES) + BODY,
        "5 3\n" + text(ROUTES) + "\n" + BODY,
        "5 3\n" + text(turn(TIMES)) + "\n" + text(turn(ROUTES)),
        "5 3\n" + text(a + b for a, b in zip(TIMES, ROUTES, strict=True)),
        f"times = {TIMES}\nroutes = {ROUTES}\n",
        text(table(machines=STEPS), ",") + "\n" + text(table(NAMED_ROUTES, machines=STEPS), ","),
        text(([*a, "", *b] for a, b in zip(table(), table(ROUTES), strict=True)), ";"),
        text(with_column("Route", map(" > ".join, NAMED_ROUTES)), ","),
        text(with_column("Route", ["-".join(map(str, route)) for route in ROUTES]), ";"),
        text(table([[f"M{k} ({5 * k})" for k in route] for route in ROUTES], machines=STEPS), ","),
        "data = [\n" + "".join(f"  {[(k, 9 + k) for k in route]},\n" for route in ROUTES) + "]\n",
        "Job,M,T,M,T,M,T\nA,1,5,2,3,3,9\nB,2,4,1,7,3,2\nC,3,4,1,7,2,2\n",
        "Times\n5 3\n2 7\nMachines\n1 2\n2 1\n",
    ],
)
def test_routes_are_refused_as_a_job_shop_in_any_layout(read, content):
    with pytest.raises(ValueError, match="this is a job shop"):
        read(content)


@pytest.mark.parametrize(
    ("content", "times"),
    [
        (text(table(ROUTES), ","), ROUTES),
        (CSV + "\nThe saw and the drill share a room\nThe drill and the saw are new\n", TIMES),
        ("5 3\n" + BODY + "Machines\n" + text(ROUTES[:1] * 5), TIMES),
        ("3 3\n" + text(TIMES[:3]) + "Best solutions\n" + text(ROUTES[:3]), TIMES[:3]),
        (text(table(TIMES[:2] + ROUTES[:3]), ","), TIMES[:2] + ROUTES[:3]),
    ],
)
def test_small_times_one_route_and_job_orders_are_not_a_job_shop(read, content, times):
    assert read(content)[0].times.tolist() == times


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("data;\nparam n := 2;\nparam p : 1 2 :=\n1 5 3\n2 4 7\n;\n", "AMPL"),
        ("Sets j /1*2/;\nTable p(j,m) times\n  m1 m2\n1 5 3\n2 4 7 ;\n", "GAMS"),
        ("NAME: a\nNODE_COORD_SECTION\n1 5 3\n2 4 7\nEOF\n", "TSPLIB"),
        ('[{"job": "A", "times": [5, 3]}]', "JSON"),
        (b"\x93NUMPY\x01\x00", "NumPy"),
    ],
)
def test_other_formats_are_named(read, content, name):
    with pytest.raises(ValueError, match=name):
        read(content)


# 5. One meaning in every format


@pytest.mark.parametrize(
    ("cells", "times"),
    [
        (["1.400", "17,5", "42"], [1400, 17.5, 42]),
        (["1,400", "17.5", "42"], [1400, 17.5, 42]),
        (["1.400", "850", "42"], [1400, 850, 42]),
        (["1.400", 17.5, 42], [1.4, 17.5, 42]),
        ([" 7 ", "1 200", "3e1"], [7, 1200, 30]),
    ],
)
def test_numbers_stored_as_text(read_cells, cells, times):
    assert read_cells(table([cells], ["Gate"]))[0].times.tolist() == [times]


def test_a_workbooks_own_numbers_are_never_taken_for_thousands(read, workbook):
    shop, said = read(workbook(Plan=table([[1.234, 850, 42]], ["Gate"])), decimal=",")
    assert (shop.times.tolist(), said) == ([[1.234, 850, 42]], "")


@pytest.mark.parametrize("in_1904", [False, True])
@pytest.mark.parametrize("style", ["h:mm", "[h]:mm"])
def test_durations_do_not_depend_on_the_epoch(read, workbook, in_1904, style):
    def edit(book):
        book.epoch = CALENDAR_MAC_1904 if in_1904 else book.epoch
        for cell in book["Plan"][2][1:]:
            cell.number_format = style

    data = workbook(edit, Plan=table([[0.0625, 1.0, 2.25]], ["Gate"]))
    assert read(data)[0].times.tolist() == [[90, 1440, 3240]]


@pytest.mark.parametrize(
    ("encoding", "jobs"),
    [
        ("gbk", "齿轮 轴 法兰 外壳 底座"),
        ("big5", "齒輪 軸 法蘭 外殼 底座"),
        ("shift_jis", "歯車 シャフト 表板 ケース 台"),
        ("euc_kr", "기어 축 플랜지 덮개 받침"),
        ("cp1251", "Вал Корпус Крышка Фланец Втулка"),
        ("cp1250", "Łożysko Wał Pokrywa Kołnierz Śruba"),
        ("cp1252", "Tür Gehäuse Bügel Größe Écrou"),
    ],
)
def test_names_in_common_encodings(read, encoding, jobs):
    shop, _ = read(text(table(jobs=jobs.split()), ",").encode(encoding))
    assert (shop.times.tolist(), shop.job_names) == (TIMES, tuple(jobs.split()))


@pytest.mark.parametrize(
    ("number", "name", "numbers"),
    [
        ("Job", "Name", range(1, 6)),
        ("Order no.", "Description", [17, 4, 23, 9, 8]),
        ("Job ID", "Job name", ["J1", "J2", "J3", "J4", "J5"]),
        ("#", "Eitem", range(5)),
    ],
)
@pytest.mark.parametrize("at", [0, 1, 4])
def test_a_job_with_a_number_and_a_name_carries_the_name(read_cells, number, name, numbers, at):
    rows = table()
    rows[0][0] = name
    shop, said = read_cells(with_column(number, numbers, at, rows))
    assert (shop.times.tolist(), shop.job_names, said) == (TIMES, tuple(JOBS), "")
