"""Split cells into statements, and work out which statements an answer depends on."""

import ast
import builtins
import re
import symtable
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from IPython.core.inputtransformer2 import TransformerManager

from marking.notebook import Cell, Notebook
from pgseda.exercises.saved_work.statements import changed_in_place

# These magics only time the code after them, or hide its output.
_WRAPPING_MAGIC = re.compile(r"^%%(time|capture|prun)\b.*|(?<![^\s=])%time +", re.MULTILINE)
_RUN_LATER = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)
_UNREADABLE = (SyntaxError, ValueError, RecursionError, MemoryError)


@dataclass(frozen=True, eq=False)
class Statement:
    """One top-level statement, or a whole cell that is not valid Python.

    Attributes
    ----------
    python
        The whole cell, with its magics turned into Python.
    node
        The statement. It is None for a cell that is not valid Python.
    sets
        The global names that it assigns, or whose values it may change.
    reads, reads_later
        The global names that it reads at once, and those that its functions read when called.
    changes
        Those of `sets` whose values it may change in place.
    """

    cell: Cell
    python: str
    node: ast.stmt | None
    sets: frozenset[str]
    reads: frozenset[str] = frozenset()
    reads_later: frozenset[str] = frozenset()
    changes: frozenset[str] = frozenset()

    @property
    def is_magic(self) -> bool:
        """Whether it is one of IPython's magics or shell commands."""
        return "get_ipython" in self.reads

    @property
    def may_set_anything(self) -> bool:
        """Whether it may assign names that its code does not show."""
        return self.is_magic or "*" in self.sets or "exec" in self.reads

    @property
    def optional_packages(self) -> list[str]:
        """The packages that it imports within ``try``, and so can do without an error."""
        packages = []
        for node in ast.walk(self.node) if isinstance(self.node, ast.Try) else []:
            if isinstance(node, ast.Import):
                packages += [each.name for each in node.names]
            elif isinstance(node, ast.ImportFrom) and node.module:
                packages.append(node.module)
        return [package.partition(".")[0] for package in packages]

    @property
    def is_placeholder(self) -> bool:
        """Whether it is still the hand-out's ``name = ...``, or a function that holds ``...``."""
        match self.node:
            case ast.Assign(value=ast.Constant(value=value)):
                return value is ...
            case ast.FunctionDef(body=[ast.Expr(value=ast.Constant(value=value))]):
                return value is ...
        return False


def statements_of(notebook: Notebook) -> list[Statement]:
    """Return the statements of every code cell, in order."""
    with warnings.catch_warnings(action="ignore"):  # such as those on escapes in a student's text
        parsed = [(cell, *_parse(cell)) for cell in notebook.code]
        modules = _imported([node for _, _, nodes in parsed for node in nodes or []])
        statements = []
        for cell, python, nodes in parsed:
            if nodes is None:
                statements.append(Statement(cell, python, None, _seems_to_set(cell.source)))
            else:
                statements += [_statement(cell, python, node, modules) for node in nodes]
    return statements


def needed_for(names: Iterable[str], statements: list[Statement]) -> set[Statement]:
    """Return the statements on which the final values of these names may depend."""
    end = len(statements)
    known = set(dir(builtins)).union(*(statement.sets for statement in statements))
    wanted = [(name, end) for name in names]
    needed: set[Statement] = set()
    while wanted:
        name, before = wanted.pop()
        for index, statement in enumerate(statements[:before]):
            may_set = name in statement.sets or (statement.may_set_anything and name not in known)
            if may_set and statement not in needed:
                needed.add(statement)
                wanted += [(each, index) for each in statement.reads - {"get_ipython"}]
                wanted += [(each, end) for each in statement.reads_later]
    return needed


def to_run(answers: Iterable[str], statements: list[Statement]) -> list[Statement]:
    """Leave out the experiment, whatever builds on it, and the calls of the public tests."""
    needed = needed_for(answers, statements)
    chosen = []
    defined: set[str] = set()
    left_out: set[str] = set()
    for statement in statements:
        uses_experiment = (statement.reads | statement.reads_later) & (left_out - defined)
        if statement not in needed and (statement.cell.experiment or uses_experiment):
            left_out |= statement.sets
        elif statement.is_placeholder and statement.sets <= defined:
            continue  # It would wipe out an answer that was written in an earlier cell.
        elif not _calls_public_test(statement):
            chosen.append(statement)
            defined |= statement.sets
    return chosen


