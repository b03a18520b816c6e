"""Effects and Friedman's test, against SciPy, brute force and figures worked out by hand."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pgseda
from pgseda.experiment import count_wins, effects, friedman_test
from pgseda.experiment.significance import _chi_square_tail, _range_quantile, _t_quantile
from tests.experiment.test_tables import STUDY, runs

PAPER = pgseda.paper_arpd()


def noisy_table(seed):
    """Whole numbers, so that most rows have ties."""
    rng = np.random.default_rng(seed)
    instances, count = rng.integers(4, 30), rng.integers(3, 10)
    return pd.DataFrame((rng.normal(size=(instances, count)) + 2 * rng.random(count)).round())


TABLES = [PAPER, PAPER[:15], PAPER[15:20], *map(noisy_table, range(12))]


@pytest.mark.parametrize("table", TABLES)
def test_friedman_agrees_with_scipy_with_ties(table):
    test, theirs = friedman_test(table), stats.friedmanchisquare(*table.to_numpy().T)
    assert test.statistic == pytest.approx(theirs.statistic)
    assert test.p_value == pytest.approx(theirs.pvalue, rel=1e-9, abs=0)
    assert list(test.ranks[table.columns]) == pytest.approx(stats.rankdata(table, axis=1).mean(0))


@pytest.mark.parametrize("table", TABLES)
def test_the_groups_are_the_largest_sets_with_no_significant_pair(table):
    instances, count = table.shape
    ranks = dict(zip(table.columns, stats.rankdata(table, axis=1).mean(axis=0), strict=True))
    scale = np.sqrt(count * (count + 1) / (12 * instances))
    critical = stats.studentized_range.ppf(0.95, count, np.inf) * scale
    differ = stats.friedmanchisquare(*table.to_numpy().T).pvalue <= 0.05
    alike = [
        frozenset(names)
        for size in range(2, count + 1)
        for names in combinations(ranks, size)
        if not differ or np.ptp([ranks[name] for name in names]) < critical
    ]
    test = friedman_test(table)
    assert test.critical_difference == pytest.approx(critical, abs=1e-4)
    assert set(map(frozenset, test.groups)) == {a for a in alike if not any(a < b for b in alike)}
    assert len(set(map(frozenset, test.groups))) == len(test.groups)


def test_groups_overlap():
    # Mean ranks of 1 to 4, and a critical difference of 2.569 · √(20/60) = 1.48.
    test = friedman_test(pd.DataFrame([[1, 2, 3, 4]] * 10, columns=list("abcd")))
    assert test.groups == [["a", "b"], ["b", "c"], ["c", "d"]]
    assert "a, b; b, c; c, d" in str(test)


def test_identical_algorithms_do_not_differ():
    test = friedman_test(pd.DataFrame(np.zeros((12, 3))))
    assert (test.statistic, test.p_value, test.groups) == (0, 1, [[0, 1, 2]])


def test_two_algorithms_give_the_sign_tests_approximation():
    test = friedman_test(pd.DataFrame([[0, 1]] * 12 + [[1, 0]] * 3))
    assert test.p_value == pytest.approx(stats.chisquare([12, 3]).pvalue)
    assert test.groups == []


def test_the_distributions_agree_with_scipy():
    for degrees in [1, 2, 4, 14, 44, 119, 1000]:
        assert _t_quantile(0.975, degrees) == pytest.approx(stats.t.ppf(0.975, degrees), rel=1e-4)
        for value in [0.01, 3, 50, 900]:
            assert _chi_square_tail(value, degrees) == pytest.approx(stats.chi2.sf(value, degrees))
    for chance, count in [(0.9, 2), (0.99, 6), (0.999, 40), (0.5, 100)]:
        theirs = stats.studentized_range.ppf(chance, count, np.inf)
        assert _range_quantile(chance, count) == pytest.approx(theirs, abs=1e-3)


def test_an_effect_worked_out_by_hand():
    row = effects(STUDY, {"my label": "mine"}, "umda").loc["my label"]
    # The ARPDs differ by −4 and +8, and the four cells' errors are 2, 1, 3 and 4.
    assert list(row[:4]) == pytest.approx([4.5, 2, np.sqrt(30) / 2, 6])
    assert list(row[5:]) == ["1 of 2", "unclear"]


def test_effects_agree_with_scipys_paired_test():
    results = pgseda.read_results("paper", "printed")
    arpd = pgseda.arpd_table(results).loc[PAPER.index]
    table = effects(results, ["pgs-eda-printed", "rk-eda"], by="size")
    assert set(table["verdict"]) == {"better", "worse", "unclear"}
    for number, ((name, _), row) in enumerate(table.iterrows()):
        five = arpd[5 * (number % 9) :][:5]
        theirs = stats.ttest_rel(five[name], five["pgs-eda"])
        ends = [row["effect"] - row["margin"], row["effect"] + row["margin"]]
        assert ends == pytest.approx(list(theirs.confidence_interval()), abs=1e-4)
        assert (row["verdict"] != "unclear") == (theirs.pvalue < 0.05)
        assert row["verdict"] != ("better" if theirs.statistic > 0 else "worse")


def test_only_shared_instances_count_and_one_gives_no_verdict():
    row = effects(STUDY.iloc[:6], "mine", "umda").loc["mine"]
    assert (row["effect"], row["better on"], row["verdict"]) == (-4, "1 of 1", "unclear")
    assert np.isnan(row["margin"])


def test_the_papers_rows_give_17_wins_and_a_tie():
    wins = count_wins(PAPER[:30])
    assert wins.loc["pgs-eda"].to_dict() == {"alone": 17, "tied": 1}
    assert wins.sum().to_dict() == {"alone": 29, "tied": 4}  # four algorithms tie on ta035


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: effects(STUDY, "mine"), "no runs of 'pgs-eda'"),
        (lambda: effects(STUDY, "mien", "umda"), "no runs of 'mien'.*mine"),
        (lambda: effects(STUDY, "mine", "umda", by="job"), "by must be"),
        (lambda: effects(pd.concat([STUDY, runs("z", "new", [1], 1)]), "new", "umda"), "in common"),
        (lambda: friedman_test(PAPER, alpha=5), "between 0 and 1"),
        (lambda: friedman_test(PAPER[["umda"]]), "two algorithms"),
        (lambda: count_wins(STUDY), "table of numbers"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
