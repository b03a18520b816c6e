"""Split the rows of a list of operations at white space, into as many cells as it has headings.

Elsewhere, all the words before a row's first number are one label. Here two of them are names.
"""

import re
from collections.abc import Callable, Iterator
from itertools import groupby

from pgseda.reader.cells import are_numbers, count_numbers, is_number
from pgseda.reader.options import quote
from pgseda.reader.words import STEP, heads_times, is_corner, is_own_word, key_columns, mentions


def operation_headings(words: list[str], next_words: list[str]) -> list[str]:
    """Join the words of a header such as "Job Machine Processing time (h)". Others give none."""
    headings = words[:1]
    for word in words[1:]:
        if word.startswith("(") or heads_times(f"{headings[-1]} {word}"):
            headings[-1] += f" {word}"
        else:
            headings.append(word)
    if not key_columns(headings) or not any(map(_heads_the_time, headings)):
        return []
    # Over a table, the same words are a title: "Job times per machine".
    return [] if _begins_a_table(_join_numbered(next_words), headings) else headings


def _heads_the_time(heading: str) -> bool:
    return heads_times(heading.partition("(")[0])


def _begins_a_table(cells: list[str], headings: list[str]) -> bool:
    """Return True for a header, for pairs, or for more numbers in a row than a step and a time."""
    if not count_numbers(cells):
        return not cells or is_corner(cells[0])
    holds_pairs = len(cells) > 4 and are_numbers(cells[2::2])  # J1 M1 5 M2 3
    most_numbers = 1 + sum(mentions(heading, STEP) for heading in headings)
    return holds_pairs or are_numbers(cells[-most_numbers - 1 :])


class OperationRows:
    """The rows under one such header, up to the next empty line."""

    def __init__(self, headings: list[str]) -> None:
        self._columns = len(headings)
        self._time = list(map(_heads_the_time, headings)).index(True)
        self._names: set[str] = set()  # the words of the operations so far

    def split(self, row: int, words: list[str], usual_split: Callable[[], list[str]]) -> list[str]:
        """Return a row's cells. `usual_split` gives them as they would be without the header.

        A row that is clearly an operation, and does not fit, is refused here. Later it would be
        taken for a note, and would cut the list in two.
        """
        cells = _join_unit(_join_numbered(words))
        for split in _possible_splits(cells, usual_split):
            if len(split) == self._columns and is_number(split[self._time]):
                self._names.update(word for word in words if not is_number(word))
                return split
        if not self._names and len(cells) <= self._columns:  # perhaps a line of units
            return cells
        if self._names and self._names.isdisjoint(words):  # a note
            return usual_split()
        raise ValueError(
            f"row {row} ({quote(' '.join(words))}) needs {self._columns} cells, one for each "
            "heading, with a number for the time. Put quotation marks around a name that has a "
            "space. Before a note, leave an empty row."
        )


def _possible_splits(cells: list[str], usual_split: Callable[[], list[str]]) -> Iterator[list[str]]:
    """Yield the plainest first. Nearly every row needs no other."""
    yield cells
    yield _join_plain_words(cells)
    label = " ".join(cells[:2])
    if usual_split()[:1] == [label]:  # Part 1 Saw 5
        yield [label, *cells[2:]]


def _join_unit(cells: list[str]) -> list[str]:
    """Make one cell of a last "5 min"."""
    last_two = " ".join(cells[-2:])
    if is_number(last_two) and not is_number(cells[-1]):
        return [*cells[:-2], last_two]
    return cells


def _join_numbered(words: list[str]) -> list[str]:
    """Make one cell of "Job 1" or "Machine 2". A single letter is a name in itself."""
    cells = words[:1]
    for word in words[1:]:
        if word.isdecimal() and len(cells[-1]) > 1 and is_own_word(cells[-1]):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells


def _join_plain_words(cells: list[str]) -> list[str]:
    """Make one cell of neighbouring words without digits, as in "J1 Band saw 5"."""
    joined: list[str] = []
    for has_digits, run in groupby(cells, lambda cell: bool(re.search(r"\d", cell))):
        neighbours = list(run)
        joined += neighbours if has_digits else [" ".join(neighbours)]
    return joined
