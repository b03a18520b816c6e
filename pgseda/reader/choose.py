"""Rank the blocks of numbers, and choose the one that the user means or list them all."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import permutations
from numbers import Integral

import numpy as np
from numpy.typing import NDArray

from pgseda._checks import MAX_JOBS, suggestion
from pgseda.flowshop import FlowShop
from pgseda.reader.cells import is_number
from pgseda.reader.table import Block, Candidate, Ledger, Row, Sheet, ShopTable
from pgseda.reader.words import heads_labels, is_extra, key_columns, kind, vote

# How much a block looks like processing times. A stray is a single row or column.
OTHER_DATA, STRAY, MATRIX, LABELLED, SIZED = range(5)
_LISTED = 120
# "instance car1", perhaps with a remark such as "(opt 4534)"; or a numbered name and a colon.
_INSTANCE = re.compile(
    r"(?i)\W*+(?:instance|name|problem)[\s:=#]++(\S+?)(?:[,:;]\s.*|\s*\(.*|:|\s\W*)?"
)
_NUMBERED_NAME = re.compile(r"\W*+((?=\S*\d)[^\W\d]\S+):")

Choice = tuple[Candidate, list[Candidate], bool]
Build = Callable[[Candidate, str], tuple[FlowShop, list[str]]]


def table_candidate(
    sheet: Sheet,
    block: Block,
    headings: list[str],
    rows: list[Row],
    read: Callable[[Ledger], ShopTable],
) -> Candidate:
    """Rank a table by its labels alone, so that a bad cell cannot let another table win."""
    titles = [row.text for row in block.captions[-8:] if row.cells != headings]
    side = [row.label for row in rows[:MAX_JOBS]]
    top, width = _headings_of_times(headings, rows)
    about = _other_data(sheet.name, titles, headings, side, width)
    if about:
        rank = OTHER_DATA
    elif key_columns(headings):  # one operation per row
        rank = LABELLED
    elif width < 2 or len(rows) < 2:
        rank = STRAY
    elif {"jobs", "machines"} <= {vote(top), vote(side), *map(kind, headings[:2])}:
        rank = LABELLED
    else:
        rank = MATRIX
    held = [row for row in block.captions if row.numbers] + block.rows
    return Candidate(sheet, held, instance_name(titles), rank, read, ", ".join(about))


def _headings_of_times(headings: list[str], rows: list[Row]) -> tuple[list[str], int]:
    """Return the headings that may stand over times, and the number of such columns."""
    fullest = max(rows, key=lambda row: row.numbers).cells
    numeric = [at for at, cell in enumerate(fullest) if is_number(cell)]
    if not headings or not numeric:
        return [], len(numeric) or rows[0].numbers
    over = ["".join(headings[at : at + 1]) for at in numeric]
    top = [name for name in over if not heads_labels(name) and not is_extra(name)]
    return top, len(top)


def _other_data(
    sheet_name: str, titles: list[str], headings: list[str], side: list[str], width: int
) -> list[str]:
    """List the words which say that a table holds something else, such as "Due dates"."""
    captions = [title for title in titles if not (kind(title) and title[-1].isdigit())]  # "Job 2"
    about = list(filter(is_extra, [sheet_name, *captions[-1:]]))
    if not width:
        about += filter(None, headings)
    elif all(map(is_extra, side)):
        about += side[:9]
    return about


def instance_name(captions: Iterable[str]) -> str:
    """Find a name such as "instance car1" or "data.001:" above a table, the nearest first."""
    texts = [text[:200] for text in captions][::-1]
    for pattern in (_INSTANCE, _NUMBERED_NAME):
        for text in texts:
            found = pattern.fullmatch(text)
            if found and (pattern is _INSTANCE or not kind(text)):  # "M1:" labels a row
                return found[1]
    return ""


def find_sheet(wanted: str | int, names: list[str]) -> int:
    """Return the index of the sheet that is asked for."""
    index = _find(wanted, names)
    if index is None:
        listed, hint = ", ".join(map(repr, names)), suggestion(str(wanted), names)
        raise ValueError(f"it has no sheet {wanted!r}, only {listed}.{hint}")
    return index


def choose_table(tables: list[Candidate], wanted: str | int | None, build: Build) -> Choice:
    """Return the chosen table, the blocks left over, and whether one of those could be chosen."""
    if wanted is None:
        tables = _without_completion_times(tables)
    best = max(table.rank for table in tables)
    least = best if best == SIZED else min(best, MATRIX)
    choices = [table for table in tables if table.rank >= least]
    favourite, *rivals = [table for table in choices if table.rank == best]
    if wanted is None and not rivals:
        return favourite, [table for table in tables if table is not favourite], len(choices) > 1
    chosen = _pick(choices, wanted, build)
    return chosen, _scraps_of(chosen, tables, choices), False


def _scraps_of(
    chosen: Candidate, tables: list[Candidate], choices: list[Candidate]
) -> list[Candidate]:
    """A block that cannot be chosen belongs to the instance above it."""
    owner, owners, scraps = choices[0], set(choices), []
    for table in tables:
        if table in owners:
            owner = table
        elif owner is chosen:
            scraps.append(table)
    return scraps


def _pick(choices: list[Candidate], wanted: str | int | None, build: Build) -> Candidate:
    names = [table.name or table.sheet.name for table in choices]
    if wanted is not None and (found := _find(wanted, names)) is not None:
        return choices[found]
    by_name = isinstance(wanted, str)
    spellings = {str(wanted).strip().casefold(), instance_name([str(wanted)]).casefold()} - {""}
    lines = []  # Taillard's files do not name their instances, so each must be read to be named
    for index, table in enumerate(choices if by_name else choices[:_LISTED]):
        size = "faulty"
        with suppress(ValueError):
            shop, _ = build(table, table.sheet.name)
            names[index], size = shop.name, f"{shop.jobs}×{shop.machines}"
        if by_name and spellings & {names[index].casefold(), table.name.casefold()}:
            return table
        lines.append(f"{index}: {names[index]} ({size}, {table.place})".replace(":  (", ": ("))
    raise _no_choice(choices, wanted, names, lines)


def _no_choice(
    choices: list[Candidate], wanted: str | int | None, names: list[str], lines: list[str]
) -> ValueError:
    listed = "; ".join(lines[:_LISTED]) + ("; ..." if len(choices) > _LISTED else "")
    problem = f"it holds {len(choices)} instances."
    if wanted is not None:
        problem = f"it has no instance {wanted!r}.{suggestion(str(wanted), names)}"
    cure = "Choose by name or index, with instance= (--instance)"
    if len({table.sheet.name for table in choices}) > 1:
        cure += " or sheet= (--sheet)"
    return ValueError(f"{problem} {cure}: {listed}.")


def _find(wanted: str | int, names: list[str]) -> int | None:
    """Look up a name in any case, then an index, which the command line passes as text."""
    if isinstance(wanted, str):
        word = wanted.strip().casefold()
        folded = [name.strip().casefold() for name in names]
        if word and word in folded:
            return folded.index(word)
        return _find(int(word), names) if re.fullmatch(r"\d{1,9}", word) else None
    is_index = isinstance(wanted, Integral) and not isinstance(wanted, bool)
    return int(wanted) if is_index and 0 <= wanted < len(names) else None


def _without_completion_times(tables: list[Candidate]) -> list[Candidate]:
    """Drop a table that holds the completion times of another, for any order of the jobs."""
    matrices = [table for table in tables if table.rank >= MATRIX]
    if not 1 < len(matrices) < 7:
        return tables
    values = {}
    for table in matrices:
        with suppress(ValueError):
            values[table] = _by_job(table.read(Ledger()))
    pairs = permutations(values, 2)
    derived = {ends for times, ends in pairs if _are_completion_times(values[ends], values[times])}
    return [table for table in tables if table not in derived]


def _by_job(table: ShopTable) -> NDArray[np.float64]:
    values = table.cells.values()
    return values if table.rows == "jobs" else values.T


@np.errstate(all="ignore")
def _are_completion_times(ends: NDArray[np.float64], times: NDArray[np.float64]) -> bool:
    ends = np.pad(ends[np.argsort(ends.sum(axis=1))], ((1, 0), (1, 0)))
    implied = ends[1:, 1:] - np.maximum(ends[:-1, 1:], ends[1:, :-1])
    same = sorted(implied.round(6).tolist()) == sorted(times.round(6).tolist())
    return same and bool(ends.sum() > times.sum())
