"""Real notebooks, made from the real hand-out, get the right marks or none."""

import csv
import json
import os
import shutil
import subprocess
import sys
import threading
import time

import psutil
import pytest

from marking.processes import Job, run_job
from marking.questions import COURSEWORK, MASTER, master

pytestmark = pytest.mark.skipif(sys.version_info < (3, 11, 5), reason="Otter needs Python 3.11.5")

Q2, Q4, Q5 = (cell.source for cell in master().code if "    # BEGIN SOLUTION" in cell.source)
WRONG_Q2 = Q2.replace("+ time", "+ int(time)")  # fails one test of three
EXPERIMENT = "variants ="


@pytest.fixture(scope="module")
def handout(run, tmp_path_factory):
    folder = tmp_path_factory.mktemp("made")
    shutil.copytree(COURSEWORK, folder / "coursework", ignore=shutil.ignore_patterns("dist"))
    # jsonschema works without this module, whose import takes seconds.
    (folder / "rfc3987_syntax.py").write_text("raise ImportError")
    paths = {"PYTHONPATH": os.pathsep.join([str(folder), str(COURSEWORK.parent)])}
    run(sys.executable, folder / "coursework", "make", "--no-check", env=os.environ | paths)
    return folder / "coursework" / "dist" / "student"


@pytest.fixture
def answered(handout, hidden):
    """Make a notebook with questions 1 to 4 right. `changes` replace cells, by how they start."""

    def answered(student="s01", changes=(), last_cell="", edition="2"):
        lines = [f"{name} = {x:g}" for name, x in hidden.personal_answers(student, edition).items()]
        sources = {
            "student_id": f"student_id = {student!r}\nmine = numbers_for(student_id)",
            "hand_makespan": "\n".join(lines[:2]),
            "best_blocking": "\n".join(lines[2:]),
            "def blocking_makespan": Q2,
            "def weighted_matrix": Q4,
        }
        if edition == "1":
            sources["# Coursework"] = "# Coursework"  # without the stamp
        book = json.loads((handout / MASTER.name).read_bytes())
        texts = ["".join(cell["source"]) for cell in book["cells"]]
        for start, new in (sources | dict(changes)).items():
            (index,) = (index for index, text in enumerate(texts) if text.startswith(start))
            book["cells"][index] |= new if isinstance(new, dict) else {"source": new}
        book["cells"].append({"cell_type": "code", "source": last_cell})
        return json.dumps(book).encode()

    return answered


@pytest.fixture
def marked(answered):
    """Return the marks of questions 1 to 4, with - for an empty one, and the notes."""

    def marked(changes, last_cell="", seconds=180, editions=("2", ())):
        job = Job(answered("s01", changes, last_cell), "s01", *editions)
        result = run_job(job, seconds, threading.Event())
        marks = [result.scores.get(f"q{number}") for number in (1, 2, 3, 4)]
        return " ".join("-" if x is None else f"{x:g}" for x in marks), "; ".join(result.notes)

    return marked


def test_the_hand_out_holds_no_answer(handout):
    assert {path.name for path in handout.iterdir()} == {MASTER.name, "blocking_shop.py"}
    text = "".join(path.read_text("utf-8") for path in handout.iterdir())
    for secret in ("SOLUTION", "hidden_tests", "wheels.max", "empty[machine", "Model answer"):
        assert secret not in text


def test_right_work_keeps_its_marks_whatever_surrounds_it(marked):
    imports = "import absent, numpy as np\n%pip install absent\nfrom blocking_shop import *"
    changes = {
        "import itertools": f"%matplotlib inline\n{imports}",
        "def blocking_makespan": f"%%time\n{Q2}",
        "def weighted_matrix": "def weighted_matrix(selected, ratio, epsilon):\n    ...",
        "public_test(4": f"{Q4}\npublic_test(4, weighted_matrix)",
    }
    marks, notes = marked(changes, "open = max = 3\nimport os, sys\nos.chdir('..')\nsys.exit()")
    assert marks == "8 12 10 15"
    assert "cell 2 (%matplotlib inline) failed: ModuleNotFoundError: No module named 'abs" in notes
    assert "marking runs no shell commands" in notes
    assert "q2 is marked with Python's own max" in notes
    assert "failed: SystemExit" in notes


