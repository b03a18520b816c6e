"""Whatever is written is read back alike, and damage gives a ValueError or a warning."""

import contextlib
import csv
import io

import numpy as np
import pytest

# Names made of the reader's own words: for jobs, machines, ids, times, titles and totals.
WORDS = [
    "Task",
    "Part",
    "Order",
    "Item",
    "Stage",
    "Step",
    "Saw",
    "Drill",
    "Oven",
    "Code",
    "Name",
    "Time",
    "Week",
    "Plan",
    "Table",
    "Gate",
]
NOUNS = ["blade", "bit", "rack", "line", "room"]
MARKS = [*"abXY éøж工,;\"'=<>$|:#"]


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def draw_times(rng):
    """Mostly one-digit times, among which any pattern may come about by chance."""
    shape = rng.integers(1, 7), rng.integers(1, 6)
    return rng.integers(0, pick(rng, [3, 4, 10, 10]), shape).tolist()


def draw_long_times(rng):
    times = rng.integers(1000, pick(rng, [10**6, 10**10]), np.shape(draw_times(rng)))
    return (times / 100 if rng.integers(2) else times).tolist()


def draw_names(rng, count, style):
    if style == "series":
        word = pick(rng, ["Task", "Part", "Order", "Item", "Week", "Plan", "Code"])
        return [f"{word} {number + 1}" for number in range(count)]
    if style == "marks":
        ends = ("".join(rng.choice(MARKS, 6)) for _ in range(count))
        return [" ".join(f"Q{end}{'abcdefg'[at]}".split()) for at, end in enumerate(ends)]
    words = rng.permutation([*WORDS, "Total", "Setup", "Best", "Machine", "Job"])[:count]
    if style == "phrases":
        return [f"{word} {pick(rng, NOUNS)}" for word in words]
    return rng.permutation(WORDS)[:count].tolist()


