"""A table on its way from a sheet to a shop."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pgseda._checks import MAX_JOBS
from pgseda.reader.split import TOO_LARGE, Row, Sheet


@dataclass(frozen=True)
class CellGrid:
    """A rectangle of cells, each of which remembers where in the file it stands."""

    text: NDArray[Any]
    line: NDArray[np.int_]
    column: NDArray[np.int_]

    def __getitem__(self, key: Any) -> "CellGrid":
        return CellGrid(self.text[key], self.line[key], self.column[key])

    def reshape(self, rows: int, columns: int) -> "CellGrid":
        """The same cells, in reading order, in another shape."""
        return CellGrid(
            *(part.reshape(rows, columns) for part in (self.text, self.line, self.column))
        )

    def transpose(self) -> "CellGrid":
        """Rows for columns."""
        return CellGrid(self.text.T, self.line.T, self.column.T)

    def place(self, row: int, column: int) -> str:
        """Name a cell as the file's owner sees it, counting from 1."""
        return f"row {self.line[row, column]}, column {self.column[row, column]}"


def grid(rows: Sequence[Row], left: int = 0) -> CellGrid:
    """Lay rows out in a rectangle, with empty cells where they fall short."""
    width = max(len(row.cells) for row in rows)
    if width > 3 * MAX_JOBS:
        raise ValueError(f"the table from row {rows[0].line} has {width:,} columns; {TOO_LARGE}")
    if width * len(rows) > 1000 + 4 * sum(len(row.cells) for row in rows):
        widest = max(rows, key=lambda row: len(row.cells))
        raise ValueError(f"row {widest.line} is far longer than the others. Make them match.")
    text = np.array([row.cells + [""] * (width - len(row.cells)) for row in rows], dtype=object)
    lines = np.array([[row.line] for row in rows])
    return CellGrid(text, *np.broadcast_arrays(lines, np.arange(width) + left + 1))


@dataclass
class ShopTable:
    """The cells that hold times, with their labels, the way round that the file has them."""

    cells: CellGrid
    side: list[str] | None = None
    top: list[str] | None = None
    rows: str = "jobs"
    settled: bool = False  # whether the file shows what the rows are
    stream: bool = False  # the file shows no rows, so the other way round is another shape
    warnings: dict[str, str] = field(default_factory=dict)  # warnings, by what they are about


@dataclass(frozen=True)
class Candidate:
    """A block of numbers that may be the instance. Its faults matter only if it is chosen."""

    sheet: Sheet
    first: int
    last: int
    name: str
    rank: int  # how much it looks like processing times: one of the values below, or more
    read: Callable[[], ShopTable]

    @property
    def place(self) -> str:
        """Where it stands, for a message."""
        rows = (
            f"rows {self.first} to {self.last}" if self.last > self.first else f"row {self.first}"
        )
        column = f" from column {self.sheet.left + 1}" if self.sheet.left else ""
        return rows + column + (f" of sheet {self.sheet.name!r}" if self.sheet.name else "")


OTHER_DATA = 0  # its labels say that it is something else
STRAY = 1  # a single row or column
MATRIX = 2
SIZED = 9
