"""Interpret rows and columns that may not be a job or a machine: totals, due dates and the like.

A label raises the question, and the numbers or the layout must confirm it.
"""

import re
from collections import Counter
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pgseda.reader import words
from pgseda.reader.cells import is_counting, is_route, is_text
from pgseda.reader.options import named, quote
from pgseda.reader.table import CellGrid, Ledger, ShopTable
from pgseda.reader.words import counts_machines, is_extra, kind, mentions, stem


@np.errstate(all="ignore")
def keep_times(cells: CellGrid, names: list[str], axis: str, own: str, ledger: Ledger) -> list[int]:
    """List the rows of `cells` to keep. In the file they are an `axis`, of jobs or machines."""
    machines, seen = own == "machines", Counter(names)
    extra = {name for name in seen if is_text(name) and (is_extra(name) or counts_machines(name))}
    # In a list of operations, a name that repeats is a job.
    extra = {name for name in extra if seen[name] == 1 or machines or mentions(name, words.TOTAL)}
    suspects = [at for at, name in enumerate(names) if name in extra]
    plain = [at for at, name in enumerate(names) if name not in extra]
    if not suspects or not plain:
        return plain
    readings = [cells.values(mark) for mark in ".,"]  # a total of 1.234 may mean 1234
    values, kept = readings[0], plain.copy()
    times = values[plain[:200]]
    numbered = len(plain) > 1 and len({stem(names[at]) or at for at in plain}) == 1
    for count, (before, at) in enumerate(pairwise([-1, *suspects])):
        name, filled, inner = names[at], np.isfinite(values[at]).sum(), plain[0] < at < plain[-1]
        drop = filled < np.isfinite(times).sum(axis=1).min() and (machines or not inner)
        if mentions(name, words.SUMMARY) and not mentions(name, words.JOB_DATA | words.SOLUTION):
            groups = [range(before + 1, at), plain if min(count, len(suspects) - count) < 9 else []]
            matches = max(_matches(name, v[at], v[list(rows)]) for v in readings for rows in groups)
            drop = drop or 2 * matches > filled
            if matches == filled and not inner:
                ledger.explain(axis, cells.number(axis, at))
        elif machines or not inner:
            is_phrase = len(words.words(name)) > 1 and own not in words.kinds(name)
            of_jobs = machines and mentions(name, words.JOB_DATA)
            by_layout = numbered or is_far(values[at], times)
            drop = drop or by_layout or is_phrase or of_jobs or counts_machines(name)
        kept += [] if drop else [at]
    return sorted(kept)


def _matches(name: str, line: NDArray[np.float64], parts: NDArray[np.float64]) -> int:
    """Count the cells that hold the total, or another summary, allowing for rounding."""
    summaries = [parts.sum(axis=0)]
    if len(parts) and not mentions(name, words.TOTAL):
        summaries = [parts.mean(axis=0), *np.quantile(parts, [0, 0.5, 1], axis=0)]
    slack = 0.5 if mentions(name, words.MEAN) else 0
    return int(np.isclose(line, summaries, 0.002, slack).sum(axis=1).max())


def is_far(line: ArrayLike, times: ArrayLike) -> bool:
    """Return True if the numbers are mostly above all the times, or far below the usual one."""
    own, rest = (np.ravel(part)[:2000] for part in (line, times))
    own, rest = (np.sort(part[np.isfinite(part)]) for part in (own, rest))
    if not own.size or not rest.size:
        return False
    middle, usual = own[own.size // 2], rest[rest.size // 2]
    return bool(middle > rest[-1] or min(4 * middle, 3 * own[-1]) <= usual)


@np.errstate(all="ignore")
def drop_sums(table: ShopTable, ledger: Ledger) -> None:
    """Find totals by arithmetic, whatever the language of their label."""
    for axis, names in (("column", table.top), ("row", table.side)):
        cells = table.cells if axis == "row" else table.cells.transpose()
        (height, width), last = cells.text.shape, cells.number(axis, -1)
        if height < 3 or width < 2 or (names and (kind(names[-1]) or stem(names[-1]))):
            continue
        values = cells.values()
        if values[-1].any() and np.allclose(values[:-1].sum(axis=0), values[-1], 1e-9, 0):
            fate = "was read as times. If it is a total, delete it"
            if width > 2 and (names or height * width >= 12):  # else it may be chance
                fate = "was left out as a total. If it holds times, give it a numbered label"
                table.cells = table.cells[:-1] if axis == "row" else table.cells[:, :-1]
                ledger.explain(axis, last)
                del (names or [])[-1:]
            ledger.warnings.append(f"{axis} {last} is the sum of the others, and {fate}.")


@np.errstate(all="ignore")
def warn_of_outliers(table: ShopTable, first_is_sure: bool, ledger: Ledger) -> None:
    """Warn of a job or a machine that was kept, although its label or its numbers are unusual."""
    for axis, names in (("column", table.top or []), ("row", table.side or [])):
        cells = table.cells if axis == "row" else table.cells.transpose()
        machines, values = (axis == "row") == (table.rows == "machines"), cells.values()
        [(series, members)] = Counter(map(stem, names or [""])).most_common(1)
        numbered = bool(series) and members >= max(2, len(names) - 2)
        odd = [at for at, name in enumerate(names) if numbered and not stem(name)]
        if machines:
            odd = [at for at in odd if not kind(names[at])]
            odd += [at for at, name in enumerate(names) if not name or mentions(name, words.EXTRA)]
            if min(values.shape) > 2 and not (names and (kind(names[-1]) or stem(names[-1]))):
                later = (values[-1] > values[:-1].sum(axis=0)).all()  # as due dates would be
                odd += [len(values) - 1] if later else []
        else:
            odd = [at for at in odd if is_far(values[at], np.delete(values, at, axis=0))]
            odd += [at for at in (0, len(names) - 1) if names and is_extra(names[at])]
        for at in sorted({at for at in odd if at or not first_is_sure})[:3]:
            place = named(f"{axis} {cells.number(axis, at)}", names[at] if names else "")
            ledger.guesses.append(
                f"{place} was read as a {'machine' if machines else 'job'}, but is unlike the "
                "others. If it is not one, delete it; a numbered label confirms it."
            )
        numbers = [re.sub(r"\D", "", name) for name in names]
        if machines and members == len(names) and is_route(numbers) and not is_counting(numbers):
            ledger.guesses.append(
                f"jobs visit the machines in the file's order, {quote(', '.join(names))}, and not "
                "by their numbers. If that is wrong, put the machines in order."
            )
