"""From a path or an upload to bytes, and from bytes to text."""

import codecs
import os
import re
from pathlib import Path
from typing import BinaryIO

from pgseda.reader.options import option

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | BinaryIO

MAX_BYTES = 20 * 2**20
SAVE_AGAIN = "Save the table of times as .xlsx or CSV."

_MARKS = {  # UTF-32's mark begins like UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"%PDF-": "a PDF document",
    b"{\\rtf": "a rich-text document",
    b"\x1f\x8b": "a compressed archive",
}
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 936, 949, 950)]


def load(source: Source) -> bytes:
    """Give the source's bytes, without ever holding more than the limit."""
    if isinstance(source, str | os.PathLike):
        try:
            with Path(source).expanduser().open("rb") as file:
                return load(file)
        except FileNotFoundError:
            raise ValueError(f"there is no such file. The working folder is {Path.cwd()}") from None
        except (OSError, RuntimeError) as error:
            cause = getattr(error, "strerror", error)
            raise ValueError(f"it cannot be opened as a file ({cause}).") from error
    data = source.read(MAX_BYTES + 1) if hasattr(source, "read") else source
    if not isinstance(data, bytes | bytearray | memoryview):
        raise ValueError('give a path, bytes, or a file opened in binary mode ("rb").')
    check_bytes(len(data))
    return bytes(data)


def check_bytes(size: int, state: str = "") -> None:
    """Refuse a file past the limit."""
    if size > MAX_BYTES:
        raise ValueError(
            f"it is larger than 20 MB{state}. Copy the table of times into a file of its own."
        )


def decode(data: bytes, encoding: str | None) -> tuple[str, str | None]:
    """Give the text, and the code page if one had to be guessed."""
    for signature, kind in _FOREIGN.items():
        if data.startswith(signature):
            raise ValueError(f"it is {kind}. {SAVE_AGAIN}")
    known = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    known = known or encoding or _unmarked_unicode(data)
    used = known or _code_page(data)
    try:
        text = data.decode(used, errors="strict" if known else "replace")
    except LookupError:
        raise ValueError(f"there is no encoding {used!r}; try one such as 'cp1252'.") from None
    except UnicodeError:
        raise ValueError(
            f"it is not valid {used} text. Save it as UTF-8, or name its true encoding, as in "
            f"{option('encoding', 'cp1252')}."
        ) from None
    text = text.rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS
    text, controls = re.subn(r"[\0-\x08\x0e-\x1a]", "\ufffd", text, count=10)
    if controls == 10:
        raise ValueError(f"it is neither text nor an .xlsx workbook. {SAVE_AGAIN}")
    if re.match(r"(?i)\W{0,9}<(\?xml|!doctype|html|table)", text):
        raise ValueError(f"it is a web page or XML, not a table. {SAVE_AGAIN}")
    if re.match(r'\W{0,9}\{\s*"', text):
        raise ValueError(f"it is JSON, not a table. {SAVE_AGAIN}")
    return text, None if known else used


def _unmarked_unicode(data: bytes) -> str | None:
    # Digits and separators give UTF-16 away: every other byte is zero.
    even, odd = data[::2].count(0), data[1::2].count(0)
    if abs(even - odd) > len(data) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode("utf-8")
    except UnicodeError:
        return None
    return "utf-8"


def _code_page(data: bytes) -> str:
    """Guess from the words that are not ASCII. Digits are the same in every code page."""
    words = re.findall(rb"[A-Za-z\x80-\xff]+", data[:100_000])
    sample = b" ".join(word for word in words if not word.isascii())
    decoded = sample.decode("utf-8", errors="replace")
    if len(re.findall(r"[^\0-\x7f\ufffd]", decoded)) >= 2 * decoded.count("\ufffd") > 0:
        return "utf-8"  # but for a stray byte
    # A few names are too little for a detector, so the commonest page has the benefit of the doubt.
    unlike_western = r"[À-ÿ]{4}|\ufffd|[A-Za-z][£¥¯¹³¼¾¿][A-Za-z]|[ƒ†‡ˆ‰]"
    if not re.search(unlike_western, sample.decode("cp1252", errors="replace")):
        return "cp1252"

    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
