import itertools
import math

import numpy as np
import pytest

from pgseda._kernels import orders
from tests.chance import assert_drawn_from


@pytest.mark.parametrize("n", [1, 2, 4, 5])
def test_random_orders_are_uniform(n):
    drawn = orders.random_orders(30_000, n, np.random.default_rng(n))
    assert_drawn_from(drawn, lambda order: 1 / math.factorial(n))


def test_only_permutations_pass_the_check():
    for row in itertools.product([-1, 0, 1, 2, 3], repeat=3):
        batch = np.array([[2, 0, 1], row, [0, 0, 0]], np.int16)
        assert orders.first_invalid(batch) == (2 if sorted(row) == [0, 1, 2] else 1)


@pytest.mark.parametrize("keep", [True, False])
def test_interchanges_accumulate_only_when_kept(keep):
    sv = np.arange(30)[::-1]
    rows = orders.interchanged(sv, 200, 1, keep, np.random.default_rng(0))
    before = np.vstack([sv, rows[:-1]]) if keep else sv
    assert set((rows != before).sum(axis=1)) == {0, 2}
