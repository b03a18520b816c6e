"""Print to the student, in whatever encoding their console has."""

import sys

from pgseda.exercises.checking.evidence import paragraph
from pgseda.exercises.checking.grading import NOT_STARTED, SOLVED, WRONG
from pgseda.exercises.lessons.catalog import find
from pgseda.exercises.saved_work.folder import saved_work

MARKS = {SOLVED: "✓", WRONG: "✗", NOT_STARTED: "○"}
_IN_ASCII = {"✓": "[ok]", "✗": "[x]", "○": "[ ]", "ε": "epsilon", "−": "-", "×": "*", "²": "^2"}


def headline(number: str, status: str) -> str:
    """Return one line with an exercise's mark, title and status."""
    return f"{MARKS[status]} Exercise {number}, {find(number).title}: {status}"


def say(text: str) -> None:
    """Print, with plain substitutes for the characters that the output cannot encode."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    for character, substitute in _IN_ASCII.items():
        if not character.encode(encoding, "ignore"):
            text = text.replace(character, substitute)
    print(text.encode(encoding, "backslashreplace").decode(encoding))


def say_notes() -> None:
    """Tell the student what has happened to their files."""
    for note in saved_work().take_notes():
        say(paragraph(note))
