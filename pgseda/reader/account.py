"""Account for every number: report those that are not times and that no stage has explained."""

import re
from collections.abc import Iterator

import numpy as np

from pgseda.reader.cells import is_counting, is_number, is_text
from pgseda.reader.choose import OTHER_DATA, SIZED
from pgseda.reader.options import named
from pgseda.reader.table import Candidate, Ledger, Row, ShopTable
from pgseda.reader.words import HEADLINE, VARIANT, is_harmless, is_variant, mentions

_PLAIN_SHOP = " pgseda schedules a plain flow shop, which has no such data."


def within(chosen: Candidate, table: ShopTable, ledger: Ledger) -> Iterator[str]:
    """Report the rows and columns of the chosen table that were not used."""
    sheet, lines = chosen.sheet, set(np.unique(table.cells.line).tolist())
    used = set(np.unique(table.cells.column).tolist()) | ledger.explained["column"]
    rows = [row for row in chosen.rows if row.line not in ledger.explained["row"]]
    spare: set[int] = set()
    for row in (row for row in rows if row.line in lines):
        cells = enumerate(row.cells, sheet.left + 1)
        spare |= {column for column, cell in cells if column not in used and is_number(cell)}
    for column in sorted(spare)[:9]:
        place = named(f"column {column}", "".join(ledger.headings[column - sheet.left - 1 :][:1]))
        yield f"{place} was left out, as it does not seem to hold processing times."
    rows = [row for row in rows if row.line not in lines and not _is_title(row, sheet.spaced)]
    for row in sheet.rows if table.side else []:  # a comment may be a job whose name starts with #
        if row.comment and {row.line - 1, row.line + 1} & lines:
            count = len(re.findall(r" [\d.]+\b", row.text))
            rows += [row] if count >= table.cells.text.shape[1] and row.text[-1].isdigit() else []
    if rows:
        reason = chosen.about if chosen.rank == SIZED else "these do not seem to be times"
        yield f"left out {_list_rows(rows)}: {reason}."


def around(chosen: Candidate, others: list[Candidate], choosable: bool, jobs: int) -> Iterator[str]:
    """Report the other blocks of numbers, and lines such as "factories = 2"."""
    if left := [table for table in others if not _is_recognised(table, jobs)]:
        read = f"{chosen.place} ({chosen.about})" if chosen.rank == SIZED else chosen.place
        places = _list([named(table.place, table.about) for table in left])
        message = f"read the times in {read}, and left out the numbers in {places}."
        if any(is_variant(table.about) for table in left):
            message += _PLAIN_SHOP
        if choosable:
            message += " To read another table, pass instance= (--instance) or sheet= (--sheet)."
        yield message
    if notes := [row for row in chosen.sheet.rows if not row.numbers and _states_variant(row.text)]:
        yield f"left out {_list_rows(notes)}.{_PLAIN_SHOP}"


def _is_recognised(table: Candidate, jobs: int) -> bool:
    """Return True if a block's words explain it, and the makespan does not depend on it."""
    rows, labels = table.rows, [row.label for row in table.rows]
    # Without labels or headings, a caption such as "Due dates" explains one number per job.
    one_list = sum(row.numbers for row in rows if not is_counting(row.cells)) <= jobs
    headed = ", " in table.about and all(row.filled > 1 for row in rows)
    labelled = all(map(is_text, labels)) or (len(rows) > 1 and is_counting(labels)) or headed
    explained = table.rank == OTHER_DATA and (labelled or (one_list and is_harmless(table.about)))
    titles = all(_is_title(row, table.sheet.spaced) for row in rows)
    return (explained or titles) and not is_variant(table.about)


def _is_title(row: Row, spaced: bool) -> bool:
    """Return True for a row such as "Week 12" or "Seed 42", whose words explain its one number."""
    if row.numbers != 1 or not is_text(row.label) or is_variant(row.label):
        return False
    in_prose = spaced and len(row.label) > 2 and not row.label.endswith(":")
    return in_prose or mentions(row.label, HEADLINE) or is_harmless(row.label)


def _states_variant(text: str) -> bool:
    beside_number = re.findall(r"\b(\w++) ?[:=] ?\d|\b\d++ (\w++)|\b(\w++) \d++$", text[:200])
    return any(mentions(" ".join(words), VARIANT) for words in beside_number)


def _list_rows(rows: list[Row]) -> str:
    if len(rows) > 2 and rows[-1].line - rows[0].line == len(rows) - 1:
        return f"rows {rows[0].line} to {rows[-1].line}"
    labels = [row.label if row.numbers and is_text(row.label) else row.text for row in rows]
    return _list([named(f"row {row.line}", label) for row, label in zip(rows, labels, strict=True)])


def _list(places: list[str]) -> str:
    return ", ".join(places[:5]) + (f" and {len(places) - 5} more" if places[5:] else "")
