"""Make the students' copy of the course: ``python start.py handout --out FILE.zip``.

The copy holds only the files that are named here. So it never gets the coursework, the tests, the
history or an instructor's own files, wherever those are kept.
"""

import argparse
import io
import posixpath
import re
import sys
import time
import zipfile
from collections.abc import Collection
from pathlib import Path

from pgseda._atomic import write_whole
from pgseda._lessons import label, parse_choice, student_lesson
from tools.lessons import LESSONS, LOCAL_LINK, ROOT

TOP_FOLDER = "pgseda-course"
PATTERNS = (
    "LICENSE",
    "README.md",
    "environment.yml",
    "pyproject.toml",
    "requirements.txt",
    "start.py",
    "tools/__init__.py",
    "tools/warm_up.py",
    "pgseda/py.typed",
    "pgseda/**/*.css",
    "pgseda/**/*.js",
    "pgseda/**/*.py",
    "pgseda/**/*.template",
    "data/README.md",
    "data/noisy_days.csv",
    "data/paper_arpd.csv",
    "data/taillard.csv",
    "data/workshop.xlsx",
    "data/results/*.csv",
    "docs/*.gif",
    "docs/*.md",
)
# The first answers the discussion questions, and the others describe tools that the copy lacks.
WITHHELD_PAGES = ("docs/instructors.md", "docs/development.md", "docs/site.md")
LESSON_NAME = re.compile(r"[0-9a][0-9]_\w+\.ipynb")


def course_lessons() -> list[str]:
    """Return the names of the lessons, without copies such as ``01_the_flow_shop-Copy1``."""
    return sorted(path.name for path in LESSONS.iterdir() if LESSON_NAME.fullmatch(path.name))


def contents_of_copy(wanted: str = "all") -> dict[str, bytes]:
    """Return each file of the copy by its name. `wanted` names the lessons, as "0-5" does."""
    contents = {}
    for pattern in PATTERNS:
        for path in sorted(ROOT.glob(pattern)):
            name = path.relative_to(ROOT).as_posix()
            is_hidden = any(part.startswith(".") for part in name.split("/"))
            if not is_hidden and name not in WITHHELD_PAGES:
                contents[name] = path.read_bytes()

    # All links stay. `pgseda lab` removes those that lead nowhere, and later brings them back.
    lessons = course_lessons()
    labels = [label(name) for name in lessons]
    for name in sorted(parse_choice(wanted, lessons)):
        contents[f"notebooks/{name}"] = student_lesson(LESSONS / name, labels)

    for name in contents:
        if name.endswith(".md"):
            page = without_dead_links(contents[name].decode(), name, contents)
            contents[name] = page.encode()
    return contents


def without_dead_links(page: str, name: str, names: Collection[str]) -> str:
    """Turn each link of a page that leads to none of the `names` into plain text."""

    def unlink(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(posixpath.dirname(name), link[2]))
        if any(other == target or other.startswith(f"{target}/") for other in names):
            return link[0]
        return link[1]

    return LOCAL_LINK.sub(unlink, page)


def wheelhouse_files() -> dict[str, bytes]:
    """Return the packages that ``python start.py wheelhouse`` has downloaded."""
    wheels = sorted(ROOT.glob("wheelhouse/*.whl"))
    if not wheels:
        raise ValueError("There is no wheelhouse yet. First run: python start.py wheelhouse")
    return {f"wheelhouse/{path.name}": path.read_bytes() for path in wheels}


def write_handout(out: Path, wanted: str = "all", wheelhouse: bool = False) -> list[str]:
    """Write the copy as a zip file, and return the names of the files in it."""
    contents = contents_of_copy(wanted)
    if wheelhouse:
        contents |= wheelhouse_files()
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in contents.items():
            entry = zipfile.ZipInfo(f"{TOP_FOLDER}/{name}", time.localtime()[:6])
            entry.external_attr = 0o100644 << 16  # an ordinary file that everyone may read
            if not name.endswith(".whl"):  # a wheel is compressed already
                entry.compress_type = zipfile.ZIP_DEFLATED
            archive.writestr(entry, content)
    write_whole(out, packed.getvalue())
    return list(contents)


def main(words: list[str] | None = None) -> int:
    """Make the copy, and say what it holds."""
    parser = argparse.ArgumentParser(prog="python start.py handout", description=__doc__)
    add = parser.add_argument
    add("--out", type=Path, required=True, metavar="FILE.zip", help="the new file")
    add("--lessons", default="all", metavar="WHICH", help="such as 0-5,a1 (default: all)")
    add("--wheelhouse", action="store_true", help="add the packages, for a room without internet")
    args = parser.parse_args(words)
    out = args.out.expanduser().resolve()
    try:
        if out.suffix.lower() != ".zip":
            raise ValueError(f"The copy is a zip file, so name it {out.stem}.zip.")
        if out.exists():
            raise ValueError(f"{out} exists already. Delete it, or choose another name.")
        names = write_handout(out, args.lessons, args.wheelhouse)
    except (OSError, ValueError) as error:
        print(f"No copy was made. {error}", file=sys.stderr)
        return 2

    lessons = [label(posixpath.basename(name)) for name in names if name.endswith(".ipynb")]
    print(f"Wrote {out} ({out.stat().st_size / 1e6:.1f} MB), with lessons {', '.join(lessons)}.")
    others = [path.name for path in sorted(LESSONS.glob("[!._]*"))]
    left_out = [name for name in others if not LESSON_NAME.fullmatch(name)]
    if left_out:
        print(f"Left out, because they are not lessons of the course: {', '.join(left_out)}")
    print(f"Students unpack it, and run this in the folder {TOP_FOLDER}: python start.py")
    return 0


if __name__ == "__main__":
    sys.exit(main())
