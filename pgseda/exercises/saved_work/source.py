"""Recover the source of a student's function, with the helpers and imports that it needs."""

import ast
import inspect
import linecache
import sys
from collections.abc import Mapping
from contextlib import suppress
from types import CodeType, FunctionType, ModuleType
from typing import NamedTuple

import numpy as np

from pgseda.exercises.saved_work.standalone import first_dependence, unavailable
from pgseda.exercises.saved_work.statements import first_line, names_in

Namespace = Mapping[str, object]

_MISSING = object()
_LONGEST_LITERAL = 80  # A longer value is better saved as the statement that made it.


class CannotSave(Exception):
    """A right answer cannot be written to the student's file. The message says why."""


def _cannot_run_alone(what: str) -> CannotSave:
    return CannotSave(
        f"it uses {what}, and your file must run without it. Remove it from your code, and run "
        "this cell again"
    )


def definitions_of(answer: object, caller: Namespace, default_name: str) -> dict[str, str]:
    """Return the statements that define `answer`, by name, with `answer` itself last.

    The result is a best effort, since a notebook's names can change after a cell has run. So
    the statements must be tried before they are trusted.

    Parameters
    ----------
    caller
        The global names of the cell that called ``check``.
    default_name
        The name for a function that has none.
    """
    function = _inner_function(answer)
    home = function.__globals__ if function else caller
    module = str(home.get("__name__"))
    if module.startswith("pgseda.") and not module.startswith("pgseda.exercises"):
        raise CannotSave("it comes from the library, and your file must run without it")
    name, namespace = _name_of(answer, home, caller, default_name)
    collector = _Collector(home)
    try:
        collector.add(name, answer, namespace, copy=True)
    except SyntaxError:
        raise CannotSave("it cannot be separated from the function that it is inside") from None
    dependence = first_dependence("\n".join(collector.definitions.values()))
    if dependence:
        raise _cannot_run_alone(dependence.what)
    return collector.definitions


def _name_of(
    answer: object, home: Namespace, caller: Namespace, default_name: str
) -> tuple[str, Namespace]:
    """Return what the student calls their function, and the namespace in which they do."""
    own_name = getattr(answer, "__name__", "")
    for namespace in (home, caller):
        names = [name for name, value in namespace.items() if value is answer]
        # IPython keeps recent results under names that start with an underscore.
        names = [name for name in names if not name.startswith("_")]
        if own_name in names:
            return own_name, namespace
        if names:
            return names[-1], namespace
    if own_name.isidentifier():
        return own_name, home
    return default_name, home


class _Definition(NamedTuple):
    """A statement that gives a name its value, and the names that this statement can see."""

    source: str
    scope: Namespace


class _Collector:
    """Gather definitions, each after those that it uses. `home` holds the answer's global names."""

    def __init__(self, home: Namespace) -> None:
        self.home = home
        self.definitions: dict[str, str] = {}
        self.seen: set[str] = set()

    def add(self, name: str, value: object, namespace: Namespace, copy: bool = False) -> None:
        """Define `name` as `value`. With `copy`, a function is copied even if it is imported."""
        if name in self.seen:
            return
        self.seen.add(name)
        source, scope = self._define(name, value, namespace, copy)
        for used in sorted(names_in(source).used & scope.keys()):
            self.add(used, scope[used], scope)
        self.definitions[name] = source

    def _define(self, name: str, value: object, namespace: Namespace, copy: bool) -> _Definition:
        function = _inner_function(value)
        if function is None:
            return _define_import(name, value) or _define_data(name, value, namespace)
        if not copy and function.__globals__ is not self.home:
            imported = _define_import(name, value)
            if imported:
                return imported
        return self._define_function(name, value, function, namespace)

    def _define_function(
        self, name: str, value: object, function: FunctionType, namespace: Namespace
    ) -> _Definition:
        """Define a `value` that is `function` itself, or a decorator's wrapper around it."""
        written = _last_statement_defining(name, namespace, function)
        # What a decorator or another function made is best rebuilt as the student built it.
        if written and "<locals>" in function.__code__.co_qualname:
            return _Definition(written, namespace)

        node, source = _find_source(function.__code__)
        scope = _scope_of(function)
        is_wrapped = function is not value
        if isinstance(node, ast.Lambda) and not is_wrapped:
            return _Definition(f"{name} = {source}", scope)
        if isinstance(node, ast.FunctionDef) and (node.decorator_list or not is_wrapped):
            if node.name == name:
                return _Definition(source, scope)
            self.add(node.name, value, scope, copy=True)
            return _Definition(f"{name} = {node.name}", {})
        if written:
            return _Definition(written, namespace)
        raise CannotSave(f"Python cannot find the source code of {name}")


def _define_data(name: str, value: object, namespace: Namespace) -> _Definition:
    """Define a value that is not a function."""
    literal = _literal(value)
    as_literal = _Definition(f"{name} = {literal}", {"np": np})
    if literal and len(literal) < _LONGEST_LITERAL:
        return as_literal
    written = _last_statement_defining(name, namespace, None)
    if written:
        return _Definition(written, namespace)
    if literal:
        return as_literal
    if isinstance(value, np.random.Generator):
        return _Definition(f"{name} = np.random.default_rng()", {"np": np})
    raise CannotSave(f"Python cannot find the source code of {name}")


def _inner_function(value: object) -> FunctionType | None:
    """Return the function that was written, underneath any well-behaved decorators."""
    if not callable(value):
        return None
    inner = inspect.unwrap(value)
    return inner if isinstance(inner, FunctionType) else None


