"""Text with a size line: Taillard's, OR-Library's, and what people make of them."""

import pytest

from pgseda.instances import taillard

TIMES = [[15, 23, 32], [41, 17, 26], [38, 52, 11], [29, 34, 47]]
BY_JOB = "15 23 32\n41 17 26\n38 52 11\n29 34 47\n"
BY_MACHINE = "15 41 38 29\n23 17 52 34\n32 26 11 47\n"
CAPTION = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"


def lines(rows, label=""):
    return "".join(
        f"{label.format(number)} {' '.join(map(str, row))}\n" for number, row in enumerate(rows, 1)
    )


def pairs(routes):
    return lines(
        [cell for pair in zip(route, times, strict=True) for cell in pair]
        for route, times in zip(routes, TIMES, strict=True)
    )


LAYOUTS = {
    "one row per job": "4 3\n" + BY_JOB,
    "one row per machine": "4 3\n" + BY_MACHINE,
    "sizes on two lines": "4\n3\n" + BY_MACHINE,
    "Taillard's": CAPTION + "4 3 873654221 200 190\nprocessing times :\n" + BY_MACHINE,
    "seed and bounds": "4 3 873654221 200 190\n" + BY_JOB,
    "a line of bounds": "4 3\n200 190\n" + BY_JOB,
    "a line for each bound": "4 3\n200\n190\n" + BY_MACHINE,
    "a line with seed and bounds": "4 3\n12345 200 190\n" + BY_JOB,
    "a size with a comma": "4, 3\n" + BY_JOB,
    "a numbered title": "Instance 7\n4 3\n" + BY_MACHINE,
    "keywords": "N=4, M=3\nSeed: 12345\nProcessing times:\n" + BY_MACHINE,
    "ids before pairs": "4 3\n" + lines(map(str.split, pairs([[0, 1, 2]] * 4).splitlines()), "{}"),
    "pairs with names": "".join(
        "J{} M1 {} M2 {} M3 {}\n".format(j, *r) for j, r in enumerate(TIMES)
    ),
    "labels above rows, no size": lines(zip(*TIMES, strict=True), "Machine {}:\n"),
    "labelled bounds": "4 3\nupper bound: 200\nlower bound = 190\n" + BY_JOB,
    "machines first, by caption": "machines jobs\n3 4\n" + BY_MACHINE,
    "a caption for each size": "# machines\n3\n# jobs\n4\n" + BY_JOB,
    "sizes in words": "Jobs: 4\nMachines: 3\n" + BY_MACHINE,
    "sizes in one sentence": "4 jobs, 3 machines\n" + BY_MACHINE,
    "sizes as n and m": "n = 4\nm = 3\n" + BY_MACHINE,
    "sizes as a product": "4 x 3\n" + BY_MACHINE,
    "comments": "# 9 9\n4 3  # size\n// times\n15 23 32\n% 1 1 1\n" + BY_JOB[9:] + "# end\n",
    "empty lines": "\n\n4 3\n\n" + BY_JOB.replace("\n", "\n\n"),
    "labels": "4 3\n" + lines(TIMES, "J{}"),
    "labels with colons": "4 3\n" + lines(TIMES, "Job {}:"),
    "labels of two words": "4 3\n" + lines(TIMES, "Job {}"),
    "labels on their own lines": "4 3\n" + lines(TIMES, "Job {}\n"),
    "ids": "4 3\n" + lines(TIMES, "{}"),
    "ids that do not count": "4 3\n" + lines(TIMES, "10{}0"),
    "a header": "4 3\nJob M1 M2 M3\n" + lines(TIMES, "{}"),
    "a header of numbers": "4 3\n1 2 3\n" + BY_JOB,
    "a column of totals": "4 3\nJob M1 M2 M3 Total\n" + lines([[*r, sum(r)] for r in TIMES], "J{}"),
    "pairs from 0": "4 3\n" + pairs([[0, 1, 2]] * 4),
    "pairs from 1": "4 3\n" + pairs([[1, 2, 3]] * 4),
    "pairs, machines first": "3 4\n" + pairs([[1, 2, 3]] * 4),
    "pairs on one odd route": "4 3\n" + pairs([[2, 0, 1]] * 4),
    "pairs without a size": pairs([[0, 1, 2]] * 4),
    "pairs in brackets": "4 3\n"
    + "".join("(0, {}) (1, {}) (2, {})\n".format(*row) for row in TIMES),
    "wrapped pairs": "4 3\n" + pairs([[0, 1, 2]] * 4).replace(" 2 ", "\n2 "),
    "wrapped rows": "4 3\n15 41 38\n29\n23 17 52\n34\n32 26 11\n47\n",
    "due dates": "4 3\n" + BY_JOB + "Due dates\n90 80 70 60\n",
    "due dates of the same width": "4 3\n" + BY_MACHINE + "due dates:\n90 80 70 60\n",
    "a last word": "4 3\n" + BY_JOB + "EOF\n\x1a",
    "saved by a spreadsheet": "4,3,\n" + BY_JOB.replace(" ", ","),
    "spaces above commas": "4 3\n" + BY_JOB.replace(" ", ", "),
    "spaces above tabs": "4 3\n" + BY_MACHINE.replace(" ", "\t"),
    "non-breaking spaces": ("4 3\n" + BY_JOB).replace(" ", "\xa0"),
    "old Mac line ends": ("4 3\n" + BY_JOB).replace("\n", "\r"),
}


