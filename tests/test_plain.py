"""The benchmark's yardstick is the same algorithm as the fast path."""

import itertools

import numpy as np

import pgseda
from benchmarks import plain
from tests.chance import assert_drawn_from


def test_its_makespan_is_the_published_one():
    assert plain.makespan(pgseda.taillard("ta001").times.tolist(), range(20)) == 1448


def test_its_sampler_follows_the_exact_distribution():
    rng = np.random.default_rng(0)
    matrix, sv = rng.random((3, 3)), [1, 2, 0]
    orders = [plain.offspring(matrix, sv, rng) for _ in range(2000)]
    assert_drawn_from(orders, lambda order: pgseda.offspring_probability(matrix, sv, order))


def test_its_offspring_improve():
    times = pgseda.taillard("ta001").times[:10]
    costs = list(itertools.islice(plain.run(times, np.random.default_rng(0)), 1000))
    assert np.mean(costs[-100:]) < 0.97 * np.mean(costs[:100])
