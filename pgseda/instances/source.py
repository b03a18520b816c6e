"""Tell a Taillard name from a file."""

import os
import re
from pathlib import Path
from typing import Any

from pgseda.flowshop import FlowShop
from pgseda.instances.taillard import NAMES, taillard


def as_shop(source: str | os.PathLike[str], **options: Any) -> FlowShop:
    """Return a Taillard instance by its name, or the shop in a file, read with `options`."""
    word = source if isinstance(source, str) and re.fullmatch(r"\w+", source) else None
    if word and (word.lower() in NAMES or not Path(word).is_file()):
        return taillard(word)
    from pgseda.reader import read_instance

    return read_instance(source, **options)
