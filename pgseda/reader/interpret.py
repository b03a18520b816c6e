"""Interpret a block as a table: its labels, its times, and what its rows stand for."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from pgseda._checks import MAX_JOBS, MAX_MACHINES
from pgseda.reader import words
from pgseda.reader.cells import is_counting, is_error, is_number, is_route, is_text, whole
from pgseda.reader.extras import drop_sums, keep_times, warn_of_outliers
from pgseda.reader.options import TOO_LARGE, Options, named, other, quote
from pgseda.reader.routes import from_operations, from_pairs
from pgseda.reader.table import Block, CellGrid, Ledger, Row, Sheet, ShopTable, grid
from pgseda.reader.words import heads_labels, is_extra, kind, kinds, mentions, stem, vote

_HEADING = re.compile(r"(?i)(?:due|release) date|job (?:id|no|name)\b|\S+")
_UNIT = re.compile(r"(?i)[(\[]?(min(ute)?s?|h(ours?|rs?)?|s(ec(ond)?s?)?|days?)[)\]]?")

Columns = tuple[list[int], list[int]]  # those of labels, and those of times
Guess = tuple[bool, bool]  # the answer, and whether it is sure
Headed = tuple[list[str], list[Row]]  # the headings, and the rows under them


def read_table(block: Block, sheet: Sheet, options: Options, ledger: Ledger) -> ShopTable:
    """Separate a block's labels from its times, and warn of rows that were passed over."""
    headings, rows = split_header(block, sheet.spaced, options.header, ledger)
    check_lengths([row for row in rows if not is_extra(row.label)] or rows, headings, sheet)
    cells = grid([*rows, Row(0, headings, 0)], sheet.left)[:-1]
    headings = [_tidy(name) for name in headings] + [""] * (cells.text.shape[1] - len(headings))
    ledger.headings, side, table = headings, [_tidy(row.label) for row in rows], None
    by_machine = "machines" in (vote(side), kind(headings[0])) or vote(headings[1:]) == "jobs"
    rows_are = "machines" if by_machine else "jobs"  # as far as the labels show
    if not block.width:
        cells = cells[keep_times(cells, side, "row", rows_are, ledger) or slice(None)]
        table = from_operations(cells, headings, ledger)
        labelled = len(headings) % 2
        if not table and is_text(cells.text[0, labelled - len(headings)]):  # J1 Saw 5 Drill 3
            table = from_pairs(cells[:, labelled:], ledger)
            if table and labelled:
                table.side = [_tidy(name) for name in cells.text[:, 0]]
                ledger.explain("column", cells.column[0, 0])
    table = table or _matrix(cells, block, other(rows_are), options.ids, ledger)

    if block.bare and table.side:
        place = named(f"row {block.bare[0].line}", block.bare[0].text)
        more = f", as were {len(block.bare) - 1} more like it" if block.bare[1:] else ""
        ledger.warnings.append(f"{place} has no times, and was left out{more}.")
    gaps = [row.line for row in block.rows[1:] if row.after_gap]
    if not (block.width or table.side or table.top) and 0 < len(gaps) < len(block.rows) - 1:
        ledger.guesses.append(
            f"read on past the empty line above row {gaps[0]}, as one table. "
            "If another table starts there, put a caption above it."
        )
    if table.side and not table.top and all(re.search(r"\d [\d.]+$", name) for name in table.side):
        ledger.warnings.append(f"{quote(table.side[0])} was read as a name, but may end in a time.")
    return table


