"""One finished run, and its cells in a results file."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from typing import Any

FORMAT = "pgseda-1"


@dataclass(frozen=True)
class Row:
    """A finished run. docs/studies.md describes the fields, which are the file's columns."""

    instance: str
    algorithm: str
    run: int
    seed: int
    evaluations: int
    cost: float
    seconds: float
    cpu_seconds: float
    optimal: bool
    jobs: int
    machines: int | None
    objective: str
    bound_1993: float | None
    best_known: float | None
    fingerprint: str
    base_seed: int
    budget: str
    settings: str
    order: tuple[int, ...]

    @property
    def key(self) -> tuple[str, str, int]:
        return self.instance, self.algorithm, self.run


FIELDS = tuple(field.name for field in fields(Row))
# The format comes last, so that a row which has it is known to be whole.
COLUMNS = (*FIELDS, "format")

# What a spreadsheet would take for a formula, a number or a date, and the guard itself.
_NOT_SHOWN_AS_TEXT = re.compile(r"[-=+@']|[\d.,][-\d.,:/%+eE ]*$")


def guard_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would compute or convert."""
    return "'" + text if _NOT_SHOWN_AS_TEXT.match(text) else text


def to_cells(row: Row, decimal: str = ".") -> dict[str, str]:
    """Return the row's text for each column."""

    def cell(value: object) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, str):
            return guard_text(value)
        if isinstance(value, tuple):
            return " ".join(map(str, value))
        return "" if value is None else str(value).replace(".", decimal)

    return {name: cell(getattr(row, name)) for name in FIELDS} | {"format": FORMAT}


def from_cells(cells: Mapping[str, str], decimal: str = ".") -> Row:
    """Read a row back, or raise a ValueError that names the bad cell."""
    if cells["format"] != FORMAT:
        if re.fullmatch(r"pgseda-\d+", cells["format"]):
            raise ValueError(f"its format is {cells['format']}, which needs a newer pgseda")
        raise ValueError(f"its format should be {FORMAT}, not {cells['format']!r}")
    values: dict[str, Any] = {}
    for name in FIELDS:
        text = cells[name]
        try:
            if name in _MAY_BE_EMPTY and not text:
                values[name] = None
            elif name in _NUMBERS:
                values[name] = _number(text, decimal)
            else:
                values[name] = _READERS.get(name, _text)(text)
        except (ValueError, KeyError):
            raise ValueError(f"its {name} cannot be {text!r}") from None
    row = Row(**values)
    if len(row.order) != row.jobs or sorted(row.order) != list(range(row.jobs)):
        raise ValueError(f"its order is no permutation of {row.jobs} jobs")
    return row


def _text(text: str) -> str:
    if not text:
        raise ValueError
    return text.removeprefix("'")


def _whole(text: str) -> int:
    """Read 1234567, 1234567.00 or 1,234,567, but not 1.23E+06, which has lost digits."""
    if re.fullmatch(r"[1-9]\d{0,2}([.,'’\s])\d{3}(\1\d{3})*", text):
        return int(re.sub(r"\D", "", text))
    return int(re.sub(r"[.,]0+$", "", text))


def _number(text: str, decimal: str) -> float:
    separator = "[.'’\\s]" if decimal == "," else "[,'’\\s]"
    if re.fullmatch(rf"-?[1-9]\d{{0,2}}({separator}\d{{3}})+({re.escape(decimal)}\d+)?", text):
        text = re.sub(separator, "", text)
    if re.fullmatch(r"-?\d+", text):
        return int(text)
    value = float(text.replace(decimal, "."))
    if math.isnan(value):
        raise ValueError
    return value


_MAY_BE_EMPTY = {"machines", "bound_1993", "best_known"}
_NUMBERS = {"cost", "seconds", "cpu_seconds", "bound_1993", "best_known"}
_READERS: dict[str, Callable[[str], object]] = {
    **dict.fromkeys(["run", "seed", "evaluations", "jobs", "machines", "base_seed"], _whole),
    "optimal": lambda text: {"yes": True, "no": False}[text.lower()],
    "order": lambda text: tuple(map(int, text.split())),
}