def typed_numbers(statements: list[Statement]) -> dict[str, object]:
    """Return the last constant that is assigned to each name."""
    numbers: dict[str, object] = {}
    for statement in statements:
        match statement.node:
            case ast.Assign(targets=[ast.Name(id=name)], value=ast.Constant(value=value)):
                numbers[name] = value
    return numbers


def functions_text(answers: Iterable[str], statements: list[Statement]) -> str:
    """Return the answers' functions without comments or layout, to notice plain copies."""
    needed = needed_for(answers, statements)
    nodes = [each.node for each in statements if each in needed and not each.is_placeholder]
    return " ".join(ast.dump(node) for node in nodes if isinstance(node, ast.FunctionDef))


def _calls_public_test(statement: Statement) -> bool:
    match statement.node:
        case ast.Expr(value=ast.Call(func=ast.Name(id="public_test"))):
            return True
    return False


def _parse(cell: Cell) -> tuple[str, list[ast.stmt] | None]:
    """Return a cell as Python, and its statements, which are None if it is not valid."""
    python = cell.source
    try:
        if not _is_python(python):
            python = TransformerManager().transform_cell(_WRAPPING_MAGIC.sub("", python))
        return python, list(_one_import_each(ast.parse(python).body))
    except _UNREADABLE:
        return python, None


def _imported(statements: list[ast.stmt]) -> set[str]:
    nodes = [node for statement in statements for node in ast.walk(statement)]
    aliases = [node for node in nodes if isinstance(node, ast.alias)]
    return {(alias.asname or alias.name).partition(".")[0] for alias in aliases}


def _is_python(source: str) -> bool:
    try:
        ast.parse(source)
    except SyntaxError:
        return False
    return True


def _seems_to_set(source: str) -> frozenset[str]:
    """Guess the names that a cell assigns, where Python cannot tell."""
    defined = re.findall(r"\b(?:def|class|import|as) +(\w+)", source)
    assigned = re.findall(r"^[\w, ]+(?==)", source, re.MULTILINE)
    return frozenset(defined + re.findall(r"\w+", " ".join(assigned)))


def _one_import_each(nodes: list[ast.stmt]) -> Iterator[ast.stmt]:
    """Split ``import a, b``, so that a missing package does not take the other with it."""
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (ast.copy_location(ast.Import([name]), node) for name in node.names)
        else:
            yield node


def _statement(cell: Cell, python: str, node: ast.stmt, modules: set[str]) -> Statement:
    if isinstance(node, ast.ImportFrom):  # symtable does not list a star
        names = frozenset(name.asname or name.name for name in node.names)
        return Statement(cell, python, node, names)
    try:
        table = symtable.symtable(ast.unparse(node), "<cell>", "exec")
    except _UNREADABLE:  # It will fail when it runs.
        return Statement(cell, python, node, _seems_to_set(cell.source))
    symbols = table.get_symbols()
    inner = list(_inner_globals(table))
    sets = {each.get_name() for each in symbols + inner if each.is_assigned() or each.is_imported()}
    reads = {each.get_name() for each in symbols if each.is_referenced()}
    reads_later = {each.get_name() for each in inner}
    if not any(isinstance(part, _RUN_LATER) for part in ast.walk(node)):  # only comprehensions
        reads |= reads_later
        reads_later = set()
    if isinstance(node, ast.AugAssign):
        reads |= sets
    changes: set[str] = set()
    if not isinstance(node, ast.FunctionDef | ast.ClassDef):
        changes = set(changed_in_place(node)) - modules  # `np.save(...)` does not change `np`
    return Statement(
        cell,
        python,
        node,
        sets=frozenset(sets | changes),
        reads=frozenset(reads),
        reads_later=frozenset(reads_later),
        changes=frozenset(changes),
    )


def _inner_globals(table: symtable.SymbolTable) -> Iterator[symtable.Symbol]:
    for child in table.get_children():
        yield from (symbol for symbol in child.get_symbols() if symbol.is_global())
        yield from _inner_globals(child)