def _scope_of(function: FunctionType) -> Namespace:
    """Return the names that a function can see: the global ones, and those of its closure."""
    scope = dict(function.__globals__)
    cells = function.__closure__ or ()
    for name, cell in zip(function.__code__.co_freevars, cells, strict=True):
        with suppress(ValueError):  # the variable has no value yet
            scope[name] = cell.cell_contents
    return scope


def _define_import(name: str, value: object) -> _Definition | None:
    """Return the import that gives `name` this value, if it comes from a library."""
    module = _module_of(value)
    what = unavailable(name, module)
    if what:
        raise _cannot_run_alone(what)
    if isinstance(value, ModuleType):
        return _Definition(f"import {_with_alias(module, name)}", {})
    if module in ("__main__", "my_pgs_eda"):
        return None
    original = getattr(value, "__name__", name)
    # Prefer numpy.random to numpy.random._generator, and bisect to _bisect.
    path = module.lstrip("_").split(".")
    shorter_paths = [".".join(path[:end]) for end in range(1, len(path) + 1)]
    for candidate in [*shorter_paths, module]:
        if getattr(sys.modules.get(candidate), original, _MISSING) is value:
            return _Definition(f"from {candidate} import {_with_alias(original, name)}", {})
    return None


def _module_of(value: object) -> str:
    if isinstance(value, ModuleType):
        return value.__name__
    module = getattr(value, "__module__", None)
    if module:
        return str(module)
    owner = getattr(value, "__self__", None)  # random.random is a method of a hidden generator
    return type(owner or value).__module__


def _with_alias(original: str, name: str) -> str:
    if original == name:
        return original
    return f"{original} as {name}"


def _literal(value: object) -> str | None:
    """Write a number, a text, an array or a container of those as Python."""
    if isinstance(value, np.ndarray):
        items = _literal(value.tolist())
        if items is None:
            return None
        return f"np.array({items}, dtype={str(value.dtype)!r})"
    if isinstance(value, np.generic):
        return _literal(value.item())
    if isinstance(value, float) and not np.isfinite(value):
        return f'float("{value}")'
    if value is not None and type(value) not in (bool, int, float, str, list, tuple, dict, set):
        return None
    try:
        text = repr(value)
        ast.literal_eval(text)
    except (SyntaxError, ValueError):  # It holds something else.
        return None
    return text


def _find_source(code: CodeType) -> tuple[ast.FunctionDef | ast.Lambda, str]:
    """Find the ``def`` or ``lambda`` that was compiled into `code`."""
    linecache.checkcache(code.co_filename)
    text = _text_of_file(code.co_filename)
    for node in ast.walk(_parse(text)):
        if isinstance(node, ast.FunctionDef) and _is_def_of(node, code):
            return node, _text_of(node, text)
        if isinstance(node, ast.Lambda) and _is_lambda_of(node, code):
            source = ast.get_source_segment(text, node) or ""
            if "\n" in source:
                source = f"({source})"
            return node, source
    raise CannotSave(f"Python cannot find the source code of {code.co_name}")


def _is_def_of(node: ast.FunctionDef, code: CodeType) -> bool:
    return node.name == code.co_name and first_line(node) == code.co_firstlineno


def _is_lambda_of(node: ast.Lambda, code: CodeType) -> bool:
    if code.co_name != "<lambda>" or node.lineno != code.co_firstlineno:
        return False
    # One line may hold several lambdas, so look at where the instructions come from.
    body_start = (node.body.lineno, node.body.col_offset)
    body_end = (node.body.end_lineno, node.body.end_col_offset)
    for line, end_line, column, end_column in code.co_positions():
        if not line or not end_line or column is None or not end_column:
            continue  # This instruction has no place in the text.
        if body_start <= (line, column) and (end_line, end_column) <= body_end:
            return True
    return False


def _last_statement_defining(
    name: str, namespace: Namespace, function: FunctionType | None
) -> str | None:
    """Return the source of the latest statement that defines `name` and nothing else."""
    for text in _texts_to_search(namespace, function):
        if name not in text:
            continue
        for node in reversed(_parse(text).body):
            if isinstance(node, ast.FunctionDef | ast.ClassDef) and node.name == name:
                return _text_of(node, text)
            if isinstance(node, ast.Assign | ast.AnnAssign):
                source = ast.get_source_segment(text, node) or ""
                if names_in(source).defined == {name}:
                    return source
    return None


def _texts_to_search(namespace: Namespace, function: FunctionType | None) -> list[str]:
    """Return the cells that were run, latest first, and then the files that the names come from."""
    texts: list[str] = []
    cells = namespace.get("_ih")  # IPython's history of inputs
    if isinstance(cells, list):
        texts += reversed(cells)
    filename = namespace.get("__file__")
    if isinstance(filename, str):
        texts.append(_text_of_file(filename))
    if function:
        texts.append(_text_of_file(function.__code__.co_filename))
    return texts


def _text_of_file(filename: str) -> str:
    """Return the text of a file, or of a notebook's cell."""
    return "".join(linecache.getlines(filename))


def _parse(text: str) -> ast.Module:
    try:
        return ast.parse(text)
    except (SyntaxError, ValueError):  # a cell that failed
        return ast.Module([], [])


def _text_of(node: ast.stmt, text: str) -> str:
    """Return a definition's lines with their comments, moved to the left margin."""
    lines = text.split("\n")[first_line(node) - 1 : node.end_lineno]
    margin = lines[0][: node.col_offset]
    return "\n".join(line.removeprefix(margin) for line in lines)
