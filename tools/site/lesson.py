"""Turn a committed lesson into a page for a reader who has installed nothing."""

import contextlib
import copy
import html
import io
import os
import re
from collections.abc import Iterator
from itertools import dropwhile, pairwise
from pathlib import Path
from unittest import mock

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from pgseda.exercises import solution
from pgseda.exercises.lessons.catalog import find, group_name, group_of
from tools.refresh import execute
from tools.site import places
from tools.site.notes import add_notes

LIVE_WIDGET = re.compile(
    r"\b(count_orders|rank_rows|\w+_animation|reorder_jobs|scrub_generations)\("
)
CHECK = re.compile(r"""^check\(\s*["']([\w.]+)["']""", re.M)
# What starts or ends a stretch of a lesson in which outputs may give an answer away.
MARK = re.compile(r"\*\*Predict[.:]?\*\*|^<details>|^## ", re.M)
CODE_BLOCK = re.compile(r"^```.*?^```", re.M | re.S)
PROGRESS = re.compile(r"progress\((\d+)\)")
OWN_RUN = 'loop = use("5.4", my_loop)'
OWN_PROGRAM = "### Take it with you"
STANDS_IN = "yours is not here, so the worked solution stands in"
SAVED_RUN = """\
This page shows a saved run, so you do not need to run its cells.
To change the code and have your answers checked,
[install the course](../docs/install.md) and open this lesson in JupyterLab."""
WITH_EDITORS = """\
You can do the exercises right here, and this browser keeps [your work](../your-work.md).
The other cells show a saved run. To change those, [install the course](../docs/install.md)."""


def as_page(path: Path, editors: bool) -> NotebookNode:
    """Return the lesson with live widgets, and with its answers, hints and solutions in folds.

    With `editors`, it also has the places where the page's scripts put them.
    """
    book = nbformat.read(path, as_version=4)
    add_notes(path.stem, book.cells, editors)
    if any(_needs_recording(cell) for cell in book.cells):
        print(f"Recording the widgets of {path.stem}", flush=True)
        record_widgets(book)
    fold_revealing_outputs(book.cells)
    code_cells = [cell for cell in book.cells if cell.cell_type == "code"]
    editors = editors and any(_is_check(cell) for cell in code_cells)

    cells: list[NotebookNode] = []
    for cell in book.cells:
        if not PROGRESS.fullmatch(cell.source):  # Its saved output says that nothing is solved.
            cells.append(_as_saved(cell))
        if editors:
            cells += _places_after(cell, code_cells)
        if _is_check(cell):
            cells += [new_markdown_cell(help_folds(each)) for each in CHECK.findall(cell.source)]

    note = SAVED_RUN
    if editors:
        note = WITH_EDITORS
        _add_to_text(cells, [for_editors(cell, path.stem) for cell in code_cells])
    cells[0].source += f'\n\n<div class="saved-run">\n\n{note}\n\n</div>'
    book.cells = cells
    return book


def _add_to_text(cells: list[NotebookNode], code_cells: list[dict[str, str]]) -> None:
    """Add the places that follow no code cell: the student's program, and the cells' sources."""
    for cell in cells:
        cell.source = cell.source.replace(OWN_PROGRAM, f"{OWN_PROGRAM}\n\n{places.program()}")
    cells.append(new_markdown_cell(places.lesson_cells(code_cells)))


def _as_saved(cell: NotebookNode) -> NotebookNode:
    """Change a cell's saved outputs to what is true for a visitor, and return the cell."""
    if _is_check(cell):
        cell.outputs = []  # they only say that the exercise is not started
    for output in cell.get("outputs", []):
        if "text" in output:
            output.text = output.text.replace(STANDS_IN, "this saved run uses the worked solution")
    # The style sheet adds a caption for each of these tags.
    if _shows_still_widget(cell):
        _tag(cell, "still-widget")
    if "scrub_generations(" in cell.source:
        _tag(cell, "recorded-runs")
    return cell


def _places_after(cell: NotebookNode, code_cells: list[NotebookNode]) -> list[NotebookNode]:
    """Return the editor or the panel that takes over from a cell, if it has one."""
    if _is_check(cell):
        (number,) = CHECK.findall(cell.source)
        return [new_markdown_cell(places.exercise(number, code_cells.index(cell)))]
    if listed := PROGRESS.fullmatch(cell.source):
        return [new_markdown_cell(places.progress(listed[1]))]
    if cell.source.startswith(OWN_RUN):
        return [new_markdown_cell(places.own_run())]
    return []


