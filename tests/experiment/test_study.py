import hashlib
from collections import Counter

import numpy as np
import pytest

import pgseda
from pgseda import FlowShop, Problem, compare, read_results, solve, taillard
from pgseda.experiment.identity import run_seed
from pgseda.experiment.plan import Limits, plan

QUICK = {"runs": 2, "evaluations": 300, "workers": 1}
TIMES = ["seconds", "cpu_seconds"]


def displacement(order):
    return int(np.abs(order - np.arange(len(order))).sum())


class Shuffle(pgseda.EDA):
    def learn(self, selected):
        return selected[0]

    def sample(self, model, count, rng):
        return rng.permuted(np.tile(model, (count, 1)), axis=1)


class Weighted(Shuffle):
    def __init__(self, weights):
        self.weights = weights


def test_solve_gives_each_row_again():
    results = compare(["ta001", "ta011"], ["PGS-EDA", "umda"], **QUICK)
    assert list(zip(results.instance, results.algorithm, results.run, strict=True)) == [
        (i, a, r) for i in ["ta001", "ta011"] for a in ["pgs-eda", "umda"] for r in [0, 1]
    ]
    for row in results.itertuples():
        again = solve(row.instance, row.algorithm, seed=row.seed, evaluations=row.evaluations)
        assert (again.cost, tuple(again.order), again.evaluations) == (row.cost, row.order, 300)
        assert taillard(row.instance).makespan(row.order) == row.cost


def test_seeds_follow_the_documented_rule():
    digest = hashlib.sha256(b"7\nta001\numda\n3").hexdigest()
    assert run_seed(7, "ta001", "umda", 3) == int(digest, 16) % 10**10


def test_the_papers_runs_have_distinct_seeds_and_the_papers_budget():
    from pgseda.algorithms import PAPER_ALGORITHMS
    from pgseda.instances import PAPER_INSTANCES

    tasks = plan(PAPER_INSTANCES, PAPER_ALGORITHMS, 10, 0, Limits(None, None), "fast")
    assert len({task.seed for task in tasks}) == 2700
    assert sum(task.entry.budget.evaluations for task in tasks) == 11_610_000_000


def test_a_run_does_not_depend_on_the_rest_of_the_study():
    alone = compare("ta002", "umda", **QUICK)
    among = compare(["ta001", "ta002"], ["pgs-eda", "umda"], **QUICK | {"runs": 3})
    among = among.query("instance == 'ta002' and algorithm == 'umda' and run < 2")
    assert alone.drop(columns=TIMES).equals(among.drop(columns=TIMES).reset_index(drop=True))
    assert set(alone.seed).isdisjoint(compare("ta002", "umda", seed=1, **QUICK).seed)


def test_a_generator_can_be_the_seed():
    first, same, other = (
        list(compare("ta001", "umda", seed=np.random.default_rng(seed), **QUICK).seed)
        for seed in [1, 1, 2]
    )
    assert first == same != other


def test_the_file_fills_run_number_by_run_number(tmp_path):
    results = compare(["ta001", "ta002"], ["umda", "pgs-eda"], out=tmp_path / "r.csv", **QUICK)
    stored = read_results(tmp_path / "r.csv")
    assert list(stored.run) == [0] * 4 + [1] * 4
    assert stored.equals(results.sort_values("run", kind="stable", ignore_index=True))
    assert [path.name for path in tmp_path.iterdir()] == ["r.csv"]


def test_labels_objects_and_any_problem():
    results = compare(
        {"line": Problem(4, displacement), "batch": Problem(4, lambda b: b[:, 0], batched=True)},
        {"mine": Shuffle(), "small": pgseda.PGSEDA(population=20, selection=5)},
        **QUICK,
    )
    assert list(results.cost) == [0] * 8
    assert Counter(results.algorithm) == {"mine": 4, "small": 4}
    assert results.machines.isna().all()
    assert "population=20 " in results.settings.iloc[-1]


def test_flow_time_is_not_held_against_makespan_bounds():
    shop = taillard("ta001").with_objective("flow-time")
    results = compare(shop, "umda", **QUICK)
    assert list(results.cost) == [shop.flow_time(order) for order in results.order]
    assert results[["bound_1993", "best_known"]].isna().all(axis=None)


