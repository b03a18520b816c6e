"""A widget's arguments, checked at once: an error in a callback would never reach the reader."""

import warnings

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pgseda._checks import Seed, as_rng
from pgseda.model import position_matrix


def counts(orders: ArrayLike) -> NDArray[np.float64]:
    """M without ε, and without a warning about odd rows, which would land above the widget."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return position_matrix(orders)


def first_seed(seed: Seed) -> int:
    """A whole number that a widget can show, and count on from."""
    rng = as_rng(seed)
    return int(seed if isinstance(seed, int | np.integer) else rng.integers(100_000))
