"""What the stages hand to each other: rows, sheets, blocks, tables and the ledger."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pgseda._checks import MAX_JOBS
from pgseda.reader.cells import measure
from pgseda.reader.options import TOO_LARGE, option, unclear

Texts = NDArray[np.object_]


class Guess(NamedTuple):
    """The answer to a question such as "is this the header?", and whether the file shows it."""

    answer: bool
    sure: bool


class Row(NamedTuple):
    """A row that is not empty. `numbers` counts its numbers, and is 0 for a line of prose."""

    line: int
    cells: list[str]
    numbers: int
    after_gap: bool = False
    comment: bool = False

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.cells))

    @property
    def label(self) -> str:
        return next(filter(None, self.cells))

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")


@dataclass(frozen=True)
class Sheet:
    """A text file, a worksheet, or the part of one that starts `left` columns in."""

    rows: list[Row]
    name: str = ""
    spaced: bool = False  # split at white space, so a missing cell leaves no hole
    decimal_point: bool = False  # 1.234 cannot mean 1234
    left: int = 0


@dataclass
class Block:
    """Rows of numbers, the words above and below them, and rows among them with only a label."""

    captions: list[Row]
    rows: list[Row]
    bare: list[Row] = field(default_factory=list)
    below: list[Row] = field(default_factory=list)
    width: int = 0  # how many times a size line promises in each row


@dataclass(frozen=True)
class CellGrid:
    """A rectangle of cells, with the row and column of each in the file, counted from 1."""

    text: Texts
    line: NDArray[np.int_]
    column: NDArray[np.int_]

    def __getitem__(self, key: Any) -> "CellGrid":
        return CellGrid(self.text[key], self.line[key], self.column[key])

    def reshape(self, *shape: int) -> "CellGrid":
        line, column = self.line.reshape(shape), self.column.reshape(shape)
        return CellGrid(self.text.reshape(shape), line, column)

    def transpose(self) -> "CellGrid":
        return CellGrid(self.text.T, self.line.T, self.column.T)

    def number(self, axis: str, at: int) -> int:
        return int((self.line if axis == "row" else self.column)[at, 0])

    def place(self, row: int, column: int) -> str:
        return f"row {self.line[row, column]}, column {self.column[row, column]}"

    def values(self, decimal: str = ".") -> NDArray[np.float64]:
        """Return the cells as numbers, with NaN for the others."""
        cells = self.text.ravel().tolist()
        value = {cell: measure(cell, decimal)[0] for cell in set(cells)}
        return np.array([value[cell] for cell in cells], dtype=float).reshape(self.text.shape)


@dataclass
class ShopTable:
    """The cells that hold times, with their labels, as the file arranges them."""

    cells: CellGrid
    side: list[str] | None = None
    top: list[str] | None = None
    rows: str = "jobs"
    settled: bool = False  # the file shows what the rows are
    stream: bool = False  # the file shows no rows, so the other reading has another shape
    lists_operations: bool = False  # the file's rows are neither jobs nor machines

    def lines(self, axis: str) -> tuple[CellGrid, list[str]]:
        """Return the rows, or the columns turned into rows, with their labels."""
        if axis == "row":
            return self.cells, self.side or []
        return self.cells.transpose(), self.top or []

    def keep(self, axis: str, kept: list[int]) -> None:
        """Keep only these rows or columns."""
        cells, labels = self.lines(axis)
        if len(kept) == len(cells.text):
            return
        names = [labels[at] for at in kept] if labels else None
        if axis == "row":
            self.cells, self.side = cells[kept], names
        else:
            self.cells, self.top = cells[kept].transpose(), names


@dataclass
class Ledger:
    """What reading a table has explained besides its times. `account` reports all the rest."""

    explained: dict[str, set[int]] = field(default_factory=lambda: {"row": set(), "column": set()})
    headings: list[str] = field(default_factory=list)
    reasons: dict[tuple[str, int], str] = field(default_factory=dict)  # for lines left out
    warnings: list[str] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)  # warnings that a known matrix disproves

    def explain(self, axis: str, *numbers: int) -> None:
        """Record that these rows or columns of the file hold labels, a size, totals or the like."""
        self.explained[axis].update(map(int, numbers))

    def assume(self, subject: str, name: str, value: bool, holds: str, loses: bool) -> None:
        """Warn of a guess that the option `name` settles. `loses` says that it may drop data."""
        taken, otherwise = (holds, "times") if value else ("times", holds)
        (self.warnings if loses else self.guesses).append(
            f"assumed that {subject} holds {taken}. If it holds {otherwise}, pass "
            f"{option(name, not value)}; {name}={value} confirms it."
        )


@dataclass(frozen=True, eq=False)
class Candidate:
    """A block that may be the instance. Each row of numbers in a file is in exactly one."""

    sheet: Sheet
    rows: list[Row]
    name: str
    rank: int
    read: Callable[[Ledger], ShopTable]
    about: str = ""  # the size line, or the words that say what the numbers are

    @property
    def place(self) -> str:
        first, last = self.rows[0].line, self.rows[-1].line
        place = f"rows {first} to {last}" if last > first else f"row {first}"
        if self.sheet.left:
            place += f" from column {self.sheet.left + 1}"
        return f"{place} of sheet {self.sheet.name!r}" if self.sheet.name else place


def grid(rows: Sequence[Row], left: int = 0, least_width: int = 0) -> CellGrid:
    """Lay rows out in a rectangle, and fill short rows with empty cells."""
    widest = max(rows, key=lambda row: len(row.cells))
    width = max(len(widest.cells), least_width)
    if width > 3 * MAX_JOBS:
        raise ValueError(f"the table from row {rows[0].line} has {width:,} columns; {TOO_LARGE}")
    if width * len(rows) > 1000 + 4 * (least_width + sum(len(row.cells) for row in rows)):
        raise unclear(f"the rows from row {rows[0].line} on differ widely in length.")
    text = np.array([row.cells + [""] * (width - len(row.cells)) for row in rows], dtype=object)
    lines = np.array([[row.line] for row in rows])
    return CellGrid(text, *np.broadcast_arrays(lines, np.arange(width) + left + 1))


def halves(cells: Texts) -> Iterator[tuple[Texts, Texts]]:
    """Yield each half of a table that could be routes, and the other, which would be times."""
    height, width = (size // 2 for size in cells.shape)
    for first, second in (
        (cells[:height], cells[height:]),
        (cells[:, :width], cells[:, width:]),
        (cells[:, ::2], cells[:, 1::2]),
    ):
        if first.size > 8 and first.shape == second.shape:  # fewer cells may count by chance
            yield first, second
            yield second, first
