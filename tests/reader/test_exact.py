"""The exact layouts: their corners, files that only resemble them, and the options on them."""

import pytest

from pgseda._files import data_path

TIMES = [[50, 10, 35], [20, 40, 25], [30, 35, 45], [45, 15, 20]]
SIDE = "Job,Saw,Drill,Paint\nTable,50,10,35\nStool,20,40,25\nDesk,30,35,45\nGate,45,15,20\n"
TOP = "Machine,Table,Stool,Desk,Gate\nSaw,50,20,30,45\nDrill,10,40,35,15\nPaint,35,25,45,20\n"
OPERATIONS = "Time,Machine,Job\n" + "".join(
    f"{time},M{k},{job}\n" for job, row in enumerate(TIMES) for k, time in enumerate(row)
)
TAILLARD = (
    "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"
    "4 3 12345 220 200\nprocessing times :\n50 20 30 45\n10 40 35 15\n35 25 45 20\n"
)
OR_LIBRARY = "4 3\n" + "".join("0 {} 1 {} 2 {}\n".format(*row) for row in TIMES)


def square(header, first, second):
    return f"{header}\n{first},50,10\n{second},20,40\n"


@pytest.mark.parametrize(
    ("text", "rows", "sure"),
    [
        (square("Job,Task 1,Task 2", "Saw blade", "Drill bit"), "jobs", True),
        (square("Job,M1,M2", "Machine 1", "Machine 2"), "jobs", True),
        (square("Job,1,2", "J1", "J2"), "jobs", True),
        (square("Job\\Machine,Task 1,Task 2", "Gate", "Post"), "jobs", True),
        (square("Machine,Saw blade,Drill bit", "Task 1", "Task 2"), "machines", True),
        (square("Job,J1,J2", "M1", "M2"), "machines", True),
        (square("Machine,M1,M2", "J1", "J2"), "jobs", True),
        (square("Machine,A,B", "Saw", "Kiln"), "machines", True),
        (square("Job,J1,J2", "Press", "Kiln"), "machines", False),
        (square("Machine,A,B", "Gate", "Post"), "machines", False),
        (square("Job,1,2", "Saw", "Drill"), "machines", True),
        (square("Job,Gate,Post", "M1", "M2"), "machines", False),
        (square("Job,1,2", "Gate", "Post"), "jobs", False),
        (square("Job,A,B", "Saw", "Post"), "jobs", False),
        (square("Job,Gate,Post", "Saw", "Drill"), "machines", False),
        (square("Machine,Saw,Drill", "Gate", "Post"), "jobs", False),
        ("Rows are machines\n" + square("Job,A,B", "Gate", "Post"), "jobs", False),
    ],
)
@pytest.mark.parametrize("remarks", [False, True])
def test_the_corner_says_what_the_rows_are(read, text, rows, sure, remarks):
    shop, said = read(text + "Checked by: the foreman\n" * remarks)
    assert shop.times.tolist() == {"jobs": [[50, 10], [20, 40]]}.get(rows, [[50, 20], [10, 40]])
    assert not said if sure else f"assumed that the rows are {rows}" in said


def test_a_tall_table_of_tools_is_not_turned(read):
    shop, said = read("Job,A,B\nSaw,50,10\nDrill,20,40\nLathe,30,35\n")
    assert shop.job_names == ("Saw", "Drill", "Lathe")
    assert "assumed that the rows are jobs" in said


def with_column(cells, at):
    rows = [line.split(",") for line in SIDE.splitlines()]
    rows = [[*row[:at], cell, *row[at:]] for row, cell in zip(rows, cells.split(","), strict=True)]
    return "".join(",".join(row) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("text", "machines", "warning"),
    [
        (with_column("Due date,90,80,70,60", 4), 3, "its label describes other data"),
        (with_column("Order no.,17,4,23,9", 1), 3, "column 2 ('Order no.') holds ids"),
        (with_column("Order,1,2,3,4", 4), 3, "column 5 ('Order') holds ids"),
        (with_column("Order,17,4,23,9", 4), 4, "column 5 ('Order') holds times"),
        (with_column("Rhif,1,2,3,4", 1), 4, "ids=True (--ids)"),
        ("Job,Rhif,M1,M2\nP,1,9,4\nQ,2,5,7\nR,3,8,2\nS,4,6,6\n", 2, "('Rhif') holds ids"),
        ("Job,Part,M1,M2\nP,17,9,4\nQ,4,5,7\nR,23,8,2\n", 2, "('Part') holds ids"),
        ("Tasg,Setup,Saw,Oven\nJ1,1,6,8\nJ2,0,9,7\nJ3,1,5,9\n", 2, "far from them"),
        ("Machine Machine 1 Machine 2 Release date\nJ1 78 60 0\nJ2 95 8 1\n", 3, "left out row 1"),
        (with_column("Promised,190,180,170,160", 4), 4, "unlike the others"),
        (SIDE + "Cyfanswm,145,100,125\n", 3, "row 6 is the sum of the others"),
        ("Job,Saw,Drill\nGate,1,2\nPost,3,4\nTotal,4,6\n", 2, "it sums up the others"),
        ("Job,A,B,C,D\nP,1,50,2,9\nQ,2,20,1,8\nR,1,30,2,7\nS,2,45,1,6\nT,1,5,2,3\n", 4, "routes"),
        ("Machine,A,B\nJob,1,2\nSaw,50,10\nDrill,20,40\n", 2, "row 2 holds a header"),
        ("Machine,A,B\nOrder,1,2\nSaw,50,10\nDrill,20,40\n", 3, "row 2 holds times"),
    ],
)
def test_a_table_that_only_resembles_an_exact_layout_is_not_silent(read, text, machines, warning):
    shop, said = read(text)
    assert shop.machines == machines
    assert warning in said


