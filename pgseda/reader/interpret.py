"""Interpret a table: its header, its labels, its times, and what its rows stand for."""

import re
from collections import Counter
from functools import partial
from itertools import pairwise

from pgseda._checks import MAX_JOBS, MAX_MACHINES
from pgseda.reader.cells import is_counting, is_number, is_text, measure, whole
from pgseda.reader.locate import Block
from pgseda.reader.options import Options, assumption, other, quote
from pgseda.reader.routes import from_named_pairs, from_operations, from_pairs, is_route
from pgseda.reader.split import TOO_LARGE, Row, Sheet
from pgseda.reader.table import MATRIX, OTHER_DATA, STRAY, Candidate, CellGrid, ShopTable, grid
from pgseda.reader.words import (
    EXTRA,
    ID,
    TIME,
    TITLE,
    TOTAL,
    heads_labels,
    instance_name,
    is_extra,
    kind,
    kinds,
    mentions,
    stated_size,
    stem,
)

_HEADING = re.compile(r"(?i)(?:due|release) date|job (?:id|no|name)\b|\S+")
_UNIT = re.compile(r"(?i)[(\[]?(min(ute)?s?|h(ours?|rs?)?|s(ec(ond)?s?)?|days?)[)\]]?")


def candidate(block: Block, sheet: Sheet, options: Options) -> Candidate:
    """Offer a block as a table that may be the instance."""
    headings, rows = split_header(block, sheet.spaced, options.header, {})
    titles = [row.text for row in block.captions[-8:] if row.cells != headings]
    rank = OTHER_DATA if is_extra(sheet.name) else _rank(titles, headings, rows)
    read = partial(read_table, block, sheet, options)
    return Candidate(sheet, rows[0].line, rows[-1].line, instance_name(titles), rank, read)


def _rank(titles: list[str], headings: list[str], rows: list[Row]) -> int:
    """Rank a table by its labels alone, so that a bad cell cannot let another table win."""
    side = [row.label for row in rows[:MAX_JOBS]]
    fullest = max(rows, key=lambda row: row.numbers)
    over = [name for name, cell in zip(headings, fullest.cells, strict=False) if is_number(cell)]
    top = [name for name in over if not heads_labels(name) and not is_extra(name)]
    width = len(top) if over else fullest.numbers
    nearest = [title for title in titles if not (stem(title) and kind(title))][-1:]
    if not width or any(map(is_extra, nearest)) or all(map(is_extra, side)):
        return OTHER_DATA
    if {"jobs", "machines"} <= {kind(name) for name in headings if heads_labels(name)}:
        return MATRIX + 1  # one operation a row
    if width < 2 or len(rows) < 2:
        return STRAY
    return MATRIX + ({"jobs", "machines"} <= {vote(top), vote(side), *map(kind, headings[:2])})


def read_table(block: Block, sheet: Sheet, options: Options, plain: bool = False) -> ShopTable:
    """Part a block into labels and times. A size line may show it `plain`: no pairs, no sums."""
    warnings: dict[str, str] = {}
    headings, rows = split_header(block, sheet.spaced, options.header, warnings)
    rows = _without_extras(rows, warnings)
    _check_lengths(rows, headings, sheet)
    cells = grid([*rows, Row(0, headings, 0)], sheet.left)[:-1]
    headings = [_tidy(name) for name in headings] + [""] * (cells.text.shape[1] - len(headings))
    if not plain and (table := from_operations(cells, headings) or from_named_pairs(cells)):
        table.warnings |= warnings
        warn_of_rows(table, block)
        return table

    if len(rows) > 2 * MAX_JOBS:
        raise ValueError(f"the table from row {rows[0].line} has {len(rows):,} rows; {TOO_LARGE}")
    labels, times = sort_columns(cells, headings, options.ids, warnings)
    if not times:
        raise ValueError(f"the table from row {rows[0].line} has no column of processing times.")
    side = [_tidy(name) for name in cells.text[:, labels[0]]] if labels else None
    top = [headings[index] for index in times]
    unnamed = len({stem(name) or name for name in top}) <= 2 and (
        not any(top) or mentions(" ".join(top[:2]), TIME)
    )
    if not plain and unnamed and (table := from_pairs(cells[:, times], side)):
        table.warnings |= warnings
    else:
        table = ShopTable(cells[:, times], side, top if any(top) else None, warnings=warnings)
        if not plain:
            drop_sums(table)
        orient(table, [headings[index] for index in labels], block.captions)
        if not plain:
            warn_of_machines(table, first_is_sure=options.ids is False)
    warn_of_rows(table, block)
    return table