def turn(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def down_the_side(times, jobs, machines):
    return [["Job", *machines], *([job, *row] for job, row in zip(jobs, times, strict=True))]


def across_the_top(times, jobs, machines):
    (_, *top), *rows = turn(down_the_side(times, jobs, machines))
    return [["Machine", *top], *rows]


def operations(times, jobs, machines):
    cells = np.ndindex(np.shape(times))
    return [["Job", "Machine", "Time"], *([jobs[j], machines[k], times[j][k]] for j, k in cells)]


def taillard(times):
    caption = "number of jobs, number of machines, initial seed, upper bound and lower bound :"
    return [[caption], [*np.shape(times), 7, 9, 8], ["processing times :"], *turn(times)]


def or_library(times):
    pairs = [[cell for pair in enumerate(row) for cell in pair] for row in times]
    return [["instance total"], list(np.shape(times)), *pairs]


def as_text(rows, separator):
    if separator == " ":
        return "".join(" ".join(map(str, row)) + "\n" for row in rows)
    csv.writer(file := io.StringIO(), delimiter=separator).writerows(rows)
    return file.getvalue()


@pytest.mark.parametrize("layout", [down_the_side, across_the_top, operations])
@pytest.mark.parametrize("style", ["words", "phrases", "series", "marks"])
def test_a_table_in_an_exact_layout_is_read_as_written(read, workbook, layout, style):
    rng = np.random.default_rng(0)
    for count in range(100):
        times = draw_long_times(rng) if style == "marks" else draw_times(rng)
        jobs = draw_names(rng, len(times), pick(rng, ["phrases", "marks", "series"]))
        machines = draw_names(rng, len(times[0]), style)
        if layout is operations:  # no name can speak against its headings
            jobs = draw_hard_names(rng, len(times))
        rows = layout(times, jobs, machines)
        if rng.integers(2):
            rows = [["Plan for May"], [], *rows, [], ["All times in minutes"]]
        data = as_text(rows, pick(rng, ",;\t")) if count % 25 else workbook(Plan=rows)
        shop, _ = read(data)
        assert shop.times.tolist() == times, rows
        assert (shop.job_names, shop.machine_names) == (tuple(jobs), tuple(machines)), rows


def test_operations_separated_by_spaces_are_read_as_written(read):
    rng = np.random.default_rng(0)
    for _ in range(200):
        times = draw_times(rng)
        jobs, machines = (draw_names(rng, count, "words") for count in np.shape(times))
        text = as_text(operations(times, jobs, machines), " ")
        shop, _ = read(text)
        assert shop.times.tolist() == times, text
        assert (shop.job_names, shop.machine_names) == (tuple(jobs), tuple(machines)), text


@pytest.mark.parametrize("separator", [",", ";", "\t", " ", "workbook"])
@pytest.mark.parametrize("fault", ["", "n/a", "five", "total", "1O", "-3"])
def test_a_bad_time_in_any_operation_is_refused_with_its_row(read, workbook, separator, fault):
    for row in range(1, 7):
        rows = operations([[5, 3], [12, 4], [7, 9]], ["Table", "Stool", "Desk"], ["Saw", "Kiln"])
        rows[row][2] = fault
        data = workbook(Plan=rows) if separator == "workbook" else as_text(rows, separator)
        with pytest.raises(ValueError, match=rf"row {row + 1}\b"):
            read(data)


def draw_hard_names(rng, count):
    """Names that may well speak against the corner: M1, Job 2, Saw, Part."""
    series = pick(rng, ["J", "M", "Job ", "Machine ", "Station ", "Task ", None, None, None])
    if series:
        return [f"{series}{number + 1}" for number in range(count)]
    return rng.permutation([*WORDS, "Machine", "Job"])[:count].tolist()


def is_the_textbooks_table(corner, top, side):
    """Both edges show that the corner names the top, as in "Job, J1, J2" over M1 and M2."""
    jobs, machines = (top, side) if corner == "Job" else (side, top)
    called = {"M", "Machine", "Station", "Stage", "Step", "Saw", "Drill", "Oven"}
    count = sum(name.rstrip(" 123456") in called for name in machines)
    return jobs[0] in ("J1", "Job 1") and 2 * count > len(machines)


@pytest.mark.parametrize(
    ("layout", "rows"), [(down_the_side, "jobs"), (across_the_top, "machines")]
)
def test_hard_names_turn_no_table_in_silence_and_the_options_settle_it(read, layout, rows):
    rng = np.random.default_rng(0)
    changed = 0
    for _ in range(400):
        times = draw_times(rng)
        jobs, machines = (draw_hard_names(rng, count) for count in np.shape(times))
        header, *body = layout(times, jobs, machines)
        text = as_text([header, *body], ",")
        shop, said = read(text)
        if (shop.job_names, shop.machine_names) != (tuple(jobs), tuple(machines)):
            changed += 1
            is_textbook = is_the_textbooks_table(header[0], header[1:], turn(body)[0])
            cures = (f'pass rows="{rows}"', "pass header=False", "pass ids=False")
            assert any(cure in said for cure in cures) or is_textbook or np.size(times) == 1, text
        shop, said = read(text, rows=rows, header=False, ids=False)
        assert shop.times.tolist() == times, text
        assert (shop.job_names, shop.machine_names) == (tuple(jobs), tuple(machines)), text
        assert "assumed that the rows" not in said, text
    assert changed  # or else the names are not hard


@pytest.mark.parametrize("layout", [taillard, or_library])
def test_benchmark_text_in_an_exact_layout_is_read_without_a_warning(read, workbook, layout):
    rng = np.random.default_rng(0)
    for count in range(200):
        times = draw_times(rng) if count % 4 else draw_long_times(rng)
        rows = layout(times)
        shop, said = read(as_text(rows, pick(rng, " \t")) if count % 25 else workbook(Plan=rows))
        assert (shop.times.tolist(), said) == (times, ""), rows


@pytest.mark.parametrize("layout", [down_the_side, across_the_top])
def test_small_times_give_no_warning_unless_they_add_up(read, layout):
    rng = np.random.default_rng(0)
    for _ in range(300):
        times = rng.integers(1, 10, rng.integers(2, 5, size=2))
        jobs = ["Table", "Stool", "Saw blade", "Desk"][: len(times)]
        rows = layout(
            times.tolist(), jobs, ["Task 1", "Press", "Part wash", "Kiln"][: times.shape[1]]
        )
        shop, said = read(as_text(rows, ","))
        adds_up = any((way[:-1].sum(axis=0) == way[-1]).all() for way in (times, times.T))
        assert shop.times.tolist() == times.tolist(), rows
        assert not said or (adds_up and "is the sum of the others" in said), rows


def test_a_line_that_splits_at_two_marks_follows_the_header(read):
    shop, _ = read(b"Job,M0\nQ;,1\n")
    assert (shop.times.tolist(), shop.job_names) == ([[1]], ("Q;",))
    shop, _ = read(b"Job;M0\nQ;,1\n")
    assert (shop.times.tolist(), shop.job_names) == ([[0.1]], ("Q",))


def test_a_table_with_empty_rows_and_decimal_commas_is_read_back(read):
    rng = np.random.default_rng(0)
    for _ in range(120):
        times = draw_long_times(rng)
        jobs = draw_names(rng, len(times), "marks")
        machines = [f"M{k}" for k in range(len(times[0]))]
        mark = pick(rng, ".,")
        body = [[str(time).replace(".", mark) for time in row] for row in times]
        rows = pick(rng, [list, turn])(down_the_side(body, jobs, machines))
        rows.insert(rng.integers(len(rows) + 1), [])
        text = as_text([["Plan for May"], *rows], pick(rng, ",;\t"))
        shop, _ = read(text.encode(pick(rng, ["utf-8", "utf-16"])))
        assert shop.times.tolist() == times, text
        assert (shop.job_names, shop.machine_names) == (tuple(jobs), tuple(machines)), text


def draw_digits(rng):
    return rng.integers(1, 10, np.shape(draw_times(rng))).tolist()


@pytest.mark.parametrize("draw", [draw_digits, draw_long_times])
@pytest.mark.parametrize("rows", ["jobs", "machines"])
def test_a_matrix_is_read_back_once_the_options_settle_it(read, draw, rows):
    rng = np.random.default_rng(0)
    for _ in range(60):
        times = draw(rng)
        body = times if rows == "jobs" else turn(times)
        sized = as_text([np.shape(times), *body], pick(rng, " \t"))
        assert read(sized, rows=rows, header=True)[0].times.tolist() == times, sized
        bare = as_text(body, pick(rng, " ,;\t"))
        assert read(bare, rows=rows, ids=False, header=False)[0].times.tolist() == times, bare


SAMPLES = [
    "4 3\n15 41 38 29\n23 17 52 34\n32 26 11 47\n",
    "instance a\n3 2\n0 15 1 23\n0 41 1 17\n0 38 1 52\n",
    "Job;M1;M2;M3\nJ1;1,5;23;32\nJ2;41;17;26\nJ3;38;52;11\n",
    "Plan\n\nJob,Saw,Drill,,Machine,Cost\nTable,15,23,,Saw,4\nStool,41,17\nDoor,38,52\n",
    "Job M1 M2\nJob 1: 15 23\nJob 2: 41 17\nJob 3: 38 52\n",
    "job,machine,time\nA,1,5\nA,2,3\nB,1,2\nB,2,7\n",
]
PIECES = [*'0123 \n\t,;.:-"#[]=xé²\0', "", "", "\n\n", "1e999", "9" * 5000, "Job", "Total", "sep="]


def test_damaged_text_gives_a_value_error_and_no_other(read):
    rng = np.random.default_rng(0)
    refused = 0
    for text in SAMPLES * 250:
        for _ in range(rng.integers(1, 6)):
            at = rng.integers(len(text) + 1)
            text = text[:at] + PIECES[rng.integers(len(PIECES))] + text[at + rng.integers(6) :]
        try:
            read(text)
        except ValueError as error:
            refused += 1
            assert type(error) is ValueError, text  # noqa: PT017
    assert 0 < refused < len(SAMPLES) * 250


def test_a_damaged_workbook_gives_a_value_error_and_no_other(read, workbook):
    rng = np.random.default_rng(0)
    data = workbook(Times=[["Job", "M1"], ["A", 5]])
    for at in rng.integers(len(data), size=60):
        with contextlib.suppress(ValueError):
            assert read(data[:at] + b"\xff" + data[at + 1 :])[0].times.tolist() == [[5]]
