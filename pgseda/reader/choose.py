"""Choose the sheet and the table that the user means, or list those to choose from."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import permutations
from numbers import Integral

import numpy as np

from pgseda._checks import suggestion
from pgseda.flowshop import FlowShop
from pgseda.reader.table import Candidate, Ledger, Sheet

# How much a block looks like processing times. A stray is a single row or column.
OTHER_DATA, STRAY, MATRIX, LABELLED, SIZED = range(5)
_LISTED = 120

Choice = tuple[Candidate, list[Candidate], bool]
Build = Callable[[Candidate, str], tuple[FlowShop, list[str]]]


def choose_sheets(sheets: list[Sheet], wanted: str | int | None) -> list[Sheet]:
    """Return the sheet that is asked for, or else all that a spreadsheet shows."""
    if wanted is None:
        return [sheet for sheet in sheets if sheet.rows and not sheet.hidden] or sheets
    names = [sheet.name for sheet in sheets]
    if names == [""]:
        raise ValueError("it is a text file and has no sheets. Leave sheet= (--sheet) out.")
    if (index := _find(wanted, names)) is None:
        listed, hint = ", ".join(map(repr, names)), suggestion(str(wanted), names)
        raise ValueError(f"it has no sheet {wanted!r}, only {listed}.{hint}")
    return [sheets[index]]


def choose_table(tables: list[Candidate], wanted: str | int | None, build: Build) -> Choice:
    """Return the chosen table, the blocks left over, and whether one of those could be chosen."""
    if wanted is None:
        tables = _without_completion_times(tables)
    best = max(table.rank for table in tables)
    least = best if best == SIZED else min(best, MATRIX)
    choices = [table for table in tables if table.rank >= least]
    favourites = [table for table in choices if table.rank == best]
    if wanted is None and len(favourites) == 1:
        return favourites[0], [table for table in tables if table.rank < best], len(choices) > 1
    chosen = _pick(choices, wanted, build)
    owner, scraps = choices[0], []  # a scrap belongs to the instance above it
    for table in tables:
        owner = table if table.rank >= least else owner
        if owner is chosen and table is not chosen:
            scraps.append(table)
    return chosen, scraps, False


def _pick(choices: list[Candidate], wanted: str | int | None, build: Build) -> Candidate:
    names = [table.name or table.sheet.name for table in choices]
    if wanted is not None and (found := _find(wanted, names)) is not None:
        return choices[found]
    lines = []  # Taillard's files do not name their instances, so each must be read to be named
    for index, table in enumerate(choices if isinstance(wanted, str) else choices[:_LISTED]):
        size = "faulty"
        with suppress(ValueError):
            shop, _ = build(table, table.sheet.name)
            names[index], size = shop.name, f"{shop.jobs}×{shop.machines}"
        if isinstance(wanted, str) and names[index].casefold() == wanted.strip().casefold():
            return table
        lines.append(f"{index}: {names[index]} ({size}, {table.place})".replace(":  (", ": ("))
    listed = "; ".join(lines[:_LISTED]) + ("; ..." if len(choices) > _LISTED else "")
    problem = f"it holds {len(choices)} instances."
    if wanted is not None:
        problem = f"it has no instance {wanted!r}.{suggestion(str(wanted), names)}"
    sheet = " or sheet= (--sheet)" if len({table.sheet.name for table in choices}) > 1 else ""
    cure = f"Choose by name or index, with instance= (--instance){sheet}"
    raise ValueError(f"{problem} {cure}: {listed}.")


def instance_name(captions: Iterable[str]) -> str:
    """Find a name such as "instance car1" in the lines above a table, the nearest first."""
    pattern = r"(?i)\W*+(?:instance|name|problem)[\s:=#]++(\S+)\W*+"
    found = [match[1] for text in captions if (match := re.fullmatch(pattern, text[:200]))]
    return found[-1] if found else ""


def _find(wanted: str | int, names: list[str]) -> int | None:
    """Look up a name in any case, then an index, which the command line passes as text."""
    folded = [name.strip().casefold() for name in names]
    if isinstance(wanted, str):
        word = wanted.strip().casefold()
        if word and word in folded:
            return folded.index(word)
        return _find(int(word), names) if word.isdecimal() and len(word) < 10 else None
    is_index = isinstance(wanted, Integral) and not isinstance(wanted, bool)
    return int(wanted) if is_index and 0 <= wanted < len(names) else None


@np.errstate(all="ignore")
def _without_completion_times(tables: list[Candidate]) -> list[Candidate]:
    """Drop a table that holds the completion times of another, for any order of the jobs."""
    matrices = [table for table in tables if table.rank >= MATRIX]
    values = {}
    for table in matrices if 1 < len(matrices) < 7 else []:
        with suppress(ValueError):
            read = table.read(Ledger())
            values[table] = (read.cells if read.rows == "jobs" else read.cells.transpose()).values()
    derived = set()
    for (_, times), (table, ends) in permutations(values.items(), 2):
        ends = np.pad(ends[np.argsort(ends.sum(axis=1))], ((1, 0), (1, 0)))
        implied = ends[1:, 1:] - np.maximum(ends[:-1, 1:], ends[1:, :-1])
        same = sorted(implied.round(6).tolist()) == sorted(times.round(6).tolist())
        if same and ends.sum() > times.sum():
            derived.add(table)
    return [table for table in tables if table not in derived]
