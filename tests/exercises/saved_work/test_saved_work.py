"""A student's progress and functions outlive the kernel, and nothing of theirs is lost."""

import ast
import io
import json
import linecache
import shutil
import sys
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stdout
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest

from pgseda import FlowShop, taillard
from pgseda._lessons import RECORD
from pgseda.exercises import verdict
from pgseda.exercises.saved_work import folder as folder_module

PROGRAM, PROGRESS = Path("my_pgs_eda.py"), Path("pgseda-progress.json")
STORED = Path(__file__).parent / "formats" / "pgseda-progress-1"

SV = """
def my_sv(M):
    # the highest peak first
    return sorted(range(len(M)), key=lambda job: -max(M[job]))
check("3.2", my_sv)
"""
SHOWING_SV = SV.replace("    #", "    display(M)  #")
OTHER_SV = """
def my_sv(M):
    return np.argsort(-M.max(axis=1), kind="stable")
check("3.2", my_sv)
"""
SV_WITH_HELPER = """
def helper(row):
    return -max(row)
def my_sv(M):
    return sorted(range(len(M)), key=lambda job: helper(M[job]))
check("3.2", my_sv)
"""
SELECT_WITH_HELPER = """
def helper(costs):
    return np.argsort(costs)
def my_select(population, costs, count):
    return population[helper(costs)[:count]]
check("2.1", my_select)
"""


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def kernel(*cells):
    """Run cells as a new IPython kernel would, and return what they print."""
    folder_module._by_folder.clear()
    names = {"__name__": "__main__", "_ih": []}
    with redirect_stdout(io.StringIO()) as out:
        for cell in ["import numpy as np\nfrom pgseda.exercises import *", *cells]:
            file = f"<cell {uuid.uuid4()}>"
            linecache.cache[file] = (len(cell), None, cell.splitlines(keepends=True), file)
            names["_ih"].append(cell)
            exec(compile(cell, file, "exec"), names)
    return " ".join(out.getvalue().split())


def text():
    return PROGRAM.read_text(encoding="utf-8")


def edit(old, new):
    assert old in text()
    PROGRAM.write_text(text().replace(old, new), encoding="utf-8")


def saved(name):
    assert "pgseda" not in text()
    exec(text(), names := {"__name__": "my_pgs_eda"})
    return names[name]


def test_progress_outlives_the_kernel():
    kernel('check("3.1", [3, 1, 0, 2]); check("3.2", lambda M: 0); check("1.1", 14)')
    assert kernel("progress(3)").startswith("Lesson 03: 1 of 3 solved ✓ Exercise 3.1")
    course = kernel("progress()")
    assert course.startswith("The course: 2 of")
    assert "Lesson 03: 1 of 3 solved ✓ ✗ ○" in course
    assert "still needs 1.2, 2.1" in course


def test_looking_and_untouched_exercises_write_nothing():
    kernel('check("1.1", ...); check("3.2", lambda M: ...); progress(); use("3.2"); hint("1.1")')
    assert list(Path().iterdir()) == []


def test_a_later_wrong_attempt_replaces_nothing():
    assert "Saved as my_sv in my_pgs_eda.py" in kernel(SV)
    before = text()
    assert "# the highest peak first" in before
    out = kernel(SV.replace("-max", "max"), 'check("3.2", ...); use("3.2", my_sv)')
    assert out.count("still counts") == 2  # after the wrong answer, and after the missing one
    assert "using the version that you solved earlier" in out
    assert text() == before
    assert "1 of 3 solved" in kernel("progress(3)")


def test_a_later_right_answer_replaces_the_function_and_its_helpers():
    kernel(OTHER_SV)
    direct = text()
    kernel("from operator import neg", SV_WITH_HELPER.replace("-max(row)", "neg(max(row))"))
    assert "from operator import neg" in text()
    kernel(OTHER_SV)
    assert text() == direct


