"""Try the course with Google Colab's package versions: ``python -m tools.colab [LESSONS]``.

This needs uv, Python 3.13 and the internet, and takes several minutes, so CI does not run it.
It cannot test Colab's own page, which draws the widgets.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat

from tools.handout import write_handout
from tools.lessons import ROOT

VERSIONS = Path(__file__).with_name("colab-versions.txt")
UV = [sys.executable, "-m", "uv", "--quiet"]


def documented_cell() -> str:
    """Return the cell that docs/install.md tells Colab's users to run."""
    manual = (ROOT / "docs" / "install.md").read_text(encoding="utf-8")
    (cell,) = re.findall(r"^%pip .*", manual, re.M)
    return cell


def run(*command: str | Path, folder: Path) -> str:
    """Run a command in ``folder``, where the checkout cannot be imported, and return its output."""
    environment = {name: text for name, text in os.environ.items() if not name.startswith("PYTHON")}
    environment["JUPYTER_PREFER_ENV_PATH"] = "1"
    environment["PYDEVD_DISABLE_FILE_VALIDATION"] = "1"  # silences the old kernel's debugger
    environment["PATH"] = os.pathsep.join([str(Path(command[0]).parent), environment["PATH"]])
    return subprocess.run(
        command, cwd=folder, env=environment, check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def execute(python: Path, notebook: Path) -> bool:
    """Run a notebook in place. Return True if no cell fails or writes a warning."""
    options = ["--to=notebook", "--execute", "--inplace", "--allow-errors", "--log-level=ERROR"]
    run(python, "-m", "nbconvert", *options, notebook, folder=notebook.parent)
    cells = nbformat.read(notebook, as_version=4).cells
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    errors = [f"{o.ename}: {o.evalue}" for o in outputs if o.output_type == "error"]
    errors += [o.text for o in outputs if o.get("name") == "stderr" and "Warning:" in o.text]
    print(f"{notebook.name}: {'; '.join(errors) or 'runs'}", flush=True)
    return not errors


def try_colab(folder: Path, base_python: str, lessons: list[str]) -> bool:
    """Install Colab's versions, run the documented cell and then the lessons."""
    python = folder / "env" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    run(*UV, "venv", "--python", base_python, "env", folder=folder)
    run(*UV, "pip", "install", "--python", python, "pip", "-r", VERSIONS, folder=folder)
    write_handout(folder / "pgseda.zip")

    def installed() -> set[str]:
        return set(run(*UV, "pip", "freeze", "--python", python, folder=folder).splitlines())

    before = installed()
    first = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(documented_cell())])
    nbformat.write(first, folder / "install.ipynb")
    passed = [execute(python, folder / "install.ipynb")]
    changed = sorted(before - installed())
    print(f"Changed by installing pgseda: {', '.join(changed) or 'nothing'}", flush=True)

    run(python, "-m", "pgseda", "lab", "lessons", "--copy-only", folder=folder)
    for path in sorted((folder / "lessons").glob("*.ipynb")):
        if path.name.startswith(tuple(lessons) or ""):
            passed.append(execute(python, path))
    return all(passed) and not changed


def main() -> int:
    """Return 0 if nothing was upgraded and every lesson ran."""
    parser = argparse.ArgumentParser(prog="python -m tools.colab", description=__doc__)
    parser.add_argument("lessons", nargs="*", help="such as 04 (default: all)")
    parser.add_argument("--python", default="3.13", help="Python 3.13's path, if uv cannot find it")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="pgseda-", ignore_cleanup_errors=True) as folder:
        return 0 if try_colab(Path(folder), args.python, args.lessons) else 1


if __name__ == "__main__":
    sys.exit(main())
