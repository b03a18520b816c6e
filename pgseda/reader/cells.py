"""Read a cell as a number, in the ways that people write one."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import filterfalse

_UNITS = {
    **dict.fromkeys(["s", "sec", "second"], "seconds"),
    **dict.fromkeys(["min", "mn", "minute"], "minutes"),
    **dict.fromkeys(["h", "hr", "hour"], "hours"),
    "day": "days",
}
_NUMBER = re.compile(
    rf"""'?(?P<sign>[-+−])?
    (?: (?P<clock>\d+:[0-5]\d(?::[0-5]\d(?:\.\d+)?)?)
      | (?P<digits>
            (?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?
          | [1-9]\d{{0,2}}(?P<group>[.,'\s])(?:\d{{2,3}}(?P=group))*\d{{3}}
            (?:(?!(?P=group))[.,]\d+)?
        )(?:\s?(?P<unit>{"|".join(_UNITS)})s?\.?)?
    )""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
_MARKS = str.maketrans("٫．，’", "..,'")
# Most cells are whole numbers or plain decimals, and need none of the above.
_DECIMAL = re.compile(r"\d{1,18}[.,](?:\d\d?|\d{4,30})(?:[eE][-+]?\d{1,3})?")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_ERROR = re.compile(r"#[^\sa-z]{2,12}[!?]|#N/?[ADV]|#{3,}|Err:\d+")  # #REF!, in any language
_PLACEHOLDER = re.compile(r"(?i)[-–—?.]*|#?n/?a|nan|none|null|tbd|[-+]?inf(inity)?")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))


def visible(text: str) -> str:
    """Drop the zero-width marks of text copied from the web, and a terminal's colour codes."""
    if "\x1b" in text:
        text = re.sub(r"\x1b(\[[\d;]*m)?", "", text)
    return text if text.isascii() else text.translate(_INVISIBLE)


def tidy(name: str) -> str:
    """Put a name on one line, without a colon at its end."""
    return " ".join(name.split()).removesuffix(":").rstrip()


@lru_cache(maxsize=2**16)
def _match(cell: str) -> re.Match[str] | None:
    if len(cell) > 40:
        return None
    if not cell.isascii():  # Arabic or full-width digits, and the many kinds of space
        cell = re.sub(r"\d", lambda digit: str(int(digit[0])), re.sub(r"\s", " ", cell))
    return _NUMBER.fullmatch(cell.translate(_MARKS))


@lru_cache(maxsize=2**16)
def is_number(cell: str) -> bool:
    """Return True if a cell is a number, perhaps with a unit, or a duration such as 1:30."""
    return cell.isdecimal() or bool(_DECIMAL.fullmatch(cell) or _match(cell))


def count_numbers(cells: list[str]) -> int:
    """Count the numbers. Most cells are whole numbers, and need no closer look."""
    others = list(filterfalse(str.isdecimal, cells))
    return len(cells) - len(others) + sum(map(is_number, others))


def are_numbers(cells: Iterable[str]) -> bool:
    """Return True if every cell is a number."""
    return all(map(is_number, filterfalse(str.isdecimal, cells)))


def is_text(cell: str) -> bool:
    """Return True for words, but not for a number or a missing one: "", "n/a", "#REF!"."""
    return not (is_number(cell) or _PLACEHOLDER.fullmatch(cell) or _ERROR.fullmatch(cell))


def is_error(cell: str) -> bool:
    """Return True for a spreadsheet's error, or for a formula that was saved without its value."""
    return bool(_ERROR.fullmatch(cell)) or cell.startswith("=")


def whole(cell: str) -> int | None:
    """Return the value of a cell such as "12" or "12.0"; None for any other."""
    digits = cell.removesuffix(".0").removeprefix("'")
    return int(digits) if digits.isdecimal() and len(digits) < 19 else None


def is_counting(cells: Iterable[str]) -> bool:
    """Return True if the cells count 0, 1, 2, ... or 1, 2, 3, ..."""
    values = [whole(cell) for cell in cells]
    return values in (list(range(len(values))), list(range(1, len(values) + 1)))


def is_route(cells: Iterable[str]) -> bool:
    """Return True if the cells count from 0 or from 1, in any order."""
    listed = list(cells)
    if len(set(listed)) < len(listed):  # most rows of times, kept quick
        return False
    return is_counting(sorted(listed, key=lambda cell: whole(cell) or 0))


def open_mark(cell: str) -> str | None:
    """Return the mark of a cell such as "1,234", where it may mark decimals or thousands."""
    match = None if cell.isdecimal() or _DECIMAL.fullmatch(cell) else _match(cell)
    found = _EITHER_WAY.fullmatch(match["digits"] or "") if match else None
    return found[1] if found else None


def decimal_mark(cell: str) -> str | None:
    """Return the decimal mark that the cell proves, as "12,5" and "1.234.567" prove a comma."""
    match = _match(cell)
    if not match or not match["digits"] or open_mark(cell):
        return None
    marks = re.findall("[.,]", match["digits"])
    if len(marks) > 1 and marks[-1] == marks[0]:
        return "." if marks[0] == "," else ","
    return marks[-1] if marks else None


def measure(cell: str, decimal: str) -> tuple[float, str]:
    """Return a cell's value (NaN if it has none) and its unit. Durations come in minutes."""
    if cell.isdecimal() and len(cell) < 19:
        return int(cell), ""
    if _DECIMAL.fullmatch(cell):
        return float(cell.replace(",", ".")), ""
    match = _match(cell)
    if not match:
        return math.nan, ""
    sign = -1 if match["sign"] in ("-", "−") else 1
    if match["clock"]:
        hours, minutes, seconds, *_ = [*map(float, match["clock"].split(":")), 0.0]
        return sign * (60 * hours + minutes + seconds / 60), "h:mm"
    mark = decimal_mark(cell) or decimal
    digits = re.sub(rf"[^\deE+{mark}-]", "", match["digits"]).replace(",", ".")
    value = int(digits) if digits.isdecimal() and len(digits) < 19 else float(digits)
    return sign * value, _UNITS.get((match["unit"] or "").lower(), "")
