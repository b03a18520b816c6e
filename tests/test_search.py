import _thread
import itertools
import math
import sys
from dataclasses import dataclass

import numpy as np
import pytest

import pgseda
from pgseda import EDA, PGSEDA, FlowShop, Problem, solve
from pgseda._kernels import makespan, roulette

EDAS = [*pgseda.PAPER_ALGORITHMS, "pgs-eda-printed", pgseda.NHBSA(cuts=3), pgseda.EHBSA(cuts=3)]
RNG = np.random.default_rng(0)
SHOPS = {
    "one job": [[4, 2]],
    "two jobs": [[4, 1], [1, 4]],
    "three jobs": [[3, 2], [1, 4], [2, 2]],
    "one machine": [[3], [1], [2], [5]],
    "zeros": np.zeros((4, 3)),
    "decimals": RNG.random((5, 3)),
    "billions": RNG.integers(10**9, 10**11, (5, 3)),
}


def displacement(order):
    return np.abs(order - np.arange(order.shape[-1])).sum(axis=-1)


@pytest.mark.parametrize("algorithm", EDAS, ids=lambda each: getattr(each, "name", each))
class TestEveryEDA:
    @pytest.mark.parametrize("budget", [1, 7, 60, 61, 500])
    def test_it_spends_exactly_its_budget_and_returns_the_best_that_it_saw(
        self, algorithm, budget, engine
    ):
        seen = []
        problem = Problem(6, lambda order: seen.append(displacement(order)) or seen[-1])
        result = solve(problem, algorithm, seed=0, evaluations=budget, engine=engine)
        assert result.evaluations == len(seen) == budget
        assert result.cost == min(seen) == displacement(result.order)
        records = [[i + 1, cost] for i, cost in enumerate(seen) if cost < min(seen[:i], default=99)]
        assert result.history.tolist() == [*records, [budget, min(seen)]]

    def test_a_seed_repeats_a_run(self, algorithm, engine):
        first, again, other = (
            solve("ta011", algorithm, seed=seed, evaluations=2000, engine=engine).history.tolist()
            for seed in (1, np.random.default_rng(1), 2)
        )
        assert first == again != other

    @pytest.mark.parametrize("name", SHOPS)
    def test_it_solves_odd_little_shops(self, algorithm, name, engine):
        shop = FlowShop(SHOPS[name])
        best = min(map(shop.makespan, itertools.permutations(range(shop.jobs))))
        result = solve(
            shop, algorithm, seed=0, evaluations=1500 if engine == "fast" else 300, engine=engine
        )
        assert result.cost == shop.makespan(result.order) >= best
        assert result.cost == best or shop.jobs > 3

    def test_more_than_255_jobs(self, algorithm):
        shop = FlowShop(np.random.default_rng(0).integers(99, size=(300, 3)))
        result = solve(shop, algorithm, seed=0, evaluations=3100)
        assert result.cost == shop.makespan(result.order)

    def test_a_batched_cost_gives_the_same_run(self, algorithm):
        single, batched = (
            solve(Problem(8, displacement, batched), algorithm, seed=0, evaluations=900).history
            for batched in (False, True)
        )
        assert single.tolist() == batched.tolist()


def test_the_default_budget_and_the_published_optimum():
    result = solve("ta001", "RK-EDA", seed=0)
    assert result.evaluations == 400_000
    assert result.optimal == (result.cost == 1278)
    assert not solve("ta001", seed=0, evaluations=10).optimal
    assert solve(FlowShop([[3], [1]]), seed=0, evaluations=10).optimal


def test_flow_time_comes_near_its_published_optimum():
    shop = pgseda.taillard("ta001").with_objective("flow-time")
    result = solve(shop, seed=0, evaluations=60_000)
    assert 14033 <= result.cost == shop.flow_time(result.order) < 14033 * 1.02


def test_an_epsilon_of_zero_works():
    result = solve("ta001", PGSEDA(epsilon=0), seed=0, evaluations=20_000)
    assert result.cost == result.problem.makespan(result.order) < result.history[0, 1]