def _tidy(name: str) -> str:
    name = re.sub(r"\x1b(\[[\d;]*m)?", "", name)  # colours, in text copied from a terminal
    return " ".join(name.split()).removesuffix(":").rstrip()


def _without_extras(rows: list[Row], warnings: dict[str, str]) -> list[Row]:
    """Leave out totals, and rows such as "Due date" at either end of the table."""
    totals = {row.line: row for row in rows if is_text(row.label) and is_total(row.label)}
    inner = [row for row in totals.values() if row is not rows[-1]]
    rows = [row for row in rows if row.line not in totals]
    plain = [at for at, row in enumerate(rows) if not (is_text(row.label) and is_extra(row.label))]
    if not plain:
        raise ValueError("it holds no table of processing times.")
    if extras := rows[: plain[0]] + inner + rows[plain[-1] + 1 :]:
        listed = ", ".join(f"row {row.line} ({quote(_tidy(row.label))})" for row in extras[:9])
        warnings["extras"] = f"left out {listed}, as the label says that it holds no times."
    return rows[plain[0] : plain[-1] + 1]


def _check_lengths(rows: list[Row], headings: list[str], sheet: Sheet) -> None:
    """Blame a row of the wrong length itself, and not all the others."""
    [(usual, count)] = Counter(len(row.cells) for row in rows).most_common(1)
    numbers = max(row.numbers for row in rows if len(row.cells) == usual)
    width = max(usual, len(headings))
    for row in rows if 2 * count > len(rows) else []:
        if any(map(is_number, row.cells[width:])) or (
            sheet.spaced and row.numbers > numbers and len(row.cells) > usual
        ):
            column, fault = width + 1, "is one cell too many"
        elif sheet.spaced and len(row.cells) < usual and row.numbers < numbers:
            column, fault = len(row.cells) + 1, "is missing"
        else:
            continue
        raise ValueError(
            f"row {row.line}, column {sheet.left + column} {fault}: the other rows have {usual}. "
            "Give every job one time for each machine."
        )


def split_header(
    block: Block, spaced: bool, header: bool | None, warnings: dict[str, str]
) -> tuple[list[str], list[Row]]:
    """Give the headings (none, if the table has no header) and the rows under them."""
    first, *rest = block.rows
    if rest and (header or (header is None and _is_header(block, spaced, warnings))):
        above = [] if spaced else _words_above(block.captions, rest, spaced)
        cells = _join_numbered(first.text.split()) if spaced else first.cells
        if spaced and len(cells) != len(rest[0].cells):
            cells = first.cells
        return _fill(_align(cells, rest, spaced), above), rest
    return _words_above(block.captions, block.rows, spaced), block.rows


def _is_header(block: Block, spaced: bool, warnings: dict[str, str]) -> bool:
    """Decide on a first row that holds numbers."""
    first, below = block.rows[:2]
    numbers = [cell for cell in first.cells if is_number(cell)]
    corner = first.label if is_text(first.label) else ""
    above = _words_above(block.captions, block.rows, spaced)
    if not numbers or (
        len(set(filter(None, above))) > max(1, len(numbers) - 1) and not heads_labels(corner)
    ):
        return False
    if (
        (spaced and _join_numbered(first.text.split()) != first.text.split())
        or (2 * len(numbers) < below.numbers < first.filled + 1)  # a machine named by a number
    ):
        return True
    counting = is_counting(numbers) and len(numbers) > 1
    if heads_labels(corner) and corner != below.label:
        taken, sure = True, is_counting(numbers) or len(kinds(corner)) > 1 or _are_codes(numbers)
    elif not corner and is_text(below.label) and is_text(block.rows[-1].label):
        taken, sure = True, counting  # the only row without a label
    elif not counting or stem(corner) == stem(below.label) != "":
        taken, sure = False, True
    elif not corner and first.filled == below.filled - 1:
        taken, sure = True, True  # an empty corner over ids
    else:
        taken, sure = len(numbers) > 3 or numbers[0] == "0", False
    if not sure:
        holds = ("a header", "times") if taken else ("times", "a header")
        warnings["header"] = assumption(f"row {first.line}", *holds, "header", taken)
    return taken


