"""The empty elements of a page that js/page.js fills with editors and panels."""

import html
import json

from pgseda.exercises.lessons.catalog import LESSONS


def lesson_cells(cells: list[dict[str, str]]) -> str:
    """The lesson's code cells, from which an editor takes the names that it needs."""
    return f'<div hidden data-cells="{html.escape(json.dumps(cells))}"></div>'


def exercise(number: str, cell: int) -> str:
    """An editor for the code cell with this index. It must follow that cell."""
    return _place("exercise", f'id="exercise-{number}" data-cell="{cell}"')


def own_run() -> str:
    """The panel that runs the student's algorithm, in place of the output that it follows."""
    return _place("own-run")


def progress(lesson: str) -> str:
    """What is solved in one lesson, and the buttons that move the student's work."""
    return _place("work", f'data-lessons="{lesson}"')


def program() -> str:
    """The student's program, and the buttons that move their work."""
    return _place("work", 'data-lessons="" data-program')


def all_work() -> str:
    """Everything that the browser holds."""
    return _place("work", f'data-lessons="{" ".join(LESSONS)}" data-program data-remove')


def _place(kind: str, attributes: str = "") -> str:
    return f'<div class="pgseda-place pgseda-{kind}" {attributes}></div>'