@pytest.mark.parametrize("text", LAYOUTS.values(), ids=LAYOUTS)
def test_layouts_that_leave_no_doubt(read, text):
    shop, said = read(text)
    assert (shop.times.tolist(), said) == (TIMES, "")


@pytest.mark.parametrize(
    ("text", "warning", "options"),
    [
        (BY_MACHINE, "rows are jobs", {"rows": "machines"}),
        ("3 4\n" + BY_MACHINE, "3 jobs on 4 machines", {"rows": "machines"}),
        ("4 3\n" + BY_MACHINE.replace("\n", " "), "rows are jobs", {"rows": "machines"}),
        ("4 3\n" + BY_JOB.replace(" ", "\n"), "rows are jobs", {"rows": "jobs"}),
        ("4 3\n" + lines(TIMES, "{}0"), "column 1 holds ids", {"ids": True}),
        ("4 3 " + BY_JOB.replace("\n", " "), "rows are jobs", {"rows": "jobs"}),
        ("4 3 200\n" + BY_JOB, "row 1 holds the size", {"header": True}),
    ],
)
def test_an_open_question_is_warned_of_and_its_option_settles_it(read, text, warning, options):
    assert warning in read(text)[1]
    shop, said = read(text, **options)
    assert (shop.times.tolist(), said) == (TIMES, "")


def test_a_first_job_that_looks_like_a_size_can_be_kept(read):
    text = "3 2\n4 5\n6 7\n8 9\n"
    assert "header=False (--no-header)" in read(text)[1]
    assert read(text, header=False)[0].times.tolist() == [[3, 2], [4, 5], [6, 7], [8, 9]]
    assert read("1 2\n3 4\n")[0].jobs == 2
    assert read("3 2\n4 5\n6 7\n8 9\n1 1\n")[0].jobs == 5


@pytest.mark.parametrize("rest", ["90 80 70 60\n", "11 12 13\n", "\n200\n"])
def test_numbers_left_over_without_a_caption_are_reported(read, rest):
    shop, said = read("4 3\n" + BY_JOB + rest)
    assert shop.times.tolist() == TIMES
    assert "left out the numbers in row" in said


@pytest.mark.parametrize("name", ["ta001", "ta021", "ta031"])
@pytest.mark.parametrize("size", ["", "{n} {m}\n", "{m}\n{n}\n"])
@pytest.mark.parametrize("turned", [False, True])
def test_taillards_matrices_are_recognised_either_way_round(read, name, size, turned):
    known = taillard(name)
    rows = known.times.T if turned else known.times
    shop, said = read(size.format(n=known.jobs, m=known.machines) + lines(rows))
    assert (shop.name, shop.best_known, shop.bound_1993) == (
        name,
        known.best_known,
        known.bound_1993,
    )
    assert (shop.times.tolist(), said) == (known.times.tolist(), "")


def test_bounds_go_only_with_the_very_matrix(read):
    times = taillard("ta001").times.copy()
    shop, said = read(lines(times.T), rows="jobs")
    assert (shop.jobs, shop.best_known) == (5, None)
    assert "ta001" in said
    times[3, 3] += 1
    assert read("20 5\n" + lines(times))[0].best_known is None