RANKING = "sorted(range(len(M)), key=lambda job: -max(M[job]))"
DECORATOR = """
import functools
def logged(function):
    {}
    def wrapper(*arguments):
        return function(*arguments)
    return wrapper
"""


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("rank", [f"rank = lambda M: {RANKING}", 'check("3.2", rank)']),
        ("my_sv", [f'check("3.2", lambda M: {RANKING})']),
        ("b", [f'a, b = lambda M: 0, lambda M: (\n{RANKING})\ncheck("3.2", b)']),
        ("my_sv", [DECORATOR.format("@functools.wraps(function)"), "@logged" + SV]),
        ("my_sv", [DECORATOR.format(""), "@logged" + SV]),
        ("f", [DECORATOR.format(""), f'f = logged(lambda M: {RANKING})\ncheck("3.2", f)']),
        (
            "my_sv",
            [
                "import functools",
                "@functools.cache\ndef minus(x): return -x",
                SV.replace("-max(M[job])", "minus(max(M[job]))"),
            ],
        ),
        (
            "f",
            [
                "from functools import partial",
                "def g(sign, M): return np.argsort(sign * M.max(1), kind='stable')",
                'f = partial(g, -1)\ncheck("3.2", f)',
            ],
        ),
        (
            "f",
            [
                f"class Ranker:\n    def __call__(self, M): return {RANKING}",
                'f = Ranker()\ncheck("3.2", f)',
            ],
        ),
        (
            "f",
            [
                "def make(s):\n    return lambda M: np.argsort(s * M.max(1), kind='stable')",
                'f = make(-1)\ncheck("3.2", f)',
            ],
        ),
        (
            "my_sv",
            [
                "from math import inf as big\nSIGN, ONE = -1, np.ones(1)",
                SV.replace("-max(M[job])", "min(big, SIGN * ONE[0] * max(M[job]))"),
            ],
        ),
        ("my_sv", ["from numpy import *", SV.replace("-max(M[job])", "negative(amax(M[job]))")]),
        ("my_sv", ["rng = np.random.default_rng(1)", SV.replace("-max", "0 * rng.random() - max")]),
        ("my_sv", ["def größe(row): return max(row)", SV.replace("-max", "-größe")]),
        (
            "my_sv",
            [
                "def top(r): return r[0] if len(r) == 1 else max(r[0], top(r[1:]))\npeak = top",
                SV.replace("-max", "-peak"),
            ],
        ),
        (
            "my_sv",
            [
                f"if True:\n    def my_sv(M):\n# a note\n        return {RANKING}",
                'check("3.2", my_sv)',
            ],
        ),
        ("my_sv", [SV.replace('check("3.2", my_sv)', 'check("3.2", use("3.2", my_sv))')]),
    ],
)
def test_a_function_is_saved_with_all_that_it_needs(name, cells):
    assert f"Saved as {name} in" in kernel(*cells)
    assert verdict("3.2", saved(name)).solved
    assert "using yours" in kernel('use("3.2")')


@pytest.mark.parametrize(
    ("cell", "why"),
    [
        (f'check("3.2", eval("lambda M: {RANKING}"))', "cannot find the source"),
        ('import pgseda\ncheck("3.2", lambda M: pgseda.sequence_vector(M))', "from the library"),
        ('import pgseda\ncheck("3.2", pgseda.sequence_vector)', "from the library"),
        (SV.replace("    #", "    import pgseda  #"), "from the library"),
        (SV.replace("    #", "    import sys, pgseda  #"), "uses pgseda, which comes from"),
        ("from IPython.display import display" + SHOWING_SV, "uses display, which is made for"),
        (
            "from IPython.display import display as show" + SHOWING_SV.replace("display", "show"),
            "uses show,",
        ),
        (
            "from IPython import display" + SHOWING_SV.replace("display", "display.display"),
            "uses display,",
        ),
        (SV.replace("    #", "    from IPython.display import display  #"), "uses display,"),
        (SV.replace("    #", "    if len(M) > 999: display(M)  #"), "uses display,"),
        ("box = dict()\nbox[1] = max" + SV.replace("-max", "-box[1]"), "fails outside"),
    ],
)
def test_a_function_that_cannot_be_saved_still_passes_and_says_why(cell, why):
    kernel(OTHER_SV)
    before, out = text(), kernel(cell)
    assert out.startswith("✓")
    assert "It was not saved" in out
    assert why in out
    assert text() == before


