"""The coursework's answers are right, its tests notice mistakes, and a class can be marked."""

import csv
import importlib
import os
import shutil
import sys
import zipfile
from itertools import permutations

import nbformat
import numpy as np
import psutil
import pytest
from nbformat.v4 import new_code_cell

import pgseda
from pgseda.exercises import verdict
from pgseda.exercises.lessons import catalog
from tools.lessons import ROOT

COURSEWORK = ROOT / "coursework"
NOTEBOOK = "blocking_shop.ipynb"
QUESTIONS = {2: "blocking_makespan", 4: "weighted_matrix", 5: "sample_certain_first"}
MASTER = [
    cell.source
    for cell in nbformat.read(COURSEWORK / NOTEBOOK, 4).cells
    if cell.cell_type == "code"
]


@pytest.fixture(scope="module")
def hidden():
    """The hidden tests, whose exercises must not show up in other tests' progress."""
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(COURSEWORK)
        patch.setattr(catalog, "_added", {})
        yield importlib.import_module("hidden_tests")
        del sys.modules["hidden_tests"], sys.modules["blocking_shop"]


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


@pytest.mark.skipif(sys.version_info < (3, 11, 5), reason="Otter-Grader needs Python 3.11.5")
def test_a_class_is_marked_from_end_to_end(hidden, run, tmp_path, monkeypatch):
    # jsonschema works without this module, whose import takes seconds in each process.
    (tmp_path / "rfc3987_syntax.py").write_text("raise ImportError")
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(tmp_path), str(ROOT)]))
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    copy, folder, table = tmp_path / "coursework", tmp_path / "handed in", tmp_path / "marks.csv"
    shutil.copytree(COURSEWORK, copy, ignore=shutil.ignore_patterns("dist"))
    run(sys.executable, copy, "make", "--no-check")
    handout = copy / "dist" / "student"
    assert {path.name for path in handout.iterdir()} == {NOTEBOOK, "blocking_shop.py"}
    text = "".join(path.read_text("utf-8") for path in handout.iterdir())
    for secret in ("SOLUTION", "hidden_tests", "wheels.max", "empty[machine", "Model answer"):
        assert secret not in text

    def hand_in(name, answers=(), last_cell=""):
        book = nbformat.read(handout / NOTEBOOK, 4)
        book.metadata.kernelspec.name = "a-kernel-of-my-own"
        for start, source in dict(answers).items():
            (cell,) = (cell for cell in book.cells if cell.source.startswith(start))
            cell.source = source
        book.cells.append(new_code_cell(last_cell))
        nbformat.write(book, folder / f"{name}.ipynb")

    def answers_of(student):
        lines = [f"{name} = {value}" for name, value in hidden.personal_answers(student).items()]
        return {f"def {name}": solution_of(name) for name in QUESTIONS.values()} | {
            "student_id": f"student_id = {student!r}",
            "hand_makespan": "\n".join(lines[:2]),
            "best_blocking": "\n".join(lines[2:]),
        }

    partly = answers_of("partly")
    partly["hand_makespan"] += " + 1"
    partly["def blocking_makespan"] = solution_of(QUESTIONS[2]).replace("+ time", "+ int(time)")
    partly["def sample_certain_first"] = "def sample_certain_first(M, rng:"
    started = tmp_path / "endless.pid"
    endless = f"import os\nopen({str(started)!r}, 'x').write(str(os.getpid()))\nwhile True: pass"
    folder.mkdir()
    hand_in("right", answers_of("right"))
    hand_in("copied", answers_of("right"))
    hand_in("partly", partly, last_cell="1 / 0")
    hand_in("empty")
    hand_in("crashing", last_cell="import os; os._exit(1)")
    hand_in("endless", last_cell=endless)
    (folder / "=zero bytes.ipynb").touch()

    run(sys.executable, copy, "mark", folder, "--out", table, "--seconds", 15)
    with table.open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    assert header == ["student", "q1", "q2", "q3", "q4", "q5", "total", "notes"]
    assert {row[0]: " ".join(row[1:-1]).strip() for row in rows} == {
        "right": "8 12 10 15 15 60",
        "copied": "0 12 0 15 15 42",
        "partly": "4 8 10 15 0 37",
        "empty": "0 0 0 0 0 0",
        "crashing": "",
        "endless": "",
        "'=zero bytes": "",
    }
    notes = {row[0]: row[-1] for row in rows}
    assert notes["copied"] == "the notebook's student_id is 'right'; the same functions as right"
    assert notes["partly"] == notes["empty"] == ""
    assert "crashed" in notes["crashing"]
    assert "time limit" in notes["endless"]
    assert "not a readable notebook" in notes["'=zero bytes"]
    assert "hand_blocked is" in (tmp_path / "marks-feedback" / "partly.txt").read_text("utf-8")
    kernel = int(started.read_text())
    assert not psutil.pid_exists(kernel) or psutil.Process(kernel).status() == psutil.STATUS_ZOMBIE
