"""Decide from a table's labels and captions whether its rows are jobs or machines."""

import re
from collections import Counter

from pgseda._checks import MAX_MACHINES
from pgseda.instances._numbers import is_counting, is_number
from pgseda.instances._options import other
from pgseda.instances._sheet import Row
from pgseda.instances._table import Table
from pgseda.instances._words import heads_labels, kind, kinds, stated_size


def vote(labels: list[str] | None) -> str | None:
    """Say what at least half of the labels name."""
    votes = Counter(map(kind, (labels or [])[:200]))
    found = [name for name in ("jobs", "machines") if 2 * votes[name] >= votes.total() > 0]
    return found[0] if len(found) == 1 else None


def orient(table: Table, corners: list[str], captions: list[Row]) -> None:
    """Follow the best evidence. The matter is settled if there is some, and all of it agrees."""
    height, width = table.cells.text.shape
    side, top = vote(table.side), vote(table.top)
    corner = next((name for name in corners if kinds(name)), "")
    by_corner = kinds(corner)[:1]
    votes = [
        *([other(top)] if top else []),
        *([side] if side else []),
        *([] if _may_head_the_top(corner, table) else by_corner),
        *_by_captions(table, captions[-8:]),
    ]
    table.settled = len(set(votes)) == 1 or height == width == 1
    table.rows = [*votes, *by_corner, "machines" if width > MAX_MACHINES else "jobs"][0]


def _may_head_the_top(corner: str, table: Table) -> bool:
    """Textbooks write "Job 1 2 3" across the top, with the machines down the side."""
    if len(kinds(corner)) > 1:
        return "\\" not in corner
    top, side = table.top or [], table.side or []
    if not top or not side:
        return False
    numbered = is_counting(re.sub(r"\D", "", name) for name in side)
    return (
        all(map(is_number, top))
        or [vote(top)] == kinds(corner)
        or (vote(side) is not None and (numbered or all(map(kinds, side))))
        or (all(len(name) == 1 for name in top) and all(len(name) > 3 for name in side))
    )


def _by_captions(table: Table, captions: list[Row]) -> list[str]:
    """Read "rows are machines", a word over the header, and a size in words."""
    height, width = table.cells.text.shape
    votes: list[str] = []
    size: dict[str, int] = {}
    for caption in captions:
        text = caption.text[:2000]
        size |= stated_size(text)
        if said := re.search(
            r"(?i)\b(row|col)(?:umn)?s? ?(?:are|is|=|:|per|for each) ?(\w+)", text
        ):
            votes += [name if said[1].lower() == "row" else other(name) for name in kinds(said[2])]
        elif caption.filled == 1 and not caption.cells[0] and heads_labels(text) and table.top:
            votes += map(other, kinds(text))  # "Machines", merged over the header
    shapes = {"jobs": (height, width), "machines": (width, height)}
    fitting = [
        rows
        for rows, (jobs, machines) in shapes.items()
        if size.items() <= {"jobs": jobs, "machines": machines}.items()
    ]
    if not fitting:
        stated = " and ".join(f"{count} {name}" for name, count in size.items())
        table.doubts["size"] = f"it speaks of {stated}, but holds {height} rows of {width} times."
    return votes + (fitting if len(fitting) == 1 else [])