def test_several_instances_are_listed_and_chosen_by_name_or_index(read):
    names = ["ta004", "ta012", "ta002"]
    text = "".join(f"20 {shop.machines}\n{lines(shop.times.T)}" for shop in map(taillard, names))
    with pytest.raises(
        ValueError, match=r"3 instances.*0: ta004 \(20×5.*1: ta012 \(20×10.*2: ta002"
    ):
        read(text)
    for wanted in (1, "1", "TA012"):
        assert read(text, instance=wanted)[0].name == "ta012"
    for wanted in (3, -1, "ta005", True):
        with pytest.raises(ValueError, match="has no instance"):
            read(text, instance=wanted)


@pytest.mark.parametrize("body", [BY_JOB, pairs([[0, 1, 2]] * 4)])
@pytest.mark.parametrize(
    ("caption", "name"), [("instance car{} (opt 4534)", "car2"), ("data.00{}:", "data.002")]
)
def test_an_instance_is_chosen_by_the_name_in_its_caption(read, body, caption, name):
    text = f"{caption.format(1)}\n2 2\n0 7 1 9\n0 8 1 6\n\n{caption.format(2)}\n4 3\n{body}"
    with pytest.raises(ValueError, match=f"1: {name} "):
        read(text)
    for wanted in (name, caption.format(2)):
        shop, said = read(text, instance=wanted)
        assert (shop.name, shop.times.tolist(), said) == (name, TIMES, "")


def test_a_faulty_instance_does_not_spoil_the_others(read):
    block = "+++++\n instance {}\n+++++\n A 4x3 shop (no. 1)\n4 3\n"
    good = pairs([[0, 1, 2]] * 4)
    text = (
        "Made in 1999, 3 in all.\n"
        + block.format("one")
        + good[:-4]
        + "\n"
        + block.format("two")
        + good
    )
    shop, said = read(text, instance="two")
    assert (shop.name, shop.times.tolist(), said) == ("two", TIMES, "")
    with pytest.raises(ValueError, match="row 10, column 6 is missing"):
        read(text, instance="one")


@pytest.mark.parametrize(
    "text",
    [
        "Instance A\n1 9\n9 1\nInstance B\n" + BY_JOB,
        "2 2\n1 9\n9 1\n4 3\n" + BY_JOB,
        "2 3\n1 9 5\n9 1 5\n77\n4 3\n" + BY_JOB,
    ],
)
def test_instances_follow_one_another(read, text):
    assert read(text, instance=1)[0].times.tolist() == TIMES


ROUTES = [[0, 1, 2], [1, 0, 2], [2, 1, 0], [0, 2, 1]]


@pytest.mark.parametrize(
    "text",
    [
        "4 3\n" + pairs(ROUTES),
        pairs(ROUTES),
        "J1 M1 5 M2 3\nJ2 M2 4 M1 7\n",
        "2 3\n0 15 1 23\n2 32\n0 41 2 17\n1 26\n",
        "4 3 1 2 3 4\nTimes\n" + BY_JOB + "Machines\n" + lines(ROUTES),
        "Times\n" + BY_JOB + "Machines\n" + lines(ROUTES),
        "job,machine,time\nA,Saw,1\nA,Drill,2\nB,Drill,3\nB,Saw,4\n",
    ],
)
def test_a_job_shop_is_refused_as_such(read, text):
    with pytest.raises(ValueError, match="this is a job shop"):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("4 3\n" + BY_JOB.replace("17", "x"), "row 3, column 2 holds 'x'"),
        ("4 3\n" + BY_JOB.replace("41", "4l"), "row 3, column 1 holds '4l'"),
        ("4 3\n" + BY_JOB.replace("17", "-17"), "row 3, column 2 .* negative"),
        ("4 3\n" + BY_JOB.replace(" 17", ""), "row 3, column 3 is missing"),
        ("4 3\n" + BY_JOB.replace("17", "1 7"), "row 3, column 4 is one cell too many"),
        ("4 3\n" + BY_JOB[:18], "size as 4 by 3, but 2 rows"),
        ("4 5 873654221 200 190\n" + "1 2 3 4 9\n" * 3, "size as 4 by 5, but 3 rows"),
        ("4 3\n" + pairs([[0, 1, 2]] * 3 + [[0, 1, 1]]), "row 5, column 5 .* machine"),
        ("4 3\nM1 M2 M3 Due\n15 32 99\n" + "1 2 3 99\n" * 3, "row 3, column 4 is missing"),
        ("5000 3\n" + BY_JOB, "2,000 jobs"),
    ],
)
def test_a_fault_is_named(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)
