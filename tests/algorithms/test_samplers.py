"""Each EDA's sampler against its exact distribution, worked out from its definition."""

import itertools
import math

import numpy as np
import pytest

from pgseda import EHBSA, GMEDA, NHBSA, PGSEDA, RKEDA, UMDA
from pgseda.algorithms.gm_eda import MallowsModel, mean_overtaken, shake
from tests.chance import assert_counts_fit, assert_drawn_from, assert_uniform, roulette_chance

pytestmark = pytest.mark.usefixtures("engine")

SELECTED = [[0, 1, 2, 3], [0, 2, 1, 3], [0, 1, 3, 2], [2, 1, 0, 3], [0, 1, 2, 3]]
ORDERS = list(itertools.permutations(range(4)))


def draw(algorithm, count=100_000, selected=SELECTED):
    model = algorithm.learn(selected)
    return model, algorithm.sample(model, count, np.random.default_rng(1))


def by_jobs(matrix, turns, order):
    return roulette_chance(matrix, turns, [order.index(job) for job in turns])


def by_positions(matrix, turns, order, taken=()):
    return roulette_chance(matrix.T, turns, [order[position] for position in turns], taken)


def after_one_swap(turns):
    for a, b in itertools.product(range(4), repeat=2):
        swapped = list(turns)
        swapped[a], swapped[b] = swapped[b], swapped[a]
        yield swapped


@pytest.mark.parametrize("epsilon", [0, 0.005, 0.7])
def test_pgs_eda_with_strict_sv(epsilon):
    model, orders = draw(PGSEDA(epsilon=epsilon, interchanges=0))
    assert_drawn_from(orders, lambda order: by_jobs(model.matrix, model.sv, order))


def test_pgs_eda_with_fresh_interchanges():
    model, orders = draw(PGSEDA(interchanges=1, interchange_mode="fresh"))
    turns = list(after_one_swap(model.sv))
    assert_drawn_from(
        orders, lambda order: np.mean([by_jobs(model.matrix, t, order) for t in turns])
    )


@pytest.mark.parametrize(("mode", "swaps"), [("accumulate", 2), ("once", 1)])
def test_the_second_offspring_of_a_generation(mode, swaps):
    algorithm, rng = PGSEDA(interchanges=1, interchange_mode=mode), np.random.default_rng(2)
    model = algorithm.learn(SELECTED)
    turns = [model.sv]
    for _ in range(swaps):
        turns = [swapped for before in turns for swapped in after_one_swap(before)]
    orders = [algorithm.sample(model, 2, rng)[1] for _ in range(3000)]
    assert_drawn_from(
        orders, lambda order: np.mean([by_jobs(model.matrix, t, order) for t in turns])
    )


@pytest.mark.parametrize(
    ("algorithm", "chance"),
    [
        (PGSEDA(placement="random", epsilon=0.1), by_jobs),
        (PGSEDA(placement="positions", epsilon=0.1), by_positions),
        (NHBSA(bias=0.1), by_positions),
    ],
)
def test_turns_in_random_order(algorithm, chance):
    model, orders = draw(algorithm)
    assert_drawn_from(
        orders, lambda order: np.mean([chance(model.matrix, t, order) for t in ORDERS])
    )


def test_umda():
    model, orders = draw(UMDA())
    assert_drawn_from(orders, lambda order: by_positions(model.matrix, range(4), order))


def test_ehbsa():
    model, orders = draw(
        EHBSA(bias=0.1), selected=[[0, 1, 2, 3, 4], [0, 2, 1, 3, 4], [4, 3, 2, 1, 0]]
    )
    assert_drawn_from(
        orders, lambda order: roulette_chance(model.matrix, order[:-1], order[1:], order[:1]) / 5
    )


def arcs(cuts):
    """Every way to cut the cycle of four positions and to pick one arc, all equally likely."""
    for points in itertools.combinations(range(4), cuts):
        for start, end in zip(points, [*points[1:], points[0] + 4], strict=True):
            yield [position % 4 for position in range(start, end)]


