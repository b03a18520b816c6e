"""Find the reasons why lost marks may not be the student's fault. Such a mark is left empty."""

import json
import math
import os
import re
import sys
from numbers import Number

from marking.notebook import Cell, Notebook
from marking.questions import Question, master
from marking.result import Trial
from marking.session import Session
from marking.statements import Statement

# In a test's message, these show that the marker's computer may be the cause.
_INCONCLUSIVE = re.compile(
    r"raised (ModuleNotFound|Import|FileNotFound|Permission|OS|EOF)Error: .{0,60}"
    r"|The check was stopped after \S+ seconds"
    r"|\S+ was removed in (the )?NumPy \d"
    r"|module 'numpy[\w.]*' has no attribute '\w+'|only 0-dimensional arrays can be converted"
)


def reason_to_doubt(
    question: Question, trial: Trial, notebook: Notebook, needed: set[Statement], session: Session
) -> str:
    """Say why the lost marks may not be the student's fault, or return an empty text."""
    for failure in session.failures:
        if failure.statement in needed and not failure.is_students_fault:
            label = failure.statement.cell.label
            return f"it depends on {label}, which may have worked on the student's computer"
    for statement in sorted(needed, key=lambda each: each.cell.number):
        for package in statement.optional_packages:
            if package not in sys.modules:
                return f"{statement.cell.label} tries to import {package}, which is missing here"
    if question.personal:
        doubt = _right_in_another_edition(question, session)
        doubt = doubt or _right_but_not_as_a_number(question, notebook, session)
    else:
        doubt = _later_change(question, needed)
    if doubt:
        return doubt
    if found := _INCONCLUSIVE.search(trial.messages):
        return f"this computer could not test it ({found[0]})"
    passed = f"Question {question.name.removeprefix('q')} passes its public test"
    if "test_public" in trial.failed and any(passed in text for text in notebook.printed):
        return "it fails its public test here, but the saved output says that it passed"
    for cell in notebook.cells:
        if trial.score == 0 and _holds_answer_as_text(cell, question):
            return f"an answer seems to be in {cell.label}, which is not a code cell"
    return ""


def _later_change(question: Question, needed: set[Statement]) -> str:
    """Name a later cell that changes a value in place, which no earlier state can undo."""
    answer_cells = [each.cell.number for each in needed if each.sets & set(question.answers)]
    last_answer = max(answer_cells, default=math.inf)
    for statement in sorted(needed, key=lambda each: each.cell.number):
        if statement.changes and statement.cell.number > last_answer:
            return f"it uses {min(statement.changes)}, which {statement.cell.label} changes later"
    return ""


def _right_in_another_edition(question: Question, session: Session) -> str:
    """Name a wrong answer that is right in an edition that the student may have had."""
    from hidden_tests import is_the_number, personal_answers

    student_id = os.environ["COURSEWORK_STUDENT_ID"]
    expected = personal_answers(student_id)
    for edition in json.loads(os.environ["COURSEWORK_OTHER_EDITIONS"]):
        for name, given in session.answers_given(question.answers).items():
            other = personal_answers(student_id, edition)[name]
            if other != expected[name] and is_the_number(given, other):
                return f"{name} is right in edition {edition}, which the student may have had"
    return ""


def _right_but_not_as_a_number(question: Question, notebook: Notebook, session: Session) -> str:
    """Name a cell whose words or comments hold the right number, for an answer that has none."""
    from hidden_tests import is_the_number, personal_answers

    expected = personal_answers(os.environ["COURSEWORK_STUDENT_ID"])
    given = session.answers_given(question.answers)
    handed_out = {line for cell in master().cells for line in cell.source.splitlines()}
    for name in question.answers:
        answer = given.get(name)
        if isinstance(answer, Number) or is_the_number(answer, expected[name]):
            continue
        number = re.compile(rf"(?<![\w.]){expected[name]:g}(?!\.?\d)")
        for cell in notebook.cells:
            own_lines = set(cell.source.splitlines()) - handed_out
            if not cell.experiment and any(map(number.search, own_lines)):
                return f"{name} is not a number, but the right one stands in {cell.label}"
    return ""


def _holds_answer_as_text(cell: Cell, question: Question) -> bool:
    names = "|".join(question.answers)
    as_number = rf"\b({names})[^\w\n.,]+(is\W+)?\d"
    as_function = rf"def ({names})\("
    answer = as_number if question.personal else as_function
    return cell.kind != "code" and re.search(answer, cell.source) is not None
