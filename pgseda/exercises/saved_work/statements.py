"""Read top-level Python statements, and rename what they define, without running them."""

import ast
import re
import symtable
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple


class Names(NamedTuple):
    """The global names that a statement defines, and those that it uses."""

    defined: set[str]
    used: set[str]


class Statement(NamedTuple):
    """A top-level statement, which is ``lines[start:end]`` of its file."""

    node: ast.stmt
    start: int
    end: int
    text: str
    defines: set[str]
    uses: set[str]

    @property
    def is_import(self) -> bool:
        """Whether it is an ``import``, of either form."""
        return isinstance(self.node, ast.Import | ast.ImportFrom)

    @property
    def imports_from_future(self) -> bool:
        """Whether it is a ``from __future__ import``, which must come first in a file."""
        return isinstance(self.node, ast.ImportFrom) and self.node.module == "__future__"

    @property
    def imports_everything(self) -> bool:
        """Whether it is an ``import *``, which may define any name."""
        return isinstance(self.node, ast.ImportFrom) and self.node.names[0].name == "*"


@lru_cache(maxsize=4)  # One edit asks many questions about the same text.
def statements_in(text: str) -> tuple[Statement, ...]:
    """Return the top-level statements of a file."""
    lines = text.split("\n")
    statements = []
    for node in ast.parse(text).body:
        start = first_line(node) - 1
        end = node.end_lineno or node.lineno
        source = "\n".join(lines[start:end])
        names = names_in(ast.unparse(node))
        statements.append(Statement(node, start, end, source, names.defined, names.used))
    return tuple(statements)


def names_in(source: str) -> Names:
    """Return the global names of a statement."""
    tree = _ComprehensionsAsGenerators().visit(ast.parse(source))
    top = symtable.symtable(ast.unparse(tree), "<statement>", "exec")
    defined = set()
    used = set()
    for symbol in top.get_symbols():
        if symbol.is_assigned() or symbol.is_imported():
            defined.add(symbol.get_name())
        if symbol.is_referenced():
            used.add(symbol.get_name())
    inner_scopes = top.get_children()
    while inner_scopes:
        scope = inner_scopes.pop()
        used.update(symbol.get_name() for symbol in scope.get_symbols() if symbol.is_global())
        inner_scopes += scope.get_children()
    used.discard("__conditional_annotations__")  # Python's own, since 3.14
    return Names(defined, used)


class _ComprehensionsAsGenerators(ast.NodeTransformer):
    """Since Python 3.12, `symtable` lists a comprehension's variables with the names around it."""

    def visit(self, node: ast.AST) -> ast.AST:
        self.generic_visit(node)
        match node:
            case ast.ListComp(element, loops) | ast.SetComp(element, loops):
                return ast.GeneratorExp(element, loops)
            case ast.DictComp(key, value, loops):
                return ast.GeneratorExp(ast.Tuple([key, value], ast.Load()), loops)
        return node


def changed_in_place(statement: ast.stmt) -> Iterator[str]:
    """Find the `x` of ``x[i] = 1``, ``x.size = 1``, ``x += 1`` and ``x.append(1)``."""
    for node in ast.walk(statement):
        match node:
            case (
                ast.Subscript(ctx=ast.Store(), value=changed)
                | ast.Attribute(ctx=ast.Store(), value=changed)
                | ast.AugAssign(target=changed)
                | ast.Expr(value=ast.Call(func=ast.Attribute(value=changed)))
            ):
                while isinstance(changed, ast.Subscript | ast.Attribute):
                    changed = changed.value
                if isinstance(changed, ast.Name):
                    yield changed.id


def first_line(node: ast.stmt) -> int:
    """Return the line on which a statement starts, counting its decorators."""
    decorators = getattr(node, "decorator_list", [])
    return min(part.lineno for part in [node, *decorators])


def same_code(first: str, second: str) -> bool:
    """Say whether two statements differ only in comments and layout."""
    return ast.dump(ast.parse(first)) == ast.dump(ast.parse(second))


def renamed(source: str, new_names: Mapping[str, str]) -> str:
    """Rename the global names of one statement, keeping its comments and layout."""
    defined, used = names_in(source)
    new_names = {old: new for old, new in new_names.items() if old in defined | used}
    if not new_names:
        return source
    statement = ast.parse(source).body[0]
    if isinstance(statement, ast.Import | ast.ImportFrom):
        for alias in statement.names:
            bound_name = alias.asname or alias.name
            alias.asname = new_names.get(bound_name, alias.asname)
        return ast.unparse(statement)

    lines = source.encode().split(b"\n")  # A node's column counts bytes.
    edits = set()
    for node in ast.walk(statement):
        if not isinstance(node, ast.stmt | ast.expr | ast.arg):
            continue
        row = node.lineno - 1
        for name in new_names.keys() & _names_written_in(node):
            whole_word = re.compile(rb"(?<!\w)" + re.escape(name.encode()) + rb"(?!\w)")
            found = whole_word.search(lines[row], node.col_offset)
            if found:
                edits.add((row, found.start(), found.end(), new_names[name]))
    # From the end, so that no edit moves the place of another.
    for row, start, end, new_name in sorted(edits, reverse=True):
        lines[row] = lines[row][:start] + new_name.encode() + lines[row][end:]
    return b"\n".join(lines).decode()


def _names_written_in(node: ast.AST) -> list[str]:
    match node:
        case ast.Name(name) | ast.arg(name) | ast.FunctionDef(name) | ast.ClassDef(name):
            return [name]
        case ast.Global(names):
            return names
    return []
