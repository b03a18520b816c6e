"""Starting from the orders that a user already has."""

import json

import numpy as np
import pytest

import pgseda
from pgseda import FlowShop, solve
from pgseda.cli import main

TIMES = [[3, 2], [1, 4], [2, 2]]
NAMED = FlowShop(TIMES, job_names=("Oak table", "Chair", "工件一"))


@pytest.fixture(scope="module")
def optimal():
    result = solve("ta011", "iterated-greedy", seed=0, evaluations=20_000_000)
    assert result.cost == 1582  # the published optimum
    return result.order


@pytest.mark.parametrize("name", pgseda.ALGORITHMS)
@pytest.mark.parametrize("budget", [1, 2, 3, 700])
def test_the_result_is_never_worse_than_the_best_initial_order(name, budget, optimal, engine):
    initial = [range(20), optimal]
    result = solve("ta011", name, seed=0, evaluations=budget, initial=initial, engine=engine)
    assert result.cost == result.problem.makespan(result.order) == 1582
    assert result.evaluations == min(max(budget, 2), 212 if name == "neh" else 700)


@pytest.mark.parametrize("name", ["pgs-eda", "rk-eda", "iterated-greedy", "pgs-eda-ls"])
def test_the_search_goes_on_from_the_initial_order(name, optimal):
    first = next(pgseda.generations("ta011", name, seed=0, evaluations=300, initial=optimal))
    assert first.population.costs[0] == 1582  # far beyond what 300 evaluations find


@pytest.mark.parametrize(
    ("shop", "initial"),
    [
        (NAMED, [2, 0, 1]),
        (NAMED, np.array([[2, 0, 1]])),
        (NAMED, ["工件一", " Oak table", "Chair"]),
        (NAMED, np.array(["工件一", "Oak table", "Chair"])),
        (NAMED, (2, "Oak table", 1)),
        (NAMED, ["2", "0", "1"]),
        (FlowShop(TIMES, job_names=(1, 2, 3)), ["3", "1", "2"]),
        (FlowShop(TIMES, job_names=(1, 2, 3)), [2, 0, 1]),
        (pgseda.Problem(3, sum), [2, 0, 1]),
    ],
)
def test_jobs_by_number_or_by_name(shop, initial):
    assert solve(shop, evaluations=1, initial=initial).order.tolist() == [2, 0, 1]


@pytest.mark.parametrize(
    ("shop", "initial", "message"),
    [
        (NAMED, [], "initial must be a list"),
        (NAMED, "Chair", "initial must be a list"),
        (NAMED, {0, 1, 2}, "initial must be a list"),
        (NAMED, [1, 2, 3], "counted from 1"),
        (NAMED, [[0, 1, 2], [0, 1]], "Initial order 1 has 2 jobs"),
        (NAMED, ["Oak table", "Chiar", "工件一"], "'Chiar', which is not .* Did you mean 'Chair'"),
        (NAMED, ["Chair", "Chair", "工件一"], "repeats 'Chair' and lacks 'Oak table'"),
        (FlowShop(TIMES), ["a", "b", "c"], "only numbers"),
        (FlowShop(TIMES, job_names="aab"), ["a", "a", "b"], "Several jobs are called 'a'"),
    ],
)
def test_bad_initial_orders(shop, initial, message):
    with pytest.raises(ValueError, match=message):
        solve(shop, initial=initial)


@pytest.mark.parametrize(
    "words",
    [
        ["Oak table", "Chair", "Stool"],
        ["Oak table, Chair,Stool"],
        ["0 1 2"],
        ["0,", "1,", "2"],
        ["0", "1", "2", "--initial", "0,1,2"],
    ],
)
def test_the_flag(words, tmp_path, capsys):
    path = tmp_path / "shop.csv"
    path.write_text("job,saw,drill\nOak table,3,2\nChair,1,4\nStool,2,2\n", encoding="utf-8")
    assert main(["solve", str(path), "--json", "--algorithm", "neh", "--initial", *words]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["initial_cost"], result["cost"]) == (11, 9)
