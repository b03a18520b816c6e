"""Tables with labels, as people type them and spreadsheets save them."""

import pytest

TIMES = [[15, 23, 32], [41, 17, 26], [38, 52, 11], [29, 34, 47]]
JOBS = ("Oak table", "Stool", "Shelf", "Door")
MACHINES = ("Saw", "Drill", "Paint")
HEADER = "Job,Saw,Drill,Paint\n"
BODY = "Oak table,15,23,32\nStool,41,17,26\nShelf,38,52,11\nDoor,29,34,47\n"
TABLE = HEADER + BODY
TURNED = "Saw,15,41,38,29\nDrill,23,17,52,34\nPaint,32,26,11,47\n"


def framed(left=("",) * 5, right=("",) * 5, text=TABLE):
    return "".join(f"{a}{b}{c}\n" for a, b, c in zip(left, text.splitlines(), right, strict=True))


def with_ids(heading, ids, machines="M1,M2,M3"):
    rows = [f"{i},{a},{b},{c}\n" for i, (a, b, c) in zip(ids, TIMES, strict=True)]
    return (f"{heading},{machines}\n" if machines else "") + "".join(rows)


NAMED = {
    "commas": TABLE,
    "semicolons": TABLE.replace(",", ";"),
    "tabs": TABLE.replace(",", "\t"),
    "spaces": TABLE.replace(",", "   "),
    "padded": TABLE.replace(",", " , "),
    "tabs that line up": TABLE.replace(",", "\t").replace("Door", "Door\t").replace("Job", "Job\t"),
    "Markdown": framed(["| "] * 5, [" |"] * 5)
    .replace(",", " | ")
    .replace("t |\n", "t |\n|-|-|-|-|\n"),
    "a sep line": "sep=~\n" + TABLE.replace(",", "~"),
    "all quoted": framed(['"'] * 5, ['"'] * 5).replace(",", '","'),
    "pasted into one column": framed(['"'] * 5, ['"'] * 5),
    "a title": "Plan for week 12,,,\nMinutes; all machines,,,\n,,,\n" + TABLE,
    "a title with a number": "Week,12\n" + TABLE,
    "empty rows": "\n" + TABLE.replace("\n", "\n,,,\n"),
    "an empty row": TABLE.replace("Shelf", "\nShelf"),
    "empty columns": framed([",,"] * 5, [",,"] * 5),
    "two header rows": "Job,Machines,,\n,Saw,Drill,Paint\n" + BODY,
    "a row of units": HEADER + ",min,min,min\n" + BODY,
    "a repeated header": TABLE.replace("Shelf", HEADER + "Shelf"),
    "ids and names": framed(["No.,", "7,", "3,", "9,", "4,"]),
    "two label columns": framed(["Customer,", "Inn,", "Inn,", "School,", "Farm,"]),
    "remarks": framed(right=[",Notes", ",", ",rush 2 days", ",", ",oak"]),
    "dates": framed(right=[",Due", ",2025-03-01", ",2025-03-02", ",1.3.2025", ",3/4/25"]),
    "totals": framed(right=[",Total", ",70", ",84", ",101", ",110"]) + "Total,123,126,116,365\n",
    "notes below": TABLE + "\nAll times are in minutes.\nChecked on 3 May\n",
    "a table beside": framed(right=[",,Machine,Cost", ",,Saw,40", ",,Drill,55", "", ""]),
    "a table below": TABLE + "\nJob,Due date\nStool,200\nDoor,300\n",
    "a table above": "Machine,Cost per hour\nSaw,40\nDrill,55\n\n" + TABLE,
    "machines down the side": "Machine,Oak table,Stool,Shelf,Door\n" + TURNED,
    "an empty corner": ",Oak table,Stool,Shelf,Door\n" + TURNED,
    "one operation per row": "Job,Machine,Time\n"
    + "".join(f"{JOBS[j]},{MACHINES[k]},{TIMES[j][k]}\n" for k in range(3) for j in range(4)),
    "operations in any language": "Tasg,Peiriant,Amser\n"
    + "".join(f"{JOBS[j]},{MACHINES[k]},{TIMES[j][k]}\n" for j in range(4) for k in range(3)),
}


@pytest.mark.parametrize("text", NAMED.values(), ids=NAMED)
def test_named_tables_are_read_without_a_warning(read, text):
    shop, said = read(text)
    assert (shop.times.tolist(), said) == (TIMES, "")
    assert (shop.job_names, shop.machine_names) == (JOBS, MACHINES)