def test_only_what_the_answers_need_of_the_experiment_runs(marked):
    experiment = [
        "table = {}\ntable['f'] = np.asarray",
        Q4.replace("return M", "return table['f'](M)"),
        "def run():\n    while True: pass",
        "for order in [1]:\n    np.save('a', run())",
        "def blocking_makespan(times, order):\n    return 0\nbest_blocking = 0",
    ]
    changes = {
        "def weighted_matrix": "",
        EXPERIMENT: {"source": "\n".join(experiment), "outputs": [{"ename": "KeyboardInterrupt"}]},
    }
    marks, notes = marked(changes, "run()")
    assert marks == "8 12 10 15"
    assert "failed for the student: KeyboardInterrupt" in notes
    assert "q2 is marked as it stands after cell 19" in notes


def test_a_student_s_own_fault_loses_marks_even_beside_a_missing_package(marked):
    changes = {
        "print(mine": "import absent",
        "hand_makespan": "hand_makespan = 1 / 0",
        "def blocking_makespan": WRONG_Q2,
        "def weighted_matrix": Q4.replace("):", ")", 1),
    }
    marks, notes = marked(changes)
    assert marks == "0 8 10 0"
    assert [error in notes for error in ("ZeroDivision", "SyntaxError", "absent")] == [True] * 3
    assert "hand_blocked is never defined" in notes


def test_a_mark_that_this_computer_may_have_spoilt_is_left_empty(marked):
    changes = {
        "hand_makespan": {"source": "hand_makespan = from_a_deleted_cell", "execution_count": 4},
        "def blocking_makespan": "from absent import top\n" + Q2.replace("max(", "top("),
        "def weighted_matrix": Q4.replace("# BEGIN SOLUTION", "import absent"),
    }
    marks, notes = marked(changes)
    assert marks == "- - 10 -"
    assert "q2 is left empty: it depends on cell 9" in notes
    assert "q4 is left empty: this computer could not test it" in notes


def test_a_mark_is_left_empty_if_the_notebook_contradicts_it(marked):
    changes = {
        "hand_makespan": {"cell_type": "markdown", "source": "hand_makespan = 50"},
        "def weighted_matrix": Q4.replace("return M", "return helper(M)"),
        "public_test(4": {"outputs": [{"text": "Question 4 passes its public test."}]},
    }
    marks, notes = marked(changes, last_cell=WRONG_Q2)
    assert marks == "- - 10 -"
    for reason in ("not a code cell", "several answers", "the saved output says"):
        assert reason in notes


def test_no_mark_is_lost_through_a_guess_at_the_edition_or_at_the_packages(marked):
    optional = "try:\n    from absent import top\nexcept ImportError:\n    pass\n"
    changes = {
        "best_blocking": "best_blocking = best_if_ignored = 1",  # wrong in every edition
        "def blocking_makespan": optional + Q2.replace("max(", "top("),
        "def weighted_matrix": Q4.replace("return M", "return M.astype(np.float_)"),
    }
    marks, notes = marked(changes, editions=("1", ("2",)))
    assert marks == "- - 0 -"
    for reason in ("right in edition 2", "import absent", "removed in the NumPy 2"):
        assert reason in notes


def test_no_mark_is_lost_through_an_answer_s_form_or_a_later_setting(marked, hidden):
    right = hidden.personal_answers("s01", "2")
    changes = {
        "hand_makespan": {"cell_type": "markdown", "source": "I get **`hand_makespan`**: 50."},
        "best_blocking": "best_blocking = '{best_blocking:g}'\n"
        "best_if_ignored = np.array([{best_if_ignored}])".format(**right),
        "def weighted_matrix": "ADD = [0]\n" + Q4.replace("return M", "return M + ADD[0]"),
        EXPERIMENT: "ADD[0] = 1",
    }
    marks, notes = marked(changes)
    assert marks == "- 12 10 -"
    assert "not a code cell" in notes
    assert "it uses ADD, which cell" in notes


