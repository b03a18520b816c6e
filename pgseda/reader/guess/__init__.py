"""Guess where the times are, on a sheet that fits no exact layout.

`panels` and `blocks` cut the sheet into blocks of numbers. A block under a size line is found by
`size_lines` and `sized`, and read by `sized_times`. Any other is read by `tables`, with `header`,
`columns` and `routes`. `job_shops` looks for routes anywhere in the file.

Every assumption gives a warning. A block that the rules cannot account for is refused.
"""

from functools import partial

from pgseda.reader.choose import table_candidate
from pgseda.reader.guess.blocks import find_blocks
from pgseda.reader.guess.header import split_header
from pgseda.reader.guess.job_shops import find_routes
from pgseda.reader.guess.panels import find_panels
from pgseda.reader.guess.sized import find_sized
from pgseda.reader.guess.tables import read_table
from pgseda.reader.options import Options, check_count
from pgseda.reader.table import Candidate, Ledger, Sheet

__all__ = ["find_panels", "find_routes", "find_tables"]


def find_tables(panel: Sheet, options: Options) -> list[Candidate]:
    """List every block of numbers on a panel, in the file's order."""
    tables, rest = find_sized(panel, options)
    for block in find_blocks(rest):
        headings, rows = split_header(block, panel.spaced, options.header, Ledger())
        read = partial(read_table, block, panel, options)
        tables.append(table_candidate(panel, block, headings, rows, read))
        check_count(len(tables))
    return sorted(tables, key=lambda table: table.rows[0].line)
