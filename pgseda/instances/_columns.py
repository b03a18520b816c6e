"""Tell the columns of times from the labels, ids, totals and notes beside them."""

import re
from itertools import pairwise

from pgseda.instances._numbers import is_counting, is_number, is_text, measure, whole
from pgseda.instances._options import assumption, quote
from pgseda.instances._table import Grid
from pgseda.instances._words import ID, TOTAL, heads_labels, is_extra, kind, mentions, stem


def sort_columns(
    cells: Grid, headings: list[str], ids: bool | None, doubts: dict[str, str]
) -> tuple[list[int], list[int]]:
    """Give the columns of labels, the best for names first, and the columns of times."""
    columns = cells.text.T.tolist()
    numeric = [_is_numeric(column) for column in columns]
    stop = max((index + 1 for index, found in enumerate(numeric) if found), default=0)
    labels: list[int] = []
    times: list[int] = []
    for index, (heading, column) in enumerate(zip(headings, columns, strict=True)):
        name = f"column {cells.column[0, index]}" + (f" ({quote(heading)})" if heading else "")
        among_times = bool(times) and index < stop
        if not numeric[index]:
            neighbour = headings[times[-1]] if times else "".join(headings[index + 1 : index + 2])
            if _runs_on(heading, neighbour) or (times and _is_spoilt(heading, column, among_times)):
                times.append(index)  # to be refused, cell by cell
            elif any(column) and (not times or heads_labels(heading)):
                labels.append(index)
                if any(map(is_number, column)) and not heads_labels(heading):
                    doubts[name] = f"{name} holds more words than numbers, and was read as names."
            elif is_extra(heading) or (any(headings) and not heading and not any(column)):
                continue  # dates, or a spacer
            elif among_times or any(map(is_number, column)):
                doubts[name] = f"{name} was left out, as it holds few numbers or none."
        elif is_extra(heading):
            if not (is_total(heading) and index == stop - 1):
                doubts[name] = f"{name} was left out, as its heading says that it holds no times."
        elif times:
            (labels if heads_labels(heading) and mentions(heading, ID) else times).append(index)
        else:
            has_ids = any(numeric[label] for label in labels)
            if ids is not None and not has_ids:
                is_id, sure = ids, True
            elif heads_labels(heading) or has_ids:
                is_machine = labels and kind(heading) == "machines" and not mentions(heading, ID)
                is_id, sure = heads_labels(heading) and not is_machine, True
            else:
                is_id, sure = _guess_id(cells[:, index:stop], headings[index:stop], bool(labels))
            if not sure:
                holds = ("ids", "times") if is_id else ("times", "ids")
                doubts["ids"] = assumption(name, *holds, "ids", is_id)
            (labels if is_id else times).append(index)

    def unfit_for_names(index: int) -> tuple[bool, ...]:
        repeats = len(set(columns[index])) < len(columns[index])
        return not heads_labels(headings[index]), repeats, numeric[index]

    return sorted(labels, key=unfit_for_names), times


def _is_numeric(column: list[str]) -> bool:
    if all(map(str.isdecimal, column)):
        return True
    return sum(map(is_number, column)) >= max(1, sum(map(is_text, column)))


def _runs_on(heading: str, neighbour: str) -> bool:
    """Tell whether two headings are of one series, as M1 and M2 are, or Saw and Drill."""
    alike = kind(heading) is not None and kind(heading) == kind(neighbour)
    return stem(heading) == stem(neighbour) != "" or (alike and not heads_labels(heading))


def _is_spoilt(heading: str, column: list[str], among_times: bool) -> bool:
    """Tell a column of times gone wrong from one of remarks or dates."""
    filled = [cell for cell in column if cell]
    if is_extra(heading) or heads_labels(heading) or not filled:
        return False
    if kind(heading) or (among_times and not any(map(is_text, filled))):
        return True
    # A spreadsheet may have made a date of 1.5, but dates at the end are due dates.
    dates = any(re.match(r"\d+([-./])\d+\1\d", cell) for cell in filled)
    return among_times if dates else all(re.match(r"[=\d][^%]*+$", cell) for cell in filled)


def _guess_id(cells: Grid, headings: list[str], labelled: bool) -> tuple[bool, bool]:
    """Guess whether the first of the columns holds ids, and say whether that is sure."""
    (heading, *others), column = headings, cells.text[:, 0].tolist()
    if not others or _runs_on(heading, others[0]) or kind(heading):
        return False, True
    if not heading and all(others):
        return True, True
    values = [value for value in map(whole, column) if value is not None]
    if len(set(values)) < max(2, len(column) - 1):  # one slip of the typist is allowed for
        return False, True
    distinct = len(set(values)) == len(column)
    steps = sum(after - before == 1 for before, after in pairwise(values))
    largest = max(
        measure(cell, ".")[0] for cell in set(cells.text[:, 1:].flat) | {"0"} if is_number(cell)
    )
    odd_one_out = bool(heading) and len(others) > 1 and _runs_on(others[0], others[1])
    likely = (
        (len(values) > 2 and is_counting(column))
        or (len(values) > 3 and 4 * steps >= 3 * (len(values) - 1))
        or (len(values) > 2 and distinct and min(values) >= max(100, 5 * largest))
        or (distinct and odd_one_out and not labelled)
        or all(re.fullmatch(r"0\d+", cell) for cell in column)
    )
    possible = distinct and (
        is_counting(map(str, sorted(values)))
        or (len(values) > 3 and values == sorted(values))
        or (bool(heading) and not labelled)
    )
    return likely, not (likely or possible)


def is_total(label: str) -> bool:
    """Tell a label such as "Total time"."""
    return is_extra(label) and mentions(label, TOTAL)
