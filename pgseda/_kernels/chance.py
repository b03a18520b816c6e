"""Random numbers inside a kernel.

Handing a NumPy generator to numba costs as much as a small generation. So each call takes one
seed from the run's generator, and expands it by the wyrand recipe of Wang Yi: add a constant,
multiply, and fold the product. The state is one integer, which stays in a register.
"""

from typing import Any

import numpy as np

from pgseda._kernels.jit import helper
from pgseda._kernels.simd import multiply_and_fold

_STEP, _TWIST = np.uint64(0xA0761D6478BD642F), np.uint64(0xE7037ED1A0B428DB)
HALF = np.uint64(32)


def new_state(rng: np.random.Generator) -> np.uint64:
    """Draw the state from which a kernel starts."""
    return np.uint64(rng.bit_generator.random_raw())


@helper
def next_bits(state: np.uint64) -> tuple[Any, Any]:
    """Return the next state and 64 random bits."""
    state += _STEP
    return state, multiply_and_fold(state, state ^ _TWIST)


@helper
def below(bits: np.uint64, limit: int) -> Any:
    """Map the high 32 bits to an index below `limit`."""
    return (bits >> HALF) * np.uint64(limit) >> HALF


@helper
def fraction(bits: np.uint64) -> Any:
    """Map the high 53 bits to a number from 0 up to, but never reaching, 1."""
    return np.int64(bits >> np.uint64(11)) * 2.0**-53


@helper
def shuffle(values: Any, state: np.uint64) -> Any:
    """Shuffle in place, by Fisher and Yates, and return the next state."""
    for last in range(1, len(values)):
        state, bits = next_bits(state)
        a, b = np.uint64(last), below(bits, last + 1)
        values[a], values[b] = values[b], values[a]
    return state
