"""Re-execute the lessons and clean them for committing: ``python start.py refresh [NAMES]``."""

import argparse
import base64
import hashlib
import io
import os
import sys
import tempfile
from collections import Counter
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode
from PIL import Image

from tools.lessons import LESSONS, WIDGET_VIEW, faults, kernel_environment

METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}
KEPT_CELL_METADATA = ("tags", "jupyter")  # "jupyter" says whether a cell is folded


def select(names: list[str]) -> list[Path]:
    """The notebooks that ``names`` give by path or by the start of a lesson's name; else all."""
    lessons = sorted(LESSONS.glob("*.ipynb"))
    chosen = []
    for name in names:
        found = [Path(name)] if Path(name).is_file() else []
        found = found or [path for path in lessons if path.name.startswith(name)]
        if not found:
            known = ", ".join(path.stem for path in lessons)
            raise ValueError(f"No lesson's name starts with {name!r}. The lessons are: {known}.")
        chosen += found
    return chosen or lessons


def execute(book: NotebookNode) -> None:
    """Run every cell in a new kernel, in an empty folder that takes what the lesson writes."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        client = NotebookClient(
            book,
            kernel_name="python3",
            startup_timeout=300,
            coalesce_streams=True,
            resources={"metadata": {"path": folder}},
            extra_arguments=["--log-level=ERROR"],
        )
        client.execute(env=kernel_environment(os.environ))


def clean(book: NotebookNode) -> None:
    """Remove all that differs from one run or machine to the next."""
    book.metadata = nbformat.from_dict(METADATA)
    book.nbformat_minor = 5  # the first with cell ids
    book.cells = [cell for cell in book.cells if cell.source.strip()]
    seen: Counter[str] = Counter()
    for cell in book.cells:
        seen[cell.source] += 1
        cell.id = hashlib.sha256(f"{seen[cell.source]} {cell.source}".encode()).hexdigest()[:8]
        cell.metadata = {
            key: cell.metadata[key] for key in KEPT_CELL_METADATA & cell.metadata.keys()
        }
        for output in cell.get("outputs", []):
            # Without its kernel a widget shows "model not found". Its text form stays.
            output.get("data", {}).pop(WIDGET_VIEW, None)


def shrink_figures(book: NotebookNode) -> None:
    """Store each opaque PNG with 256 colours, which takes less than half the space."""
    for cell in book.cells:
        for output in cell.get("outputs", []):
            if "image/png" not in output.get("data", {}):
                continue
            picture = Image.open(io.BytesIO(base64.b64decode(output.data["image/png"])))
            if picture.convert("RGBA").getchannel("A").getextrema() == (255, 255):
                file = io.BytesIO()
                picture.convert("RGB").quantize(256).save(file, "png", optimize=True)
                smaller = base64.b64encode(file.getvalue()).decode()
                output.data["image/png"] = min(smaller, output.data["image/png"], key=len)


def refresh(path: Path) -> list[str]:
    """Execute, clean and save one notebook, and list its faults. A failed run saves nothing."""
    book = nbformat.read(path, as_version=4)
    clean(book)
    try:
        execute(book)
    except CellExecutionError as error:
        return [f"was left as it was, since a cell failed:\n{error}"]
    clean(book)
    shrink_figures(book)
    path.write_text(nbformat.writes(book) + "\n", encoding="utf-8", newline="\n")
    return faults(path)


def main(argv: list[str] | None = None) -> int:
    """Refresh the notebooks named on the command line; the status is 1 if any has a fault."""
    parser = argparse.ArgumentParser(prog="python start.py refresh", description=__doc__)
    parser.add_argument("names", nargs="*", help="such as 04, or a notebook's path (default: all)")
    try:
        paths = select(parser.parse_args(argv).names)
    except ValueError as error:
        parser.error(str(error))
    status = 0
    for path in paths:
        found = refresh(path)
        print(f"{path.name}: {path.stat().st_size // 1000} KB", flush=True)
        for fault in found:
            print(f"{path.name} {fault}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
