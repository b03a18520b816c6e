"""Decode: from a path or an upload to bytes, and from bytes to text."""

import codecs
import os
import re
from pathlib import Path
from typing import BinaryIO

from pgseda.reader.options import COPY_IT, option
from pgseda.reader.words import JOB, MACHINE, TIME

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | BinaryIO

MAX_BYTES = 20 * 2**20
SAVE_AGAIN = "Save the table of times as .xlsx or CSV."

_MARKS = {  # UTF-32's mark begins like UTF-16's, so it comes first
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}
_OTHER_FILES = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"%PDF-": "a PDF document",
    b"{\\rtf": "a rich-text document",
    b"\x1f\x8b": "a compressed archive",
    b"\x93NUMPY": "a NumPy .npy file",
    b"MATLAB 5.0 MAT": "a MATLAB .mat file",
}
_OTHER_TEXT = {
    r"\A\W{0,9}<(?i:\?xml|!doctype|html|table)": "a web page or XML",
    r'\A\W{0,40}\{\s*+"': "JSON",
    r"^[ \t]*+(param|set)\b[^;=]{0,500}:=": "AMPL or MathProg data",
    r"^[ \t]*+(?i:table|parameters?) ++\w++\(\w++, ?\w++\)": "GAMS data",
    r"^(NODE_COORD|EDGE_WEIGHT)_SECTION": "a TSPLIB routing problem",
}
# The two-byte codes of each East Asian encoding's everyday characters. Korean's lie within GBK's.
_EVERYDAY = {
    "cp949": rb"[\xb0-\xc8][\xa1-\xfe]",
    "gbk": rb"[\xb0-\xd7][\xa1-\xfe]",
    "cp932": rb"[\x82\x83\x88-\x98].",
    "cp950": rb"[\xa4-\xc6].",
}


def load(source: Source) -> bytes:
    """Return the source's bytes, without ever holding more than the limit."""
    if isinstance(source, str | os.PathLike):
        try:
            with Path(source).expanduser().open("rb") as file:
                return load(file)
        except FileNotFoundError:
            raise ValueError(f"there is no such file. The working folder is {Path.cwd()}") from None
        except (OSError, RuntimeError) as error:
            raise ValueError(f"it cannot be opened as a file ({error}).") from error
    data = source.read(MAX_BYTES + 1) if hasattr(source, "read") else source
    if not isinstance(data, bytes | bytearray | memoryview):
        raise ValueError('give a path, bytes, or a file opened in binary mode ("rb").')
    if len(data) > MAX_BYTES:
        raise ValueError(f"it is larger than 20 MB. {COPY_IT}")
    return bytes(data)


def decode(data: bytes, encoding: str | None) -> tuple[str, str | None]:
    """Return the text, and the encoding if it had to be guessed."""
    for signature, kind in _OTHER_FILES.items():
        if data.startswith(signature):
            raise ValueError(f"it is {kind}. {SAVE_AGAIN}")
    known = next((name for name, marks in _MARKS.items() if data.startswith(marks)), None)
    known = known or encoding or _evident_encoding(data)
    used = known or _guess_encoding(data[:100_000])
    try:
        text = data.decode(used, errors="strict" if known else "replace")
    except LookupError:
        raise ValueError(f"there is no encoding {used!r}; try one such as 'cp1252'.") from None
    except UnicodeError:
        cure = f"name its true encoding, as in {option('encoding', 'cp1252')}"
        raise ValueError(f"it is not valid {used} text. Save it as UTF-8, or {cure}.") from None
    text = text.rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS
    text, controls = re.subn(r"[\0-\x08\x0e-\x1a]", "\ufffd", text, count=10)
    if controls == 10:
        raise ValueError(f"it is neither text nor an .xlsx workbook. {SAVE_AGAIN}")
    for pattern, kind in _OTHER_TEXT.items():
        if re.search(pattern, text[:100_000], re.MULTILINE):
            raise ValueError(f"it is {kind}, which pgseda does not read. {SAVE_AGAIN}")
    return text, None if known else used


def _evident_encoding(data: bytes) -> str | None:
    even, odd = data[::2].count(0), data[1::2].count(0)
    if abs(even - odd) > len(data) / 8:  # in UTF-16, every digit has a zero byte
        return "utf-16-be" if even > odd else "utf-16-le"
    for encoding in ("utf-8", *_EVERYDAY):
        try:
            start = data.decode(encoding)[:10_000]
        except UnicodeError:
            continue
        # A wrong encoding does not turn bytes into the Chinese word for "machine" by chance.
        known = (word in start for word in JOB | MACHINE | TIME if word >= "\u3040")
        if encoding == "utf-8" or any(known):
            return encoding
    return None


def _guess_encoding(data: bytes) -> str:
    """Guess from the words that are not ASCII. A few names are too little for a detector alone."""
    sample = b" ".join(re.findall(rb"(?<![@-\xff])[@-~]*+[\x80-\xff][@-\xff]*+", data))
    text = sample.decode("utf-8", errors="replace")
    if len(re.findall(r"[^\0-\x7f\ufffd]", text)) >= 2 * text.count("\ufffd") > 0:
        return "utf-8"  # with a stray byte
    for encoding, everyday in _EVERYDAY.items():
        text = sample.decode(encoding, errors="replace")
        letters = [char.encode(encoding) for char in re.findall(r"[^\W\0-\x7f]", text)]
        common = sum(bool(re.fullmatch(everyday, letter)) for letter in letters)
        needed = len(letters) * (1 if encoding == "cp949" else 0.7)
        if "\ufffd" not in text and common >= needed and re.search(r"[^\W\0-\x7f]{2}", text):
            return encoding
    unlike_western = r"[À-ÿ]{4}|\ufffd|[A-Za-z][£¥¯¹³¼¾¿][A-Za-z]|[ƒ†‡ˆ‰]"
    if not re.search(unlike_western, sample.decode("cp1252", errors="replace")):
        return "cp1252"

    from charset_normalizer import from_bytes

    pages = [f"cp{page}" for page in (*range(1250, 1259), 874)]
    best = from_bytes(sample, cp_isolation=pages).best() or from_bytes(sample).best()
    return best.encoding if best else "cp1252"
