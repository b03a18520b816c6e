"""The command `make`: Otter-Grader writes the students' version from the master notebook."""

import importlib.util
import json
import os
import subprocess
import sys

from blocking_shop import EDITION

from marking.editions import STAMP
from marking.questions import COURSEWORK, MASTER

DIST = COURSEWORK / "dist"


def make(check: bool) -> int:
    """Write the students' files and the autograder. With `check`, mark the solutions too."""
    if importlib.util.find_spec("otter") is None:
        raise ValueError(
            'Otter-Grader is missing. With Python 3.11.5 or newer, pip install ".[instructor]".'
        )
    command = [sys.executable, "-m", "otter", "assign", str(MASTER), str(DIST)]
    if not check:
        command.append("--no-run-tests")
    # Make Otter use this Python's kernel, and UTF-8 on Windows too.
    environment = os.environ | {"JUPYTER_PREFER_ENV_PATH": "1", "PYTHONUTF8": "1"}
    status = subprocess.run(command, env=environment).returncode
    if status == 0:
        _stamp_edition()
        print(f"Give the students the files in {DIST / 'student'}, and nothing else.")
    return status


def _stamp_edition() -> None:
    """Name the edition in the notebook's text, since some editors drop a notebook's metadata."""
    path = DIST / "student" / MASTER.name
    notebook = json.loads(path.read_bytes())
    introduction = notebook["cells"][0]
    text = "".join(introduction["source"]) + "\n\n" + STAMP.format(EDITION)
    introduction["source"] = text.splitlines(keepends=True)
    path.write_text(json.dumps(notebook, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