@pytest.mark.parametrize("text", [SIDE, TOP, OPERATIONS, TAILLARD, OR_LIBRARY])
@pytest.mark.parametrize("option", ["header", "ids"])
@pytest.mark.parametrize("value", [True, False])
def test_an_option_loses_nothing_of_an_exact_layout(read, text, option, value):
    assert read(text, **{option: value})[0].times.tolist() == TIMES


@pytest.mark.parametrize("corner", ["Job", "Tasg"])
def test_ids_takes_an_unknown_machine_only_if_it_counts_and_then_says_so(read, corner):
    shop, said = read(f"{corner},Kiln,Press\nGate,17,4\nPost,5,9\nDesk,23,6\n", ids=True)
    assert shop.machine_names == ("Kiln", "Press")
    assert "kept column 2 ('Kiln') as times" in said
    shop, said = read(f"{corner},Kiln,Press\nGate,1,4\nPost,2,9\nDesk,3,6\n", ids=True)
    assert shop.machine_names == ("Press",)
    assert "column 2 ('Kiln') may hold times" in said


@pytest.mark.parametrize(
    "text",
    [
        "1 2 2 1\n2 1 1 2\n1 1 1 3\n",
        "1 5 2 3\n2 4 1 7\n1 4 2 7\n2 1 1 3\n1 9 2 8\n2 2 1 6\n",
        "1 2 7 5\n2 1 3 9\n1 2 4 4\n2 1 8 6\n1 2 5 5\n",
        "1 1 5\n1 2 3\n2 2 4\n2 1 7\n3 1 2\n3 2 8\n",
    ],
)
def test_ids_overrules_times_that_look_like_routes(read, text):
    times = [list(map(int, line.split())) for line in text.splitlines()]
    with pytest.raises(ValueError, match="If these are not routes, pass ids=False"):
        read(text, rows="jobs")
    assert read(text, ids=False, rows="jobs")[0].times.tolist() == times


def test_a_refusal_under_a_doubtful_size_line_names_the_way_out(read):
    text = "2 2 2 0\n1 2 0 0\n0 1 1 1\n"
    with pytest.raises(ValueError, match=r"job shop.*pass header=False"):
        read(text)
    assert read(text, header=False, ids=False)[0].times.shape == (3, 4)


def test_a_job_shop_that_ids_lets_through_is_not_silent(read):
    text = "1 15 2 23\n2 41 1 17\n" * 3
    assert "this is a job shop" in read(text, ids=False, rows="jobs")[1]


@pytest.mark.parametrize("options", [{"header": True}, {"ids": True}, {"rows": "jobs"}])
def test_an_option_loses_nothing_of_the_workshop(read, options):
    data = data_path("workshop.xlsx").read_bytes()
    assert read(data, **options)[0].times.tolist() == read(data)[0].times.tolist()


def test_header_takes_no_job_from_under_an_empty_corner(read):
    assert read(",A,B\n7,3,16\n9,14,12\n", header=True)[0].job_names == ("7", "9")


def test_ids_settles_small_times_that_look_like_pairs(read):
    text = "0 5 1 3\n0 4 1 7\n0 8 1 2\n"
    assert "pairs. If all are times, pass ids=False" in read(text)[1]
    assert read(text, ids=False)[0].times.shape == (3, 4)


def test_a_misspelt_job_does_not_make_a_list_of_operations_one_machine(read):
    with pytest.raises(ValueError, match="'SHIRT' has no row for 'Sew'"):
        read("Job,Machine,Time\nSHIRT,Dye,12\nShirt,Sew,5\nCoat,Dye,30\nCoat,Sew,14\n")


