"""Read a notebook, and tell its parts apart.

This reads the JSON itself, because nbformat refuses a notebook over faults that change no answer.
"""

import json
import re
from dataclasses import dataclass, replace
from typing import Any

_EXPERIMENT_STARTS = re.compile(r"^#+ (Do they help\?|Question 6)", re.MULTILINE)
_EXPERIMENT_ENDS = re.compile(r"^#+ Rubric", re.MULTILINE)
_WRITTEN_ID = re.compile(
    r"""(?: (?:^|;) [ \t]* student_id [ \t]* (?::\s*str\s*)? =
          | (?:^|;) [ \t]* mine [ \t]* = [ \t]* [\w.]*numbers_for\( )
        \s* (?:str\()? (?: [fru]? ["']+ ([^"'\n{]*) ["'] | (\d+) )""",
    re.MULTILINE | re.VERBOSE,
)


@dataclass(frozen=True)
class Output:
    """One saved output: its content by media type, and the name of its error if it is one."""

    data: dict[str, str]
    error: str = ""

    @property
    def text(self) -> str:
        """The output as plain text."""
        return self.data.get("text/plain", "")


@dataclass(frozen=True)
class Cell:
    """One cell. An `experiment` cell may take minutes, so marking runs only what answers need."""

    number: int
    kind: str
    source: str
    outputs: tuple[Output, ...] = ()
    was_run: bool = False
    experiment: bool = False

    @property
    def label(self) -> str:
        """How a note names this cell."""
        first_line = self.source.strip().partition("\n")[0]
        return f"cell {self.number} ({first_line[:40].strip()})"

    @property
    def saved_error(self) -> Output | None:
        """The error that the student saw in this cell, if any."""
        return next((output for output in self.outputs if output.error), None)


@dataclass(frozen=True)
class Notebook:
    """A notebook's cells, in order."""

    cells: tuple[Cell, ...]

    @property
    def code(self) -> list[Cell]:
        """The code cells."""
        return [cell for cell in self.cells if cell.kind == "code"]

    @property
    def written_ids(self) -> list[str]:
        """Every id that the code gives as the student's, in order."""
        found = [match for cell in self.code for match in _WRITTEN_ID.findall(cell.source)]
        ids = [(quoted or number).strip() for quoted, number in found]
        return [each for each in ids if each]

    @property
    def printed(self) -> list[str]:
        """The text of every saved output."""
        return [output.text for cell in self.code for output in cell.outputs]


def read_notebook(content: bytes) -> Notebook | None:
    """Return the notebook in `content`, or None if it is not one."""
    try:
        cells = [_cell(number, cell) for number, cell in enumerate(json.loads(content)["cells"], 1)]
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        return None

    # Cells that a student adds have no tags, so their place counts too.
    in_experiment = False
    for index, cell in enumerate(cells):
        if cell.kind == "markdown" and _EXPERIMENT_STARTS.search(cell.source):
            in_experiment = True
        if cell.kind == "markdown" and _EXPERIMENT_ENDS.search(cell.source):
            in_experiment = False
        if in_experiment:
            cells[index] = replace(cell, experiment=True)
    return Notebook(tuple(cells))


def _cell(number: int, cell: dict[str, Any]) -> Cell:
    source = _text(cell.get("source", ""))
    outputs = [_output(output) for output in cell.get("outputs") or []]
    outputs += [_output({"data": image}) for image in (cell.get("attachments") or {}).values()]
    tags = (cell.get("metadata") or {}).get("tags") or []
    is_slow = "otter_ignore" in tags and "public_test(" not in source
    was_run = cell.get("execution_count") is not None
    return Cell(number, cell["cell_type"], source, tuple(outputs), was_run, is_slow)


def _output(output: dict[str, Any]) -> Output:
    if "ename" in output:
        name = _text(output["ename"])
        return Output({"text/plain": f"{name}: {_text(output.get('evalue', ''))}"}, error=name)
    if "text" in output:
        return Output({"text/plain": _text(output["text"])})
    return Output({kind: _text(content) for kind, content in output.get("data", {}).items()})


def _text(value: object) -> str:
    """Join a notebook's list of lines, and replace what UTF-8 cannot hold."""
    lines = value if isinstance(value, list) else [value]
    return "".join(map(str, lines)).encode("utf-8", "replace").decode()
