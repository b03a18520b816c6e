import inspect
import operator
from types import SimpleNamespace

import numpy as np
import pytest

from pgseda import FlowShop, taillard
from pgseda.exercises import use, verdict
from pgseda.exercises.lessons.lesson05 import my_loop, my_replace, survivors_by_hand

BY_HAND = (
    [[0, 1, 2], [1, 0, 2], [2, 1, 0]],
    [10, 13, 16],
    [[1, 2, 0], [0, 1, 2], [2, 0, 1]],
    [12, 10, 14],
)


def by_pooling(population, costs, offspring, offspring_costs):
    pool = dict(zip(map(tuple, population + offspring), costs + offspring_costs, strict=True))
    best = sorted(pool, key=pool.get)[: len(population)]
    return best, [pool[order] for order in best]


def on_arrays(better=operator.lt, duplicate=lambda P, costs, x, cost: (x == P).all(axis=1).any()):
    def replace(population, costs, offspring, offspring_costs):
        for child, cost in zip(offspring, offspring_costs, strict=True):
            worst = costs.argmax()
            if better(cost, costs[worst]) and not duplicate(population, costs, child, cost):
                population[worst], costs[worst] = child, cost
        return population, costs

    return replace


def finding_the_worst_once(population, costs, offspring, offspring_costs):
    worst = np.argmax(costs)
    for child, cost in zip(offspring, offspring_costs, strict=True):
        if cost < costs[worst] and child not in population:
            population[worst], costs[worst] = child, cost
    return population, costs


def dropping_the_last_worst(population, costs, offspring, offspring_costs):
    for child, cost in zip(offspring, offspring_costs, strict=True):
        worst = max(range(len(costs)), key=lambda index: (costs[index], index))
        if cost < costs[worst] and child not in population:
            del population[worst], costs[worst]
            population.append(child)
            costs.append(cost)
    return population, costs


def overwriting_all_the_worst(population, costs, offspring, offspring_costs):
    for child, cost in zip(offspring, offspring_costs, strict=True):
        if cost < costs.max() and child.tolist() not in population.tolist():
            worst = costs == costs.max()
            population[worst], costs[worst] = child, cost
    return population, costs


def loop_with(old="", new=""):
    """Return the worked solution of 5.4, with one piece of its text changed."""
    source = inspect.getsource(my_loop)
    assert old in source
    exec(source.replace(old, new), names := {"np": np})
    return names["my_loop"]