def for_editors(cell: NotebookNode, lesson: str) -> dict[str, str]:
    """Describe a code cell. An exercise's draft is stored under its `key`."""
    if not _is_check(cell):
        return {"source": cell.source}
    (number,) = CHECK.findall(cell.source)
    key = number
    label = lesson.partition("_")[0]
    if group_name(label) != group_of(number):  # Lesson 00 shows an exercise of lesson 01.
        key = f"{label}/{number}"
    return {"source": cell.source, "number": number, "key": key}


def record_widgets(book: NotebookNode) -> None:
    """Run the lesson only as far as its widgets need, and keep only their outputs."""
    indices = [index for index, cell in enumerate(book.cells) if _needs_recording(cell)]
    run = copy.deepcopy(book)
    del run.cells[indices[-1] + 1 :]
    with mock.patch.dict(os.environ, PGSEDA_STATIC="1"):
        execute(run)
    for index in indices:
        book.cells[index].outputs = run.cells[index].outputs


def fold_revealing_outputs(cells: list[NotebookNode]) -> None:
    """Fold the outputs that may give an answer away before the reader has thought about it.

    In JupyterLab they appear only when the reader runs the cell. They are the outputs after a
    Predict, those between an exercise and a fold, and the one just before any other fold.
    """
    for previous, cell in pairwise(cells):
        if cell.cell_type != "code" and cell.source.startswith("<details>"):
            _fold(previous)
    for opening, code_cells, closing in _stretches(cells):
        if "Predict" in opening:
            revealing = code_cells
        elif closing == "<details>":
            revealing = list(dropwhile(lambda cell: not _is_check(cell), code_cells))
        else:
            continue
        for cell in revealing:
            _fold(cell)


def _stretches(cells: list[NotebookNode]) -> Iterator[tuple[str, list[NotebookNode], str]]:
    """Cut a lesson at each `MARK`. Yield a mark, the code cells after it, and the next mark."""
    opening = ""
    code_cells = []
    for cell in cells:
        if cell.cell_type == "code":
            code_cells.append(cell)
            continue
        prose = CODE_BLOCK.sub("", cell.source)
        for mark in MARK.findall(prose):
            yield opening, code_cells, mark
            opening = mark
            code_cells = []
    yield opening, code_cells, ""


def help_folds(number: str) -> str:
    """Return Markdown with one fold for each hint of an exercise, and one for its solution."""
    hints = find(number).hints
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        solution(number)
    folds = []
    for count, hint in enumerate(hints, start=1):
        text = html.escape(" ".join(hint.split()))
        folds.append(_help_fold(f"Hint {count} of {len(hints)}", f"<p>{text}</p>"))
    code = printed.getvalue().strip()
    folds.append(_help_fold(f"Solution of exercise {number}", f"````python\n{code}\n````"))
    return "\n\n".join(folds)


def _help_fold(summary: str, body: str) -> str:
    return f'<details class="help">\n<summary>{summary}</summary>\n\n{body}\n\n</details>'


def _is_check(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and bool(CHECK.search(cell.source))


def _has_live_widget(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and bool(LIVE_WIDGET.search(cell.source))


def _needs_recording(cell: NotebookNode) -> bool:
    """Return True for a live widget, and for another widget whose picture was not saved."""
    has_picture = any("image/png" in output.get("data", {}) for output in cell.get("outputs", []))
    return _has_live_widget(cell) or (_shows_still_widget(cell) and not has_picture)


def _shows_still_widget(cell: NotebookNode) -> bool:
    texts = [output.get("data", {}).get("text/plain", "") for output in cell.get("outputs", [])]
    return any(text.startswith("Interactive") for text in texts) and not _has_live_widget(cell)


def _fold(cell: NotebookNode) -> None:
    # A live widget gives nothing away until the reader plays it.
    if not _has_live_widget(cell):
        _tag(cell, "hide-output")


def _tag(cell: NotebookNode, tag: str) -> None:
    """Tag a cell, unless it has no output on the page."""
    if cell.get("outputs") and not _is_check(cell):
        cell.metadata.tags = sorted({*cell.metadata.get("tags", []), tag})