def test_a_right_number_in_words_or_an_older_numpy_leaves_the_mark_empty(marked, hidden):
    right = hidden.personal_answers("s01", "2")
    changes = {
        "hand_makespan": f"hand_makespan = ...  # I get {right['hand_makespan']:g} hours",
        "best_blocking": f"times = {right['best_blocking']}\n"
        "best_blocking = min(times for _ in [0])\n"
        f"best_if_ignored = {right['best_if_ignored']}",
        "def weighted_matrix": Q4.replace("return M", "return np.no_longer_here(M)"),
        EXPERIMENT: "for times in [0]:\n    while True: pass",  # comes too late to matter to q3
    }
    marks, notes = marked(changes, seconds=60)
    assert marks == "- 12 10 -"
    assert "the right one stands in cell" in notes


def test_an_endless_cell_is_ended(marked, tmp_path):
    started = tmp_path / "pid"
    endless = f"import os\nopen({str(started)!r}, 'x').write(str(os.getpid()))\nwhile True: pass"
    marks, notes = marked({}, endless, seconds=4)
    assert marks == "- - - -"
    assert "time limit (--seconds 4) in cell 28" in notes
    assert not psutil.pid_exists(int(started.read_text()))


def test_a_notebook_that_fills_the_memory_is_ended(marked, monkeypatch):
    monkeypatch.setattr("marking.processes.MOST_GIGABYTES", 0.001)
    marks, notes = marked({}, "while True: pass")
    assert marks == "- - - -"
    assert "memory limit" in notes


def test_a_class_is_marked_and_an_interrupted_run_resumes(answered, handout, run, tmp_path):
    folder, table, gate = tmp_path / "handed in", tmp_path / "marks.csv", tmp_path / "gate"
    # Only the first run can make the file, and so only that one waits.
    waiting = f"import time\ntime.sleep(600 * bool(open({str(gate)!r}, 'x')))"
    computed = next(cell.source for cell in master().code if "blocking.min()" in cell.source)
    computed += "\nbest_blocking = min(blocking)"
    computed += "\nbest_if_ignored = min(blocking[usual == min(usual)])"
    files = {
        "a_LATE_1_2_s01-1.ipynb": answered("s01", {"def sample_certain_first": Q5}),
        "b_3_4_work.ipynb": answered("s99", {"def blocking_makespan": WRONG_Q2}),
        "s03.ipynb": answered("s03", {"best_blocking": computed}, waiting, edition="1"),
        "s04.ipynb": answered("s03"),
        "s05.ipynb": answered("s05", last_cell="import os; os._exit(1)"),
        "s06.ipynb": (handout / MASTER.name).read_bytes(),
        "=zero bytes.ipynb": b"",
    }
    folder.mkdir()
    for name, content in files.items():
        (folder / name).write_bytes(content)
    people = "id,name\ns01,A\ns02,B\ns03,C\ns04,D\ns05,E\ns06,F\ns07,G\n"
    (tmp_path / "class.csv").write_text(people, encoding="utf-8")
    command = [sys.executable, COURSEWORK, "mark", folder, "--out", table]
    command += ["--class-list", tmp_path / "class.csv"]

    with subprocess.Popen([*command, "--workers", "1"], stdout=subprocess.PIPE) as first:
        for line in first.stdout:
            if line.startswith(b"[2/6]"):
                break
        while first.poll() is None and not gate.exists():
            time.sleep(0.1)
        first.terminate()
    assert not table.exists()
    assert "2 of 6 notebooks were marked by an earlier run" in run(*command)

    with table.open(encoding="utf-8-sig", newline="") as file:
        _, *rows = csv.reader(file)
    assert {row[0]: ",".join(row[1:7]) for row in rows} == {
        "s01": "8,12,10,15,15,60",
        "s02": ",8,,15,0,",
        "s03": "8,12,10,15,0,45",
        "s04": "0,12,0,15,0,27",
        "s05": ",,,,,",
        "s06": "0,0,0,0,0,0",
        "s07": ",,,,,",
        "'=zero bytes": ",,,,,",
    }
    notes = {row[0]: row[7] for row in rows}
    assert notes["s01"] == ""
    assert "the notebook's student_id is 's99'" in notes["s02"]
    assert notes["s04"] == "the notebook's student_id is 's03'; the same functions as s03"
    assert "it crashed in cell 28" in notes["s05"]
    assert "nothing was handed in" in notes["s07"]
    assert "not a readable notebook" in notes["'=zero bytes"]
    assert "hand_blocked is" in (tmp_path / "marks-feedback" / "s04.txt").read_text("utf-8")