def loop_on_arrays(times, parts, generations, rng):
    """Shakes SV for all the offspring first, and replaces with one offspring at a time."""
    n = times.shape[0]
    start = np.argsort(rng.random((10 * n, n)))
    evaluate = lambda orders: np.array([parts.makespan(times, x) for x in orders])  # noqa: E731
    best = np.array(parts.select(start, evaluate(start), len(start) // 2))
    costs = evaluate(best)
    for _ in range(generations):
        M = np.array(parts.matrix(best, 0.005))
        queues = [parts.sv(M)]
        while len(queues) <= len(start):
            queues.append(parts.interchange(queues[-1], n // 10, rng))
        for child in [parts.sample(M, sv, rng) for sv in queues[1:]]:
            best, costs = parts.replace(best, costs, [child], evaluate([child]))
    return parts.select(best, costs, 1)[0]


def test_a_wrong_step_of_the_loop_is_shown_with_its_line():
    def too_early(times, parts, generations, rng):
        return parts.sv(times)

    assert "return parts.sv(times)" in verdict("5.4", too_early).evidence


def test_the_worked_loop_improves_on_its_first_population():
    numbers = {"makespan": "1.2", "select": "2.1", "matrix": "2.3", "sv": "3.2"}
    numbers |= {"interchange": "3.3", "sample": "4.3", "replace": "5.2"}
    parts = SimpleNamespace(**{name: use(number) for name, number in numbers.items()})
    shop = FlowShop(taillard("ta011").times[:10])
    first, last = (my_loop(shop.times, parts, g, np.random.default_rng(0)) for g in (0, 15))
    assert shop.makespan(last) < shop.makespan(first)


def test_the_costs_by_hand_follow_the_rule():
    assert survivors_by_hand() == sorted(my_replace(*BY_HAND)[1])


@pytest.mark.parametrize(
    ("number", "answer"),
    [
        ("5.1", by_pooling(*BY_HAND)[1]),
        ("5.2", by_pooling),
        ("5.2", on_arrays()),
        ("5.3", lambda M: sum(max(row) / sum(row) for row in M) / len(M)),
        ("5.2", dropping_the_last_worst),
        ("5.4", loop_on_arrays),
        ("5.4", loop_with("rng.permutation(n)", "np.random.permutation(n).tolist()")),
    ],
)
def test_another_right_answer_passes(number, answer):
    assert verdict(number, answer).solved


@pytest.mark.parametrize(
    ("number", "answer", "message"),
    [
        ("5.1", sorted(BY_HAND[1] + BY_HAND[3])[:3], "a member already"),
        ("5.1", [10, 12, 14], "no longer 16"),
        ("5.2", on_arrays(better=operator.le), "strictly better"),
        ("5.2", on_arrays(duplicate=lambda P, costs, x, cost: False), "A duplicate entered"),
        ("5.2", on_arrays(duplicate=lambda P, costs, x, cost: cost in costs), "Equal costs"),
        ("5.2", finding_the_worst_once, "Find it again"),
        ("5.2", lambda *inputs: my_replace(*inputs)[0], "two things"),
        ("5.2", lambda P, costs, new, new_costs: (P + new, costs + new_costs), "stay the same"),
        ("5.3", lambda M: [max(row) / sum(row) for row in M], "their mean"),
        ("5.3", lambda M: M.max() / M[0].sum(), "sharpest row"),
        ("5.3", lambda M: np.mean(M.max(axis=0) / M.sum(axis=0)), "columns"),
        ("5.2", overwriting_all_the_worst, "not the members"),
        ("5.2", on_arrays(duplicate=lambda P, costs, x, cost: x in P), "not the members"),
        ("5.2", on_arrays(better=lambda new, worst: abs(new) < abs(worst)), "not the members"),
        ("5.4", loop_with("range(10 * n)]", "range(5 * n)]"), "10n = 100 orders"),
        ("5.4", loop_with("rng.permutation(n)", "list(range(n))"), "full of copies"),
        (
            "5.4",
            loop_with("rng.permutation(n)", "rng.integers(n, size=n)"),
            "one order of the jobs",
        ),
        ("5.4", loop_with("costs, 5 * n)", "costs, n)"), "Select 5n = 50"),
        ("5.4", loop_with("sorted(costs)[", "costs["), "do not belong to its orders"),
        ("5.4", loop_with("matrix(selected", "matrix(population"), "from the selected"),
        ("5.4", loop_with("0.005", "0.4"), "not 0.4"),
        ("5.4", loop_with("0.005", "epsilon=0.005"), "parts.matrix(selected, epsilon)"),
        ("5.4", loop_with("interchange(sv", "interchange(parts.sv(M)"), "accumulate"),
        ("5.4", loop_with("sv = parts.interchange", "parts.interchange"), "SV that it returns"),
        ("5.4", loop_with("n // 10", "1"), "n // 10 = 2"),
        ("5.4", loop_with("n // 10", "round(n / 10)"), "n // 10 = 0"),
        ("5.4", loop_with("n // 10", "max(1, n // 10)"), "n // 10 = 0"),
        ("5.4", loop_with("range(10 * n):", "range(5 * n):"), "You sampled 50"),
        ("5.4", loop_with("sv, rng))", "sv, np.random.default_rng(0)))"), "the rng that"),
        ("5.4", loop_with("selected, costs = parts.replace", "parts.replace"), "last returned"),
        ("5.4", loop_with("selected, costs = parts.replace", "print"), "to parts.replace"),
        ("5.4", loop_with("replace(selected", "replace(population"), "5n selected"),
        ("5.4", loop_with("range(generations)", "range(generations - 1)"), "parts.matrix: 1"),
        ("5.4", loop_with("costs.index(min(costs))", "0"), "does not sort"),
        ("5.4", loop_with("selected[costs.index(min(costs))]", "min(costs)"), "Return one order"),
        ("5.4", lambda times, parts, generations, rng: range(len(times)), "never calls"),
    ],
)
def test_a_wrong_answer_is_named(number, answer, message):
    outcome = verdict(number, answer)
    assert not outcome.solved
    assert message in outcome.message


@pytest.mark.parametrize(
    ("stop_before", "done", "step"),
    [
        ("    costs = [parts", "You have begun", "parts.makespan"),
        ("    selected = parts.select", "your calls of parts.makespan", "parts.select"),
        ("    for _ in range(generations)", "and the selection", "parts.matrix"),
        ("        sv = parts.sv", "the selection and M", "parts.sv"),
        ("        offspring = []", "M and SV", "parts.sample"),
        ("        offspring_costs =", "and the offspring", "parts.replace"),
        ("    return selected", "every generation", "return the best"),
    ],
)
@pytest.mark.parametrize("end", ["return ...", "return"])
def test_an_unfinished_loop_is_told_what_is_right_and_what_comes_next(stop_before, done, step, end):
    margin = stop_before.removesuffix(stop_before.lstrip())
    outcome = verdict("5.4", loop_with(stop_before, f"{margin}{end}\n{stop_before}"))
    assert outcome.status == "not right yet"
    so_far, following = outcome.message.split("Next")
    assert done in so_far
    assert step in following


def test_a_single_generation_is_told_to_repeat():
    loop = loop_with("    return selected", "        return ...\n    return selected")
    assert "a whole generation. Next, repeat it" in verdict("5.4", loop).message


def test_a_loop_may_skip_interchanges_that_would_do_nothing():
    call = "parts.interchange(sv, n // 10, rng)"
    assert verdict("5.4", loop_with(call, f"{call} if n >= 10 else sv")).solved


def test_the_untouched_loop_is_not_started():
    assert verdict("5.4", lambda times, parts, generations, rng: ...).status == "not started"
