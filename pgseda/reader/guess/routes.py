"""Recognise the layouts that name a machine for each time: pairs, and lists of operations."""

from pgseda.reader import words
from pgseda.reader.cells import are_numbers, is_counting, is_number, is_route, is_text, tidy
from pgseda.reader.operations import RouteError, check_route, read_operations
from pgseda.reader.options import option, quote, unclear
from pgseda.reader.table import CellGrid, Ledger, ShopTable
from pgseda.reader.words import heads_labels, kind, mentions

SURE_PAIRS = 24  # so many cells do not look like pairs by chance


def from_named_pairs(cells: CellGrid, ledger: Ledger) -> ShopTable | None:
    """Read rows such as "J1 Saw 5 Drill 3", with or without the job, if that is what they are."""
    start = cells.text.shape[1] % 2  # an odd column is the job
    pairs = cells[:, start:]
    if not _names_machines(pairs) or not (table := from_pairs(pairs, ledger)):
        return None
    if start:
        table.side = list(map(tidy, cells.text[:, 0]))
        ledger.explain("column", cells.column[0, 0])
    return table


def _names_machines(cells: CellGrid) -> bool:
    return len(cells.text) > 1 and all(map(is_text, cells.text[0, ::2]))


def from_pairs(cells: CellGrid, ledger: Ledger, expected: bool = False) -> ShopTable | None:
    """Read pairs such as "0 15 1 23", if they are. A size line makes them `expected`."""
    width, by_name = cells.text.shape[1], _names_machines(cells)
    # A small table of small times may look like pairs by chance.
    large_enough = width >= 4 and (by_name or cells.text.size >= 12)
    if width % 2 or not (expected or large_enough):
        return None
    table = _read_pairs(cells, 0, by_name)
    if table is None and not by_name:  # the time may come first
        table = _read_pairs(cells, 1, by_name)
    if table is None:
        return None
    ledger.explain("column", *cells.column[0])
    if not (expected or by_name or cells.text.size >= SURE_PAIRS):
        ledger.guesses.append(
            f"assumed machine-time pairs. If all are times, pass {option('ids', False)}."
        )
    return table


def _read_pairs(cells: CellGrid, first: int, by_name: bool) -> ShopTable | None:
    """Take every second column, from `first`, for the machines, if most rows visit each once."""
    routes = [[cell.removesuffix(".0") for cell in row] for row in cells.text[:, first::2]]
    if not by_name:
        valid = list(map(is_route, routes))
    elif are_numbers(cells.text[0, 1::2]):
        valid = [sorted(route) == sorted(set(routes[0])) for route in routes]
    else:
        return None
    if 2 * sum(valid) <= len(routes):
        return None
    usual = routes[valid.index(True)]
    for row, route in enumerate(routes):
        if not valid[row]:
            raise _misplaced_machine(cells[:, first::2], row, route, usual)
        check_route(route, usual, f"the job in row {cells.line[row, 0]}")
    machines = None if is_counting(usual) else usual
    return ShopTable(cells[:, 1 - first :: 2], None, machines, settled=True)


def _misplaced_machine(cells: CellGrid, row: int, route: list[str], usual: list[str]) -> RouteError:
    step = next(step for step, cell in enumerate(route) if cell != usual[step])
    return RouteError(
        f"most rows look like machine-time pairs, but {cells.place(row, step)} holds "
        f"{quote(route[step])} where a machine belongs. Unlike in a job shop, each job must visit "
        "every machine once."
    )


def from_operations(cells: CellGrid, ledger: Ledger) -> ShopTable | None:
    """Read a list with one operation per row (job, machine, time), if that is what it is."""
    headings = ledger.headings
    headed = words.key_columns(headings)
    keys = _repeating(cells, headed, headings) if headed else _pairing_columns(cells)
    if keys is None:
        return None
    time, steps = _time_and_steps(cells, keys, ledger)
    table = read_operations(cells, keys, time, steps, ledger)
    table.lists_operations = bool(headed)
    # Without headings, only the names can confirm which column holds the jobs.
    jobs, machines = cells.text[0, list(keys)]
    named = kind(jobs) == "jobs" or kind(machines) == "machines"
    table.settled = bool(headed) or named or kind(headings[keys[0]]) == "jobs"
    return table


def _time_and_steps(
    cells: CellGrid, keys: tuple[int, int], ledger: Ledger
) -> tuple[int, list[int]]:
    """Find the column of times, and any that give the step."""
    headings, columns = ledger.headings, cells.text.T.tolist()
    numeric = [at for at, column in enumerate(columns) if any(map(is_number, column))]
    steps, others = [], []
    for at in sorted(set(numeric) - set(keys)):
        if mentions(headings[at], words.STEP) and are_numbers(columns[at]):
            steps.append(at)
            continue
        others.append(at)
        if heads_labels(headings[at]) or is_route(columns[at]):  # ids
            ledger.explain("column", cells.column[0, at])
    return _time_column(others, headings), steps


def _time_column(columns: list[int], headings: list[str]) -> int:
    timed = [at for at in columns if words.heads_times(headings[at])] or columns
    if len(timed) != 1:
        raise unclear("it lists one operation per row. Head the column of times 'time'.")
    return timed[0]


def _repeating(
    cells: CellGrid, keys: tuple[int, int], headings: list[str]
) -> tuple[int, int] | None:
    """Headings for job and machine make a list of operations only if the jobs repeat.

    Beside a column "Time" one repeat is enough, so that a misspelt job is not passed over.
    """
    jobs = cells.text[:, keys[0]]
    is_timed = any(map(words.heads_times, headings))
    most_names = len(jobs) - 1 if is_timed else (len(jobs) + 1) // 2
    return keys if len(jobs) > 1 and len(set(jobs)) <= most_names else None


def _pairing_columns(cells: CellGrid) -> tuple[int, int] | None:
    """Three columns are operations in any language if the first two hold every pairing once."""
    height, width = cells.text.shape
    if width != 3:
        return None
    first, second = (list(dict.fromkeys(column)) for column in cells.text[:, :2].T)
    pairings = set(map(tuple, cells.text[:, :2].tolist()))
    if not len(pairings) == height == len(first) * len(second):
        return None
    if not _can_be_keys(first, height) or not _can_be_keys(second, height):
        return None
    if kind(first[0]) == "machines" or kind(second[0]) == "jobs":
        return 1, 0
    return 0, 1


def _can_be_keys(names: list[str], height: int) -> bool:
    """Numbers must count, and in a few rows they may do so by chance."""
    if any(map(is_number, names)) and (height < 6 or not is_counting(names)):
        return False
    return len(names) > 1