def test_budgets_may_be_functions_of_the_instance():
    shops = ["ta001", "ta011"]
    counted = compare(shops, "umda", runs=1, workers=1, evaluations=lambda s: 50 * s.machines)
    assert list(counted.evaluations) == [250, 500]
    timed = compare(shops, "umda", runs=1, workers=1, seconds=lambda s: s.machines / 1000)
    assert list(timed.budget) == ["seconds=0.005", "seconds=0.01"]
    assert (timed.evaluations > 0).all()


def test_a_failing_run_is_reported_and_the_others_go_on(tmp_path):
    broken = Problem(5, lambda order: 1 // 0, name="broken")
    with pytest.warns(UserWarning, match="failed") as caught:
        results = compare([broken, "ta001"], "umda", out=tmp_path / "r.csv", **QUICK)
    first, summary = (str(warning.message) for warning in caught)
    assert "Run 0 of umda on broken" in first
    assert "ZeroDivisionError" in first
    assert "<lambda>, line" in first
    assert summary.startswith("2 runs failed: 2 of 4 are done.")
    assert len(results.attrs["failures"]) == 2
    assert list(read_results(tmp_path / "r.csv").instance) == ["ta001", "ta001"]


def test_an_interrupted_run_stops_the_study_and_is_not_stored(tmp_path):
    calls, stop_at = Counter(), [750]  # in the middle of the third run

    def cost(order):
        calls["cost"] += 1
        if calls["cost"] in stop_at:
            raise KeyboardInterrupt
        return displacement(order)

    study = {"out": tmp_path / "r.csv", **QUICK, "runs": 4}
    with pytest.warns(UserWarning, match="interrupted: 2 of 4"):
        results = compare(Problem(9, cost), "umda", **study)
    assert results.attrs["interrupted"]
    assert calls["cost"] == 750
    assert list(read_results(study["out"]).run) == [0, 1]
    assert list(compare(Problem(9, cost), "umda", **study).evaluations) == [300] * 4


def test_a_thing_given_twice_runs_once():
    assert len(compare(["ta001", taillard("ta001")], ["umda", pgseda.UMDA()], **QUICK)) == 2


def test_progress_weighs_runs_as_the_shipped_study_spent_its_time():
    spent = pgseda.read_results("paper").groupby("instance")["cpu_seconds"].mean()
    tasks = plan(spent.index, "umda", 1, 0, Limits(None, None), "fast")
    ratios = spent / [task.work for task in tasks]
    by_size = ratios.to_numpy().reshape(9, 5).mean(axis=1)
    assert by_size.max() < 1.5 * by_size.min()


def test_progress_goes_to_standard_error_if_it_is_wanted(capsys):
    compare("ta001", "umda", progress=True, **QUICK)
    shown = capsys.readouterr()
    assert shown.out == ""
    assert "2/2 runs 100%" in shown.err
    compare("ta001", "umda", progress=False, **QUICK)
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"instances": []}, "at least one instance"),
        ({"algorithms": []}, "at least one algorithm"),
        ({"instances": ["ta01"]}, "ta01"),
        ({"instances": [[[1, 2], [3, 4]]]}, "a value of type list"),
        ({"algorithms": ["umdaa"]}, "Did you mean"),
        ({"instances": [FlowShop([[1], [2]]), FlowShop([[1], [3]])]}, "Two different instances"),
        ({"instances": [Problem(5, displacement), Problem(5, lambda o: o[0])]}, "Two different"),
        ({"algorithms": [Weighted([1, 2]), Weighted([2, 1])]}, "Two different algorithms"),
        ({"algorithms": {" ": "umda"}}, "empty name"),
        ({"runs": 0}, "runs"),
        ({"workers": 0}, "workers"),
        ({"seed": -1}, "seed"),
        ({"seed": 10**15}, "15 digits"),
        ({"evaluations": 0}, "evaluations"),
        ({"seconds": 0}, "seconds"),
        ({"scheduler": "unused"}, "workers or scheduler"),
    ],
)
def test_bad_input_is_refused_before_a_file_is_made(tmp_path, changes, message):
    study = {"instances": "ta001", "algorithms": "umda", "out": tmp_path / "r.csv", **QUICK}
    with pytest.raises(ValueError, match=message):
        compare(**study | changes)
    assert list(tmp_path.iterdir()) == []
