from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest

from pgseda import bayesian_ranking, paper_arpd
from pgseda.experiment.ranking import top_k_chances

# From a separate implementation of the same model, on the paper's tables, ties in column order.
POSTERIOR_MEANS = [
    (slice(0, 15), 1, [0.485, 0.014, 0.118, 0.179, 0.195, 0.008]),
    (slice(15, 30), 1, [0.401, 0.031, 0.328, 0.168, 0.069, 0.002]),
    (slice(30, 45), 1, [0.143, 0.008, 0.551, 0.207, 0.089, 0.001]),
    (slice(0, 45), 1, [0.342, 0.017, 0.294, 0.220, 0.123, 0.003]),
    (slice(0, 45), 2, [0.636, 0.041, 0.577, 0.463, 0.277, 0.006]),
    (slice(0, 45), 3, [0.861, 0.079, 0.823, 0.735, 0.491, 0.012]),
]
FIVE = pd.DataFrame(
    [[1, 2, 3, 4], [2, 1, 3, 4], [1, 3, 2, 4], [4, 2, 1, 3], [1, 2, 4, 3]], columns=list("abcd")
)


def likelihood(weights, order):
    """The Plackett–Luce probability of one ranking, for each row of weights."""
    order = list(order)
    return np.prod(
        [weights[:, i] / weights[:, order[t:]].sum(axis=1) for t, i in enumerate(order)], axis=0
    )


@pytest.mark.parametrize(("rows", "k", "means"), POSTERIOR_MEANS)
def test_the_papers_tables_give_the_known_means(rows, k, means):
    untied = paper_arpd().iloc[rows].rank(axis="columns", method="first")
    assert bayesian_ranking(untied).top(k).to_numpy() == pytest.approx(means, abs=0.01)


def test_gibbs_agrees_with_importance_sampling_from_the_prior():
    prior = np.random.default_rng(1).dirichlet(np.ones(4), size=200_000)
    mass = np.prod([likelihood(prior, np.argsort(row)) for row in FIVE.to_numpy()], axis=0)
    mass /= mass.sum()
    ranking = bayesian_ranking(FIVE, draws=20_000)
    assert ranking.top(1).to_numpy() == pytest.approx(mass @ prior, abs=0.006)
    a_beats_b = mass @ (prior[:, 0] / prior[:, :2].sum(axis=1))
    assert ranking.pairwise().loc["a", "b"] == pytest.approx(a_beats_b, abs=0.008)
    ends = ranking.interval(1, level=0.8)
    assert mass @ (prior < ends["low"].to_numpy()) == pytest.approx([0.1] * 4, abs=0.015)
    assert mass @ (prior > ends["high"].to_numpy()) == pytest.approx([0.1] * 4, abs=0.015)


def test_two_algorithms_give_the_beta_posterior():
    wins = bayesian_ranking(pd.DataFrame([[0, 1]] * 7 + [[1, 0]] * 2), draws=20_000).draws()[0]
    assert wins.mean() == pytest.approx(8 / 11, abs=0.005)
    assert wins.var() == pytest.approx(8 * 3 / (11**2 * 12), rel=0.05)


@pytest.mark.parametrize("k", range(1, 6))
def test_top_k_is_the_sum_over_all_rankings(k):
    weights = np.random.default_rng(k).dirichlet(np.ones(5), size=3)
    expected = np.zeros_like(weights)
    for order in permutations(range(5)):
        expected[:, order[:k]] += likelihood(weights, order)[:, None]
    assert top_k_chances(weights, k) == pytest.approx(expected)


def test_observed_shares():
    ranking = bayesian_ranking(FIVE, draws=10)
    assert ranking.observed(1).to_dict() == {"a": 0.6, "b": 0.2, "c": 0.2, "d": 0}
    assert ranking.observed(2).to_dict() == {"a": 0.8, "b": 0.8, "c": 0.4, "d": 0}


def test_ties_favour_no_column_and_a_seed_repeats_them():
    tied = pd.DataFrame(np.zeros((150, 3)))
    first, same, other = (bayesian_ranking(tied, seed, draws=200) for seed in [0, 0, 1])
    assert first.top().to_numpy() == pytest.approx([1 / 3] * 3, abs=0.1)
    assert first.weights.equals(same.weights)
    assert not first.places.equals(other.places)


def test_an_incomplete_instance_is_left_out_with_a_warning():
    with pytest.warns(UserWarning, match="leaves out 1 of 5"):
        assert len(bayesian_ranking(FIVE.mask(FIVE.cumsum() == 18), draws=10).places) == 4


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bayesian_ranking(FIVE[["a"]]), "two algorithms"),
        (lambda: bayesian_ranking(FIVE.iloc[:0]), "needs an instance"),
        (lambda: bayesian_ranking(FIVE.assign(instance="ta001")), "table of numbers"),
        (lambda: bayesian_ranking(FIVE).top(5), "at most"),
        (lambda: bayesian_ranking(FIVE).top(0), "k"),
        (lambda: bayesian_ranking(FIVE).interval(level=90), "between 0 and 1"),
        (lambda: top_k_chances(np.ones((1, 30)), 15), "Lower k"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("shape", [(12, 3), (2, 7), (45, 4)])
def test_identical_algorithms_get_equal_chances(shape):
    for seed in range(2, 5):
        ranking = bayesian_ranking(pd.DataFrame(np.ones(shape)), seed)
        assert list(ranking.top()) == pytest.approx([1 / shape[1]] * shape[1], abs=0.01)
        assert list(ranking.observed(2)) == pytest.approx([2 / shape[1]] * shape[1])


@pytest.mark.parametrize("rows", [slice(0, 15), slice(15, 20), slice(15, 30)])
def test_the_seed_hardly_moves_the_means_of_tables_with_ties(rows):
    rankings = [bayesian_ranking(paper_arpd()[rows], seed) for seed in range(5)]
    for k in (1, 2, 3):
        assert np.ptp([ranking.top(k) for ranking in rankings], axis=0).max() < 0.02


def test_pooling_averages_the_posteriors_of_all_tie_breaks():
    prior = np.random.default_rng(1).dirichlet(np.ones(4), size=100_000)
    means = []
    for first, second in product(permutations([0, 1, 2]), permutations([1, 3])):
        orders = [(*first, 3), (0, *second, 2), (2, 0, 1, 3)]
        mass = np.prod([likelihood(prior, order) for order in orders], axis=0)
        means.append(mass @ prior / mass.sum())
    ranking = bayesian_ranking(pd.DataFrame([[1, 1, 1, 2], [1, 2, 3, 2], [2, 3, 1, 4]]))
    assert list(ranking.top()) == pytest.approx(np.mean(means, axis=0), abs=0.008)
    assert list(ranking.observed(1)) == pytest.approx([4 / 9, 1 / 9, 4 / 9, 0])
