"""Run one notebook and its tests. `doubts` says which lost marks cannot be trusted.

This runs the student's code, so it runs in a process of its own: see `processes`.
"""

import builtins
import importlib
import json
import os
import re
import signal
import sys
import textwrap
import threading
import time
from collections.abc import Callable
from contextlib import redirect_stderr
from dataclasses import asdict
from pathlib import Path

import psutil

from marking.doubts import reason_to_doubt
from marking.notebook import Notebook, read_notebook
from marking.questions import MASTER, Question, answer_names, tested_questions
from marking.result import PROGRESS_FILE, RESULT_FILE, Result, Trial
from marking.session import Names, Session
from marking.statements import Statement, needed_for, statements_of, to_run

_STOPPED = re.compile(r"was stopped (after \S+ seconds|because it filled \d+ MB)")


def main() -> None:
    """Mark the notebook in the current folder, and write the result beside it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C must not look like a failing cell.
    threading.Thread(target=_end_with, args=[psutil.Process().parent()], daemon=True).start()
    folder = Path.cwd()
    notebook = read_notebook((folder / MASTER.name).read_bytes())
    assert notebook is not None
    sys.path.insert(0, str(folder))  # It holds the student's edition of blocking_shop.py.
    importlib.import_module("hidden_tests")  # now, before a cell can write a file of that name
    with Path(os.devnull).open("w", encoding="utf-8") as nowhere, redirect_stderr(nowhere):
        result = score(notebook, bool(os.environ["COURSEWORK_STUDENT_ID"]), folder / PROGRESS_FILE)
    (folder / RESULT_FILE).write_text(json.dumps(asdict(result)), encoding="utf-8")
    os._exit(0)  # A cell may have left a thread running.


def _end_with(parent: psutil.Process) -> None:
    """Leave no endless loop behind if the marking command is killed."""
    while parent.is_running():
        time.sleep(1)
    os._exit(1)


def score(notebook: Notebook, personal: bool, progress: Path) -> Result:
    """Run the notebook and mark it. Without `personal`, leave the personal questions empty."""
    statements = to_run(answer_names(), statements_of(notebook))
    session = Session()
    session.run(statements, progress)
    result = Result(notes=_notes_on_failures(notebook, session))
    for name in answer_names():
        if not any(name in names for _, names in session.states):
            result.notes.append(f"{name} is never defined")
    for question in tested_questions():
        if personal or not question.personal:
            progress.write_text(f"the tests of {question.name}", encoding="utf-8")
            _mark(question, notebook, needed_for(question.answers, statements), session, result)
    return result


def _notes_on_failures(notebook: Notebook, session: Session) -> list[str]:
    notes = []
    for cell in notebook.code:
        errors = [failure.text for failure in session.failures if failure.statement.cell is cell]
        if errors:
            notes.append(f"{cell.label} failed: {', then '.join(list(dict.fromkeys(errors))[:3])}")
        elif cell.saved_error:
            error = " ".join(cell.saved_error.text.split())[:200]
            notes.append(f"{cell.label} failed for the student: {error}")
    return notes


def _mark(
    question: Question, notebook: Notebook, needed: set[Statement], session: Session, result: Result
) -> None:
    """Add one question's mark, notes and feedback to the result."""
    final, *others = _versions(question, needed, session)
    trial = _try(question, session, final[1])
    given = session.answers_given(question.answers)
    doubt = ""
    rescue = ""
    for description, names in others:
        if not trial.failed:
            break
        other = _try(question, session, names)
        if other.score <= trial.score:
            continue
        if all(names.get(name) is answer for name, answer in given.items()):
            trial = other
            rescue = f"{question.name} is marked {description}, because it fails at the end"
        else:
            doubt = f"it has several answers, and gets {other.score:g} {description}, "
            doubt += f"but {trial.score:g} at the end"

    if trial.failed:
        doubt = doubt or reason_to_doubt(question, trial, notebook, needed, session)
        if doubt:
            result.notes.append(f"{question.name} is left empty: {doubt}")
            result.feedback.append(f"{question.name}: not marked\n{_details(question, trial)}")
            return
    if rescue:
        result.notes.append(rescue)
    if stopped := _STOPPED.search(trial.messages):
        result.notes.append(f"the function of {question.name} {stopped[0]}")
    result.scores[question.name] = trial.score
    heading = f"{question.name}: {trial.score:g} of {question.points:g}"
    result.feedback.append(f"{heading}\n{_details(question, trial)}")


def _versions(
    question: Question, needed: set[Statement], session: Session
) -> list[tuple[str, Names]]:
    """List the states of the notebook that differ for this question, from the last to the first.

    A later cell may spoil a right answer, by reusing the name of a helper or a built-in function.
    """
    used = set(question.answers).union(*(each.reads | each.reads_later for each in needed))
    last = session.states[-1][1] if session.states else {}
    hidden = sorted(used & last.keys() & vars(builtins).keys())
    restored = {name: value for name, value in last.items() if name not in hidden}
    candidates = [("at the end", last), (f"with Python's own {', '.join(hidden)}", restored)]
    for cell, names in reversed(session.states):
        candidates.append((f"as it stands after {cell.label}", names))

    versions: dict[tuple[int, ...], tuple[str, Names]] = {}
    for description, names in candidates:
        identity = tuple(id(names.get(name)) for name in used)
        versions.setdefault(identity, (description, names))
    return list(versions.values())


def _try(question: Question, session: Session, names: Names) -> Trial:
    session.restore(names)
    trial = Trial()
    for test in question.tests:
        arguments = [names if name == "env" else names.get(name, ...) for name in test.arguments]
        namespace: dict[str, Callable[..., object]] = {}
        exec(test.source, namespace)
        try:
            namespace[test.name](*arguments)
        except Exception as error:
            trial.failed[test.name] = str(error)
        else:
            trial.score += test.points
    return trial


def _details(question: Question, trial: Trial) -> str:
    lines = []
    for test in question.tests:
        if test.name in trial.failed:
            lines += [f"{test.name} failed:", textwrap.indent(trial.failed[test.name], "    ")]
        else:
            lines.append(f"{test.name} passed")
    return "\n".join(lines)