def _matrix(
    cells: CellGrid, block: Block, top_is: str, ids: bool | None, ledger: Ledger
) -> ShopTable:
    """Read a table with one row per job or per machine."""
    headings, width, start = ledger.headings, block.width, f"the table from row {cells.line[0, 0]}"
    if len(cells.text) > 2 * MAX_JOBS:
        raise ValueError(f"{start} has {len(cells.text):,} rows; {TOO_LARGE}")
    labels, times = _sort_columns(cells, ids, width, ledger)
    if len(times) != width:
        names, columns = [headings[k] for k in times], cells[:, times].transpose()
        times = [times[k] for k in keep_times(columns, names, "column", top_is, ledger)]
    if len(times) > width > 0:  # the size line confirms the headings
        times = [k for k in times if not is_extra(headings[k])]
    if not times:
        raise ValueError(f"{start} has no column of processing times.")
    side = [_tidy(name) for name in cells.text[:, labels[0]]] if labels else None
    top = [headings[k] for k in times]
    unnamed = not any(top) or mentions(" ".join(top[:2]), words.TIME)
    may_pair = not width and unnamed and len({stem(name) or name for name in top}) <= 2
    if may_pair and (pairs := from_pairs(cells[:, times], ledger)):
        return replace(pairs, side=side)
    table = ShopTable(cells[:, times], side, top if any(top) else None)
    if not width:
        drop_sums(table, ledger)
    _orient(table, [headings[k] for k in labels], block, ledger)
    if not width:
        warn_of_outliers(table, ids is False, ledger)
    return table


def _tidy(name: str) -> str:
    name = re.sub(r"\x1b(\[[\d;]*m)?", "", name)  # colours, in text copied from a terminal
    return " ".join(name.split()).removesuffix(":").rstrip()


def check_lengths(rows: list[Row], headings: list[str], sheet: Sheet) -> None:
    """Name a row whose length differs from that of most others."""
    [(usual, count)] = Counter(len(row.cells) for row in rows).most_common(1)
    numbers = max(row.numbers for row in rows if len(row.cells) == usual)
    width = max(usual, len(headings))
    for row in rows if 2 * count > len(rows) else []:
        surplus = len(row.cells) - usual if sheet.spaced else 0  # only spaces hide an empty cell
        if any(map(is_number, row.cells[width:])) or (surplus > 0 and row.numbers > numbers):
            fault = f"column {sheet.left + width + 1} is one cell too many"
        elif surplus < 0 and row.numbers < numbers:
            fault = f"column {sheet.left + len(row.cells) + 1} is missing"
        else:
            continue
        raise ValueError(f"row {row.line}, {fault}: the other rows have {usual}. Make them match.")


def split_header(block: Block, spaced: bool, header: bool | None, ledger: Ledger) -> Headed:
    """Return the headings (none, if the table has no header) and the rows under them."""
    first, *rest = block.rows
    if rest and (header or (header is None and _is_header(block, spaced, ledger))):
        ledger.explain("row", first.line)
        above = [] if spaced else _words_above(block.captions, rest, spaced)
        joined = _join_numbered(first.text.split())
        cells = joined if spaced and len(joined) == len(rest[0].cells) else first.cells
        corner = [""] if spaced and len(cells) == len(rest[0].cells) - 1 else []
        return _fill(corner + cells, above), rest
    return _words_above(block.captions, block.rows, spaced), block.rows


def _is_header(block: Block, spaced: bool, ledger: Ledger) -> bool:
    """Decide on a first row that holds numbers."""
    first, below = block.rows[:2]
    numbers = [cell for cell in first.cells if is_number(cell)]
    corner = first.label if is_text(first.label) else ""
    above = _words_above(block.captions, block.rows, spaced)
    has_header = len(set(filter(None, above))) > max(1, len(numbers) - 1)
    counting = is_counting(numbers) and len(numbers) > 1
    codes = len({cell[:-1] for cell in numbers}) == 1 and len(numbers[0]) > 2  # 101, 102, 105
    numbered = is_counting(numbers) or (codes and numbers == sorted(set(numbers)))
    if not numbers or (has_header and not (heads_labels(corner) and numbered)):
        return False
    if spaced and _join_numbered(first.text.split()) != first.text.split():
        return True
    if 2 * len(numbers) < below.numbers < first.filled + 1:  # a machine named by a number
        return True
    if heads_labels(corner) and corner != below.label:
        taken, sure = True, numbered or len(kinds(corner)) > 1
    elif not corner and is_text(below.label) and is_text(block.rows[-1].label):
        taken, sure = True, counting  # the only row without a label
    elif not counting or words.same_series(corner, below.label):
        # With two machines, a size line that the body does not agree with looks like a job.
        size = [whole(cell) or 0 for cell in first.cells]
        near = len(size) == 2 and size[1] == 2 < size[0] and abs(size[0] + 1 - len(block.rows)) < 3
        taken, sure = False, not near or bool(above)
    elif not corner and first.filled == below.filled - 1:
        taken, sure = True, True  # an empty corner over ids
    else:
        taken, sure = len(numbers) > 3 or numbers[0] == "0", False
    if not sure:
        what = "a header" if taken or counting else "a header or a size"
        ledger.assume(f"row {first.line}", "header", taken, what, loses=taken and not counting)
    return taken