@pytest.mark.parametrize(
    "text",
    [
        with_ids("Job", [1, 2, 3, 4]),
        with_ids("Job ID", [17, 4, 23, 9]),
        with_ids("Auftragsnummer", [17, 4, 23, 9], "Säge,Bohrer,Lack"),
        with_ids("工件", [1, 2, 3, 4], "机器1,机器2,机器3"),
        with_ids("#", [1, 2, 3, 4]),
        with_ids("", [0, 1, 2, 3]),
        with_ids("Job", ["101", "102A", "103", "104"]),
        with_ids("Job", ["J1", "J2", "J3", "J4"], "1,2,3"),
        with_ids("", ["J1", "J2", "J3", "J4"], "1,2,3"),
        with_ids("", ["J1", "J2", "J3", "J4"], ""),
        with_ids("Job", [1, 2, 3, 4], "Machine 1,Machine 2,Machine 3").replace(",", " "),
        with_ids("", ["J1", "J2", "J3", "J4"]).replace(",", " "),
        with_ids("", ["Job 1:", "Job 2:", "Job 3:", "Job 4:"], "").replace(":,", ": "),
        with_ids("", ["J1 ", "J2 ", "J3 ", "J4 "], "").replace(" ,", " ").replace(",", ", "),
        with_ids("", ["J1", "J2", "J3", "J4"], "").replace(",", " & ").replace("\n", " \\\\\n"),
        "jobs,4\nmachines,3\n15,23,32\n41,17,26\n38,52,11\n29,34,47\n",
        ",Machine,,\n" + with_ids("Job", [1, 2, 3, 4], "1,2,3"),
        "M1,M2,M3\n15,23,32\n41,17,26\n38,52,11\n29,34,47\n",
        "# m1 m2 m3\n15 23 32\n41 17 26\n38 52 11\n29 34 47\n",
        "Job,1,2,3,4\n" + TURNED,
        "Job 1 2 3 4\n" + TURNED.replace(",", " "),
        "Job,J1,J2,J3,J4\n" + TURNED,
        "Machine\\Job,101,102,103,104\n" + TURNED,
        "Machine,J1,J2,J3,J4\n1,15,41,38,29\n2,23,17,52,34\n3,32,26,11,47\n",
    ],
)
def test_labels_settle_the_ids_and_the_way_round(read, text):
    shop, said = read(text)
    assert (shop.times.tolist(), said) == (TIMES, "")


@pytest.mark.parametrize(
    "text",
    [
        "Tasg,Llif,Dril,Paent\n" + BODY,
        BODY,
        "times = [[15, 23, 32],\n  [41, 17, 26],\n  [38, 52, 11],\n  [29, 34, 47]]\n",
        "[[15,23,32],[41,17,26],[38,52,11],[29,34,47]]",
        "p = [15 23 32; 41 17 26; 38 52 11; 29 34 47];",
        "1.5e+01 2.3e+01 3.2e+01\n41.0 17 26\n38 52 11\n29 34 47",
    ],
)
def test_rows_are_taken_for_jobs_with_a_warning(read, text):
    shop, said = read(text)
    assert shop.times.tolist() == TIMES
    assert 'rows="machines" (--rows machines)' in said
    turned, said = read(text, rows="machines")
    assert (turned.times.T.tolist(), turned.machine_names, said) == (TIMES, shop.job_names, "")


@pytest.mark.parametrize(
    "text",
    [
        with_ids("", [1, 2, 3, 4], ""),
        with_ids("", [4711, 4720, 4698, 5002], ""),
        with_ids("Rhif", [1, 2, 3, 4], "Llif,Dril,Paent"),
        with_ids("Rhif", [17, 4, 23, 9]),
    ],
)
def test_a_likely_id_column_is_dropped_with_a_warning(read, text):
    shop, said = read(text, rows="jobs")
    assert shop.times.tolist() == TIMES
    assert "ids=False (--no-ids)" in said
    assert read(text, rows="jobs", ids=True)[1] == ""
    shop, said = read(text, rows="jobs", ids=False)
    assert (shop.machines, said) == (4, "")


def test_a_possible_id_column_is_kept_with_a_warning(read):
    text = with_ids("Rhif", [17, 4, 23, 9], "Llif,Dril,Paent")
    assert "ids=True (--ids)" in read(text)[1]
    assert read(text, ids=True)[0].job_names == ("17", "4", "23", "9")


def test_a_machine_whose_times_happen_to_count_is_kept(read):
    shop, said = read(with_ids("M0", [1, 2, 3, 4]))
    assert (shop.machines, said) == (4, "")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (framed(right=[",Due date", ",90", ",80", ",70", ",60"]), "column 5 ('Due date') was left"),
        (framed(right=[",Cyfanswm", ",70", ",84", ",101", ",110"]), "column 5 is the sum"),
        (TABLE + "Cyfanswm,123,126,116\n", "row 6 is the sum"),
        ("Job,1,2,3,4\n" + TURNED + "Due date,90,80,70,60\n", "left out row 5 ('Due date')"),
        (TABLE.replace("Shelf", "Rush orders,,,\nShelf"), "row 4 ('Rush orders') has no times"),
        (TABLE + "Bench,,,\n", "row 6 ('Bench') has no times"),
        (TABLE + "\nShifts,2\n", "left out the numbers in row 7"),
        (TABLE + "\nWho,Age,Room\nA,31,2\nB,45,7\n", "left out the numbers in rows 8 to 9"),
        (",0,1,2\n" + with_ids("", range(4), ""), "rows are jobs"),
        ("0,1,2\n15,23,32\n41,17,26\n38,52,11\n29,34,47\n", "row 1 holds a header"),
        ("15 23 32\n41 17 26\n\n38 52 11\n29 34 47\n", "empty line above row 4"),
        (HEADER + "Bench,?,tbc,x\n" + BODY, "row 2 ('Bench ? tbc x') has no times"),
        (TABLE + "Bench,ask,tbc,x\n", "row 6 ('Bench ask tbc x') has no times"),
        ("Job,M3,M1,M2\n" + BODY, "in the file's order, 'M3, M1, M2'"),
        (TABLE.replace("Shelf", "Subtotal,56,40,58\nShelf"), "left out row 4 ('Subtotal')"),
        ("5 jobs on 3 machines\n" + TABLE, "speaks of 5 jobs"),
    ],
)
def test_what_is_left_out_or_assumed_is_said(read, text, warning):
    shop, said = read(text)
    assert shop.times.tolist() == TIMES
    assert warning in said


