"""The rule that the student's file must run alone: without the library, and outside a notebook."""

import ast
from typing import NamedTuple

from pgseda.exercises.saved_work.statements import Statement, statements_in

_UNAVAILABLE_PACKAGES = {
    "pgseda": "comes from the library",
    "IPython": "is made for notebooks",
    "ipywidgets": "is made for notebooks",
}
# A notebook has these names without an import. A line such as %time turns into get_ipython().
_NOTEBOOK_NAMES = {"display", "get_ipython"}


class Dependence(NamedTuple):
    """A line that cannot run alone. `what` is a phrase such as "display, which is made for ..."."""

    line: int
    what: str


def unavailable(name: str, module: str) -> str | None:
    """Describe a name from this module, if the student's file must do without it."""
    package = module.partition(".")[0]
    if package in _UNAVAILABLE_PACKAGES:
        return f"{name}, which {_UNAVAILABLE_PACKAGES[package]}"
    return None


def first_dependence(text: str) -> Dependence | None:
    """Return the first line of some code that needs the library or a notebook."""
    statements = statements_in(text)
    defined = {name for statement in statements for name in statement.defines}
    found = []
    for statement in statements:
        for line, name, module in _borrowed_by(statement, defined):
            what = unavailable(name, module)
            if what:
                found.append(Dependence(line, what))
    return min(found, default=None)


def _borrowed_by(statement: Statement, defined: set[str]) -> list[tuple[int, str, str]]:
    """Return the line, name and module of each import, and of each name that a notebook gives."""
    from_notebook = (statement.uses & _NOTEBOOK_NAMES) - defined
    borrowed = []
    for node in ast.walk(statement.node):
        match node:
            case ast.Import(names=aliases):
                borrowed += [(node.lineno, alias.name, alias.name) for alias in aliases]
            case ast.ImportFrom(module=str(module), names=aliases):
                borrowed += [(node.lineno, alias.name, module) for alias in aliases]
            case ast.Name(id=name) if name in from_notebook:
                borrowed.append((node.lineno, name, "IPython"))
    return borrowed