def _are_codes(numbers: list[str]) -> bool:
    """Tell a series such as 101, 102, 105."""
    alike = len({(len(cell), cell[:-1][:2]) for cell in numbers}) == 1
    return alike and len(numbers[0]) > 2 and numbers == sorted(set(numbers))


def _words_above(captions: list[Row], rows: list[Row], spaced: bool) -> list[str]:
    """Take the nearest row of words that spans the table, or two that make a header together."""
    found = [cells for row in captions[-4:] if (cells := _headings(row, rows, spaced))]
    if len(found) < 2 or spaced:
        return found[-1] if found else []
    upper, lower = found[-2:]
    return upper if all(map(_UNIT.fullmatch, filter(None, lower))) else _fill(lower, upper)


def _headings(caption: Row, rows: list[Row], spaced: bool) -> list[str]:
    """Give a caption's cells if it can be a header. A title cannot."""
    width = len(rows[0].cells)
    if caption.comment:  # "# m1 | m2 | m3"
        cells = re.findall(r"\w+", caption.text[:20_000])
        return cells if len(cells) == width > 1 and stem(cells[-1]) == stem(cells[-2]) != "" else []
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
    is_title = mentions(text, TITLE | TIME - {"p"}) and not kinds(text)
    if is_title or text.endswith((":", ".")) or len(cells) > 2 * width + 2:
        return []
    if len(cells) != width:
        cells = _join_numbered(_HEADING.findall(text))
    if is_text(rows[0].label) or is_counting(row.label for row in rows[:20]):
        cells = _align(cells, rows, spaced=True)
    return cells if len(cells) == width and not any(map(is_number, cells)) else []


def _join_numbered(tokens: list[str]) -> list[str]:
    """Make two headings of "Machine 1 Machine 2", not four."""
    start = len(tokens) % 2
    names, numbers = tokens[start::2], tokens[start + 1 :: 2]
    if len(names) > 1 and len(set(names)) == 1 and is_text(names[0]):
        return tokens[:start] + [f"{a} {b}" for a, b in zip(names, numbers, strict=True)]
    return tokens


def _align(cells: list[str], rows: list[Row], spaced: bool) -> list[str]:
    """White space cannot show an empty corner."""
    return ["", *cells] if spaced and len(cells) == len(rows[0].cells) - 1 else cells


