"""Tell a column of ids from a column of times."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from pgseda.reader import words
from pgseda.reader.cells import is_counting, is_route, whole
from pgseda.reader.extras import no_times
from pgseda.reader.options import named, option, other
from pgseda.reader.table import CellGrid, Guess, Ledger, ShopTable
from pgseda.reader.words import alike, heads_labels, kind, mentions

IDS, TIMES = Guess(True, sure=True), Guess(False, sure=True)
PERHAPS_IDS, PERHAPS_TIMES = Guess(True, sure=False), Guess(False, sure=False)


@dataclass
class Column:
    """Column `at` of a table, whose columns of numbers are `numeric`."""

    table: CellGrid
    headings: list[str]
    at: int
    numeric: list[int]

    @property
    def heading(self) -> str:
        return self.headings[self.at]

    @property
    def later_headings(self) -> list[str]:
        return self.headings[self.at + 1 : self.numeric[-1] + 1]

    @property
    def place(self) -> str:
        return named(f"column {self.table.column[0, self.at]}", self.heading)

    @cached_property
    def cells(self) -> list[str]:
        return list(self.table.text[:, self.at])

    @cached_property
    def wholes(self) -> list[int]:
        return [value for value in map(whole, self.cells) if value is not None]

    @property
    def distinct(self) -> bool:
        return len(set(self.wholes)) == len(self.cells) > 1

    @property
    def headed_like_times(self) -> bool:
        """Whether the heading is a name such as "Saw", or one of a series with the next."""
        neighbour = "".join(self.later_headings[:1])
        return bool(kind(self.heading)) or alike(self.heading, neighbour)

    @property
    def before_numbered(self) -> bool:
        """Whether the next two headings are of one numbered series, such as M1 and M2."""
        series = self.later_headings[:2]
        return len(series) == 2 and words.same_series(*series)

    @cached_property
    def looks_like_ids(self) -> bool:
        """Whether it holds distinct whole numbers that count, start with 0, or dwarf the rest."""
        if len(set(self.wholes)) < max(2, len(self.cells) - 1):  # one typing error is allowed
            return False
        padded = all(re.fullmatch(r"0\d+", cell) for cell in self.cells)
        return padded or self._counts() or self._dwarfs_the_rest()

    def _counts(self) -> bool:
        if len(self.wholes) < 3:
            return False
        steps = [after - before for before, after in pairwise(self.wholes)]
        return is_counting(self.cells) or steps.count(1) >= max(3, 0.75 * len(steps))

    def _dwarfs_the_rest(self) -> bool:
        return len(self.cells) > 2 and self.exceeds_the_rest(factor=5)

    def exceeds_the_rest(self, factor: int) -> bool:
        """Return True for distinct numbers from 100 on, each `factor` times any other or more."""
        if not self.distinct or min(self.wholes) < 100:
            return False
        others = [at for at in self.numeric[:51] if at != self.at]
        return not (factor * self.table[:50, others].values() > min(self.wholes)).any()

    @property
    def is_small(self) -> bool:
        return max(self.wholes, default=0) < 10

    @property
    def evidently_ids(self) -> bool:
        """Whether it looks like ids, and is more than three small times that count by chance."""
        return self.looks_like_ids and (len(self.cells) > 3 or not self.is_small)

    @property
    def before_times(self) -> bool:
        return self.at < max(self.numeric, default=0)


def leave_out_ids(table: ShopTable, rows_are: str, ids: bool | None, ledger: Ledger) -> None:
    """Remove further columns of ids from a table whose first column already names the rows."""
    top = table.top or []
    kept: list[int] = []
    numeric = list(range(len(top)))
    is_numbered = all(map(str.isdecimal, table.side or []))  # then `ids` speaks of those numbers
    for at in numeric:
        column = Column(table.cells, top, at, numeric)
        guess = _guess_second_ids(column, rows_are, after_times=bool(kept))
        if at == 0 and not is_numbered:
            is_id = settle_first(column, guess, ids, labelled=True, ledger=ledger)
        else:
            is_id = settle_later(column, guess, ledger)
        if is_id:
            ledger.explain("column", table.cells.column[0, at])
        else:
            kept.append(at)
    if not kept:
        raise no_times(table.cells)
    table.keep("column", kept)


def _guess_second_ids(column: Column, rows_are: str, after_times: bool) -> Guess:
    """Judge a column of numbers in a table whose rows are already named, under a corner."""
    heading = column.heading
    if len(column.numeric) == 1:
        return TIMES
    if not heads_labels(heading):
        if not after_times and _numbers_the_rows(column):
            return PERHAPS_IDS
        in_doubt = not after_times and not column.headed_like_times and column.looks_like_ids
        return Guess(False, sure=not in_doubt)
    if words.says_id(heading):
        return Guess(column.distinct or not column.is_small, sure=column.evidently_ids)
    if kind(heading) == other(rows_are):  # "Stage", among the machines
        return TIMES
    return _guess_by_place(column, after_times)


def _numbers_the_rows(column: Column) -> bool:
    """Return True for 1, 2, 3, 4 under a heading that stands apart from M1, M2 and the rest."""
    stands_apart = column.before_numbered and not column.headed_like_times
    return stands_apart and column.evidently_ids and is_counting(column.cells)


def _guess_by_place(column: Column, after_times: bool) -> Guess:
    """Judge a heading such as "Code" or "Part", which may head ids or name a machine."""
    is_code = mentions(column.heading, words.CODE)
    if column.evidently_ids:
        return Guess(True, sure=is_code and not column.is_small)
    if column.exceeds_the_rest(factor=1):
        return PERHAPS_IDS
    if column.before_numbered and column.distinct and not (after_times or column.is_small):
        return PERHAPS_IDS
    if after_times and column.before_times:  # ids do not stand between two machines
        return TIMES
    if is_code and after_times:
        return Guess(False, sure=not is_route(column.cells))
    return Guess(False, sure=not column.distinct)


def settle_first(
    column: Column, guess: Guess, ids: bool | None, labelled: bool, ledger: Ledger
) -> bool:
    """Decide on the first column of numbers, of which the option `ids` speaks."""
    if ids is None:
        if not guess.sure:
            loses = guess.answer and not is_route(column.cells)
            ledger.assume(column.place, "ids", guess.answer, "ids", loses)
        return guess.answer
    return bool(ids) and _follow_ids(column, guess, labelled, ledger)


def _follow_ids(column: Column, guess: Guess, labelled: bool, ledger: Ledger) -> bool:
    """Follow ids=True. The rows' names satisfy it, unless the column may well hold ids too."""
    flag = option("ids", True)
    if labelled and guess == TIMES and (column.heading or not column.distinct):
        ledger.warnings.append(
            f"took {flag} to mean the names of the rows, and kept {column.place} as times. "
            "If it holds ids too, head it 'ID'."
        )
        return False
    may_be_a_machine = labelled and column.heading and not heads_labels(column.heading)
    is_unlike_ids = labelled or column.headed_like_times or not column.distinct
    if may_be_a_machine or (guess == TIMES and is_unlike_ids):
        ledger.warnings.append(
            f"{column.place} may hold times, but was read as ids for {flag}. "
            "The heading 'ID' confirms it."
        )
    return True


def settle_later(column: Column, guess: Guess, ledger: Ledger) -> bool:
    """Decide on a column that no option speaks of. Only its heading can settle a doubt."""
    if guess == PERHAPS_IDS:
        ledger.warnings.append(
            f"assumed that {column.place} holds ids, and left it out. "
            "If it holds times, give it a numbered label."
        )
    elif guess == PERHAPS_TIMES:
        ledger.guesses.append(
            f"assumed that {column.place} holds times. If it holds ids, delete it; "
            "a numbered label confirms it."
        )
    return guess.answer
