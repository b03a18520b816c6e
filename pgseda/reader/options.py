"""What a user can settle about a file, and the wording that messages share."""

from dataclasses import dataclass

import numpy as np

from pgseda._checks import MAX_JOBS, MAX_MACHINES

TOO_LARGE = f"the limits are {MAX_JOBS:,} jobs and {MAX_MACHINES} machines."
COPY_IT = "Copy the table of times into a file of its own."


@dataclass(frozen=True)
class Options:
    """The options of `read_instance` that apply to a table. None lets the file decide."""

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


def check_count(blocks: int) -> None:
    """Refuse a file that is in too many pieces to choose from."""
    if blocks > 100_000:
        raise ValueError(f"it holds more than 100,000 blocks of numbers. {COPY_IT}")


def unclear(seen: str) -> ValueError:
    """Refuse a file that the reader cannot account for: say what it saw, and what it can read."""
    return ValueError(
        f"{seen} The safest layout is a header such as 'Job,Saw,Drill', and under it one row per "
        "job, such as 'Table,55,20'."
    )


def refuse_routes(seen: str, options: Options) -> str:
    """Refuse what seems to be a job shop, or return a warning if `ids` says where the times are."""
    if options.ids is None:
        raise unclear(
            f"{seen} If these are not routes, pass {option('ids', False)}, or ids=True if the "
            "first column holds ids."
        )
    return f"{seen} It was read as a flow shop all the same, for {option('ids', options.ids)}."


def option(name: str, value: str | bool) -> str:
    """Spell an option both for Python and for the command line."""
    if isinstance(value, bool):
        return f"{name}={value} (--{'' if value else 'no-'}{name})"
    return f'{name}="{value}" (--{name} {value})'


def other(kind: str) -> str:
    """Turn "jobs" into "machines", and back."""
    return "machines" if kind == "jobs" else "jobs"


def quote(text: str) -> str:
    """Show a piece of the file in a message, on one short line."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def named(place: str, label: str) -> str:
    """Add a label, if there is one, to a place such as "column 5"."""
    return f"{place} ({quote(label)})" if label else place
