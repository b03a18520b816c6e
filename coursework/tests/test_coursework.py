"""The coursework's answers are right, and its tests notice mistakes."""

import re
import sys
import zipfile
from itertools import permutations

import nbformat
import numpy as np
import pytest

import pgseda
from pgseda.exercises import verdict
from tools.lessons import ROOT

COURSEWORK = ROOT / "coursework"
NOTEBOOK = "blocking_shop.ipynb"
QUESTIONS = {2: "blocking_makespan", 4: "weighted_matrix", 5: "sample_certain_first"}
MASTER = [
    cell.source
    for cell in nbformat.read(COURSEWORK / NOTEBOOK, 4).cells
    if cell.cell_type == "code"
]


def solution_of(name):
    (source,) = (source for source in MASTER if source.startswith(f"def {name}("))
    return source


def simulate(times, order):
    """Run a blocking shop hour by hour; return its makespan and the hours spent blocked."""
    machines = len(times[0])
    queue, on, left, clock, blocked = list(order), [None] * machines, [0] * machines, 0, 0
    while True:
        for k in reversed(range(machines)):
            if on[k] is not None and left[k] == 0:
                if k == machines - 1:
                    on[k] = None
                elif on[k + 1] is None:
                    on[k + 1], left[k + 1], on[k] = on[k], times[on[k]][k + 1], None
        if on[0] is None and queue:
            on[0] = queue.pop(0)
            left[0] = times[on[0]][0]
        if on == [None] * machines:
            return clock, blocked
        blocked += sum(job is not None and hours == 0 for job, hours in zip(on, left, strict=True))
        clock, left = clock + 1, [max(0, hours - 1) for hours in left]


def test_the_reference_agrees_with_a_simulation_and_with_brute_force(hidden):
    assert simulate([[1, 2, 6], [2, 1, 1], [3, 4, 2]], range(3)) == (15, 8)  # as in the text
    seen = set()
    for student in ("ada", "李"):
        mine, answers = hidden.numbers_for(student), hidden.personal_answers(student)
        by_hand = simulate(mine.by_hand, range(6))
        assert (answers["hand_makespan"], answers["hand_blocked"]) == by_hand
        orders = np.array(list(permutations(range(7))))
        usual = pgseda.FlowShop(mine.seven_jobs).makespan(orders)
        ignored = [simulate(mine.seven_jobs, order)[0] for order in orders[usual == usual.min()]]
        assert usual.min() <= answers["best_blocking"] <= answers["best_if_ignored"] == min(ignored)
        seen.add(tuple(answers.values()))
    assert len(seen) == 2
    assert np.array_equal(hidden.numbers_for(" ADA ").by_hand, hidden.numbers_for("ada").by_hand)


@pytest.mark.parametrize(
    ("question", "right", "wrong", "caught_by"),
    [
        (2, "empty[machine + 1])", "empty[machine] + time)", 1),  # the usual makespan
        (2, "now + time", "now + int(time)", 2),
        (4, "weights * count /", "weights * n /", 1),
        (4, "ratio**rank", "ratio ** (rank + 1)", 2),
        (5, "wheels.max(axis=1)", "(M / M.sum(axis=1)[:, None])[waiting].max(axis=1)", 1),
        (5, "wheels.max(axis=1)", "M[waiting][:, free].max(axis=1)", 2),
        (5, "wheels.max(axis=1).argmax()", "len(free) - 1 - wheels.max(1)[::-1].argmax()", 2),
    ],
)
def test_a_hidden_test_catches_each_likely_mistake(question, right, wrong, caught_by, hidden):
    source = solution_of(QUESTIONS[question])
    assert right in source
    exec(source.replace(right, wrong), names := {"np": np})
    assert verdict(f"hidden.{question}{caught_by}", names[QUESTIONS[question]]).status == (
        "not right yet"
    )


def test_the_experiment_runs(hidden, capsys):
    """Marking skips these cells. Here they get a small budget and two shops."""
    names = {}
    for source in MASTER:
        exec(source.replace("(720, 2400)", "(130,)").replace("=2400", "=130"), names)
        if "mine" in names:
            del names["mine"].experiment[2:]
    printed = capsys.readouterr().out
    assert printed.count("passes its public test") == 3
    assert printed.count("of 2 shops") == 2


def test_the_wheel_holds_no_coursework(wheel):
    with zipfile.ZipFile(wheel) as archive:
        assert not [name for name in archive.namelist() if "blocking_shop" in name]
        code = [archive.read(name) for name in archive.namelist() if name.endswith(".py")]
    assert not [name for name in QUESTIONS.values() if name.encode() in b"".join(code)]


def test_the_master_s_typed_answers_are_right(hidden):
    typed = dict(re.findall(r"(\w+) = (\d+)  # SOLUTION", "\n".join(MASTER)))
    assert {name: int(value) for name, value in typed.items()} == hidden.personal_answers("example")


def test_the_first_edition_keeps_its_released_answers(hidden):
    assert list(hidden.personal_answers("example", "1").values()) == [54, 0, 554, 554]


def test_question_3_has_two_different_answers_for_every_id(hidden):
    """In each pattern, every order is at least 4 worse than the best by one of the two makespans.

    A makespan adds up at most 10 operations, so what `numbers_for` adds to them cannot close that.
    """
    orders = list(permutations(range(7)))
    for pattern in sys.modules["blocking_shop"]._PATTERNS:
        times = [[int(digit) for digit in job] for job in pattern.split()]
        usual = pgseda.FlowShop(times).makespan(orders)
        blocking = np.array([hidden.blocking_makespan(times, order) for order in orders])
        assert np.maximum(usual - usual.min(), blocking - blocking.min()).min() >= 4

    answers = [hidden.personal_answers(f"s{number:02}") for number in range(20)]
    pairs = {(each["best_blocking"], each["best_if_ignored"]) for each in answers}
    assert len(pairs) == 20
    assert all(best < if_ignored for best, if_ignored in pairs)
