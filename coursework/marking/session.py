"""Run a notebook's cells in this process, and keep what the names held after each cell.

Each statement runs by itself, so a failure loses nothing but what that statement would have done.
"""

import __future__

import ast
import asyncio
import builtins
import inspect
import linecache
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from marking.notebook import Cell
from marking.statements import Statement

Names = dict[str, object]

# Errors that say more about the computer than about the code. EOFError comes from `input`.
_FROM_THE_COMPUTER = (ImportError, OSError, EOFError, MemoryError)


@dataclass(frozen=True)
class Failure:
    """A statement that raised an error."""

    statement: Statement
    error: BaseException

    @property
    def text(self) -> str:
        """The error on one line."""
        return " ".join(f"{type(self.error).__name__}: {self.error}".split())[:200]

    @property
    def is_students_fault(self) -> bool:
        """Whether it surely fails on the student's computer too."""
        cell = self.statement.cell
        if cell.saved_error is not None:
            if cell.saved_error.text.split() == self.text.split():
                return True
        elif cell.was_run:
            return False
        return not (self.statement.is_magic or isinstance(self.error, _FROM_THE_COMPUTER))


class _Shell(InteractiveShell):
    """An IPython that opens no window and runs no shell command, so ``%pip`` installs nothing."""

    def enable_matplotlib(self, gui: str | None = None) -> tuple[None, str]:
        return None, "agg"

    def system(self, cmd: str) -> None:
        raise OSError("marking runs no shell commands")

    def getoutput(self, cmd: str, split: bool = True, depth: int = 0) -> None:
        self.system(cmd)


class Session:
    """One run of a notebook.

    Attributes
    ----------
    names
        The notebook's global names, which its functions read.
    states
        Each cell that ran, with a copy of `names` as it left them.
    """

    def __init__(self) -> None:
        shell = _Shell.instance(config=Config({"HistoryManager": {"enabled": False}}))
        self._flags = ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
        self.names: Names = shell.user_ns
        self.states: list[tuple[Cell, Names]] = []
        self.failures: list[Failure] = []

    def run(self, statements: list[Statement], progress: Path) -> None:
        """Run the statements. `progress` names the running cell, in case it ends the process."""
        built_in = vars(builtins)
        originals = built_in.copy()
        for cell, group in groupby(statements, lambda statement: statement.cell):
            progress.write_text(cell.label, encoding="utf-8")
            for statement in group:
                try:
                    self._execute(statement)
                except BaseException as error:  # `sys.exit` does not end a notebook either
                    self.failures.append(Failure(statement, error))
            built_in.update(originals)
            self.states.append((cell, self.names.copy()))

    def restore(self, names: Names) -> None:
        """Make the notebook's functions see these names."""
        self.names.clear()
        self.names.update(names)

    def answers_given(self, answers: tuple[str, ...]) -> Names:
        """Return the student's last answers. The experiment may reuse their names."""
        given: Names = {}
        before: Names = {}
        for cell, names in self.states:
            for name in answers:
                is_new = name in names and names[name] is not before.get(name)
                if is_new and not cell.experiment:
                    given[name] = names[name]
            before = names
        return given

    def _execute(self, statement: Statement) -> None:
        file = f"<cell {statement.cell.number}>"
        lines = statement.python.splitlines(keepends=True)
        linecache.cache[file] = (len(statement.python), None, lines, file)  # for the feedback
        if statement.node is None:
            code = compile(statement.python, file, "exec")
        else:
            code = compile(ast.Module([statement.node], []), file, "exec", self._flags)
            self._flags |= code.co_flags & __future__.annotations.compiler_flag
        outcome = eval(code, self.names)
        if inspect.iscoroutine(outcome):
            asyncio.run(outcome)