def _words_above(captions: list[Row], rows: list[Row], spaced: bool) -> list[str]:
    """Take the nearest row of words that spans the table, or two that make a header together."""
    found = [cells for row in captions[-4:] if (cells := _headings(row, rows, spaced))]
    if len(found) < 2 or spaced:
        return found[-1] if found else []
    upper, lower = found[-2:]
    return upper if all(map(_UNIT.fullmatch, filter(None, lower))) else _fill(lower, upper)


def _headings(caption: Row, rows: list[Row], spaced: bool) -> list[str]:
    """Return a caption's cells if it can be a header. A title cannot."""
    width = len(rows[0].cells)
    if caption.comment:  # "# m1 | m2 | m3"
        cells = re.findall(r"\w+", caption.text[:20_000])
        return cells if len(cells) == width > 1 and words.same_series(cells[-1], cells[-2]) else []
    if spaced:
        return _spaced_headings(caption, rows)
    if any(map(is_number, caption.cells)) or not any(map(str.isalnum, caption.text)):
        return []
    if caption.filled == 1:
        return caption.cells if len(caption.cells) == width and rows[0].numbers == 1 else []
    is_upper = heads_labels(caption.label)  # "Job", then "Machines" merged over the rest
    return caption.cells if 2 * caption.filled > rows[0].numbers or is_upper else []


def _fill(headings: list[str], above: list[str]) -> list[str]:
    """A heading merged over two rows is stored in the upper one."""
    above = [cell if heads_labels(cell) or is_extra(cell) else "" for cell in above]
    width = max(len(headings), len(above))
    lower, upper = (cells + [""] * (width - len(cells)) for cells in (headings, above))
    return [low or up for low, up in zip(lower, upper, strict=True)]


def _spaced_headings(caption: Row, rows: list[Row]) -> list[str]:
    """Words split at spaces are a header only if there is one for each column."""
    text, cells, width = caption.text, caption.cells, len(rows[0].cells)
    is_title = mentions(text, words.TITLE | words.TIME - {"p"}) and not kinds(text)
    if is_title or text.endswith((":", ".")) or len(cells) > 2 * width + 2:
        return []
    if len(cells) != width:
        cells = _join_numbered(_HEADING.findall(text))
    labelled = is_text(rows[0].label) or is_counting(row.label for row in rows[:20])
    cells = ["", *cells] if labelled and len(cells) == width - 1 else cells  # an empty corner
    return cells if len(cells) == width and not any(map(is_number, cells)) else []


def _join_numbered(tokens: list[str]) -> list[str]:
    """Make two headings of "Machine 1 Machine 2", not four."""
    start = len(tokens) % 2
    names, numbers = tokens[start::2], tokens[start + 1 :: 2]
    if len(names) > 1 and len(set(names)) == 1 and is_text(names[0]):
        return tokens[:start] + [f"{a} {b}" for a, b in zip(names, numbers, strict=True)]
    return tokens


