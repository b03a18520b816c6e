"""Compare what a sampler draws with an exact distribution."""

import itertools
import math
from collections import Counter

import numpy as np


def assert_counts_fit(observed, expected):
    """Pearson's test, at a level that a correct sampler fails about once in a million seeds."""
    observed, expected = np.asarray(observed, float), np.asarray(expected, float)
    assert math.isclose(observed.sum(), expected.sum(), rel_tol=1e-6)
    assert not observed[expected == 0].any(), "an impossible outcome was drawn"
    rare = expected < 10
    observed = np.append(observed[~rare], observed[rare].sum())
    expected = np.append(expected[~rare], expected[rare].sum())
    statistic = ((observed - expected) ** 2 / np.maximum(expected, 1)).sum()
    freedom = max(len(expected) - 1, 1)
    # Wilson and Hilferty: the cube root of a chi-squared number is close to normal.
    z = ((statistic / freedom) ** (1 / 3) - 1 + 2 / (9 * freedom)) / math.sqrt(2 / (9 * freedom))
    assert z < 4.8, f"the frequencies are {z:.1f} standard deviations off"


def assert_drawn_from(orders, probability):
    """Check a batch of orders against `probability(order)`, over all permutations."""
    everything = list(itertools.permutations(range(len(orders[0]))))
    counts = Counter(map(tuple, np.asarray(orders).tolist()))
    assert set(counts) <= set(everything)
    expected = [len(orders) * probability(order) for order in everything]
    assert_counts_fit([counts[order] for order in everything], expected)


def assert_uniform(shares, bins=50):
    counts = np.histogram(shares, bins=bins, range=(0, 1))[0]
    assert_counts_fit(counts, np.full(bins, np.size(shares) / bins))


def roulette_chance(matrix, rows, columns, taken=()):
    """The chance that these rows, in turn, draw these columns without replacement."""
    free, chance = set(range(len(matrix))) - set(taken), 1.0
    for row, column in zip(rows, columns, strict=True):
        total = sum(matrix[row][other] for other in free)
        chance *= matrix[row][column] / total if total else 1 / len(free)
        free.remove(column)
    return chance
