"""Find the lessons and the data, in a checkout or in an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "_bundle" if (_PACKAGE / "_bundle").is_dir() else _PACKAGE.parent


def data_path(name: str = "") -> Path:
    """Return the path of a data file that ships with pgseda, such as ``"workshop.xlsx"``."""
    return _ROOT / "data" / name


def lessons_path() -> Path:
    """Return the folder of the lessons as they ship."""
    return _ROOT / "notebooks"
