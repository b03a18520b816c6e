"""Turn a shop, a Taillard name or a path into a shop."""

import os
import re
from pathlib import Path
from typing import Any, TypeAlias

from pgseda.flowshop import FlowShop
from pgseda.instances.taillard import NAMES, taillard

ShopLike: TypeAlias = FlowShop | str | os.PathLike[str]


def as_shop(source: ShopLike, **options: Any) -> FlowShop:
    """Return a shop as it is, a Taillard instance by its name, or a file read with `options`."""
    if isinstance(source, FlowShop):
        return source
    if not isinstance(source, str | os.PathLike):
        raise ValueError(
            f"Expected a flow shop, but got a value of type {type(source).__name__}: pass "
            "FlowShop(times), a name such as 'ta001', or the path of a file."
        )
    word = source if isinstance(source, str) and re.fullmatch(r"\w+", source) else None
    if word and (word.lower() in NAMES or not Path(word).is_file()):
        return taillard(word)
    from pgseda.reader import read_instance

    return read_instance(source, **options)
