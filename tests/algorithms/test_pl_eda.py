"""The Plackett–Luce EDA, against its exact distribution and against known weights."""

import numpy as np
import pytest

import pgseda
from pgseda.algorithms import PLEDA
from tests.chance import assert_drawn_from

WEIGHTS = np.array([0.05, 0.4, 0.25, 0.1, 0.2])


def by_roulette(weights, count, rng):
    """The model's definition: draw each next job by roulette over the unused ones."""
    orders = []
    for _ in range(count):
        left, order = weights.copy(), []
        for draw in rng.random(len(weights)):
            order.append(np.searchsorted(left.cumsum(), draw * left.sum(), side="right"))
            left[order[-1]] = 0
        orders.append(order)
    return np.array(orders)


def log_likelihood(weights, orders):
    return np.mean([np.log(chance(weights, order)) for order in orders])


def chance(weights, order):
    return np.prod([weights[job] / weights[list(order[p:])].sum() for p, job in enumerate(order)])


def test_the_sampler_has_the_exact_distribution():
    orders = PLEDA().sample(WEIGHTS, 100_000, np.random.default_rng(0))
    assert_drawn_from(orders, lambda order: chance(WEIGHTS, order))


def test_the_fit_recovers_known_weights():
    orders = by_roulette(WEIGHTS, 6000, np.random.default_rng(1))
    assert PLEDA().learn(orders) == pytest.approx(WEIGHTS, rel=0.06)


@pytest.mark.parametrize(("n", "slope"), [(20, 0.3), (20, 1), (50, 0.3), (50, 1)])
def test_the_fit_is_nearly_as_likely_as_hunters_iteration_run_to_its_end(n, slope):
    rng = np.random.default_rng(2)
    orders = PLEDA().sample(np.exp(-slope * np.arange(n)), n, rng)
    orders[-1] = rng.permutation(n)
    weights, not_last = np.ones(n), np.bincount(orders[:, :-1].ravel(), minlength=n)
    for _ in range(1000):
        shares = 1 / weights[orders[:, ::-1]].cumsum(axis=1)[:, ::-1]
        shares[:, -1] = 0
        weights = not_last / np.bincount(orders.ravel(), shares.cumsum(axis=1).ravel())
    best = log_likelihood(weights, orders)
    assert log_likelihood(PLEDA().learn(orders), orders) == pytest.approx(best, rel=0.01)


@pytest.mark.parametrize("n", [1, 2, 2000])
def test_identical_orders_leave_the_weights_finite_and_in_their_order(n):
    order = np.random.default_rng(3).permutation(n)
    weights = PLEDA().learn([order] * 3)
    assert (weights > 0).all()
    assert (np.diff(weights[order]) < 0).all()


def test_a_generation_samples_one_fewer_than_it_keeps_and_never_loses_the_best():
    run = list(pgseda.generations("ta001", "pl-eda", seed=0, evaluations=200 + 5 * 199))
    assert [each.evaluations for each in run] == list(range(200, 1196, 199))
    assert all(len(each.population) == 200 for each in run)
    assert all(each.population.costs[0] == each.best_cost for each in run)
