"""Account for every number: report those that are not times and that no stage has explained."""

import re
from collections.abc import Iterator

import numpy as np

from pgseda.flowshop import FlowShop
from pgseda.reader.cells import is_counting, is_number, is_text
from pgseda.reader.choose import OTHER_DATA, SIZED
from pgseda.reader.options import named
from pgseda.reader.table import Candidate, Ledger, Row, Sheet, ShopTable
from pgseda.reader.words import HEADLINE, VARIANT, is_corner, is_harmless, is_variant, mentions

_PLAIN_SHOP = " pgseda schedules a plain flow shop, which has no such data."


def within(chosen: Candidate, table: ShopTable, ledger: Ledger) -> Iterator[str]:
    """Report the rows and columns of the chosen table that were not used."""
    sheet, lines = chosen.sheet, set(np.unique(table.cells.line).tolist())
    rows = [row for row in chosen.rows if row.line not in ledger.explained["row"]]
    used = [row for row in rows if row.line in lines]
    for column in _spare_columns(used, table, sheet.left, ledger)[:9]:
        heading = "".join(ledger.headings[column - sheet.left - 1 :][:1])
        reason = ledger.reasons.get(("column", column), "it does not seem to hold processing times")
        yield f"{named(f'column {column}', heading)} was left out, as {reason}."

    spare = [row for row in rows if row.line not in lines]
    for row in spare[:9]:
        if reason := ledger.reasons.get(("row", row.line), ""):
            yield f"left out {_list_rows([row])}, as {reason}."
    spare = [row for row in spare[:9] if ("row", row.line) not in ledger.reasons] + spare[9:]
    yield from _other_rows(spare, chosen, _jobs_in_comments(sheet, table, lines))


def _other_rows(spare: list[Row], chosen: Candidate, comments: list[Row]) -> Iterator[str]:
    rows = [row for row in spare if not _is_title(row, chosen.sheet.spaced)] + comments
    if rows:
        reason = chosen.about if chosen.rank == SIZED else "these do not seem to be times"
        yield f"left out {_list_rows(rows)}: {reason}."


def _spare_columns(rows: list[Row], table: ShopTable, left: int, ledger: Ledger) -> list[int]:
    """List the columns that hold a number in these rows, but neither times nor labels."""
    used = set(np.unique(table.cells.column).tolist()) | ledger.explained["column"]
    width = max((len(row.cells) for row in rows), default=0)
    spare = []
    for at in range(width):
        if left + at + 1 in used:
            continue
        if any(is_number(row.cells[at]) for row in rows if at < len(row.cells)):
            spare.append(left + at + 1)
    return spare


def _jobs_in_comments(sheet: Sheet, table: ShopTable, lines: set[int]) -> list[Row]:
    """Among named rows, a comment that ends in enough numbers may be a job named with a #."""
    if not table.side:
        return []
    width = table.cells.text.shape[1]
    beside = [row for row in sheet.rows if row.comment and {row.line - 1, row.line + 1} & lines]
    ending = [row for row in beside if row.text[-1].isdigit()]
    return [row for row in ending if len(re.findall(r" [\d.]+\b", row.text)) >= width]


def around(
    chosen: Candidate, others: list[Candidate], choosable: bool, shop: FlowShop
) -> Iterator[str]:
    """Report the other blocks of numbers, and lines such as "factories = 2"."""
    if left := [table for table in others if not _is_recognised(table, shop.jobs)]:
        yield _other_blocks(chosen, left, choosable)
    prose = [row for row in chosen.sheet.rows if not row.numbers and _states_variant(row.text)]
    if notes := [row for row in prose if not (shop.machine_names and _is_header(row))]:
        yield f"left out {_list_rows(notes)}.{_PLAIN_SHOP}"


def _other_blocks(chosen: Candidate, left: list[Candidate], choosable: bool) -> str:
    read = f"{chosen.place} ({chosen.about})" if chosen.rank == SIZED else chosen.place
    places = _list([named(table.place, table.about) for table in left])
    message = f"read the times in {read}, and left out the numbers in {places}."
    if any(is_variant(table.about) for table in left):
        message += _PLAIN_SHOP
    if choosable:
        message += " To read another table, pass instance= (--instance) or sheet= (--sheet)."
    return message


def _is_recognised(table: Candidate, jobs: int) -> bool:
    """Return True if a block's words explain it, and the makespan does not depend on it."""
    if is_variant(table.about):
        return False
    if all(_is_title(row, table.sheet.spaced) for row in table.rows):
        return True
    if table.rank != OTHER_DATA:
        return False
    # Without labels or headings, a caption such as "Due dates" explains one number per job.
    count = sum(row.numbers for row in table.rows if not is_counting(row.cells))
    return _is_labelled(table) or (count <= jobs and is_harmless(table.about))


def _is_labelled(table: Candidate) -> bool:
    labels = [row.label for row in table.rows]
    has_ids = len(labels) > 1 and is_counting(labels)
    has_headings = ", " in table.about and all(row.filled > 1 for row in table.rows)
    return all(map(is_text, labels)) or has_ids or has_headings


def _is_title(row: Row, spaced: bool) -> bool:
    """Return True for a row such as "Week 12" or "Seed 42", whose words explain its one number."""
    if row.numbers != 1 or not is_text(row.label) or is_variant(row.label):
        return False
    in_prose = spaced and len(row.label) > 2 and not row.label.endswith(":")
    return in_prose or mentions(row.label, HEADLINE) or is_harmless(row.label)


def _is_header(row: Row) -> bool:
    return is_corner(row.label) and not re.search("[:=]", row.text)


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
