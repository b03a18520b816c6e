"""Each EDA's learner and replacement, on values small enough to work out by hand."""

import itertools

import numpy as np
import pytest

import pgseda
from pgseda import EHBSA, GMEDA, NHBSA, PGSEDA, RKEDA, UMDA
from pgseda.algorithms.gm_eda import fit_theta
from pgseda.population import Population

pytestmark = pytest.mark.usefixtures("engine")

SELECTED = [[0, 1, 2, 3], [1, 0, 2, 3], [0, 2, 3, 1]]
COUNTS = np.array([[2, 1, 0, 0], [1, 1, 0, 1], [0, 1, 2, 0], [0, 0, 1, 2]])


@pytest.mark.parametrize(
    ("algorithm", "added"), [(PGSEDA(), 0.005), (UMDA(), 0.05), (NHBSA(), 0.0002 * 3 / 4)]
)
def test_position_counts(algorithm, added):
    assert algorithm.learn(SELECTED).matrix == pytest.approx(COUNTS + added)


def test_the_learner_gives_the_papers_sv():
    model = PGSEDA(epsilon=0.4).learn(pgseda.worked_example(corrected=True))
    assert model.sv.tolist() == [2, 3, 1, 4, 5, 0]


def test_edge_counts_close_the_cycle():
    pairs = np.array([[0, 3, 2, 1], [3, 0, 1, 2], [2, 1, 0, 3], [1, 2, 3, 0]])
    added = 2 * 0.0002 * 3 / 3 * (1 - np.eye(4))
    assert EHBSA().learn(SELECTED).matrix == pytest.approx(pairs + added)


def test_mean_keys():
    assert RKEDA().learn(SELECTED).means == pytest.approx([1 / 9, 4 / 9, 5 / 9, 8 / 9])


def test_the_noise_of_rk_eda_dies_down_evenly(engine):
    run = list(pgseda.generations("ta001", "rk-eda", seed=0, evaluations=1000, engine=engine))
    assert [each.model.sigma for each in run[1:]] == pytest.approx([0.12, 0.09, 0.06, 0.03])


def test_consensus_and_theta():
    model = GMEDA(cap=9).learn(SELECTED)
    assert model.consensus.tolist() == [0, 1, 2, 3]
    # Job 0 is overtaken once in the three orders, job 1 twice, and job 2 never.
    for theta, values, mean in zip(model.theta[:2], [4, 3], [1 / 3, 2 / 3], strict=True):
        weights = np.exp(-theta * np.arange(values))
        assert weights @ np.arange(values) / weights.sum() == pytest.approx(mean)
    assert model.theta[2] == 9


@pytest.mark.parametrize(
    ("mean", "theta"), [(1, 0.693), (5, 0.156), (9, 0.015), (9.5, 0.001), (19, 0.001), (0, 1.5)]
)
def test_theta_for_twenty_values(mean, theta):
    assert fit_theta(np.full(19, float(mean)), 1.5)[0] == pytest.approx(theta, abs=5e-4)


def test_theta_solves_its_equation_at_any_size():
    for values, theta in itertools.product([2, 3, 100, 2000], [0.002, 0.05, 1.0, 5.0]):
        weights = np.exp(-theta * np.arange(values))
        means = np.full(values - 1, weights @ np.arange(values) / weights.sum())
        assert fit_theta(means, 1e6)[0] == pytest.approx(theta, rel=1e-5)


@pytest.mark.parametrize(
    ("shape", "cap"), [((20, 5), 1.5), ((100, 10), 3.7), ((60, 18), 3.0), ((200, 5), 5.3)]
)
def test_the_cap_is_that_of_the_nearest_size(shape, cap):
    assert GMEDA().settings(pgseda.FlowShop(np.ones(shape)))["cap"] == cap


@pytest.mark.parametrize(
    ("name", "selection", "members", "brood"),
    [
        ("pgs-eda", 100, 100, 200),
        ("pgs-eda-printed", 20, 200, 200),
        ("umda", 100, 200, 199),
        ("rk-eda", 20, 200, 200),
        ("gm-eda", 20, 200, 199),
        ("nhbsa", 100, 100, 199),
        ("ehbsa", 100, 100, 199),
        ("nhbsa-wt", 100, 100, 100),
        ("ehbsa-wt", 100, 100, 100),
    ],
)
def test_sizes_at_twenty_jobs(name, selection, members, brood, engine):
    shop = pgseda.taillard("ta001")
    first, second = itertools.islice(pgseda.generations(shop, name, seed=0, engine=engine), 2)
    assert pgseda.ALGORITHMS[name].settings(shop)["selection"] == selection
    assert (len(first.population), len(second.population)) == (200, members)
    assert second.evaluations == 200 + brood


@pytest.mark.parametrize(("name", "elite"), [("umda", True), ("rk-eda", False)])
def test_only_umda_keeps_its_best_of_the_two_that_replace_everyone(name, elite, engine):
    run = pgseda.generations("ta011", name, seed=0, evaluations=20_000, engine=engine)
    assert all(each.population.costs[0] == each.best_cost for each in run) == elite


def test_gm_eda_restarts_when_all_members_cost_the_same(engine):
    run = list(pgseda.generations("ta001", "gm-eda", seed=0, evaluations=60_000, engine=engine))
    flat = [np.ptp(each.population.costs) == 0 for each in run[:-2]]
    spent = np.diff([each.evaluations for each in run[:-1]])
    assert any(flat)
    assert spent.tolist() == [200 if restart else 199 for restart in flat]


@pytest.mark.parametrize(("name", "unique"), [("pgs-eda", True), ("pgs-eda-duplicates", False)])
def test_the_duplicates_rule(name, unique, engine):
    *_, last = pgseda.generations("ta021", name, seed=0, evaluations=100_000, engine=engine)
    assert (len(np.unique(last.population.orders, axis=0)) == 100) == unique


@pytest.mark.parametrize("family", [NHBSA, EHBSA])
def test_an_offspring_competes_only_with_its_own_template(family):
    orders, rng = np.array(list(itertools.permutations(range(3)))), np.random.default_rng(0)
    members = Population(orders[:3], np.array([10.0, 20, 30]))
    # The first would beat two other members, and the second only ties with its template.
    offspring = Population(orders[3:], np.array([15.0, 20, 5]))
    after = family(cuts=2, selection=3).replace(members, offspring, rng)
    assert (after.costs.tolist(), after.orders.tolist()) == (
        [5, 10, 20],
        orders[[5, 0, 1]].tolist(),
    )


@pytest.mark.parametrize("family", [NHBSA, EHBSA])
def test_offspring_i_is_copied_from_member_i(family):
    rng = np.random.default_rng(0)
    members = rng.permuted(np.tile(np.arange(40), (30, 1)), axis=1)
    algorithm = family(cuts=20)
    offspring = algorithm.sample(algorithm.learn(members), 30, rng)
    assert (offspring[:, None] == members).sum(axis=2).argmax(axis=1).tolist() == list(range(30))


@pytest.mark.parametrize("name", ["nhbsa-wt", "ehbsa-wt"])
def test_templates_keep_the_members_different(name, engine):
    *_, last = pgseda.generations("ta011", name, seed=0, evaluations=30_000, engine=engine)
    assert len(np.unique(last.population.orders, axis=0)) == 100