def test_solve_takes_the_compiled_path(monkeypatch):
    calls = []
    for module, name in [(roulette, "_draw"), (makespan, "_evaluate")]:
        kernel = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *args, f=kernel: calls.append(f) or f(*args))
    solve("ta001", seed=0, evaluations=400)
    assert len(set(calls)) == 2
    assert all(kernel.nopython_signatures for kernel in calls)


def test_a_drawn_seed_is_kept_and_repeats_the_run():
    first = solve("ta001", evaluations=500)
    assert (
        solve("ta001", seed=first.seed, evaluations=500).history.tolist() == first.history.tolist()
    )


def test_generations_shows_the_run_that_solve_makes_whatever_the_watcher_does():
    for last in pgseda.generations("ta001", seed=4, evaluations=2100):
        last.population.orders[:] = 999
        if last.model:
            last.model.matrix[:] = 1
    result = solve("ta001", seed=4, evaluations=2100)
    assert (last.number, last.evaluations, last.best_cost) == (10, 2100, result.cost)
    assert last.best_order.tolist() == result.order.tolist()


def test_a_time_limit_replaces_the_default_budget(monkeypatch):
    now = [0.0]

    def a_slow_cost(order):
        now[0] += 1 / 64
        return 0

    monkeypatch.setattr("pgseda.engine.time.perf_counter", lambda: now[0])
    result = solve(Problem(1, a_slow_cost), seed=0, seconds=20, progress=False)
    assert 20 * 64 <= result.evaluations <= 20 * 64 + 8


def test_ctrl_c_keeps_the_best_so_far(capsys):
    seen = []

    def cost(order):
        seen.append(displacement(order))
        if len(seen) == 1000:
            _thread.interrupt_main()
        return seen[-1]

    result = solve(Problem(10, cost), seed=0)
    assert result.interrupted
    assert 900 <= result.evaluations <= 1000
    assert result.cost == displacement(result.order) == min(seen[: result.evaluations])
    assert "Stopped after" in capsys.readouterr().err


def test_progress_goes_to_standard_error(capsys):
    result = solve("ta001", seed=0, evaluations=1000, progress=True)
    shown = capsys.readouterr()
    assert not shown.out
    assert "100%" in shown.err
    assert f"best {result.cost}" in shown.err


def test_infinite_and_negative_costs():
    result = solve(Problem(5, lambda o: -o[1] if o[0] == 3 else math.inf), seed=0, evaluations=500)
    assert (result.cost, result.order[:2].tolist()) == (-4, [3, 4])
    assert solve(Problem(3, lambda order: math.inf), seed=0, evaluations=99).cost == math.inf


class MeanPositions(EDA):
    def __init__(self, noise=1.0):
        self.noise = noise

    def learn(self, selected):
        return np.argsort(selected).mean(axis=0)

    def sample(self, model, count, rng):
        return np.argsort(model + rng.normal(0, self.noise, (count, len(model))))


def test_a_readers_own_eda_goes_through_the_loop():
    result = solve(Problem(12, displacement), MeanPositions(2.0), seed=0, evaluations=3000)
    assert (result.cost, result.algorithm) == (0, "MeanPositions")
    assert MeanPositions(2.0).settings(result.problem) == {
        "noise": 2,
        "population": 120,
        "selection": 60,
    }


