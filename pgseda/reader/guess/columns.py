"""Sort a table's columns into labels and times."""

import re

from pgseda.reader import words
from pgseda.reader.cells import count_numbers, is_counting, is_error, is_route, is_text
from pgseda.reader.ids import (
    IDS,
    PERHAPS_IDS,
    PERHAPS_TIMES,
    TIMES,
    Column,
    settle_first,
    settle_later,
)
from pgseda.reader.table import CellGrid, Guess, Ledger
from pgseda.reader.words import alike, heads_labels, is_corner, is_extra, kind, kinds, mentions


def sort_columns(
    cells: CellGrid, ids: bool | None, width: int, ledger: Ledger
) -> tuple[list[int], list[int]]:
    """Return the columns of labels, the best for names first, and the columns of times.

    `width` is the number of times in a row if a size line gives it, and otherwise 0.
    """
    numeric = [at for at, column in enumerate(cells.text.T.tolist()) if _holds_numbers(column)]
    labels: list[Column] = []
    times: list[Column] = []
    for at in range(cells.text.shape[1]):
        column = Column(cells, ledger.headings, at, numeric)
        if at not in numeric:
            _sort_words(column, labels, times, ledger)
            continue
        is_first = at == numeric[0] and not times
        if _needs_no_guess(column, width):
            is_id = False
        elif is_first:
            guess = _guess_first(column, labels, width)
            is_id = settle_first(column, guess, ids, bool(labels), ledger)
        else:
            is_id = settle_later(column, _guess_by_heading(column, labels, bool(times)), ledger)
        (labels if is_id else times).append(column)
    labels.sort(key=_fitness_for_names, reverse=True)
    return [column.at for column in labels], [column.at for column in times]


def _holds_numbers(cells: list[str]) -> bool:
    numbers = count_numbers(cells)
    return numbers == len(cells) or numbers >= max(1, sum(map(is_text, cells)))


def _fitness_for_names(column: Column) -> tuple[bool, ...]:
    """Prefer a column headed "Name", then one of words, then one with a heading such as "Job"."""
    heading, distinct = column.heading, len(set(column.cells)) == len(column.cells)
    worded = all(any(map(str.isalpha, cell)) for cell in column.cells) and not is_extra(heading)
    is_name = worded and (heads_labels(heading) or distinct)
    return is_name and mentions(heading, words.NAME), is_name, heads_labels(heading), distinct


# Columns that hold few numbers, or none


def _sort_words(column: Column, labels: list[Column], times: list[Column], ledger: Ledger) -> None:
    """Add a column to the labels or to the times, or to neither if it holds remarks."""
    heading = column.heading
    has_numbers = count_numbers(column.cells) > 0
    if _was_meant_as_times(column, times):
        times.append(column)  # to be refused, cell by cell
    elif (not times or heads_labels(heading)) and any(map(is_text, column.cells)):
        labels.append(column)
        if has_numbers and not heads_labels(heading):
            ledger.warnings.append(f"{column.place} holds mostly words, and was read as names.")
    elif not has_numbers and _may_be_a_lost_machine(column, bool(labels), bool(times)):
        ledger.warnings.append(f"{column.place} was left out, as it holds no numbers.")


def _was_meant_as_times(column: Column, times: list[Column]) -> bool:
    """Return True if the heading is like its neighbour's, or the cells are spoilt numbers."""
    heading, filled = column.heading, list(filter(None, column.cells))
    neighbour = times[-1].at if times else column.at + 1
    if alike(heading, "".join(column.headings[neighbour : neighbour + 1])):
        return True
    is_label = heads_labels(heading) and not mentions(heading, words.CODE)
    if not filled or is_label or is_extra(heading):
        return False
    if all(map(is_error, filled)):
        return True
    return bool(times) and _are_spoilt_times(filled, heading, column.before_times)


