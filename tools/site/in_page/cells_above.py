"""Give a cell the names that it reads from the cells above it.

In a notebook, the student has run those cells. Here only the statements that the cell needs are
run, since others draw with matplotlib or take minutes.
"""

import ast
import builtins
import linecache
import re
from collections.abc import Iterator, Sequence
from types import CodeType
from typing import NamedTuple, TypedDict

from pgseda.exercises.checking.calling import silenced
from pgseda.exercises.saved_work.statements import Statement, changed_in_place, statements_in

Names = dict[str, object]

_RANDOM = re.compile(r"\brng\b(?! = )|\bseed=")


class Cell(TypedDict):
    """A cell's text. An editor's `name` is such as "exercise 4.1"; other cells have none."""

    name: str
    source: str


class _Step(NamedTuple):
    """A statement, the name of its cell in a traceback, and the names whose values it changes."""

    file: str
    statement: Statement
    changes: set[str]


def file_name(cell: Cell, place: int) -> str:
    """Return what Python calls a cell, and let tracebacks and saved work find its text there."""
    file = f"<{cell['name'] or f'cell {place + 1} of the lesson'}>"
    source = cell["source"]
    linecache.cache[file] = (len(source), None, source.splitlines(keepends=True), file)
    return file


def compiled(node: ast.stmt, file: str) -> CodeType:
    """Compile one statement, with the line numbers that it has in its cell."""
    return compile(ast.Module([node], []), file, "exec")


class Provided(NamedTuple):
    """What to tell the student: at once, and only if their cell then fails."""

    notes: list[str]
    if_it_fails: list[str]


def provide(names: Names, statements: Sequence[Statement], above: list[Cell]) -> Provided:
    """Put into `names` what the `statements` need from `above`."""
    steps, broken = _steps_of(above)
    wanted = _read_before_defined(statements) - vars(builtins).keys()
    needed = _needed(wanted, steps)
    history = []
    for step in needed:
        history.append(step.statement.text)
        try:
            with silenced():
                exec(compiled(step.statement.node, step.file), names)
        except Exception:
            # An older value must not pass for the one that this statement would have given.
            for name in step.statement.defines | step.changes:
                names.pop(name, None)
    names["_ih"] = history  # as IPython calls it; saved work looks there for a helper's source

    notes = [_why_missing(name, steps, broken) for name in sorted(wanted - names.keys())]
    return Provided([*filter(None, notes), *_note_on_chance(needed)], _notes_on_helpers(needed))


def _steps_of(cells: list[Cell]) -> tuple[list[_Step], list[Cell]]:
    """Return the statements of the cells, and the cells that are not valid Python."""
    found: list[tuple[str, Statement]] = []
    broken = []
    for place, cell in enumerate(cells):
        file = file_name(cell, place)
        try:
            found += [(file, statement) for statement in statements_in(cell["source"])]
        except (SyntaxError, ValueError):
            broken.append(cell)
    # `np.sort(x)` does not change `np`.
    modules = {name for _, each in found if each.is_import for name in each.defines}
    steps = [_Step(file, each, _changes(each) - modules) for file, each in found]
    return steps, broken


def _is_definition(statement: Statement) -> bool:
    return isinstance(statement.node, ast.FunctionDef | ast.ClassDef)


def _changes(statement: Statement) -> set[str]:
    if _is_definition(statement):
        return set()
    return set(changed_in_place(statement.node))


def _read_before_defined(statements: Sequence[Statement]) -> set[str]:
    wanted: set[str] = set()
    defined: set[str] = set()
    for statement in statements:
        if not _is_definition(statement):
            wanted |= (statement.uses | _changes(statement)) - defined
        defined |= statement.defines
    # A function reads its names when it is called.
    for statement in filter(_is_definition, statements):
        wanted |= statement.uses - defined
    return wanted


def _needed(wanted: set[str], steps: list[_Step]) -> list[_Step]:
    """Return, in their order, the statements on which the `wanted` names depend."""
    end = len(steps)
    places = {place for place, step in enumerate(steps) if step.statement.imports_everything}
    waiting = [(name, end) for name in wanted]
    while waiting:
        name, before = waiting.pop()
        for place in set(_places_that_make(name, steps[:before])) - places:
            places.add(place)
            statement = steps[place].statement
            read_at = end if _is_definition(statement) else place
            waiting += [(used, read_at) for used in statement.uses]
    return [steps[place] for place in sorted(places)]


def _places_that_make(name: str, steps: list[_Step]) -> Iterator[int]:
    """Find the last statement that defines a name, and those that then change its value."""
    for place in reversed(range(len(steps))):
        step = steps[place]
        if name in step.changes:
            yield place
        elif name in step.statement.defines:
            yield place
            return


def _why_missing(name: str, steps: list[_Step], broken: list[Cell]) -> str:
    for cell in broken:
        if re.search(rf"^(def +{name}\b|{name} *=)", cell["source"], re.MULTILINE):
            return f"{name} comes from {cell['name']}, which has an error. Run that cell to see it."
    for step in reversed(steps):
        if name in step.statement.defines:
            if step.file.startswith("<exercise"):
                return f"{name} comes from {step.file[1:-1]}, where it fails. Run that cell."
            return f"{name} needs parts of the course that only JupyterLab has."
    return ""


def _notes_on_helpers(needed: list[_Step]) -> list[str]:
    return [
        f"Your code uses {name} as it now stands in {file[1:-1]}. The fault may be there."
        for file, statement, _ in needed
        if file.startswith("<exercise") and _is_definition(statement)
        for name in statement.defines
    ]


def _note_on_chance(needed: list[_Step]) -> list[str]:
    drawn = {
        name
        for file, statement, _ in needed
        if file.startswith("<cell") and not _is_definition(statement)
        if _RANDOM.search(statement.text)
        for name in statement.defines
    }
    if not drawn:
        return []
    return [f"Drawn again here, so it may differ from the saved run: {', '.join(sorted(drawn))}."]
