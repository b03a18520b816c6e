"""Find the rows and columns that are not a job or a machine: totals, due dates and the like.

A label raises the question, and the numbers or the layout must confirm it. Rows and columns
follow the same rules, so here either is a line.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pgseda.reader import words
from pgseda.reader.cells import is_counting, is_route, is_text
from pgseda.reader.options import named, other, quote, unclear
from pgseda.reader.table import CellGrid, Ledger, ShopTable, halves
from pgseda.reader.words import counts_machines, is_extra, kind, kinds, mentions, stem

Values = NDArray[np.float64]


@dataclass(frozen=True)
class Suspect:
    """A line whose label is a word such as "Total" or "Due date"."""

    name: str
    values: Values
    times: Values  # the lines that have ordinary labels
    among: str  # "jobs" or "machines"
    inner: bool  # it stands between ordinary lines
    others_numbered: bool
    summary_cells: int  # how many cells hold the total, mean or extreme that the label names

    @property
    def filled(self) -> int:
        return int(np.isfinite(self.values).sum())


def why_not_times(line: Suspect, exact: bool) -> str | None:
    """Return the reason to leave a line out, or None if it is a job or a machine."""
    small = _are_small(line.values) and _are_small(line.times)
    needed = line.filled if small else line.filled // 2 + 1
    if _is_summary(line.name) and line.summary_cells >= max(1, needed):
        return "it sums up the others"
    if line.inner and line.among == "jobs":  # other data stand at the edge of a list of jobs
        return None
    if line.filled < np.isfinite(line.times).sum(axis=1).min():
        return "its label is not that of times, and it has empty cells"
    if _is_summary(line.name):
        return None
    if _describes_data(line.name, line.among):
        return "its label describes other data than processing times"
    if line.others_numbered:
        return "its label is not that of times, and the other labels are numbered"
    if small and exact:  # one-digit times are often far apart by chance
        return None
    if is_far(line.values, line.times):
        return "its label is not that of times, and its numbers are far from them"
    return None


def _is_summary(name: str) -> bool:
    return mentions(name, words.SUMMARY) and not mentions(name, words.JOB_DATA | words.SOLUTION)


def _describes_data(name: str, among: str) -> bool:
    """Return True for a label that is not a name: "Cost per hour", or "Weight" among machines."""
    is_phrase = len(words.words(name)) > 1 and among not in kinds(name)
    is_job_data = among == "machines" and mentions(name, words.JOB_DATA)
    return is_phrase or is_job_data or counts_machines(name)


def is_far(line: ArrayLike, times: ArrayLike) -> bool:
    """Return True if the numbers are mostly above all the times, or far below the usual one."""
    own, rest = _sorted_sample(line), _sorted_sample(times)
    if not own.size or not rest.size:
        return False
    middle, usual = own[own.size // 2], rest[rest.size // 2]
    return bool(middle > rest[-1] or min(4 * middle, 3 * own[-1]) <= usual)


def _sorted_sample(values: ArrayLike) -> Values:
    sample = np.ravel(values)[:2000].astype(float)
    return np.sort(sample[np.isfinite(sample)])


def _are_small(values: Values) -> bool:
    """Return True for one-digit numbers, among which a pattern may well come about by chance."""
    return not (values > 9).any()


@np.errstate(all="ignore")
def lines_to_keep(
    cells: CellGrid, names: list[str], axis: str, among: str, ledger: Ledger, exact: bool = False
) -> list[int]:
    """List the rows of `cells` to keep. In the file each is an `axis`, among jobs or machines."""
    suspects = _suspects(names, among)
    plain = sorted(set(range(len(names))) - set(suspects))
    if not suspects:
        return plain
    if not plain:  # there is nothing to compare them with
        return [] if any(_describes_data(name, among) for name in names) else suspects
    kept = plain.copy()
    for at, line in _examine(cells, names, among, suspects, plain):
        reason = why_not_times(line, exact)
        if reason is None:
            kept.append(at)
        elif _is_evident_summary(line):
            ledger.explain(axis, cells.number(axis, at))
        else:
            ledger.reasons[axis, cells.number(axis, at)] = reason
    return sorted(kept)


def _is_evident_summary(line: Suspect) -> bool:
    """Return True for a summary at the edge whose cells are all right. It needs no warning."""
    is_right = _is_summary(line.name) and line.summary_cells == line.filled
    return is_right and not line.inner and not (line.filled and _are_small(line.values))


def _suspects(names: list[str], among: str) -> list[int]:
    seen = Counter(names)
    labels = {name for name in seen if is_text(name) and (is_extra(name) or counts_machines(name))}
    if among == "jobs":  # in a list of operations, a name that repeats is a job
        labels = {name for name in labels if seen[name] == 1 or mentions(name, words.TOTAL)}
    return [at for at, name in enumerate(names) if name in labels]


def _examine(
    cells: CellGrid, names: list[str], among: str, suspects: list[int], plain: list[int]
) -> Iterator[tuple[int, Suspect]]:
    readings = [cells.values(mark) for mark in ".,"]  # a total of 1.234 may mean 1234
    values = readings[0]
    times = values[plain[:200]]
    stems = {stem(names[at]) for at in plain}
    numbered = len(plain) > 1 and len(stems) == 1 and "" not in stems
    for count, (before, at) in enumerate(pairwise([-1, *suspects])):
        groups = [list(range(before + 1, at))]  # a subtotal sums up the lines since the last one
        if min(count, len(suspects) - count) < 9:  # a total is among the first or the last
            groups.append(plain)
        matches = max(_matches(names[at], v[at], v[group]) for v in readings for group in groups)
        inner = plain[0] < at < plain[-1]
        yield at, Suspect(names[at], values[at], times, among, inner, numbered, matches)


def _matches(name: str, line: Values, parts: Values) -> int:
    """Count the cells that hold the summary that the label names, allowing for rounding."""
    slack = 0.0
    if not _is_summary(name):
        return 0
    if mentions(name, words.TOTAL) or not len(parts):
        summary = parts.sum(axis=0)
    elif mentions(name, words.MEAN):
        summary, slack = parts.mean(axis=0), 0.5
    elif "median" in words.words(name):
        summary = np.median(parts, axis=0)
    elif "minimum" in words.words(name):
        summary = parts.min(axis=0)
    else:
        summary = parts.max(axis=0)
    return int(np.isclose(line, summary, 0.002, slack).sum())


def leave_out_by_label(table: ShopTable, axis: str, rows_are: str, ledger: Ledger) -> None:
    """Remove the lines of an exact layout that `why_not_times` gives a reason against."""
    cells, names = table.lines(axis)
    kept = lines_to_keep(cells, names, axis, _among(axis, rows_are), ledger, exact=True)
    if kept:
        table.keep(axis, kept)
    elif axis == "column":
        raise no_times(cells)


def no_times(cells: CellGrid) -> ValueError:
    """Refuse a table in which every column is something else."""
    return unclear(f"the table from row {cells.line[0, 0]} has no column of processing times.")


def _among(axis: str, rows_are: str) -> str:
    return rows_are if axis == "row" else other(rows_are)


def _ends_in_a_name(names: list[str]) -> bool:
    """Return True if the last label, such as "Paint" or "M5", is that of a job or a machine."""
    return bool(names and (kind(names[-1]) or stem(names[-1])))


@np.errstate(all="ignore")
def leave_out_sums(table: ShopTable, ledger: Ledger) -> None:
    """Find totals by arithmetic, whatever the language of their label."""
    for axis in ("column", "row"):
        cells, names = table.lines(axis)
        count, length = cells.text.shape
        if count < 3 or length < 2 or _ends_in_a_name(names) or not _ends_in_sums(cells):
            continue
        last = cells.number(axis, -1)
        few = length == 2 or (not names and count * length < 12)
        if few or _are_small(cells[-1:].values()):  # it may be chance
            fate = "was read as times. If it is a total, delete it"
        else:
            fate = "was left out as a total. If it holds times, give it a numbered label"
            table.keep(axis, list(range(count - 1)))
            ledger.explain(axis, last)
        ledger.warnings.append(f"{axis} {last} is the sum of the others, and {fate}.")


def _ends_in_sums(cells: CellGrid) -> bool:
    for part in (cells[:, :3], cells):  # the first cells rule out most tables
        values = part.values()
        if not np.allclose(values[:-1].sum(axis=0), values[-1], 1e-9, 0):
            return False
    return bool(values[-1].any())


@np.errstate(all="ignore")
def warn_of_outliers(table: ShopTable, rows_are: str, first_is_sure: bool, ledger: Ledger) -> None:
    """Warn of a job or a machine that was kept, although its label or its numbers are unusual."""
    for axis in ("column", "row"):
        cells, names = table.lines(axis)
        among = _among(axis, rows_are)
        odd = _odd_jobs(cells, names) if among == "jobs" else _odd_machines(cells, names)
        if first_is_sure and axis == "column":
            odd.discard(0)
        for at in sorted(odd)[:3]:
            place = named(f"{axis} {cells.number(axis, at)}", "".join(names[at : at + 1]))
            ledger.guesses.append(
                f"{place} was read as a {among.removesuffix('s')}, but is unlike the others. "
                "If it is not one, delete it; a numbered label confirms it."
            )
        if among == "machines" and _are_out_of_order(names):
            ledger.guesses.append(
                f"jobs visit the machines in the file's order, {quote(', '.join(names))}, and not "
                "by their numbers. If that is wrong, put the machines in order."
            )


def _outside_the_series(names: list[str]) -> list[int]:
    """List the one or two labels without a number, if all others are numbered like J1, J2."""
    stems = list(map(stem, names))
    members = max(Counter(filter(None, stems)).values(), default=0)
    if members < max(2, len(names) - 2):
        return []
    return [at for at, common in enumerate(stems) if not common]


def _odd_jobs(cells: CellGrid, names: list[str]) -> set[int]:
    """A job is odd if it is far from a numbered series, or is called "Total" at the edge."""
    odd = {at for at in (0, len(names) - 1) if names and is_extra(names[at])}
    for at in _outside_the_series(names):
        values = cells.values()
        if is_far(values[at], np.delete(values, at, axis=0)):
            odd.add(at)
    return odd


def _odd_machines(cells: CellGrid, names: list[str]) -> set[int]:
    """A machine is odd by its label, or if it is the last and its numbers could be due dates."""
    odd = {at for at in _outside_the_series(names) if not kind(names[at])}
    odd |= {at for at, name in enumerate(names) if _is_odd_name(name)}
    if min(cells.text.shape) > 2 and not _ends_in_a_name(names) and _ends_in_due_dates(cells):
        odd.add(len(cells.text) - 1)
    return odd


def _is_odd_name(name: str) -> bool:
    return not name or mentions(name, words.EXTRA) or words.says_id(name)


def _ends_in_due_dates(cells: CellGrid) -> bool:
    """Return True if each job's last number exceeds all its other times together."""
    values = cells[:, :50].values()
    return bool((values[-1] > values[:-1].sum(axis=0)).all()) and not _are_small(values[-1])


def _are_out_of_order(names: list[str]) -> bool:
    """Return True for a series such as M3, M1, M2."""
    numbers = [re.sub(r"\D", "", name) for name in names]
    return len(set(map(stem, names))) == 1 and is_route(numbers) and not is_counting(numbers)


def warn_of_routes(table: ShopTable, ledger: Ledger) -> None:
    """Warn if one half of the table numbers the machines for each job, as a route does."""
    for part, _ in halves(table.cells.text):
        if min(part.shape) > 1 and all(map(is_route, part)):
            ledger.warnings.append(
                "all numbers were read as times, but half of them could be the jobs' routes. "
                "If they are, delete them; jobs with different routes make a job shop."
            )
            return
