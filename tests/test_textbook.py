"""The second implementation, which the library's whole runs are held against, is itself right."""

import itertools

import numpy as np

import pgseda
from benchmarks import textbook
from tests.chance import assert_drawn_from, roulette_chance

MATRIX = np.random.default_rng(0).random((4, 4))
ORDERS = list(itertools.permutations(range(4)))


def test_its_makespan_is_the_published_one():
    assert textbook.makespans(pgseda.taillard("ta001").times, np.arange(20)[None]) == [1448]


def test_its_jobs_choose_by_the_exact_distribution():
    sv, no_swaps = np.array([2, 0, 3, 1]), np.empty((20_000, 0, 2), np.int64)
    orders = textbook.position_guided(MATRIX, sv, no_swaps, np.random.default_rng(1))
    assert_drawn_from(orders, lambda order: roulette_chance(MATRIX, sv, map(order.index, sv)))


def test_its_positions_choose_by_the_exact_distribution():
    rng = np.random.default_rng(1)
    orders = textbook.node_by_node(MATRIX, textbook.shuffled(20_000, 4, rng), rng)

    def chance(order):
        ways = [roulette_chance(MATRIX.T, turns, [order[i] for i in turns]) for turns in ORDERS]
        return np.mean(ways)

    assert_drawn_from(orders, chance)