@pytest.mark.parametrize(
    "cell",
    [
        "def display(M): print(M)" + SHOWING_SV,
        SV.replace("    #", "    display = len(M)  #"),
        SV.replace("    #", '    """Do not\n    import pgseda here."""  #'),
    ],
)
def test_what_only_looks_like_a_dependence_is_saved_with_no_warning(cell):
    assert kernel(cell).endswith("Saved as my_sv in my_pgs_eda.py.")


@pytest.mark.parametrize("call", ["progress()", 'use("3.2")', 'check("1.1", 14)'])
@pytest.mark.parametrize("line", ["display(M)", "from IPython.display import display"])
def test_stored_work_that_cannot_run_alone_gets_one_warning(monkeypatch, call, line):
    """A release saved such a function, and an edit can make one."""
    monkeypatch.setattr("builtins.display", print, raising=False)
    kernel(SV)
    for path in (PROGRAM, PROGRESS):
        stored = path.read_text(encoding="utf-8")
        path.write_text(stored.replace("# the highest peak first", line), encoding="utf-8")
    before = text()
    number = before.split("\n").index(f"    {line}") + 1

    assert kernel(call, call).count(f"on line {number} it uses display,") == 1
    assert "using yours" in kernel('use("3.2")')
    assert text() == before
    assert "display" not in kernel(OTHER_SV, call) + text()


def test_other_exercises_are_not_disturbed_by_doubtful_code_in_the_program(recwarn):
    kernel(SV)
    edit("# the highest peak first", "len(M) is 1")
    assert "my_pgs_eda.py" not in kernel('check("1.1", 14)')
    assert not recwarn


def test_helpers_that_call_each_other_leave_with_their_function():
    kernel(OTHER_SV)
    direct = text()
    helpers = "def a(r): return b(r)\ndef b(r): return max(r) if len(r) else a([0])"
    assert "Saved as my_sv" in kernel(helpers, SV.replace("-max", "-a"))
    kernel(OTHER_SV)
    assert text() == direct


@pytest.mark.parametrize("table", ["[max for i in range(2)]", "{i: max for i in range(2)}"])
def test_the_variable_of_a_comprehension_is_not_a_global_name(table):
    kernel(OTHER_SV)
    direct = text()
    out = kernel(f"i = check\nTABLE: object = {table}", SV.replace("-max", "-TABLE[1]"))
    assert "Saved as my_sv" in out
    assert "__conditional" not in text()
    kernel(OTHER_SV)
    assert text() == direct


def test_two_lessons_may_have_different_helpers_of_one_name():
    for cell in [SELECT_WITH_HELPER, SV_WITH_HELPER, SELECT_WITH_HELPER + "#", OTHER_SV]:
        kernel(cell)
        assert verdict("2.1", saved("my_select")).solved
        assert "def my_sv" not in text() or verdict("3.2", saved("my_sv")).solved
    assert text().count("def helper") == 1


def test_two_parts_may_have_one_name():
    kernel(SELECT_WITH_HELPER.replace("my_select", "f"))
    assert "Saved as f_2" in kernel(SV.replace("my_sv", "f"))
    assert kernel('use("2.1"); use("3.2")').count("using yours") == 2


def test_a_part_takes_its_name_from_another_parts_helper():
    kernel(SELECT_WITH_HELPER.replace("helper", "my_sv"))
    assert "Saved as my_sv in" in kernel(SV)
    assert verdict("2.1", saved("my_select")).solved


@pytest.mark.parametrize("name", ["max", "parts", "main", "connect", "np"])
def test_a_helper_hides_no_name_that_other_code_needs(name):
    kernel(SV)
    cell = SELECT_WITH_HELPER.replace("np.argsort(costs)", "costs.argsort()")
    assert "Saved as my_select" in kernel(cell.replace("helper", name))
    assert saved("parts").sv([[1, 2], [3, 0]]) == [1, 0]


def test_a_variable_that_holds_none_is_saved_with_the_function():
    assert "Saved as my_sv" in kernel("END = None", SV.replace("M[job]", "M[job][:END]"))
    assert "END = None" in text()


