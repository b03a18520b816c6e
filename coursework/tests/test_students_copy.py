"""The students' copy of the course holds none of the coursework's answers, and runs without it."""

import json
import os
import re
import shutil
import sys

import pytest

import pgseda
from tools.handout import TOP_FOLDER, write_handout
from tools.lessons import ROOT

COURSEWORK = ROOT / "coursework"
SOLUTION = re.compile(r"# BEGIN SOLUTION(.*?)# END SOLUTION", re.DOTALL)
ASKED_FOR = ["blocking_makespan", "weighted_matrix", "sample_certain_first", "best_if_ignored"]


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("handout")
    write_handout(folder / "copy.zip")
    shutil.unpack_archive(folder / "copy.zip", folder)
    return folder / TOP_FOLDER


def text_of(path):
    if path.suffix == ".ipynb":
        return "\n".join("".join(cell["source"]) for cell in json.loads(path.read_bytes())["cells"])
    return path.read_bytes().decode(errors="replace")


def answers_in(path):
    """The long lines of the solutions, and the names of what the questions ask for."""
    solutions = "\n".join(SOLUTION.findall(text_of(COURSEWORK / "blocking_shop.ipynb")))
    lines = [line.strip() for line in solutions.splitlines() if len(line.strip()) > 50]
    text = text_of(path)
    return [answer for answer in ASKED_FOR + lines if answer in text]


def test_no_file_holds_an_answer(copy):
    assert len(answers_in(COURSEWORK / "blocking_shop.ipynb")) > 15
    assert answers_in(COURSEWORK / "hidden_tests.py")
    files = [path for path in copy.rglob("*") if path.is_file()]
    assert {path: answers_in(path) for path in files if answers_in(path)} == {}
    assert not {".git", "coursework", "tests"} & {path.name for path in copy.rglob("*")}
    assert not [path for path in files if "A good answer notes" in text_of(path)]


def test_the_first_lesson_s_job_runs_from_it(copy, run, tmp_path):
    def python(*words):
        environment = os.environ | {"PYTHONPATH": str(copy), "PYTHONDONTWRITEBYTECODE": "1"}
        return run(sys.executable, *words, cwd=tmp_path, env=environment)

    assert TOP_FOLDER in python("-c", "import pgseda; print(ascii(pgseda.__file__))")
    assert "Begin with 00_start_here.ipynb" in python("-m", "pgseda", "lab", "--copy-only")
    options = ["--seed", "1", "--evaluations", "2000", "--engine", "plain", "--json"]
    got = json.loads(python("-m", "pgseda", "solve", "ta011", *options))
    here = pgseda.solve("ta011", seed=1, evaluations=2000, engine="plain")
    assert (got["cost"], got["order"]) == (here.cost, here.order.tolist())