@pytest.mark.parametrize(
    ("cells", "times", "warning"),
    [
        ("1,5;2;0,25", [1.5, 2, 0.25], ""),
        ("1.234,5;1.000;2", [1234.5, 1000, 2], ""),
        ("1,234.5;1,000;2", [1234.5, 1000, 2], ""),
        ("1 200;1\xa0300,5;1'400", [1200, 1300.5, 1400], ""),
        ("1,234,567;3000000001;0", [1234567, 3000000001, 0], ""),
        ("١٢;１３．５;+14", [12, 13.5, 14], ""),
        ("5 min;7min;0", [5, 7, 0], ""),
        ("1.250;850;40", [1250, 850, 40], 'decimal="."'),
        ("1,250;2,125;3,000", [1.25, 2.125, 3], 'decimal="."'),
        ("1:30;0:05;0:00:30", [90, 5, 0.5], "1:30 is 90"),
    ],
)
def test_numbers_as_people_write_them(read, cells, times, warning):
    shop, said = read(f"Job;M1;M2;M3\nA;{cells}\n")
    assert shop.times.tolist() == [times]
    assert warning in said if warning else not said


@pytest.mark.parametrize(
    "text",
    [
        framed(right=[",Promised", ",190", ",180", ",170", ",160"]),
        framed(right=[",", ",9", ",8", ",7", ",6"]),
        framed(right=[",Rhif", ",9", ",8", ",7", ",6"], text="Job,M1,M2,M3\n" + BODY),
    ],
)
def test_a_column_unlike_the_machines_is_kept_with_a_warning(read, text):
    shop, said = read(text)
    assert shop.machines == 4
    assert said.startswith("The file: column 5")


def test_the_decimal_option_settles_a_mark(read):
    text = 'Job,M1,M2\nA,"1,250",850\n'
    for mark, time in ((".", 1250), (",", 1.25)):
        shop, said = read(text, decimal=mark)
        assert (shop.times.tolist(), said) == ([[time, 850]], "")


def test_names_are_kept_as_text_and_told_apart(read):
    shop, _ = read('Job,M1\n"=1+1",1\n<b>$x$,2\n"a, ""b""\nc",3\n007,4\n007,5\n,6\n')
    assert shop.job_names == ("=1+1", "<b>$x$", 'a, "b" c', "007", "007 (2)", "5")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        *[
            (TABLE.replace("17", cell), r"row 3, column 3 \('Stool', 'Drill'\)")
            for cell in (
                "",
                "abc",
                "-",
                "n/a",
                "nan",
                "inf",
                "1e999",
                "-3",
                "#REF!",
                "1.2.3",
                "1 h",
            )
        ],
        (TABLE.replace("15", "l5"), "row 2, column 2"),
        (TABLE.replace(",47", ""), "row 5, column 4 .* is empty"),
        (TABLE.replace(",26", ",26,5"), "row 3, column 5"),
        (TABLE.replace("Stool", '"Stool'), "row 3 has a quotation mark"),
        ("Job,M1,M2\nJ1,1,2\nJ2,,\nJ3,5,6\n", "row 3, column 2"),
        ("Job,M1,M2\nJ1,,\nJ2,3,4\nJ3,5,6\n", "row 2, column 2"),
        ("Job,M1,M2\nJ1,1,x\nJ2,3,y\n", "row 2, column 3"),
        ("Job,M1,M2\nJ1,1,\nJ2,3,\n", "row 2, column 3"),
        ("x,7,1\n5,3,9\n4,2,9\n", "row 1, column 1"),
        ("8,7,1\n5,3\n4,2,9\n", "row 2, column 3"),
        ("job,machine,time\nA,Saw,1\nA,Drill,2\nB,Saw,4\n", "'B' has no row for 'Drill'"),
        (TABLE + "\n" + TABLE, "2 instances"),
        (HEADER, "no table of numbers"),
        ("", "no table of numbers"),
    ],
)
def test_a_fault_is_named(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)
