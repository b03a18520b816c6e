"""What the name of a file or folder says: whose it is, and which attempt."""

import re
import unicodedata
from dataclasses import dataclass

_PLATFORMS = (
    # Moodle: Jane Smith_123_assignsubmission_file_s02.ipynb, or a folder named like its start
    re.compile(r"(?P<name>.+?)_(?P<user>\d+)_assignsubmission_[a-z]+_?(?P<own>.*)"),
    # Blackboard: Coursework_s02_attempt_2026-03-01-09-30-00_s02.ipynb
    # Both title and login may hold underscores, so the name may start with a part of the title.
    re.compile(r"[^_]+_(?P<name>(?P<user>.+))_attempt_(?P<stamp>[\d-]{19})_?(?P<own>.*)"),
    # Canvas, which names files and never folders: smithjane_LATE_123_456_s02-1.ipynb
    re.compile(r"(?P<name>.+?)_(?:LATE_|late_)?(?P<user>\d+)_(?P<stamp>\d+)_(?P<own>.+\.\w+)"),
)
_DATE = re.compile(r"(?<!\d)(20\d\d_\d\d?|\d\d?_\d\d?_20\d\d)(?!\d)")
_EXTENSIONS = re.compile(r"(\.(ipynb|zip|json|txt|pdf|html|py|docx|rar|7z|tar|t?gz))+$", re.I)
_ATTEMPT = re.compile(r"(?:-|[ _-]v| ?\()(\d{1,2})\)?$")
# The hand-out's name, and others that many students give their file.
_COMMON = re.compile(r"blocking.?shop|untitled|coursework|assignment|submission|notebook", re.I)


@dataclass(frozen=True)
class PlatformName:
    """The parts of a name that a platform made."""

    name: str  # the student's
    user: str  # the platform's number for the student
    stamp: int  # grows with the time of the upload; 0 if there is none
    own: str  # the name that the student gave the file


def platform_name(name: str) -> PlatformName | None:
    """Take apart a name from Moodle, Blackboard or Canvas. Return None for any other."""
    for pattern in _PLATFORMS:
        found = pattern.fullmatch(name)
        if found and not _took_a_date_for_numbers(found):
            stamp = found.groupdict().get("stamp", "0").replace("-", "")
            return PlatformName(found["name"], found["user"], int(stamp), found["own"])
    return None


def _took_a_date_for_numbers(found: re.Match[str]) -> bool:
    """Say whether a name only looks like Canvas's, as ``work_2026_03_s02.ipynb`` does."""
    dates = _DATE.finditer(found.string)
    user = found.start("user")
    return found["user"].isdigit() and any(date.start() <= user < date.end() for date in dates)


def stem(name: str) -> str:
    """Return the name that the student gave, without its extension."""
    platform = platform_name(name)
    return without_extension(platform.own if platform else name)


def without_extension(name: str) -> str:
    """Return a name without its extensions, of which a download may have added several."""
    return _EXTENSIONS.sub("", name).strip()


def split_attempt(name: str) -> tuple[str, int]:
    """Split ``s05-1``, ``s05 (1)`` or ``s05_v1`` into s05 and 1. A name without a number has 0."""
    found = _ATTEMPT.search(name)
    if found and found.start():
        return name[: found.start()].strip(), int(found[1])
    return name, 0


def id_key(student_id: str) -> str:
    """Return what is compared of an id. Capitals do not matter, and spreadsheets drop zeros."""
    key = student_id.strip().casefold()
    return (key.lstrip("0") or key) if key.isdigit() else key


def mentions(name: str, student_id: str) -> bool:
    """Say whether the id stands in the name as a whole word."""
    zeros = "0*" if student_id.isdigit() else ""
    word = rf"(?<![^\W_]){zeros}{re.escape(id_key(student_id))}(?![^\W_])"
    return bool(student_id) and re.search(word, name.casefold()) is not None


def could_be_id(name: str) -> bool:
    """Say whether a file's name may be an id at all."""
    return bool(name) and " " not in name and not _COMMON.search(name)


def same_form(first: str, second: str) -> bool:
    """Say whether two ids have their letters and digits in the same pattern, as s02 and t315 do."""

    def form(text: str) -> str:
        return re.sub(r"\d+", "9", re.sub(r"[^\W\d_]+", "a", text))

    return form(first) == form(second)


def letters(name: str) -> str:
    """Return a person's name as Canvas writes it: small letters, with no accents or spaces."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))
