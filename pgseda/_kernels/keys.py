"""RK-EDA's sampler: add normal noise to the jobs' mean keys, and sort.

An ordinary sort spends its time on branches that the CPU cannot guess. A sorting network
makes the same comparisons whatever the data, so it sorts many offspring at once in vectors.
Each key carries its job in its last 11 bits, which moves it by less than one part in 10**12.
"""

import math
from functools import cache
from typing import Any

import numpy as np

from pgseda._checks import Array
from pgseda._kernels.chance import fraction, new_state, next_bits
from pgseda._kernels.jit import helper, kernel, slices
from pgseda._kernels.simd import LANES, order_lanes

_JOB = 2**11 - 1

# Marsaglia and Tsang's ziggurat (2000) covers the bell curve with 256 layers of equal area.
_TAIL, _AREA = 3.6541528853610088, 0.00492867323399


def _layer_widths() -> Array:
    widths = [_AREA / math.exp(-(_TAIL**2) / 2), _TAIL]
    for _ in range(254):
        widths.append(math.sqrt(-2 * math.log(_AREA / widths[-1] + math.exp(-(widths[-1] ** 2) / 2))))
    return np.array([*widths, 0.0])


_WIDTHS = _layer_widths()
_HEIGHTS = np.array([math.exp(-(width**2) / 2) for width in _WIDTHS])


def sort_noisy_keys(means: Array, sigma: float, count: int, rng: np.random.Generator) -> Array:
    """Return `count` orders, each sorting the jobs by ``means + sigma * z``."""
    n = len(means)
    orders = np.empty((count, n), np.int16)
    for part in slices(count, n):
        _sample(means, float(sigma), network(n), orders[part], new_state(rng))
    return orders


@cache
def network(n: int) -> Array:
    """Return the pairs that Batcher's merge exchange compares (Knuth, Algorithm 5.2.2M)."""
    pairs = []
    powers = [2**k for k in reversed(range((n - 1).bit_length()))]
    for p in powers:
        for distance, bit in [(p, 0)] + [(q - p, p) for q in powers if q > p]:
            pairs += [(i, i + distance) for i in range(n - distance) if i & p == bit]
    return np.array(pairs, np.uint16).reshape(-1, 2)


@helper
def _normal(state: Any) -> tuple[Any, float]:
    """Return the next state and a standard normal number."""
    while True:
        state, bits = next_bits(state)
        layer = bits & np.uint64(255)
        x = (np.int64(bits) >> 11) * 2.0**-52 * _WIDTHS[layer]
        if abs(x) < _WIDTHS[layer + np.uint64(1)]:  # under the curve for sure: 99 times in 100
            return state, x
        while layer == 0:
            state, bits = next_bits(state)
            beyond = -math.log(1 - fraction(bits)) / _TAIL
            state, bits = next_bits(state)
            if -2 * math.log(1 - fraction(bits)) > beyond * beyond:
                return state, math.copysign(_TAIL + beyond, x)
        state, bits = next_bits(state)
        low, high = _HEIGHTS[layer], _HEIGHTS[layer + np.uint64(1)]
        if low + fraction(bits) * (high - low) < math.exp(-x * x / 2):
            return state, x


@kernel
def _sample(means: Array, sigma: float, pairs: Array, orders: Array, state: Any) -> None:
    count, n = orders.shape
    keys = np.empty((n, LANES))
    bits = keys.view(np.int64)
    for first in range(0, count, LANES):
        for job in range(n):
            mean = 1 + means[job]  # a key of exactly 0 plus its job would be a slow, tiny float
            for child in range(LANES):
                state, z = _normal(state)
                keys[job, child] = mean + sigma * z
            for child in range(LANES):
                bits[job, child] = bits[job, child] & ~_JOB | job
        for pair in range(len(pairs)):
            order_lanes(keys, pairs[pair, 0] * LANES, pairs[pair, 1] * LANES)
        for child in range(min(LANES, count - first)):
            order = orders[first + child]
            for position in range(n):
                order[position] = bits[position, child] & _JOB