def _are_spoilt_times(filled: list[str], heading: str, before_times: bool) -> bool:
    """Judge the cells of a column that comes after a column of times."""
    if kind(heading):
        return True
    if before_times and not any(map(is_text, filled)):  # "n/a"
        return True
    if any(re.match(r"\d+([-./])\d+\1\d", cell) for cell in filled):
        return before_times  # a spreadsheet may have made a date of 1.5, but due dates come last
    return all(re.match(r"\d[^%]*+$", cell) for cell in filled)


def _may_be_a_lost_machine(column: Column, after_labels: bool, after_times: bool) -> bool:
    """Return True for a column inside the table that is more than a spacer."""
    if not column.before_times or is_extra(column.heading):
        return False
    if column.heading:
        return after_labels or after_times
    return after_times and (any(column.cells) or not any(column.headings))


# Columns of numbers


def _needs_no_guess(column: Column, width: int) -> bool:
    """No column holds ids if the size line needs them all. `extras` judges "Due date"."""
    counts_machines = column.at > 0 and words.counts_machines(column.heading)
    return len(column.numeric) == width or is_extra(column.heading) or counts_machines


def _guess_first(column: Column, labels: list[Column], width: int) -> Guess:
    if heads_labels(column.heading):
        return _guess_by_heading(column, labels, after_times=False)
    guess = _guess_by_values(column, bool(labels))
    if not width:
        return guess
    # The size line decides: a column to spare must be the ids.
    if sum(not is_extra(column.headings[at]) for at in column.numeric) <= width:
        return TIMES
    return Guess(True, sure=guess.answer or is_counting(column.cells))


def _guess_by_heading(column: Column, labels: list[Column], after_times: bool) -> Guess:
    """Judge a column by a heading such as "No.", "Code" or "Job", if it has one."""
    heading, leads = column.heading, not (labels or after_times)
    if not heads_labels(heading):
        return TIMES
    if words.says_id(heading) or mentions(heading, words.NAME):
        return IDS
    if mentions(heading, words.CODE) and not kinds(heading):
        return _guess_code(column, leads, after_times)
    if leads or mentions(heading, words.CODE):
        return IDS
    return _guess_named(column, labels, after_times)


def _guess_code(column: Column, leads: bool, after_times: bool) -> Guess:
    """A column headed "Code" or "Index" may be a machine, unless its numbers are like ids."""
    if column.looks_like_ids or is_route(column.cells):
        return Guess(True, sure=leads or column.evidently_ids)
    return Guess(leads, sure=after_times)


def _guess_named(column: Column, labels: list[Column], after_times: bool) -> Guess:
    """Judge a heading such as "Order" or "Stage", in any column but the first."""
    between_machines = after_times and column.before_times
    if kind(column.heading) == "machines" or (between_machines and not column.evidently_ids):
        return TIMES
    if column.looks_like_ids or is_route(column.cells):
        has_corner = bool(labels) and is_corner(labels[0].heading)
        return Guess(True, sure=column.evidently_ids or not has_corner)
    return PERHAPS_TIMES if labels and after_times else PERHAPS_IDS


def _guess_by_values(column: Column, labelled: bool) -> Guess:
    """Judge the first column of numbers, whose heading does not speak of ids."""
    others = column.later_headings
    if not others or column.headed_like_times:
        return TIMES
    if not column.heading and all(others):  # an empty corner
        in_order = _rises(column) and not labelled
        return Guess(True, sure=column.looks_like_ids or is_route(column.cells) or in_order)
    if column.looks_like_ids:
        return PERHAPS_IDS
    return _guess_distinct(column, labelled) if column.distinct else TIMES


def _guess_distinct(column: Column, labelled: bool) -> Guess:
    """Distinct numbers may be ids if they are in order, or if nothing else names the rows."""
    others = column.later_headings
    if column.heading and not labelled:
        before_a_series = len(others) > 1 and alike(others[0], others[1])
        return Guess(before_a_series, sure=False)
    if is_route(column.cells) or (len(column.cells) > 3 and _rises(column)):
        return PERHAPS_TIMES
    return TIMES


def _rises(column: Column) -> bool:
    return column.distinct and column.wholes == sorted(column.wholes)