def _sort_columns(cells: CellGrid, ids: bool | None, width: int, ledger: Ledger) -> Columns:
    """Return the columns of labels, the best for names first, and the columns of times."""
    columns, headings = cells.text.T.tolist(), ledger.headings
    numbers = [sum(map(is_number, column)) for column in columns]
    numeric = {k for k, n in enumerate(numbers) if n and n >= sum(map(is_text, columns[k]))}
    last = max(numeric, default=0)
    labels: list[int] = []
    times: list[int] = []
    for k, (heading, column) in enumerate(zip(headings, columns, strict=True)):
        place = named(f"column {cells.column[0, k]}", heading)
        if k not in numeric:
            neighbour = headings[times[-1]] if times else "".join(headings[k + 1 : k + 2])
            names = not times or heads_labels(heading)
            is_gap = labels + times if heading else (any(column) or not any(headings)) and times
            if _alike(heading, neighbour) or _is_malformed(heading, column, bool(times), k < last):
                times.append(k)  # to be refused, cell by cell
            elif names and any(map(is_text, column)):
                labels.append(k)
                if numbers[k] and not heads_labels(heading):
                    ledger.warnings.append(f"{place} holds mostly words, and was read as names.")
            elif is_gap and k < last and not is_extra(heading) and not numbers[k]:
                ledger.warnings.append(f"{place} was left out, as it holds no numbers.")
            continue
        first = not times and numeric.isdisjoint(labels)
        is_id, sure = False, True
        if is_extra(heading) or (k and words.counts_machines(heading)) or len(numeric) == width:
            pass  # `keep_times` decides on a heading such as "Due date"
        elif first and ids is not None:
            is_id = ids
        elif heads_labels(heading):
            likely = _looks_like_ids(cells, k, numeric) or is_route(column)
            is_id, sure = _is_id_by_heading(heading, likely, bool(labels), bool(times))
        elif first:
            likely = _looks_like_ids(cells, k, numeric)
            is_id, sure = _is_id_by_values(column, headings[k : last + 1], likely, bool(labels))
            if width:  # the size line decides
                likely, is_id = is_id, sum(not is_extra(headings[j]) for j in numeric) > width
                sure = likely or not is_id or is_counting(column)
        if not sure:
            ledger.assume(place, "ids", is_id, "ids", loses=is_id and not is_route(column))
        (labels if is_id else times).append(k)
    ledger.explain("column", *cells.column[0, labels])

    def fitness_for_names(k: int) -> tuple[bool, ...]:
        heading, distinct = headings[k], len(set(columns[k])) == len(columns[k])
        worded = all(any(map(str.isalpha, cell)) for cell in columns[k]) and not is_extra(heading)
        is_name = worded and (heads_labels(heading) or distinct)
        return is_name and mentions(heading, words.NAME), is_name, heads_labels(heading), distinct

    return sorted(labels, key=fitness_for_names, reverse=True), times


def _alike(heading: str, neighbour: str) -> bool:
    """Return True for two headings of one kind, such as M1 and M2, or Saw and Drill."""
    same_kind = kind(heading) is not None and kind(heading) == kind(neighbour)
    return stem(heading) == stem(neighbour) != "" or (same_kind and not heads_labels(heading))


def _is_malformed(heading: str, column: list[str], after_times: bool, before_times: bool) -> bool:
    """Return True if a column without numbers was meant as times, and not as names or remarks."""
    filled = [cell for cell in column if cell]
    is_label = heads_labels(heading) and not mentions(heading, words.CODE)
    if not filled or is_label or is_extra(heading):
        return False
    among_times = after_times and before_times
    if all(map(is_error, filled)) or (among_times and not any(map(is_text, filled))):
        return True
    if not after_times or kind(heading):
        return after_times
    # A spreadsheet may have made a date of 1.5, but dates at the end are due dates.
    dates = any(re.match(r"\d+([-./])\d+\1\d", cell) for cell in filled)
    return before_times if dates else all(re.match(r"\d[^%]*+$", cell) for cell in filled)


def _looks_like_ids(cells: CellGrid, k: int, numeric: set[int]) -> bool:
    """Return True for distinct whole numbers that count, have leading zeros, or dwarf the rest."""
    column = cells.text[:, k].tolist()
    ids = [value for value in map(whole, column) if value is not None]
    if len(set(ids)) < max(2, len(column) - 1):  # one typing error is allowed
        return False
    steps = sum(after - before == 1 for before, after in pairwise(ids))
    counts = len(ids) > 2 and (is_counting(column) or 4 * steps >= max(9, 3 * len(ids) - 3))
    large = len(set(ids)) == len(column) > 2 and min(ids) >= 100
    large = large and not (5 * cells[:50, list(numeric - {k})[:50]].values() > min(ids)).any()
    return counts or large or all(re.fullmatch(r"0\d+", cell) for cell in column)