@pytest.mark.parametrize(
    ("header", "row", "job", "machine"),
    [
        ("Job Machine Time", "{job} {machine} {time}", "Gate{}", "Kiln{}"),
        ("Job Machine Time", "{job} {machine} {time}", "Job {}", "Machine {}"),
        ("Job Machine Time", "{job} {machine} {time} min", "Part {}", "M{}"),
        ("Job Machine Processing time", '"{job}" "{machine}" {time}', "Big gate {}", "Hot kiln {}"),
        ("Order Station Time (h)", "{job} {machine} {time}  # checked", "Gate{}", "Kiln{}"),
        ("\x1b[1mJob Machine Time\x1b[0m", "{job} {machine} {time}", "Gate{}", "Kiln{}"),
        ("Time Machine Job", "{time} {machine} {job}", "Gate{}", "Kiln{}"),
    ],
)
@pytest.mark.parametrize("note", ["", "Checked by the foreman"])
def test_spaces_may_separate_the_names_of_an_operation(read, header, row, job, machine, note):
    jobs = tuple(map(job.format, range(1, 5)))
    machines = tuple(map(machine.format, range(1, 4)))
    rows = [
        row.format(job=jobs[j], machine=machines[k], time=time)
        for j, times in enumerate(TIMES)
        for k, time in enumerate(times)
    ]
    shop, said = read("\n".join([header, *rows, note]))
    assert (shop.times.tolist(), shop.job_names, shop.machine_names) == (TIMES, jobs, machines)
    assert not said


def test_a_name_with_a_space_needs_quotes_only_beside_another_word(read):
    text = "Job Machine Time\nGate {0} 50\nGate {1} 10\nLow stool {0} 20\nLow stool {1} 40\n"
    assert read(text.format("M1", "M2"))[0].job_names == ("Gate", "Low stool")
    with pytest.raises(ValueError, match=r"row 4 \('Low stool Saw 20'\).* quotation marks"):
        read(text.format("Saw", "Kiln"))


@pytest.mark.parametrize(
    "title",
    ["Processing times of jobs on machines", "Job machine processing times", "Job x machine time"],
)
@pytest.mark.parametrize("header", ["", "Job Saw Kiln Paint\n"])
def test_a_title_with_the_same_words_does_not_make_a_table_operations(read, title, header):
    rows = ["Big gate 50 10 35", "Stool 20 40 25", "Desk 30 35 45", "Low post 45 15 20"]
    shop, _ = read(f"{title}\n{header}" + "\n".join(rows) + "\nStool is urgent\n")
    assert shop.times.tolist() == TIMES
    assert shop.job_names == ("Big gate", "Stool", "Desk", "Low post")


@pytest.mark.parametrize("header", ["", "Tasg Peiriant Amser\n", "Job Machine Time\n\n"])
def test_operations_without_their_header_do_not_become_one_job_in_silence(read, header):
    text = header + "Gate Saw 50\nGate Drill 10\nStool Saw 20\nStool Drill 40\n"
    assert "only one job. If each row is one operation" in read(text)[1]
    assert not read(text, rows="machines")[1]


def test_the_headings_of_operations_do_not_become_machines_in_silence(read):
    text = "Job,Machine,Time\nTable,1,50\nStool,1,20\n"
    assert "assumed that 'Machine' and 'Time' are names" in read(text)[1]
    assert not read(text, rows="jobs")[1]


def test_rows_settles_a_table_but_does_not_turn_a_list_of_operations(read):
    shop, said = read(SIDE, rows="machines")
    assert (shop.times.T.tolist(), said) == (TIMES, "")
    shop, said = read(OPERATIONS, rows="machines")
    assert shop.times.tolist() == TIMES
    assert "was not used" in said


@pytest.mark.parametrize(
    ("text", "options", "warning"),
    [
        ("M1,M2\n50,10\n20,40\n", {"ids": True}, "column 1 ('M1') may hold times"),
        ("J1,50,10\nJ2,20,40\n", {"header": True}, "row 1 ('J1') may hold times"),
    ],
)
def test_an_option_that_takes_away_likely_times_says_so(read, text, options, warning):
    shop, said = read(text, **options)
    assert shop.times.size == 2
    assert warning in said


@pytest.mark.parametrize("joint", ["=", ":", " = ", ": "])
@pytest.mark.parametrize("separator", [",", ";", " ", "\t", ", "])
@pytest.mark.parametrize("label", ["J{}", "Gate{}", "Job {}"])
def test_no_time_hides_in_a_label(read, label, joint, separator):
    times = [[5, 3, 2], [15, 4, 6], [75, 1, 9]]
    lines = (
        label.format(job) + joint + separator.join(map(str, row)) for job, row in enumerate(times)
    )
    assert read("\n".join(lines))[0].times.tolist() == times


@pytest.mark.parametrize("text", ["J1-5,3,2\nJ2-4,1,9\n", "Gate 5,3,2\nPost 4,1,9\n"])
def test_a_name_that_may_end_in_a_time_is_reported(read, text):
    assert "may end in a time" in read(text)[1]


def test_under_a_header_a_name_may_hold_a_colon(read):
    shop, said = read("Job,Saw,Drill\nScale 1:50,5,3\nx=2,4,1\n")
    assert (shop.job_names, said) == (("Scale 1:50", "x=2"), "")
