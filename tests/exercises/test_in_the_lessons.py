"""The exercises as the notebooks set them."""

import json
import re
from types import SimpleNamespace

import numpy as np
import pytest

import pgseda
from pgseda._files import lessons_path
from pgseda.exercises import use
from pgseda.exercises._exercise import exercises_of
from pgseda.exercises.lesson01 import my_makespan
from pgseda.exercises.lesson02 import my_matrix
from pgseda.exercises.lesson03 import my_sv
from pgseda.exercises.lesson04 import my_sample
from pgseda.exercises.lesson05 import my_replace

NOTEBOOKS = {int(path.name[:2]): path for path in lessons_path().glob("[0-9][0-9]_*.ipynb")}


def code_cells(lesson):
    cells = json.loads(NOTEBOOKS[lesson].read_text(encoding="utf-8"))["cells"]
    return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]


@pytest.mark.parametrize("lesson", sorted(NOTEBOOKS.keys() - {0}))
def test_a_lesson_sets_each_of_its_exercises_in_turn_and_shows_progress(lesson):
    code = "\n".join(code_cells(lesson))
    assert re.findall(r'check\("([0-9.]+)"', code) == list(exercises_of(lesson))
    assert f"progress({lesson})" in code


def untidy(function):
    """Give the same answers, but as decimals, with printing, and spoiling the arguments."""

    def answer(*inputs):
        result = function(*inputs)
        print(result)
        pair = isinstance(result, tuple)
        result = [np.array(x, float) for x in result] if pair else np.array(result, float)
        if isinstance(inputs[0], np.ndarray):
            inputs[0][:] = 0
        return result

    return answer


def test_untidy_functions_that_pass_their_checks_run_in_the_loop_of_lesson_05(capsys):
    lesson = {"np": np, "pgseda": pgseda}
    for cell in code_cells(5):
        if cell.startswith(("def breed", "def pgs_eda")):
            exec(cell, lesson)
    tidy = SimpleNamespace(
        makespan=my_makespan, matrix=my_matrix, sv=my_sv, sample=my_sample, replace=my_replace
    )
    numbered = zip(["1.2", "2.3", "3.2", "4.3", "5.2"], vars(tidy).items(), strict=True)
    parts = SimpleNamespace(**{name: use(number, untidy(f)) for number, (name, f) in numbered})
    shop = pgseda.taillard("ta001")
    population, history = lesson["pgs_eda"](shop, parts, generations=3, seed=0)
    out = capsys.readouterr().out
    assert out.count("using yours.") == out.count("\n") == 5
    assert population == lesson["pgs_eda"](shop, tidy, generations=3, seed=0)[0]
    assert shop.makespan(np.array(population, int)).min() == history[-1, 1] < history[0, 1]