@pytest.mark.parametrize(
    ("offspring", "message"),
    [
        (np.zeros((5, 20), np.int16), "Row 0 of the offspring is not a permutation"),
        (np.arange(1, 21)[None], "counted from 1"),
        (np.arange(20), "one order per row"),
        (np.empty((0, 20)), "no offspring"),
        (None, "`sample` returned None"),
    ],
)
def test_a_readers_offspring_are_checked(offspring, message, engine):
    class Faulty(PGSEDA):
        def sample(self, model, count, rng):
            return offspring

    with pytest.raises(ValueError, match=message):
        solve("ta001", Faulty(), seed=0, engine=engine)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: solve("ta001", "pgs-eda(epsilon=0.5)"), "pass an object"),
        (lambda: solve("ta001", "pgseda"), "Did you mean 'pgs-eda'"),
        (lambda: solve("ta001", 3), "not an algorithm"),
        (lambda: solve([[1, 2]]), r"pass FlowShop\(times\)"),
        (lambda: solve("ta001", evaluations=0), "evaluations must be"),
        (lambda: solve("ta001", seconds=0), "seconds must be"),
        (lambda: solve("ta001", engine="slow"), "engine must be one of 'fast', 'plain'"),
        (lambda: pgseda.generations("ta001", engine=None), "engine must be"),
        (lambda: solve("ta001", seed=-1), "seed must be"),
        (lambda: solve("ta001", PGSEDA(selection=201)), "select 201 from a population of 200"),
        (lambda: solve("ta001", PGSEDA(population=10**9)), "too much memory"),
        (lambda: PGSEDA(population=10, selection=11), "lower selection"),
        (lambda: PGSEDA(population=0), "population must be"),
        (lambda: PGSEDA(selection=1.5), "selection must be"),
        (lambda: PGSEDA(epsilon=math.nan), "epsilon must be"),
        (lambda: PGSEDA(interchanges=-1), "interchanges must be"),
        (lambda: PGSEDA(placement="randon"), "Did you mean 'random'"),
        (lambda: pgseda.UMDA(population=1), "at least 2"),
        (lambda: pgseda.RKEDA(sigma=-1), "sigma must be"),
        (lambda: pgseda.GMEDA(cap=0), "cap must be"),
        (lambda: pgseda.NHBSA(cuts=1), "cuts must be"),
        (lambda: Problem(0, sum), "size must be"),
        (lambda: Problem(2001, sum), "more than pgseda's limit"),
        (lambda: Problem(3, 5), "cost must be a function"),
        (lambda: solve(Problem(3, lambda order: math.nan)), "returned NaN for the order"),
        (lambda: solve(Problem(3, lambda order: None)), "numbers only, not None"),
        (lambda: solve(Problem(3, lambda order: order)), "one number for each order"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_names():
    assert PGSEDA(interchanges=0).name == "pgs-eda-strict"
    assert PGSEDA(epsilon=0.1).name == "pgs-eda(epsilon=0.1)"
    assert all(algorithm.name == name for name, algorithm in pgseda.ALGORITHMS.items())


def test_a_selection_of_one_order_is_not_the_share_one():
    one, everyone = pgseda.PGSEDALS(selection=1), pgseda.PGSEDALS(selection=1.0)
    assert (one.name, everyone.name) == ("pgs-eda-ls(selection=1)", "pgs-eda-ls")
    assert len({one, everyone, pgseda.PGSEDALS()}) == 2

    @dataclass(frozen=True)
    class Mine(PGSEDA):
        selection: float = 1.0

    assert (Mine(selection=1).name, Mine().name) == ("Mine(selection=1)", "Mine")


def test_the_time_between_generations_is_not_charged(monkeypatch):
    now = [0.0]

    def a_slow_cost(orders):
        now[0] += len(orders) / 1024
        return orders[:, 0]

    monkeypatch.setattr("pgseda.engine.time.perf_counter", lambda: now[0])
    problem, counts = Problem(4, a_slow_cost, batched=True), []
    for pause in (0, 100):
        steps = pgseda.generations(problem, seed=0, seconds=1)
        now[0] += pause
        for step in steps:
            now[0] += pause
            spent = step.evaluations
        counts.append(spent)
    assert 1024 <= counts[0] == counts[1] < 1100


def test_a_path_stands_for_its_shop(tmp_path):
    (path := tmp_path / "my shop.csv").write_text(
        "job,saw,drill\nA,3,2\nB,1,4\nC,2,2\n", encoding="utf-8"
    )
    for source in (path, str(path)):
        assert solve(source, "neh").cost == 9
        assert next(pgseda.generations(source, seed=0)).best_cost == 9


def test_every_module_is_an_attribute_of_the_package(run):
    names = ["model", "flowshop", "population", "algorithms", "cli", "reader", "experiment"]
    run(sys.executable, "-c", f"import pgseda; [getattr(pgseda, name) for name in {names}]")
    assert not hasattr(pgseda, "modle")


def test_importing_and_reading_a_shop_load_nothing_heavy(run):
    code = "import sys, pgseda; pgseda.taillard('ta001').makespan(range(20)); print(*sys.modules)"
    assert not {"numba", "matplotlib", "pandas"} & set(run(sys.executable, "-c", code).split())
