"""Turn a name, a path or an object into the shop or problem that it stands for."""

import os
import re
from pathlib import Path
from typing import Any, TypeAlias

from pgseda.flowshop import FlowShop
from pgseda.instances import NAMES, taillard
from pgseda.problem import Problem

ShopLike: TypeAlias = FlowShop | str | os.PathLike[str]


def as_shop(source: ShopLike, **options: Any) -> FlowShop:
    """Return a shop as it is, a Taillard instance by name, or a file read with `options`."""
    if isinstance(source, FlowShop):
        return source
    if not isinstance(source, str | os.PathLike):
        raise ValueError(
            f"Expected a flow shop, but got a value of type {type(source).__name__}: pass "
            "FlowShop(times), a name such as 'ta001', or the path of a file."
        )
    word = source if isinstance(source, str) and re.fullmatch(r"\s*\w*\s*", source) else None
    if word is not None and (word.lower() in NAMES or not Path(word).is_file()):
        return taillard(word)
    from pgseda.reader import read_instance  # outside the core: it needs more than NumPy

    return read_instance(source, **options)


def as_problem(source: Problem | ShopLike) -> FlowShop | Problem:
    """Return a `Problem` as it is, and anything else as a shop."""
    if not isinstance(source, Problem | FlowShop | str | os.PathLike):
        raise ValueError(
            f"Cannot solve a {type(source).__name__}: pass FlowShop(times), "
            "Problem(size, cost), a name such as 'ta001', or the path of a file."
        )
    return source if isinstance(source, Problem) else as_shop(source)
