"""Say whether the rows of a table are jobs or machines."""

import re
from collections.abc import Callable

from pgseda._checks import MAX_MACHINES
from pgseda.reader.cells import is_number
from pgseda.reader.options import other
from pgseda.reader.table import Block, Ledger, Row, ShopTable
from pgseda.reader.words import (
    heads_labels,
    is_corner,
    is_extra,
    is_machine_name,
    kind,
    kinds,
    numbered_kind,
    stated_size,
    vote,
)

_ROWS_ARE = re.compile(r"(?i)\b(row|col)(?:umn)?s? ?(?:are|is|=|:|per|for each) ?(\w+)")


def orient(table: ShopTable, corner: str, block: Block) -> None:
    """Follow the best sign. The matter is settled if there is a sure one, and all signs agree."""
    height, width = table.cells.text.shape
    top, side = _names(table.top), _names(table.side)
    if is_corner(corner) and top and side:
        likeliest, sure = _by_corner(corner, top, side)
        signs = [likeliest] if sure else []
    else:
        likeliest = _without_signs(corner, width)
        signs = _by_labels(corner, table)
    signs += _by_captions(table, block)
    table.rows = signs[0] if signs else likeliest
    table.settled = len(set(signs)) == 1 or height == width == 1


def _without_signs(corner: str, width: int) -> str:
    if kinds(corner):
        return kinds(corner)[0]
    return "machines" if width > MAX_MACHINES else "jobs"


def _names(labels: list[str] | None) -> list[str]:
    """Take a sample of the labels, without those such as "Total" if there are others."""
    sample = (labels or [])[:200]
    return [label for label in sample if not is_extra(label)] or sample


def _most(labels: list[str], test: Callable[[str], bool]) -> bool:
    return 2 * sum(map(test, labels)) > len(labels)


def _by_corner(corner: str, top: list[str], side: list[str]) -> tuple[str, bool]:
    """Say what the rows are, and whether that is sure. The corner names the side, as a rule.

    It may name the top, as in the textbook's table. That is sure only if both edges show it.
    """
    named = kinds(corner)[0]
    opposite = other(named)

    def are_numbered(labels: list[str], what: str) -> bool:
        return _most(labels, lambda label: numbered_kind(label, corner) == what)

    def show(labels: list[str], what: str) -> bool:
        return are_numbered(labels, what) or (what == "machines" and _most(labels, is_machine_name))

    if len(kinds(corner)) > 1:  # Job\Machine
        return named, _misplaced_machines(named, top, side) < 0.5
    if are_numbered(side, named):  # Job, over J1 and J2
        return named, True
    if are_numbered(top, named):  # Job, J1, J2
        return opposite, show(side, opposite)
    if _most(top, is_number):  # Job, 1, 2: the corner may name these numbers, so the side must tell
        return (opposite, True) if show(side, opposite) else _by_side(named, side)
    if are_numbered(side, opposite) and opposite not in map(kind, top):  # Job, A, B, over M1 and M2
        return opposite, show(top, named)
    return _by_plain_names(named, top, side)


def _by_side(named: str, side: list[str]) -> tuple[str, bool]:
    """Be sure only if the side agrees with the corner. Any name may be that of a job."""
    rows = (vote(side) or named) if named == "jobs" else named
    return rows, vote(side) == named


def _by_plain_names(named: str, top: list[str], side: list[str]) -> tuple[str, bool]:
    """Doubt the corner if the jobs would be called Saw and Drill, while no machine is.

    Overrule it only if the shape agrees too, as a shop seldom has more machines than jobs.
    """
    misplaced = _misplaced_machines(named, top, side)
    is_lettered = _most(top, lambda label: len(label) == 1)  # the corner may name A, B and C
    if named == "machines":  # "Machine, Saw, Drill" is a common header over jobs
        turned = misplaced >= 0.5 and len(side) >= len(top)
        sure = "machines" in map(kind, side) if is_lettered else misplaced == 0
    else:
        turned = misplaced > 0.5 and len(top) >= len(side)
        sure = misplaced == 0 if is_lettered else misplaced < 0.5
    return other(named) if turned else named, sure


def _misplaced_machines(named: str, top: list[str], side: list[str]) -> float:
    """Return the share of the corner's jobs that are called "Saw" or so, if no machine is."""
    jobs, machines = (side, top) if named == "jobs" else (top, side)
    if "machines" in map(kind, machines):
        return 0
    return sum(map(is_machine_name, jobs)) / len(jobs)


def _by_labels(corner: str, table: ShopTable) -> list[str]:
    """List what the top, the side and the corner say, in a table that has no plain corner."""
    signs = []
    if top := vote(table.top):
        signs.append(other(top))
    if side := vote(table.side):
        signs.append(side)
    over_numbers = table.top and all(map(is_number, table.top))
    if len(kinds(corner)) == 1 and not over_numbers:  # "Job/Machine" is written both ways
        signs += kinds(corner)
    return signs


def _by_captions(table: ShopTable, block: Block) -> list[str]:
    """List what "rows are machines", a word over the header, and a size in words say."""
    signs: list[str] = []
    for caption in block.captions[-8:]:
        said = _ROWS_ARE.search(caption.text[:2000])
        if said and said[1].lower() == "row":
            signs += kinds(said[2])
        elif said:
            signs += map(other, kinds(said[2]))
        elif table.top and _spans_the_top(caption):
            signs += map(other, kinds(caption.text))
    fitting = _fitting_ways(table, _stated_size(block))
    return signs + fitting if len(fitting) == 1 else signs


def _spans_the_top(caption: Row) -> bool:
    """Return True for a word such as "Machines", merged over the header."""
    return caption.filled == 1 and not caption.cells[0] and heads_labels(caption.text)


def _stated_size(block: Block, in_prose: bool = True) -> dict[str, int]:
    """Collect the counts that the captions state. `in_prose` includes those in long sentences."""
    size = stated_size(" ".join(row.text for row in block.below[:2]))
    if len(size) < 2:  # a note such as "2 jobs are urgent" is not a size
        size = {}
    for caption in block.captions[-8:]:
        counts = stated_size(caption.text)
        if in_prose or len(counts) == 2 or len(caption.text.split()) <= 10:
            size |= counts
    return size


def _fitting_ways(table: ShopTable, size: dict[str, int]) -> list[str]:
    height, width = table.cells.text.shape
    shapes = {rows: {rows: height, other(rows): width} for rows in ("jobs", "machines")}
    return [rows for rows, shape in shapes.items() if size.items() <= shape.items()]


def check_stated_size(table: ShopTable, block: Block, ledger: Ledger) -> None:
    """Warn of a size in words that the table does not have, either way round."""
    size = _stated_size(block, in_prose=False)  # one count in a sentence may be an example
    if not _fitting_ways(table, size):
        height, width = table.cells.text.shape
        stated = " and ".join(f"{count} {name}" for name, count in size.items())
        ledger.warnings.append(f"it speaks of {stated}, but holds {height} rows of {width} times.")
