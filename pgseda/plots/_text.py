"""Text in figures: short numbers and names, and fonts for scripts such as Chinese."""

import warnings
from contextlib import suppress
from dataclasses import replace
from functools import cache
from unicodedata import east_asian_width

from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.text import Text

from pgseda.flowshop import FlowShop

DEFAULT = "DejaVu Sans"  # comes with matplotlib


def number(value: float, room: int = 16) -> str:
    """`value` without needless digits, rounded to `room` characters where that is possible."""
    if value % 1 == 0:
        return f"{value:.0f}"
    for decimals in (4, 3, 2, 1):
        # The factor rounds every half down: 7.005 and 8.005 would otherwise go different ways.
        text = f"{value * (1 - 1e-15):.{decimals}f}".rstrip("0").rstrip(".")
        if len(text) <= room:
            break
    else:
        text = f"{value:.0f}"
    return "≈0" if float(text) == 0 else text


def percent(share: float) -> str:
    """A probability in whole percent, which shows 0% and 100% only when they are exact."""
    if 0 < share < 0.005:
        return "<1%"
    return ">99%" if 0.995 <= share < 1 else f"{share:.0%}"


def letters(text: str) -> int:
    """The width of `text` in letters. A Chinese, Japanese or Korean character counts as two."""
    return len(text) + sum(east_asian_width(character) in "WF" for character in text)


def shorten(text: str, room: int) -> str:
    """`text` on one line, at most `room` letters wide."""
    text = " ".join(text.split())
    if letters(text) <= room:
        return text
    text = text[:room]
    while len(text) > 1 and letters(text) >= room:
        text = text[:-1]
    return text + "…"


def families(text: str) -> list[str]:
    """Return the default font, followed by those that have the characters that it lacks."""
    found = (_font_for(character) for character in text if not character.isascii())
    return list(dict.fromkeys([DEFAULT, *filter(None, found)]))


def apply_fonts(ax: Axes) -> None:
    """Give each text on `ax` the fonts that it needs, after those that it has."""
    for text in ax.findobj(Text):
        if extra := families(text.get_text())[1:]:
            text.set_fontfamily([*text.get_fontfamily(), *extra])


def with_drawable_names(shop: FlowShop) -> FlowShop:
    """Return the shop with a number in place of each name that no installed font can draw."""
    names = [shop.name, *(shop.job_names or ()), *(shop.machine_names or ())]
    missing = {name for name in names if not all(map(_font_for, name))}
    if not missing:
        return shop
    _say_what_to_install()

    def numbered(labels: tuple[str, ...] | None) -> tuple[str, ...] | None:
        if labels is None or missing.issuperset(labels):
            return None
        return tuple(str(at) if name in missing else name for at, name in enumerate(labels))

    return replace(
        shop,
        name="shop" if shop.name in missing else shop.name,
        job_names=numbered(shop.job_names),
        machine_names=numbered(shop.machine_names),
    )


@cache  # once is enough
def _say_what_to_install() -> None:
    warnings.warn(
        "No installed font has all the characters of some names, so figures show numbers instead. "
        "Install the Noto font for their script (on Debian or Ubuntu, the package fonts-noto-cjk "
        "or fonts-noto-core), and restart Python.",
        stacklevel=4,
    )


@cache
def _font_for(character: str) -> str | None:
    default = font_manager.findfont(DEFAULT)
    if character.isspace() or character.isascii() or _has(default, character):
        return DEFAULT
    return next((font.name for font in _installed() if _has(font.fname, character)), None)


def _has(path: str, character: str) -> bool:
    with suppress(OSError, RuntimeError):  # a font may be damaged, or gone
        return bool(font_manager.get_font(path).get_char_index(ord(character)))
    return False


@cache
def _installed() -> list[font_manager.FontEntry]:
    """List the regular fonts, sans-serif ones first."""
    manager = font_manager.fontManager
    # matplotlib keeps its list in a file, and would never see a font that was installed later.
    for path in set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}:
        with suppress(OSError, RuntimeError, ValueError):  # such as a font of coloured emoji
            manager.addfont(path)
    regular = [font for font in manager.ttflist if (font.weight, font.style) == (400, "normal")]
    # A "last resort" font has every character, as a box.
    usable = [font for font in regular if "lastresort" not in font.name.lower().replace(" ", "")]
    return sorted(usable, key=lambda font: _preference(font.name))


def _preference(name: str) -> tuple[bool, bool, bool, str]:
    # Noto's CJK fonts share their characters; SC (simplified Chinese) has the most readers.
    return "Sans" not in name, "Mono" in name, not name.endswith("SC"), name
