"""PGS-EDA+: its sampler against the exact distribution, on both engines, and its two rules."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest

import pgseda
from pgseda.algorithms import PGSEDAPlus
from pgseda.population import Population
from tests.chance import assert_drawn_from

SELECTED = [(0, 1, 2, 3), (0, 1, 2, 3), (2, 0, 3, 1), (3, 0, 1, 2), (1, 3, 2, 0)]


def landing(drawn, width, n=4):
    """The chance of each position, after Laplace noise, rounding, and clipping to the order."""

    def below(x):
        tail = math.exp(-abs(x - drawn) / width) / 2 if width else 0
        return tail if x < drawn else 1 - tail

    return np.diff([0, *(below(position + 0.5) for position in range(n - 1)), 1])


def exact(matrix, moves, width):
    smoothed = matrix / matrix.sum(axis=1, keepdims=True) @ [landing(p, width) for p in range(4)]
    chances = Counter({order: count / 5 for order, count in Counter(SELECTED).items()})
    for _ in range(moves):
        before, chances = chances, Counter()
        for order, job, new in itertools.product(before, range(4), range(4)):
            rest = [other for other in order if other != job]
            chances[(*rest[:new], job, *rest[new:])] += before[order] * smoothed[job, new] / 4
    return chances


@pytest.mark.parametrize(("moves", "width"), [(1, 0), (1, 0.7), (3, 0.3), (2, 10)])
def test_the_sampler_has_the_exact_distribution(engine, moves, width):
    algorithm = PGSEDAPlus(moves=moves, width=width)
    orders = algorithm.sample(algorithm.learn(SELECTED), 40_000, np.random.default_rng(0))
    assert_drawn_from(orders, exact(pgseda.position_matrix(SELECTED), moves, width).__getitem__)


@pytest.mark.parametrize("extra", [3, 0.5, -1])
def test_a_changed_matrix_takes_effect(extra):
    algorithm = PGSEDAPlus(moves=1, width=0.2)
    model = algorithm.learn(SELECTED)
    model.matrix = model.matrix + extra * (model.matrix == 2).astype(np.int32)
    orders = algorithm.sample(model, 40_000, np.random.default_rng(1))
    assert_drawn_from(orders, exact(model.matrix, 1, 0.2).__getitem__)


def test_ties_enter_but_duplicates_and_worse_orders_do_not(engine):
    members = Population(np.array([[0, 1, 2], [0, 2, 1]]), np.array([5.0, 6.0]))
    offspring = Population(np.array([[0, 1, 2], [1, 0, 2], [2, 1, 0]]), np.array([5.0, 6.0, 7.0]))
    algorithm, rng = PGSEDAPlus(population=4, selection=2), np.random.default_rng(2)
    kept = [algorithm.replace(members, offspring, rng).orders.tolist() for _ in range(50)]
    assert {str(orders) for orders in kept} == {"[[0, 1, 2], [0, 2, 1]]", "[[0, 1, 2], [1, 0, 2]]"}


def test_the_moves_fall_evenly_even_when_no_offspring_enters():
    # Three jobs have six orders, so the members soon stop changing.
    problem = pgseda.Problem(3, lambda order: order @ [1, 3, 9])
    algorithm = PGSEDAPlus(population=10, selection=1, moves=4)
    run = list(pgseda.generations(problem, algorithm, seed=0, evaluations=160))
    assert [each.model.moves for each in run[1:]] == [4] * 3 + [3] * 4 + [2] * 4 + [1] * 4


@pytest.mark.parametrize("jobs", [1, 2, 7])
def test_it_finds_the_optimum_of_a_small_shop(engine, jobs):
    shop = pgseda.FlowShop(np.random.default_rng(jobs).integers(1, 100, (jobs, 4)))
    optimum = min(map(shop.makespan, itertools.permutations(range(jobs))))
    result = pgseda.solve(shop, "pgs-eda-plus", seed=0, evaluations=4000, engine=engine)
    assert result.cost == optimum


@pytest.mark.parametrize(
    "setting", [{"moves": 0}, {"moves": 1.5}, {"moves": 10**6}, {"width": -1}, {"width": math.inf}]
)
def test_a_bad_setting_is_named(setting):
    with pytest.raises(ValueError, match=next(iter(setting))):
        PGSEDAPlus(**setting)
