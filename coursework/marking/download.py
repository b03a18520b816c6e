"""Find the files in a platform's download: a folder or a zip, with more of both inside.

Nothing is unpacked to the disk, so the name of a zip's member cannot lead anywhere.
"""

import io
import re
import unicodedata
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from marking.notebook import Notebook, read_notebook

LARGEST_FILE = 500_000_000  # bytes
DEEPEST_ZIP = 4
_UTF8_NAME = 0x800  # a flag of a zip's member
_CLUTTER = {"__macosx", "__pycache__", "thumbs.db", "desktop.ini"}

Parts = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class File:
    """A file that was handed in. `fault` says why one that should be a notebook is not."""

    parts: Parts
    content: bytes = b""
    notebook: Notebook | None = None
    fault: str = ""

    @property
    def path(self) -> str:
        """Where it is in the download."""
        return "/".join(self.parts)

    @property
    def is_stray(self) -> bool:
        """Whether it neither is a notebook nor is meant to be one."""
        return self.notebook is None and not self.fault


def files_in(download: Path) -> list[File]:
    """Return the files in a folder or a zip, without those that systems leave behind."""
    if download.is_dir():
        files = list(_in_folder(download, ()))
    elif not download.exists():
        raise ValueError(f"{download} does not exist. Name the folder or the zip of submissions.")
    elif download.suffix.lower() == ".ipynb":
        files = list(_in_file((_clean(download.name),), download.read_bytes, depth=0))
    else:
        try:
            with zipfile.ZipFile(download) as archive:
                files = list(_in_zip(archive, (), depth=1))
        except zipfile.BadZipFile:
            message = f"{download} is not a folder or a readable zip. Download it again."
            raise ValueError(message) from None
    return sorted(files, key=lambda file: file.parts)


def _in_folder(folder: Path, parts: Parts) -> Iterator[File]:
    for path in folder.iterdir():
        if _is_clutter(path.name):
            continue
        if path.is_dir():
            yield from _in_folder(path, (*parts, _clean(path.name)))
        else:
            yield from _in_file((*parts, _clean(path.name)), path.read_bytes, depth=0)


def _in_zip(archive: zipfile.ZipFile, parts: Parts, depth: int) -> Iterator[File]:
    for member in archive.infolist():
        names = re.split(r"[/\\]", _name_of(member))
        inner = [_clean(name) for name in names if name not in ("", ".", "..")]
        if not inner or not names[-1] or any(map(_is_clutter, inner)):
            continue
        yield from _in_file((*parts, *inner), partial(_unpack, archive, member), depth)


def _unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.file_size > LARGEST_FILE:
        raise ValueError("it is too large")
    return archive.read(member)


def _in_file(parts: Parts, read: Callable[[], bytes], depth: int) -> Iterator[File]:
    suffix = Path(parts[-1]).suffix.lower()
    if suffix in (".rar", ".7z", ".tar", ".gz", ".tgz"):
        yield File(parts, fault=f"marking cannot open {suffix} files; unpack it")
        return
    try:
        content = read()
        if suffix == ".zip":
            if depth >= DEEPEST_ZIP:
                raise ValueError("it is inside too many zips")
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                yield from list(_in_zip(archive, parts, depth + 1)) or [File(parts)]
            return
    except Exception as error:  # A damaged or encrypted zip raises many kinds.
        yield File(parts, fault=f"it cannot be read ({str(error)[:100]})")
        return

    # Browsers rename notebooks to .json or .txt, so the content decides.
    if notebook := read_notebook(content):
        yield File(parts, content, notebook)
    elif suffix == ".ipynb":
        yield File(parts, fault="this is not a readable notebook")
    else:
        yield File(parts)


def _name_of(member: zipfile.ZipInfo) -> str:
    """Many programs write UTF-8 names without saying so, and Python reads those as cp437."""
    if member.flag_bits & _UTF8_NAME:
        return member.filename
    try:
        return member.filename.encode("cp437").decode("utf-8")
    except UnicodeError:
        return member.filename


def _clean(name: str) -> str:
    """Join the accents that macOS keeps apart, and replace what is not text."""
    return unicodedata.normalize("NFC", name.encode("utf-8", "replace").decode())


def _is_clutter(name: str) -> bool:
    return name.startswith(".") or name.lower() in _CLUTTER
