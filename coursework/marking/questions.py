"""The questions, their marks and their tests, as the master notebook states them for Otter."""

import ast
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from marking.notebook import Cell, Notebook, read_notebook

COURSEWORK = Path(__file__).resolve().parent.parent
MASTER = COURSEWORK / "blocking_shop.ipynb"


@dataclass(frozen=True)
class Test:
    """A function that fails unless the answer is right. It takes the notebook's names."""

    name: str
    source: str
    arguments: tuple[str, ...]  # "env" stands for all of the notebook's names
    points: float


@dataclass(frozen=True)
class Question:
    """One question. The instructor marks those that have no tests."""

    name: str
    points: float
    tests: tuple[Test, ...]
    answers: tuple[str, ...]  # the names that the student has to define
    personal: bool  # whether the answer depends on the student's id


@cache
def master() -> Notebook:
    """Return the notebook with the solutions and tests."""
    notebook = read_notebook(MASTER.read_bytes())
    if notebook is None:
        raise ValueError(f"{MASTER} is not a readable notebook. Restore it from a copy.")
    return notebook


@cache
def all_questions() -> list[Question]:
    """Return every question that carries marks."""
    questions = []
    settings = ""
    test_cells: list[Cell] = []
    in_tests = False
    for cell in master().cells:
        marker = cell.source.strip().upper() if cell.kind != "code" else ""
        if marker.startswith("# BEGIN QUESTION"):
            settings = cell.source
            test_cells = []
        elif marker.startswith(("# BEGIN TESTS", "# END TESTS")):
            in_tests = marker.startswith("# BEGIN")
        elif marker.startswith("# END QUESTION"):
            questions.append(_question(settings, test_cells))
        elif in_tests and cell.kind == "code":
            test_cells.append(cell)
    return [question for question in questions if question.points]


def tested_questions() -> list[Question]:
    """Return the questions that are marked automatically."""
    return [question for question in all_questions() if question.tests]


def answer_names() -> list[str]:
    """Return the names of all the variables and functions that are marked."""
    return [name for question in tested_questions() for name in question.answers]


def _question(settings: str, cells: list[Cell]) -> Question:
    name = _setting("name", settings)
    # As in Otter, the tests that state no points share what the others leave.
    stated = [_setting("points", cell.source) for cell in cells]
    total_stated = sum(float(points) for points in stated if points)
    try:
        points = float(_setting("points", settings) or total_stated or 1)
    except ValueError:
        raise ValueError(f"In {MASTER.name}, give {name} one number of points.") from None
    share = (points - total_stated) / max(stated.count(""), 1)
    tests = [_test(cell, float(own or share)) for cell, own in zip(cells, stated, strict=True)]

    code = "\n".join(test.source for test in tests)
    personal = re.findall(r"require_personal\('(\w+)'", code)
    arguments = [argument for test in tests for argument in test.arguments if argument != "env"]
    answers = tuple(dict.fromkeys(personal + arguments))
    return Question(name, points, tuple(tests), answers, personal=bool(personal))


def _setting(name: str, text: str) -> str:
    found = re.search(rf"^{name}: *([^#\n]*)", text, re.MULTILINE)
    return found[1].strip() if found else ""


def _test(cell: Cell, points: float) -> Test:
    for node in ast.parse(cell.source).body:
        if isinstance(node, ast.FunctionDef):
            arguments = tuple(argument.arg for argument in node.args.args)
            return Test(node.name, ast.unparse(node), arguments, points)
    raise ValueError(f"In {MASTER.name}, {cell.label} must define a test function.")
