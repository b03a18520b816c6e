"""What a committed lesson looks like, and the surroundings in which its outputs are made."""

import json
import re
from collections.abc import Iterator, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any
from urllib.parse import unquote

ROOT = Path(__file__).resolve().parent.parent
LESSONS = ROOT / "notebooks"
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
MAX_BYTES = 620_000

MACHINE_PATH = re.compile(
    r"site-packages|ipykernel_\d+|\b[A-Z]:\\\w"
    r"|(?<![\w.:/<-])/(home|Users|root|tmp|var|private|opt|usr|work|mnt)/\w"
)
SHELL = re.compile(r"^ *(\w+ *= *)?(!(?!=)|%%?(bash|sh|script|system|sx|pip|conda|cd)\b)", re.M)
UNCHECKED = re.compile(r"nbval.(ignore.output|skip)|PYTEST_VALIDATE_IGNORE_OUTPUT", re.I)
UNSTABLE_TEXT = re.compile(r" at 0x[0-9a-fA-F]+|\(children=\(|\d%\|")
FOLD = re.compile(
    r"^<details>\n<summary>(?P<summary>[^<`*$\n]+)</summary>\n\n"
    r"(?P<body>.+?)\n\n</details>(?=\n\n|\n?\Z)",
    re.M | re.S,
)
CODE_BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.M | re.S)
PREDICT = re.compile(r"\*\*Predict[.:]\*\*")
LINK = re.compile(r"\]\((?![a-z]+:|#)([^)#\s]+)")
LOCAL_LINK = re.compile(r"\[([^\]\n]*)\]\((?![a-z]+:|#)([^)#\s]+)[^)\s]*\)")  # its text and path


def kernel_environment(environment: Mapping[str, str]) -> dict[str, str]:
    """``environment`` as it must be for a lesson's outputs to repeat."""
    # A first import of Matplotlib may announce its font cache; let that happen here, not in a cell.
    import matplotlib.font_manager  # noqa: F401

    kept = {name: value for name, value in environment.items() if name != "MPLBACKEND"}
    return kept | {"PYTHONSTARTUP": str(ROOT / "tools" / "kernel_startup.py")}


def faults(path: Path) -> list[str]:
    """Why the notebook at ``path`` is not fit to commit; empty if it is."""
    book = json.loads(path.read_text(encoding="utf-8"))
    found = []
    if path.stat().st_size > MAX_BYTES:
        found.append(f"weighs {path.stat().st_size // 1000} KB, over {MAX_BYTES // 1000} KB")
    if "widgets" in book["metadata"]:
        found.append("holds saved widget state")
    counts = [cell["execution_count"] for cell in book["cells"] if cell["cell_type"] == "code"]
    if counts != list(range(1, len(counts) + 1)):
        found.append("was not executed once, from its first cell to its last")
    for number, cell in enumerate(book["cells"], start=1):
        found += [f"cell {number} {fault}" for fault in _cell_faults(cell)]
    return found + list(_open_predicts(book["cells"]))


def links(path: Path) -> list[str]:
    """The files that the notebook's prose links to, relative to its folder."""
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    prose = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
    without_code = re.sub(r"`[^`]*`|\$[^$]*\$", "", prose)
    return [unquote(target) for target in LINK.findall(without_code)]


def _open_predicts(cells: list[dict[str, Any]]) -> Iterator[str]:
    """Name each Predict that has no fold before the next Predict or section."""
    prose = {
        number: CODE_BLOCK.sub("", "".join(cell["source"]))
        for number, cell in enumerate(cells, start=1)
        if cell["cell_type"] == "markdown"
    }
    marks = [
        (number, mark)
        for number, text in prose.items()
        for mark in re.findall(rf"{PREDICT.pattern}|^## |^<details>", text, re.M)
    ]
    for (number, mark), (_, following) in pairwise([*marks, (0, "the end")]):
        if PREDICT.match(mark) and following != "<details>":
            yield f"cell {number} has a Predict with no fold for its answer"


def _fold_faults(text: str) -> Iterator[str]:
    """Only this one shape works in JupyterLab, on GitHub and in the site alike."""
    text = CODE_BLOCK.sub("code", text)
    folds = list(FOLD.finditer(text))
    if len(re.findall("</?details|</?summary", text)) != 4 * len(folds):
        yield "has a fold that is not shaped as docs/development.md shows"
    if any(re.search("^#+ ", fold["body"], re.M) for fold in folds):
        yield "has a heading in a fold, which the table of contents would show"


def _cell_faults(cell: dict[str, Any]) -> Iterator[str]:
    source = "".join(cell["source"])
    outputs = cell.get("outputs", [])
    shown = "\n".join(text for output in outputs for text in _texts(output))
    if match := MACHINE_PATH.search(f"{source}\n{shown}"):
        yield f"shows a path of one machine ({match[0]}...)"
    if match := UNSTABLE_TEXT.search(shown):
        yield f"shows an address, a progress bar or a widget with no text form ({match[0]!r})"
    if cell["cell_type"] == "code" and SHELL.search(source):
        yield "runs a shell command"
    if cell["cell_type"] == "markdown":
        yield from _fold_faults(source)
    if UNCHECKED.search(f"{source} {cell['metadata'].get('tags')}"):
        yield "is hidden from nbval"
    if "execution" in cell["metadata"]:
        yield "holds timing metadata"
    if any(output["output_type"] == "error" for output in outputs):
        yield "shows a traceback"
    if any(WIDGET_VIEW in output.get("data", {}) for output in outputs):
        yield "refers to a widget of a kernel that is gone"


def _texts(output: dict[str, Any]) -> list[str]:
    data = output.get("data", {})
    parts = [output.get("text", ""), *(data[kind] for kind in data if kind.startswith("text/"))]
    return ["".join(part) for part in parts]
