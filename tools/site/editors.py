"""Put the editors' scripts, and the Python behind them, into the site.

Each of the two folders is named after its content. So a browser may keep them for as long as it
likes, and never mixes the files of two builds.
"""

import hashlib
import io
import json
import shutil
import zipfile
from pathlib import Path

from pgseda.exercises.lessons.catalog import LESSONS as GROUPS
from pgseda.exercises.lessons.catalog import exercises_of
from tools.lessons import LESSONS, ROOT
from tools.site.downloads import Downloads

HERE = Path(__file__).parent
FOLDER = "_editors"
PYTHON_FILES = (
    "data/taillard.csv",
    "pgseda/*.py",
    "pgseda/algorithms/*.py",
    "pgseda/exercises/**/*.py",
    "pgseda/exercises/**/*.template",
    "pgseda/scenes/*.py",
    "tools/__init__.py",
    "tools/site/__init__.py",
    "tools/site/in_page/*.py",
)
FETCHED_BY_PYODIDE = ("pyodide.asm.wasm", "pyodide-lock.json", "python_stdlib.zip")


def write_editors(site: Path, downloads: Downloads) -> dict[str, str]:
    """Write the files into `site`. Return the path there of each module that a page imports."""
    theirs = f"{FOLDER}/{downloads.folder.name}"
    shutil.copytree(downloads.folder, site / theirs)
    shutil.move(site / theirs / "licences", site / "licences")
    shutil.copyfile(ROOT / "LICENSE", site / "licences" / "pgseda.txt")

    files = {path.name: path.read_bytes() for path in sorted(HERE.glob("js/*.js"))}
    files["course.zip"] = _python_code()
    settings = json.dumps(_settings(downloads, len(files["course.zip"])))
    files["settings.js"] = f"export default {settings};\n".encode()
    ours = f"{FOLDER}/{hashlib.sha256(b''.join(files.values())).hexdigest()[:10]}"
    (site / ours).mkdir()
    for name, content in files.items():
        (site / ours / name).write_bytes(content)

    modules = {name: f"{theirs}/{file}" for name, file in downloads.modules.items()}
    return modules | {"pgseda-page": f"{ours}/page.js"}


def _python_code() -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for pattern in PYTHON_FILES:
            for path in sorted(ROOT.glob(pattern)):
                entry = zipfile.ZipInfo(path.relative_to(ROOT).as_posix())  # with a fixed date
                archive.writestr(entry, path.read_bytes(), zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _settings(downloads: Downloads, code_size: int) -> dict[str, object]:
    """Return what the scripts need to know. Paths start from their own folder."""
    theirs = f"../{downloads.folder.name}"
    sizes = {path.name: path.stat().st_size for path in downloads.folder.glob("*.*")}
    fetched = [sizes[name] for name in (*FETCHED_BY_PYODIDE, downloads.numpy)]
    return {
        "root": "../../",
        "pyodide": theirs,
        "archives": [f"{theirs}/{downloads.numpy}", "course.zip"],
        "bytesToFetch": sum(fetched) + code_size,
        "megabytes": round((sum(sizes.values()) + code_size) / 1e6),
        "lessons": [_lesson(group) for group in GROUPS],
    }


def _lesson(group: str) -> dict[str, object]:
    (path,) = LESSONS.glob(f"{int(group):02}_*.ipynb")
    exercises = exercises_of(group).items()
    return {
        "group": group,
        "name": f"Lesson {int(group):02}",
        "page": f"notebooks/{path.stem}.html",
        "exercises": [{"number": number, "title": each.title} for number, each in exercises],
    }