def test_the_students_edits_stay():
    kernel(SV)
    mine = "\n# my notes\ndef twice(M):\n    return my_sv(M) * 2\nprint('experiment')\n"
    edit("the highest peak first", "my own comment")
    PROGRAM.write_text(text() + mine, encoding="utf-8")
    assert "your edited version stays" in kernel(SV)
    assert "experiment" not in kernel(SELECT_WITH_HELPER, 'use("3.2")')
    assert "still there, as my_sv_edited" in kernel(OTHER_SV)
    assert mine in text()
    assert "def my_sv_edited(M):\n    # my own comment" in text()
    assert saved("twice")(np.eye(2)).tolist() == [0, 2]


def test_an_edited_function_is_the_one_that_is_used():
    kernel(SV)
    edit("-max", "max")
    assert "yours fails its check" in kernel('use("3.2")')


def test_a_file_that_the_student_started_is_added_to():
    PROGRAM.write_text("def my_sv(M):\n    return 'mine'\n", encoding="utf-8")
    assert "is now called my_sv_2" in kernel(OTHER_SV)
    assert saved("my_sv_2")(0) == "mine"
    assert saved("parts").sv([[1, 2], [3, 0]]) == [1, 0]


def test_two_kernels_lose_nothing(run, tmp_path):
    start = "import numpy as np\nfrom pgseda.exercises import *\nfor i in range(8):\n"
    start += (
        "    add_exercise(f'{0}.{{i}}', value_exercise('x', int))\n    check(f'{0}.{{i}}', 0)\n"
    )
    Path("a.py").write_text(start.format("a") + SV_WITH_HELPER, encoding="utf-8")
    Path("b.py").write_text(start.format("b") + SELECT_WITH_HELPER, encoding="utf-8")
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda script: run(sys.executable, script, cwd=tmp_path), ["a.py", "b.py"]))
    assert len(json.loads(PROGRESS.read_text(encoding="utf-8"))["exercises"]) == 18
    assert kernel('use("2.1"); use("3.2")').count("using yours") == 2


@pytest.mark.parametrize("typo", [b"def broken(:", b"# caf\xe9", b"return 1", b"  x = 1"])
def test_a_program_with_a_typo_stays_and_its_line_is_named(typo):
    kernel(SV)
    edit("the highest peak first", "my own comment")
    right = PROGRAM.read_bytes()
    PROGRAM.write_bytes(right + typo)
    place = f"my_pgs_eda.py has an error on line {len(right.splitlines()) + 1} "

    used = kernel('use("3.2")')
    assert "using yours" in used
    assert place in used
    checked = kernel(SELECT_WITH_HELPER)
    assert f"It was not saved in my_pgs_eda.py, because {place}" in checked
    assert PROGRAM.read_bytes() == right + typo
    assert list(Path().glob("*.py")) == [PROGRAM]

    PROGRAM.write_bytes(right)
    assert "Saved as my_select" in kernel(SELECT_WITH_HELPER)
    assert "my own comment" in text()


def test_a_program_that_is_beyond_repair_can_be_renamed():
    kernel(SV)
    PROGRAM.write_bytes(bytes(100))
    assert "rename the file" in kernel('use("3.2")')
    PROGRAM.rename("old.py")
    assert "error" not in kernel('use("3.2")')
    assert verdict("3.2", saved("my_sv")).solved


def test_a_deleted_program_comes_back():
    kernel(SV)
    PROGRAM.unlink()
    kernel(SELECT_WITH_HELPER)
    assert verdict("3.2", saved("my_sv")).solved


@pytest.mark.parametrize(
    "damage",
    [
        b"",
        b'{"format": "pgseda-prog',
        b"[]",
        b"\xff",
        b'{"format": "pgseda-progress-1", "exercises": 3}',
    ],
)
def test_damaged_progress_is_set_aside_and_the_functions_stay(damage):
    kernel(SV)
    PROGRESS.write_bytes(damage)
    assert "set aside as pgseda-progress.damaged-1.json" in kernel("progress(3)")
    assert Path("pgseda-progress.damaged-1.json").read_bytes() == damage
    assert "using yours" in kernel('use("3.2")')
    assert "Saved as my_sv in" in kernel(SV)
    assert text().count("def my_sv") == 1


def test_progress_from_a_newer_release_is_left_alone():
    PROGRESS.write_text(newer := '{"format": "pgseda-progress-2"}', encoding="utf-8")
    out = kernel(SV, SV, "progress(3)")
    assert out.count("upgrade pgseda") == 1
    assert "1 of 3 solved" in out
    assert PROGRESS.read_text(encoding="utf-8") == newer


