"""Choose the sheet and the table that the user means, or list those to choose from."""

from collections.abc import Callable
from dataclasses import replace
from numbers import Integral

from pgseda._checks import suggestion
from pgseda.flowshop import FlowShop
from pgseda.reader.benchmark_layout import find_sized
from pgseda.reader.cells import is_number
from pgseda.reader.interpret import candidate
from pgseda.reader.locate import Block, blocks, panels
from pgseda.reader.options import Options
from pgseda.reader.routes import check_routes, is_route
from pgseda.reader.split import Sheet, check_count
from pgseda.reader.table import MATRIX, OTHER_DATA, SIZED, Candidate
from pgseda.reader.words import kinds

_LISTED = 120


def choose_sheets(sheets: list[Sheet], wanted: str | int | None) -> list[Sheet]:
    """Give the sheet that is asked for, or else all that a spreadsheet shows."""
    if wanted is None:
        return [sheet for sheet in sheets if sheet.rows and not sheet.hidden] or sheets
    names = [sheet.name for sheet in sheets]
    if names == [""]:
        raise ValueError("it is a text file and has no sheets. Leave sheet= (--sheet) out.")
    index = _find(wanted, names)
    if index is None:
        listed = ", ".join(map(repr, names))
        raise ValueError(
            f"it has no sheet {wanted!r}, only {listed}.{suggestion(str(wanted), names)}"
        )
    return [sheets[index]]


def find_tables(sheets: list[Sheet], options: Options) -> list[Candidate]:
    """List every block of numbers, in the file's order."""
    found: list[Candidate] = []
    for panel in (panel for sheet in sheets for panel in panels(sheet)):
        tables, rest = find_sized(panel, options)
        sized, table = bool(tables), None
        for block in blocks(rest):
            if tables:
                _refuse_routes(block)
            # Setup times come as a matrix for each machine, and only the first has the caption.
            goes_on = sized and table is not None and table.rank == OTHER_DATA
            table = candidate(block, panel, options)
            tables.append(table := replace(table, rank=OTHER_DATA) if goes_on else table)
            check_count(len(found) + len(tables))
        found += sorted(tables, key=lambda table: table.first)
        check_count(len(found))
    if not found:
        raise ValueError("it holds no table of numbers, so there are no processing times to read.")
    return found


def _refuse_routes(block: Block) -> None:
    """Taillard's job shops give the times, then a second matrix with each job's machines."""
    routes = [[cell for cell in row.cells if is_number(cell)] for row in block.rows]
    named = any("machines" in kinds(row.text) for row in block.captions[-2:])
    if (named or (not block.captions and len(routes[0]) > 2)) and all(map(is_route, routes)):
        check_routes(routes, [row.line for row in block.rows])


def choose_table(
    tables: list[Candidate], wanted: str | int | None, build: Callable[[Candidate], FlowShop]
) -> tuple[Candidate, list[str]]:
    """Give the chosen table, and a warning if numbers that might have been meant are left out."""
    best = max(table.rank for table in tables)
    least = best if best == SIZED else min(best, MATRIX)
    choices = [table for table in tables if table.rank >= least]
    favourites = [table for table in choices if table.rank == best]
    if wanted is None and len(favourites) == 1:
        return favourites[0], _left_out(favourites[0], tables, len(choices) > 1)

    index = (
        None
        if wanted is None
        else _find(wanted, [table.name or table.sheet.name for table in choices])
    )
    if index is not None:
        return choices[index], _left_out(
            choices[index], _beside(choices[index], tables, least), False
        )
    # Taillard's instances have no names in their files, so they must be read to be named.
    names, lines = [], []
    for index, table in enumerate(choices if isinstance(wanted, str) else choices[:_LISTED]):
        try:
            shop = build(table)
            name, size = shop.name, f"{shop.jobs}×{shop.machines}"
        except ValueError:
            name, size = table.name or table.sheet.name, "faulty"
        if isinstance(wanted, str) and name.casefold() == wanted.strip().casefold():
            return table, _left_out(table, _beside(table, tables, least), False)
        names.append(name)
        lines.append(f"{index}: {name} ({size}, {table.place})".replace(":  (", ": ("))
    listed = "; ".join(lines[:_LISTED]) + "; ..." * (len(choices) > _LISTED)
    problem = (
        f"it holds {len(choices)} instances."
        if wanted is None
        else f"it has no instance {wanted!r}.{suggestion(str(wanted), names)}"
    )
    sheet = " or sheet= (--sheet)" if len({table.sheet.name for table in choices}) > 1 else ""
    raise ValueError(
        f"{problem} Choose by name or index, with instance= (--instance){sheet}: {listed}."
    )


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


def _beside(chosen: Candidate, tables: list[Candidate], least: int) -> list[Candidate]:
    """List the scraps between the chosen instance and the next."""
    scraps = []
    for table in tables[next(index for index, table in enumerate(tables) if table is chosen) + 1 :]:
        if table.rank >= least or table.sheet is not chosen.sheet:
            break
        scraps.append(table)
    return scraps


def _left_out(chosen: Candidate, tables: list[Candidate], choosable: bool) -> list[str]:
    others = [
        table
        for table in tables
        if table is not chosen
        and table.rank > OTHER_DATA
        and (table.rank >= MATRIX or table.sheet.name == chosen.sheet.name)
    ]
    if not others:
        return []
    places = ", ".join(table.place for table in others[:3]) + ", ..." * (len(others) > 3)
    cure = " To read another table, pass instance= (--instance) or sheet= (--sheet)." * choosable
    return [f"read the times in {chosen.place}, and left out the numbers in {places}.{cure}"]