def sort_columns(
    cells: CellGrid, headings: list[str], ids: bool | None, warnings: dict[str, str]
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
            if _runs_on(heading, neighbour) or (
                times and _is_malformed(heading, column, among_times)
            ):
                times.append(index)  # to be refused, cell by cell
            elif any(column) and (not times or heads_labels(heading)):
                labels.append(index)
                if any(map(is_number, column)) and not heads_labels(heading):
                    warnings[name] = f"{name} holds more words than numbers, and was read as names."
            elif is_extra(heading) or (any(headings) and not heading and not any(column)):
                continue  # dates, or a spacer
            elif among_times or any(map(is_number, column)):
                warnings[name] = f"{name} was left out, as it holds few numbers or none."
        elif is_extra(heading):
            if not (is_total(heading) and index == stop - 1):
                warnings[name] = f"{name} was left out, as its heading says that it holds no times."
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
                warnings["ids"] = assumption(name, *holds, "ids", is_id)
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


def _is_malformed(heading: str, column: list[str], among_times: bool) -> bool:
    """Tell a column of times gone wrong from one of remarks or dates."""
    filled = [cell for cell in column if cell]
    if is_extra(heading) or heads_labels(heading) or not filled:
        return False
    if kind(heading) or (among_times and not any(map(is_text, filled))):
        return True
    # A spreadsheet may have made a date of 1.5, but dates at the end are due dates.
    dates = any(re.match(r"\d+([-./])\d+\1\d", cell) for cell in filled)
    return among_times if dates else all(re.match(r"[=\d][^%]*+$", cell) for cell in filled)


def _guess_id(cells: CellGrid, headings: list[str], labelled: bool) -> tuple[bool, bool]:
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


def vote(labels: list[str] | None) -> str | None:
    """Say what at least half of the labels name."""
    votes = Counter(map(kind, (labels or [])[:200]))
    found = [name for name in ("jobs", "machines") if 2 * votes[name] >= votes.total() > 0]
    return found[0] if len(found) == 1 else None


def orient(table: ShopTable, corners: list[str], captions: list[Row]) -> None:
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


def _by_captions(table: ShopTable, captions: list[Row]) -> list[str]:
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
        table.warnings["size"] = f"it speaks of {stated}, but holds {height} rows of {width} times."
    return votes + (fitting if len(fitting) == 1 else [])


def drop_sums(table: ShopTable) -> None:
    """Find totals by arithmetic, whatever the language of their label."""
    for axis, names in (("column", table.top), ("row", table.side)):
        cells = table.cells if axis == "column" else table.cells.transpose()
        if (names and (kind(names[-1]) or stem(names[-1]))) or not _ends_in_sums(cells):
            continue
        place = cells.column[0, -1] if axis == "column" else cells.line[0, -1]
        if len(cells.text) < 3 or (not names and cells.text.size < 12):  # it may be chance
            fate = "was read as times. If it is a total, delete it"
        else:
            fate = "was left out as a total. If it holds times, give it a numbered label"
            table.cells = table.cells[:, :-1] if axis == "column" else table.cells[:-1]
            if names:
                names.pop()
        table.warnings[axis] = f"{axis} {place} is the sum of the others, and {fate}."


def _ends_in_sums(cells: CellGrid) -> bool:
    rows, columns = cells.text.shape
    if rows < 2 or columns < 3 or not any(_values(cells.text[:, -1].tolist())):
        return False
    return all(
        abs(sum(parts) - total) <= 1e-9 * total for *parts, total in map(_values, cells.text)
    )


def _values(cells: list[str]) -> list[float]:
    return [measure(cell, ".")[0] for cell in cells]


def warn_of_machines(table: ShopTable, first_is_sure: bool) -> None:
    """Warn of a machine that is unlike the others, as a column of due dates would be."""
    cells = table.cells if table.rows == "jobs" else table.cells.transpose()
    names = (table.top if table.rows == "jobs" else table.side) or []
    [(series, members)] = Counter(map(stem, names or [""])).most_common(1)
    numbered = bool(series) and members >= max(2, len(names) - 2)
    odd = [
        index
        for index, name in enumerate(names)
        if not name or mentions(name, EXTRA) or (numbered and not stem(name) and not kind(name))
    ]
    if not (names and (kind(names[-1]) or stem(names[-1]))) and _ends_in_due_dates(cells):
        odd.append(cells.text.shape[1] - 1)
    for index in [index for index in odd if index or not first_is_sure][:3]:
        place = (
            f"column {cells.column[0, index]}"
            if table.rows == "jobs"
            else f"row {cells.line[0, index]}"
        )
        name = f" ({quote(names[index])})" if names and names[index] else ""
        table.warnings[f"machine {index}"] = (
            f"{place}{name} was read as a machine, but is unlike the others. If it is none, "
            "delete it; a numbered label confirms it."
        )
    numbers = [re.sub(r"\D", "", name) for name in names]
    if series and members == len(names) and is_route(numbers) and not is_counting(numbers):
        table.warnings["route"] = (
            f"jobs visit the machines in the file's order, {quote(', '.join(names))}, and not by "
            "their numbers. If that is wrong, put the machines in order."
        )


def _ends_in_due_dates(cells: CellGrid) -> bool:
    """A due date is later than the job's other times add up to."""
    rows, columns = cells.text.shape
    return rows > 2 < columns and all(last > sum(rest) for *rest, last in map(_values, cells.text))


def warn_of_rows(table: ShopTable, block: Block) -> None:
    """Warn of rows that were passed over, or that may belong to another table."""
    if block.bare and table.side:
        row = block.bare[0]
        more = f", as were {len(block.bare) - 1} more like it" if block.bare[1:] else ""
        table.warnings["bare"] = (
            f"row {row.line} ({quote(row.text)}) has no times, and was left out{more}."
        )
    gaps = [row.line for row in block.rows[1:] if row.after_gap]
    if not table.side and not table.top and 0 < len(gaps) < len(block.rows) - 1:
        table.warnings["gap"] = (
            f"read on past the empty line above row {gaps[0]}, as one table. "
            "If another table starts there, put a caption above it."
        )
    if table.side and not table.top and all(re.search(r"\d [\d.]+$", name) for name in table.side):
        table.warnings["names"] = (
            f"{quote(table.side[0])} was read as a name. "
            "If it ends in a time, put a separator before that."
        )
