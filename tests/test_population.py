import numpy as np
import pytest

from pgseda.population import Population
from tests.chance import assert_counts_fit

pytestmark = pytest.mark.usefixtures("engine")


def some(count, rng, table):
    orders = rng.permuted(np.tile(np.arange(4, dtype=np.int16), (count, 1)), axis=1)
    return Population(orders, table[orders @ [64, 16, 4, 1]])


def members(population):
    return list(zip(population.costs.tolist(), map(tuple, population.orders.tolist()), strict=True))


@pytest.mark.parametrize("seed", range(60))
def test_replacement_agrees_with_one_offspring_at_a_time(seed):
    rng = np.random.default_rng(seed)
    table = [
        rng.integers(-4, 5, 256) * 1.0,
        rng.normal(0, 1e9, 256),
        rng.integers(999, size=256) / 1,
    ][seed % 3]
    table[rng.integers(256, size=20)] = np.inf
    old, offspring = some(rng.integers(1, 12), rng, table).ranked(rng), some(30, rng, table)
    for duplicates in (False, True):
        plain = members(old)
        for child in members(offspring):
            if child[0] < max(plain)[0] and (duplicates or child not in plain):
                plain.remove(max(plain))
                plain.append(child)
        new = members(old.admit(offspring, rng, duplicates=duplicates))
        assert [cost for cost, _ in new] == sorted(cost for cost, _ in plain)
        assert set(new) <= set(members(old) + members(offspring))
        assert duplicates or all(
            new.count(each) <= max(1, members(old).count(each)) for each in new
        )
    for keep in (1, len(old), 35, 99):
        pooled = old.pool(offspring, keep, rng)
        assert pooled.costs.tolist() == sorted([*old.costs, *offspring.costs])[:keep]
        assert (table[pooled.orders @ [64, 16, 4, 1]] == pooled.costs).all()


def test_equal_costs_are_ranked_at_random():
    rng = np.random.default_rng(0)
    tied = Population(np.array([[0, 1, 2], [1, 2, 0], [2, 0, 1]], np.int16), np.ones(3))
    assert_counts_fit(np.bincount([tied.ranked(rng).orders[0, 0] for _ in range(900)]), [300] * 3)


def test_an_offspring_that_only_ties_with_the_worst_stays_out():
    old = Population(np.array([[0, 1]], np.int16), np.array([5.0]))
    tied = Population(np.array([[1, 0]], np.int16), np.array([5.0]))
    assert old.admit(tied, np.random.default_rng(0)) is old
    rng = np.random.default_rng(0)
    firsts = [old.admit(tied, rng, ties=True).orders[0, 0] for _ in range(400)]
    assert_counts_fit(np.bincount(firsts), [200, 200])