@pytest.mark.parametrize("cuts", [2, 3, 4])
@pytest.mark.parametrize("family", [NHBSA, EHBSA])
def test_templates(family, cuts):
    model, orders = draw(family(bias=0.2, cuts=cuts))

    def refill(template, freed, order):
        kept = [position for position in range(4) if position not in freed]
        if any(order[position] != template[position] for position in kept):
            return 0
        taken = [order[position] for position in kept]
        if family is NHBSA:
            return by_positions(model.matrix, freed, order, taken)
        previous, jobs = ([order[position - back] for position in freed] for back in (1, 0))
        return roulette_chance(model.matrix, previous, jobs, taken)

    ways = list(arcs(cuts))
    if family is NHBSA:
        ways = [turns[: len(arc)] for arc in ways for turns in ORDERS]
    assert_drawn_from(
        orders, lambda order: np.mean([refill(t, freed, order) for t in SELECTED for freed in ways])
    )


@pytest.mark.parametrize("sigma", [1e-5, 0.15, 3.0])
def test_rk_eda(sigma):
    model, orders = draw(RKEDA(sigma=sigma), 50_000, [[0, 1, 2, 3], [1, 0, 2, 3]])
    keys = np.unique(model.means[:, None] + sigma * np.linspace(-7, 7, 4001))
    normal = np.vectorize(lambda z: (1 + math.erf(z / math.sqrt(2))) / 2)
    mass = np.diff(normal((keys - model.means[:, None]) / sigma))  # of each job, in each interval

    def chance(order):
        """Integrate over rising keys, one job after another."""
        below = np.ones(len(keys) - 1)
        for job in order:
            here = mass[job] * below
            below = here.cumsum() - here / 2
        return here.sum()

    total = sum(map(chance, ORDERS))
    assert total == pytest.approx(1, abs=1e-4)
    assert_drawn_from(orders, lambda order: chance(order) / total)


def overtaken(order, consensus):
    at = np.argsort(order)[consensus]
    return [int((at[j + 1 :] < at[j]).sum()) for j in range(len(at) - 1)]


def geometric(theta, values):
    weights = np.exp(-theta * np.arange(values))
    return weights / weights.sum()


def test_gm_eda():
    assert overtaken([1, 3, 0, 2], [0, 1, 2, 3]) == [2, 0, 1]  # the definition, on a known case
    model = MallowsModel(np.array([2, 0, 4, 1, 3]), np.array([0.001, 1.5, 0.3, 4.0]))
    assert_drawn_from(
        GMEDA().sample(model, 200_000, np.random.default_rng(4)),
        lambda order: math.prod(
            geometric(model.theta[j], 5 - j)[v]
            for j, v in enumerate(overtaken(order, model.consensus))
        ),
    )


@pytest.mark.parametrize("n", [100, 127, 128, 300])
def test_gm_eda_on_many_jobs(n):
    rng = np.random.default_rng(n)
    model = MallowsModel(rng.permutation(n), np.exp(rng.uniform(-6.9, 1.6, n - 1)))
    orders = GMEDA().sample(model, 300, rng)
    assert (np.sort(orders) == np.arange(n)).all()
    v = np.array([overtaken(order, model.consensus) for order in orders])
    assert mean_overtaken(orders, model.consensus) == pytest.approx(v.mean(axis=0))
    chances = [geometric(theta, n - j) for j, theta in enumerate(model.theta)]
    assert_uniform(
        [p.cumsum()[c] - p[c] * rng.random(300) for p, c in zip(chances, v.T, strict=True)]
    )


def test_a_restart_makes_five_short_insertions():
    n = 8  # wide enough for the limit of five places to bind
    moves = np.zeros((n, n))  # the chance that one insertion takes a job from here to there
    for source in range(n):
        near = [at for at in range(n) if 0 < abs(at - source) <= 5]
        for target in near:
            came_from = np.insert(np.delete(np.arange(n), source), target, source)
            moves[came_from, np.arange(n)] += 1 / n / len(near)
    firsts = shake(np.arange(n), 8000, np.random.default_rng(5))[:, 0]
    assert_counts_fit(np.bincount(firsts), 8000 * np.linalg.matrix_power(moves, 5)[:, 0])