def _is_id_by_heading(heading: str, likely: bool, labelled: bool, late: bool) -> Guess:
    """Decide on a heading such as "No." or "Code", and say whether that is sure."""
    says_id = mentions(heading, words.ID) or not words.words(heading)
    if kind(heading) == "machines" and not says_id and (labelled or late):
        return False, True
    if not likely and mentions(heading, words.CODE) and not kinds(heading):  # a machine's name?
        return not (labelled or late), late
    sure = likely or says_id or not (labelled or late)
    return sure or not (labelled and late), sure


def _is_id_by_values(column: list[str], headings: list[str], likely: bool, labelled: bool) -> Guess:
    """Guess whether the first column of numbers holds ids, and say whether that is sure."""
    heading, *others = headings
    if not others or _alike(heading, others[0]) or kind(heading):
        return False, True
    ids = [value for value in map(whole, column) if value is not None]
    distinct, rising = len(set(ids)) == len(column) > 1, ids == sorted(ids)
    if not heading and all(others):  # an empty corner
        return True, likely or is_route(column) or (distinct and rising and not labelled)
    heads_rows = distinct and bool(heading) and not labelled
    likely = likely or (heads_rows and len(others) > 1 and _alike(others[0], others[1]))
    possible = heads_rows or (distinct and (is_route(column) or (len(ids) > 3 and rising)))
    return likely, not (likely or possible)


def _orient(table: ShopTable, corners: list[str], block: Block, ledger: Ledger) -> None:
    """Follow the best evidence. The matter is settled if there is some, and all of it agrees."""
    height, width = table.cells.text.shape
    side, top = vote(table.side), vote(table.top)
    corner = next((name for name in corners if kinds(name)), "")
    by_corner = kinds(corner)[:1]
    votes = [rows for rows in (top and other(top), side) if rows]
    votes += [] if _may_head_the_top(corner, table) else by_corner
    votes += _by_captions(table, block, ledger)
    if not votes + by_corner and len(corners) > 1 and all(corners) and height > width:
        votes = ["jobs"]  # a list with a number and a name in each row
    table.settled = len(set(votes)) == 1 or height == width == 1
    table.rows = [*votes, *by_corner, "machines" if width > MAX_MACHINES else "jobs"][0]


def _may_head_the_top(corner: str, table: ShopTable) -> bool:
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


def _by_captions(table: ShopTable, block: Block, ledger: Ledger) -> list[str]:
    """Read "rows are machines", a word over the header, and a size in words."""
    height, width = table.cells.text.shape
    votes: list[str] = []
    size = words.stated_size(" ".join(row.text for row in block.below[:2]))
    size = size if len(size) == 2 else {}  # a note such as "2 jobs are urgent" is not a size
    for caption in block.captions[-8:]:
        text = caption.text[:2000]
        size |= words.stated_size(text)
        said = re.search(r"(?i)\b(row|col)(?:umn)?s? ?(?:are|is|=|:|per|for each) ?(\w+)", text)
        if said:
            votes += [name if said[1].lower() == "row" else other(name) for name in kinds(said[2])]
        elif caption.filled == 1 and not caption.cells[0] and heads_labels(text) and table.top:
            votes += map(other, kinds(text))  # "Machines", merged over the header
    shapes = {rows: {rows: height, other(rows): width} for rows in ("jobs", "machines")}
    fitting = [rows for rows, shape in shapes.items() if size.items() <= shape.items()]
    if not fitting:
        stated = " and ".join(f"{count} {name}" for name, count in size.items())
        ledger.warnings.append(f"it speaks of {stated}, but holds {height} rows of {width} times.")
    return votes + (fitting if len(fitting) == 1 else [])
