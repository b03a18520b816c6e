import itertools
import math

import numpy as np
import pytest

from pgseda import EHBSA, GMEDA, PGSEDA, RKEDA
from pgseda.algorithms.pgs_eda import interchanged
from pgseda.engine import use_engine
from pgseda.orders import as_orders, random_orders
from tests.chance import assert_drawn_from


@pytest.mark.parametrize("n", [1, 2, 4, 5])
def test_random_orders_are_uniform(n, engine):
    drawn = random_orders(30_000, n, np.random.default_rng(n))
    assert_drawn_from(drawn, lambda order: 1 / math.factorial(n))


@pytest.mark.parametrize("dtype", [np.int16, np.int64])
@pytest.mark.parametrize("check", [as_orders, PGSEDA().learn, EHBSA().learn])
def test_only_permutations_pass_the_check(dtype, check, engine):
    for row in itertools.product([-1, 0, 1, 2, 3, 2**16 if dtype is np.int64 else 256], repeat=3):
        batch = np.array([*[[2, 0, 1]] * 40, row], dtype)
        if sorted(row) == [0, 1, 2]:
            check(batch)
        else:
            with pytest.raises(ValueError, match="Row 40 of"):
                check(batch)


@pytest.mark.parametrize("accumulate", [True, False])
def test_interchanges_accumulate_only_when_asked(accumulate, engine):
    sv = np.arange(30)[::-1]
    rows = interchanged(sv, 200, 1, accumulate, np.random.default_rng(0))
    before = np.vstack([sv, rows[:-1]]) if accumulate else sv
    assert set((rows != before).sum(axis=1)) == {0, 2}


@pytest.mark.parametrize("n", [1, 2, 17, 130])
@pytest.mark.parametrize(
    ("algorithm", "parts"),
    [
        (PGSEDA(), ["matrix", "sv"]),
        (EHBSA(), ["matrix"]),
        (RKEDA(), ["means"]),
        (GMEDA(cap=6), ["consensus", "theta"]),
    ],
)
def test_both_engines_learn_the_same_model(algorithm, parts, n):
    selected = np.argsort(np.arange(n) + np.random.default_rng(n).normal(0, 2, (70, n)))
    with use_engine("plain"):
        plain = algorithm.learn(selected)
        expected = [getattr(plain, part) for part in parts]
    for part, values in zip(parts, expected, strict=True):
        assert getattr(algorithm.learn(selected), part) == pytest.approx(values, rel=1e-7)