def test_in_a_read_only_folder_the_checks_work_and_say_so_once(monkeypatch):
    kernel(SELECT_WITH_HELPER)
    before = text()

    def refuse(*arguments, **options):  # permissions would not stop the administrator's account
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(folder_module, "locked", refuse)
    out = kernel('check("3.1", [3, 1, 0, 2])', SV, 'progress(3); use("3.2"); use("2.1")')
    assert out.count("not saved") == 1
    assert "2 of 3 solved" in out
    assert out.count("using yours") == 2
    assert text() == before


def move_to(monkeypatch, folder):
    folder.mkdir(parents=True, exist_ok=True)
    monkeypatch.chdir(folder)


def test_a_lesson_in_a_subfolder_continues_the_work_above_it(tmp_path, monkeypatch):
    assert "folder" not in kernel(SV)
    move_to(monkeypatch, tmp_path / "week 2" / "done")
    out = kernel("progress(3)", SELECT_WITH_HELPER, 'use("3.2")')
    assert "1 of 3 solved" in out
    assert "using yours" in out
    assert out.count(f"the course's folder, {tmp_path}.") == 1
    assert list(Path().iterdir()) == []
    monkeypatch.chdir(tmp_path)
    assert verdict("2.1", saved("my_select")).solved


def test_the_first_answer_in_a_subfolder_is_saved_beside_the_lessons(tmp_path, monkeypatch):
    Path(RECORD).touch()
    move_to(monkeypatch, tmp_path / "week 1")
    kernel(SV)
    assert (tmp_path / PROGRAM).exists()
    assert list(Path().iterdir()) == []


def test_a_subfolder_with_saved_work_of_its_own_keeps_it(tmp_path, monkeypatch):
    move_to(monkeypatch, tmp_path / "week 1")
    kernel(SV)
    monkeypatch.chdir(tmp_path)
    kernel(SELECT_WITH_HELPER)
    monkeypatch.chdir(tmp_path / "week 1")
    out = kernel("progress(3)")
    assert "1 of 3 solved" in out
    assert "saved work of its own" in out


def test_a_second_copy_of_the_lessons_inside_the_first_starts_afresh(tmp_path, monkeypatch):
    kernel(SV)
    move_to(monkeypatch, tmp_path / "again")
    Path(RECORD).touch()
    assert "0 of 3 solved" in kernel("progress(3)")


def run_without_pgseda(run, *arguments):
    start = "import runpy, sys; sys.modules['pgseda'] = None; sys.argv.pop(0)\n"
    start += "try: runpy.run_path(sys.argv[0], run_name='__main__')\n"
    start += "except SystemExit as stop: print(stop)"
    return run(sys.executable, "-c", start, PROGRAM, *arguments)


def test_an_unfinished_file_says_what_is_missing(run):
    kernel(SV)
    out = run_without_pgseda(run)
    assert "makespan (1.2)" in out
    assert "loop (5.4)" in out
    assert "3.2" not in out


def test_work_stored_in_format_1_opens_whole_and_solves_a_shop(run):
    """The stored functions mix lists and arrays, and the sampler returns decimals."""
    shutil.copy(STORED / PROGRESS, PROGRESS)
    shutil.copy(STORED / "my_pgs_eda.txt", PROGRAM)
    before, course = text(), kernel("progress()")
    assert "Lesson 01: 1 of 5 solved ✗ ✓ ○ ○ ○" in course
    assert "has all its parts" in course
    numbers = saved("EXERCISES").values()
    assert kernel(*(f'use("{number}")' for number in numbers)).count("using yours") == 8
    assert text() == before

    PROGRAM.unlink()
    kernel('use("3.2")')
    shop = taillard("ta011")
    assert np.array_equal(np.transpose(saved("TA011")), shop.times)
    np.savetxt("times.csv", shop.times[:6], delimiter=",")
    *_, order, makespan = (
        line.split(": ")[-1] for line in run_without_pgseda(run, "times.csv").splitlines()
    )
    small = FlowShop(shop.times[:6])
    assert small.makespan(ast.literal_eval(order)) == int(makespan)
    assert int(makespan) == small.makespan(list(permutations(range(6)))).min()
