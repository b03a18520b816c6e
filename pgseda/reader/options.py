"""What a user can settle about a file, and how messages spell it."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Options:
    """The options of `read_instance` that bear on a table. None leaves the matter to the file."""

    rows: str | None = None
    ids: bool | None = None
    header: bool | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        if self.rows not in (None, "jobs", "machines"):
            raise ValueError(f'rows must be "jobs" or "machines", not {self.rows!r}.')
        if self.decimal not in (None, ".", ","):
            raise ValueError(f'decimal must be "." or ",", not {self.decimal!r}.')
        for name, value in (("ids", self.ids), ("header", self.header)):
            if not isinstance(value, bool | np.bool_ | None):
                raise ValueError(f"{name} must be True or False, not {value!r}.")


def option(name: str, value: str | bool) -> str:
    """Spell an option both for Python and for the command line."""
    if isinstance(value, bool):
        return f"{name}={value} (--{'' if value else 'no-'}{name})"
    return f'{name}="{value}" (--{name} {value})'


def assumption(subject: str, taken: str, otherwise: str, name: str, value: bool) -> str:
    """Word a doubt: what was assumed, and the option for either answer."""
    return (
        f"assumed that {subject} holds {taken}. If it holds {otherwise}, pass "
        f"{option(name, not value)}; {name}={value} confirms it."
    )


def other(kind: str) -> str:
    """Turn "jobs" into "machines", and back."""
    return "machines" if kind == "jobs" else "jobs"


def quote(text: str) -> str:
    """Show a piece of the file in a message, on one short line."""
    return repr(text if len(text) <= 40 else text[:37] + "...")
