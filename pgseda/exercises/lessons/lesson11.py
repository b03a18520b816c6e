"""Lesson 11, beat the paper: an EDA as a subclass, four improvements, and honest tuning."""

import math
from collections.abc import Callable, Iterator
from statistics import NormalDist
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

import pgseda
from pgseda.exercises.checking.arguments import Inputs
from pgseda.exercises.checking.by_function import function_exercise
from pgseda.exercises.checking.calling import Adapted, Wrong, call
from pgseda.exercises.checking.evidence import input_rows
from pgseda.exercises.checking.exercise import Exercise
from pgseda.exercises.lessons.orders import random_orders
from pgseda.orders import as_orders


class SpreadEDA(pgseda.EDA):
    """Each job has a mean position, and a spread around it."""

    def learn(self, selected: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return each job's mean position and its spread."""
        positions = np.argsort(selected, axis=1)  # positions[row][job]
        return positions.mean(axis=0), np.maximum(positions.std(axis=0), 1)

    def sample(
        self, model: tuple[np.ndarray, np.ndarray], count: int, rng: np.random.Generator
    ) -> np.ndarray:
        """Draw a key for each job of each offspring, and sort the jobs by their keys."""
        means, spreads = model
        keys = rng.normal(means, spreads, size=(count, len(means)))
        return np.argsort(keys, axis=1)


def my_move(order: np.ndarray, old: int, new: int) -> list[int]:
    """Taking the job out closes its gap, and inserting it opens another."""
    moved = list(order)
    job = moved.pop(old)
    moved.insert(new, job)
    return moved


def my_smooth(M: np.ndarray, width: float) -> np.ndarray:
    """shares[p][q] is the part of a count in position p that goes to position q."""
    positions = np.arange(len(M))
    shares = np.exp(-abs(positions[:, None] - positions) / width)
    shares /= shares.sum(axis=1, keepdims=True)
    return np.asarray(M @ shares)


def my_ties(times: np.ndarray, order: np.ndarray) -> int:
    """Try every move on a copy of the order, and count those that keep its makespan."""
    shop = pgseda.FlowShop(times)
    makespan = shop.makespan(order)
    ties = 0
    for old in range(len(order)):
        for new in range(len(order)):
            moved = list(order)
            moved.insert(new, moved.pop(old))
            if old != new and shop.makespan(moved) == makespan:
                ties += 1
    return ties


def my_cooling(first: int, progress: float) -> int:
    """Rounding up gives each number of moves the same share of the run."""
    return max(1, int(np.ceil(first * (1 - progress))))


def my_tuning(seen: np.ndarray, fresh: np.ndarray) -> tuple[float, float]:
    """Only `seen` may choose the column. `fresh` then says how good that choice was."""
    best = seen.mean(axis=0).argmin()
    return seen[:, best].mean(), fresh[:, best].mean()


_DRAWS = 10_000  # a share is then within 0.03 of its probability by six standard errors
_SELECTED = [
    [[2, 0, 1, 3, 4, 5], [0, 1, 3, 4, 5, 2], [2, 0, 1, 3, 5, 4], [0, 1, 3, 4, 2, 5]],
    [[4, 5, 3, 0, 6, 1, 2], [5, 3, 0, 6, 1, 2, 4], [5, 3, 1, 0, 6, 2, 4], [4, 5, 3, 0, 6, 2, 1]],
]
_ALLOWED_GAP = 0.035
_COPIES = 25  # With many rows, it does not matter whether a variance divides by S or by S - 1.

_Model = tuple[np.ndarray, np.ndarray]
"""Each job's mean and spread."""


def _learn_from_columns(selected: np.ndarray) -> _Model:
    return selected.mean(axis=0), np.maximum(selected.std(axis=0), 1)


def _learn_without_minimum(selected: np.ndarray) -> _Model:
    positions = np.argsort(selected, axis=1)
    return positions.mean(axis=0), positions.std(axis=0)


def _learn_no_spreads(selected: np.ndarray) -> _Model:
    means, _ = _learn_without_minimum(selected)
    return means, np.ones_like(means)


def _learn_variances(selected: np.ndarray) -> _Model:
    means, spreads = _learn_without_minimum(selected)
    return means, np.maximum(spreads**2, 1)


_SPREAD_MISTAKES = {
    "You use the variance. The spread is its square root, the standard deviation.": (
        _learn_variances
    ),
    "All your jobs have a spread of 1. Give each the standard deviation of its own positions, "
    "where that is larger.": _learn_no_spreads,
    "A spread must be at least 1, or the model becomes certain.": _learn_without_minimum,
    "You average the columns of selected, which hold jobs. Average each job's positions: "
    "np.argsort(selected, axis=1) lists them.": _learn_from_columns,
}


def _chance_before(model: _Model) -> np.ndarray:
    """The exact chance that job a (row) comes before job b (column), with normal keys."""
    means, spreads = model
    mean_gap = means - means[:, None]
    spread_of_gap = np.hypot(spreads, spreads[:, None]) + 1e-9  # never 0
    z_score = mean_gap / spread_of_gap
    chances: np.ndarray = np.vectorize(NormalDist().cdf)(z_score)
    np.fill_diagonal(chances, 0)
    return chances


def _share_before(positions: np.ndarray) -> np.ndarray:
    """The share of the offspring in which job a (row) comes before job b (column)."""
    comes_before = positions[:, :, None] < positions[:, None, :]
    return np.asarray(comes_before.mean(axis=0))


def _largest_gaps(shares: list[np.ndarray], chances: list[np.ndarray]) -> list[float]:
    """For each model, how far the share of any pair of jobs is from its chance."""
    return [abs(share - chance).max() for share, chance in zip(shares, chances, strict=True)]


def _fit(shares: list[np.ndarray], chances: list[np.ndarray]) -> bool:
    return max(_largest_gaps(shares, chances)) < _ALLOWED_GAP


def _offspring(
    make_eda: Callable[[], pgseda.EDA], selected: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Let the student's EDA learn from `selected`, and return the orders that it samples."""

    def learn_and_sample(selected: np.ndarray) -> object:
        eda = make_eda()
        model = eda.learn(selected)
        if model is ...:
            return ...  # not started
        if model is None:
            raise Wrong("Your learn returned None. Does it end by returning the model?")
        offspring: object = eda.sample(model, _DRAWS, rng)
        if offspring is ...:
            raise Wrong(
                "Your learn runs, and returns a model. Next, write sample: the check judges the "
                "model by its offspring."
            )
        return offspring

    got = call(Adapted(learn_and_sample), {"selected": selected}, in_place=True).value
    try:
        offspring = as_orders(cast(ArrayLike, got), selected.shape[1], "what sample returned")
    except ValueError as error:
        raise Wrong(f"{error} Return the jobs, sorted by their keys.") from None
    if len(offspring) != _DRAWS:
        raise Wrong(f"sample was asked for {_DRAWS:,} orders, and returned {len(offspring):,}.")
    return offspring


def _eda_maker(answer: object) -> Callable[[], pgseda.EDA]:
    """The answer may be the student's class, or an object of it."""
    if isinstance(answer, pgseda.EDA):
        return lambda: answer
    if isinstance(answer, type) and issubclass(answer, pgseda.EDA):
        return answer
    raise Wrong("Pass your class to check. Its first line must be: class Name(pgseda.EDA):")


def _judge_spread_eda(answer: object, rng: np.random.Generator) -> str:
    """Accept any model whose offspring put each job before each other one as often as ours."""
    make_eda = _eda_maker(answer)
    selections = [np.array(rows * _COPIES) for rows in _SELECTED]
    drawn = [_offspring(make_eda, selected, rng) for selected in selections]
    shares = [_share_before(np.argsort(offspring)) for offspring in drawn]
    chances = [_chance_before(SpreadEDA().learn(selected)) for selected in selections]
    if _fit(shares, chances):
        return (
            f"In {_DRAWS:,} offspring of each of {len(selections)} models, the jobs fall as they "
            "should."
        )

    worst = int(np.argmax(_largest_gaps(shares, chances)))
    share, chance = shares[worst], chances[worst]
    first, second = np.unravel_index(abs(share - chance).argmax(), chance.shape)
    rows = input_rows({f"selected, each {_COPIES} times": _SELECTED[worst]})
    rows["expected"] = (
        f"job {first} before job {second} in {chance[first, second]:.0%} of the offspring"
    )
    rows["you gave"] = f"{share[first, second]:.0%}"
    raise Wrong(_why_spreads_differ(selections, drawn, shares, chances), rows)


def _replay_spread_eda(answer: object, rng: np.random.Generator) -> object:
    selected = np.array(_SELECTED[0] * _COPIES)
    return _offspring(_eda_maker(answer), selected, rng).tolist()


def _why_spreads_differ(
    selections: list[np.ndarray],
    drawn: list[np.ndarray],
    shares: list[np.ndarray],
    chances: list[np.ndarray],
) -> str:
    if all((offspring == offspring[0]).all() for offspring in drawn):
        return "All your offspring are the same. Draw new keys for each one."
    shares_if_positions = [_share_before(offspring) for offspring in drawn]
    if _fit(shares_if_positions, chances):
        return "You return each job's position. An order lists each position's job."
    for message, learn in _SPREAD_MISTAKES.items():
        wrong_chances = [_chance_before(learn(selected)) for selected in selections]
        if _fit(shares, wrong_chances):
            return message
    return "Your offspring are orders, but they do not come with the right frequencies."


def _moves(rng: np.random.Generator) -> Iterator[Inputs]:
    yield {"order": np.array([3, 0, 2, 1]), "old": 0, "new": 2}
    yield {"order": np.array([3, 0, 2, 1]), "old": 3, "new": 1}
    yield {"order": np.array([0]), "old": 0, "new": 0}
    for old, new in [(0, 5), (5, 0), (1, 4), (4, 2), (2, 3), (3, 3)]:
        yield {"order": rng.permutation(6), "old": old, "new": new}


def _swap(order: np.ndarray, old: int, new: int) -> np.ndarray:
    swapped = order.copy()
    swapped[[old, new]] = order[[new, old]]
    return swapped


def _one_place_early(order: np.ndarray, old: int, new: int) -> list[int]:
    if new > old:
        new -= 1
    return my_move(order, old, new)


def _matrices(rng: np.random.Generator) -> Iterator[Inputs]:
    yield {"M": np.array([[0.0, 4, 0], [3, 0, 1], [1, 0, 3]]), "width": 1.0}
    for n, width in [(1, 2.0), (3, 2.0), (4, 0.5), (5, 3.0), (8, 5.0)]:
        yield {"M": pgseda.position_matrix(random_orders(rng, 5, n)), "width": width}


def _closeness(n: int, width: float) -> np.ndarray:
    positions = np.arange(n)
    distances = abs(positions[:, None] - positions)
    return np.asarray(np.exp(-distances / width))


def _divided_by_arrivals(M: np.ndarray, width: float) -> np.ndarray:
    weights = _closeness(len(M), width)
    return np.asarray(M @ weights / weights.sum(axis=0))


def _plateaus(rng: np.random.Generator) -> Iterator[Inputs]:
    yield {"times": np.array([[1, 5], [2, 4], [3, 3]]), "order": np.array([0, 1, 2])}
    yield {"times": np.array([[3, 3], [1, 5], [2, 4]]), "order": np.array([0, 1, 2])}
    yield {"times": np.array([[4, 1], [1, 5], [2, 4], [3, 3]]), "order": np.array([2, 0, 1, 3])}
    for jobs, machines in [(1, 2), (4, 1), (5, 2), (6, 2), (6, 3), (7, 2)]:
        yield {"times": rng.integers(1, 10, (jobs, machines)), "order": rng.permutation(jobs)}


def _changes(times: np.ndarray, order: np.ndarray) -> np.ndarray:
    """How much each move, from a position (row) to a position (column), adds to the makespan."""
    shop = pgseda.FlowShop(times)
    places = range(len(order))
    costs = [[shop.makespan(my_move(order, old, new)) for new in places] for old in places]
    return np.array(costs) - shop.makespan(order)


def _moments_of_a_run() -> list[Inputs]:
    pairs = [(4, 0.0), (4, 0.2), (4, 0.25), (4, 0.7), (7, 0.1), (10, 0.97), (4, 1.0), (1, 1.0)]
    pairs += [(4, 0.1), (10, 0.42)]
    return [{"first": first, "progress": progress} for first, progress in pairs]


def _studies(rng: np.random.Generator) -> Iterator[Inputs]:
    yield {"seen": np.array([[1.0, 2, 0], [1, 4, 5]]), "fresh": np.array([[3.0, 1, 2], [5, 1, 3]])}
    yield {"seen": np.array([[0.0, 2], [6, 1]]), "fresh": np.array([[1.0, 4], [1, 2], [1, 6]])}
    for shops, settings in [(1, 3), (3, 4), (3, 6), (4, 5)]:
        yield {"seen": rng.random((shops, settings)), "fresh": rng.random((5, settings))}
    # The mean and the median choose different settings.
    yield {"seen": np.array([[0.0, 2], [0, 2], [9, 2]]), "fresh": np.array([[1.0, 2]])}


def _scores(seen: np.ndarray, fresh: np.ndarray, column: int) -> tuple[float, float]:
    return seen[:, column].mean(), fresh[:, column].mean()


EXERCISES = (
    Exercise(
        "An EDA of your own",
        SpreadEDA,
        hints=(
            "np.argsort(selected, axis=1) turns each order into the positions of jobs 0, 1, 2, ... "
            "Each column of the result then belongs to one job.",
            "learn can return a pair: the columns' means, and their standard deviations. "
            "np.maximum(values, 1) raises those that are below 1.",
            "rng.normal(means, spreads, size=(count, n)) draws all the keys. np.argsort along each "
            "row lists the jobs from the smallest key to the largest.",
        ),
        judge=_judge_spread_eda,
        replay=_replay_spread_eda,
    ),
    function_exercise(
        "Move a job",
        my_move,
        hints=(
            "Work on a copy: list(order) makes one.",
            "A list's pop(position) takes an item out and returns it, and insert(position, item) "
            "puts one in.",
        ),
        cases=_moves,
        mistakes={
            "You swap two jobs. Move only one, and let the jobs between shift by one place.": _swap,
            "You move the job in position new to position old. Go the other way.": (
                lambda order, old, new: my_move(order, new, old)
            ),
            "old is a position and not a job. The job to move is order[old].": (
                lambda order, old, new: my_move(order, list(order).index(old), new)
            ),
            "A job that moves to the right ends one place too early. Take it out first, and then "
            "insert it.": _one_place_early,
        },
    ),
    function_exercise(
        "Smooth the matrix",
        my_smooth,
        hints=(
            "Start with one position p. Its weights are np.exp(-abs(np.arange(n) - p) / width). "
            "Divide them by their sum to get its shares.",
            "The count M[job][p] adds M[job][p] * shares to the job's new row.",
            "Put the shares of position p in row p of a matrix. M @ that matrix does all the sums.",
        ),
        cases=_matrices,
        mistakes={
            "Your rows grow. Divide each position's weights by their sum, so that a count is "
            "shared out and not multiplied.": lambda M, width: M @ _closeness(len(M), width),
            "You share counts between jobs. Share them between positions, within each row.": (
                lambda M, width: my_smooth(M.T, width).T
            ),
            "You divide by the sum of the weights that arrive at a position. Divide by the sum of "
            "those that leave one, so that each row keeps its total.": _divided_by_arrivals,
            "Divide the distance by width. You multiply it.": (
                lambda M, width: my_smooth(M, 1 / width)
            ),
        },
    ),
    function_exercise(
        "Moves that tie",
        my_ties,
        hints=(
            "Use two loops, one over old and one over new, and skip old == new.",
            "Make each move on the original order, with your my_move. Compare "
            "pgseda.FlowShop(times).makespan of the result with that of the original.",
        ),
        cases=_plateaus,
        mistakes={
            "Leave out the pairs with old == new: they move nothing.": (
                lambda times, order: (_changes(times, order) == 0).sum()
            ),
            "You also count the moves that lower the makespan. Count only those that keep it.": (
                lambda times, order: (_changes(times, order) <= 0).sum() - len(order)
            ),
            "You move jobs only to the right. Try every new position, on both sides.": (
                lambda times, order: np.triu(_changes(times, order) == 0, 1).sum()
            ),
        },
    ),
    function_exercise(
        "Cooling",
        my_cooling,
        hints=(
            "The share of the run that is left is 1 - progress.",
            "np.ceil rounds up, and max(1, ...) sets the minimum.",
        ),
        cases=_moments_of_a_run(),
        mistakes={
            "At the very end you make no move. Return at least 1.": (
                lambda first, progress: math.ceil(first * (1 - progress))
            ),
            "You round down. Round up.": (
                lambda first, progress: max(1, int(first * (1 - progress)))
            ),
            "You round to the nearest whole number. Round up.": (
                lambda first, progress: max(1, round(first * (1 - progress)))
            ),
            "Your moves grow during the run. They should fall.": (
                lambda first, progress: max(1, math.ceil(first * progress))
            ),
        },
    ),
    function_exercise(
        "Choose here, test there",
        my_tuning,
        hints=(
            "seen.mean(axis=0) has one mean per setting, and argmin says which is the lowest.",
            "Return the mean of that column in seen, and the mean of the same column in fresh.",
        ),
        cases=_studies,
        mistakes={
            "You choose again on the fresh shops. Keep the column that seen chose.": (
                lambda seen, fresh: (seen.mean(axis=0).min(), fresh.mean(axis=0).min())
            ),
            "You let the fresh shops choose. Only seen may choose the column.": (
                lambda seen, fresh: _scores(seen, fresh, fresh.mean(axis=0).argmin())
            ),
            "You take the highest mean. The lowest is the best.": (
                lambda seen, fresh: _scores(seen, fresh, seen.mean(axis=0).argmax())
            ),
            "You take the column with the lowest single entry. Go by the columns' means.": (
                lambda seen, fresh: _scores(seen, fresh, seen.min(axis=0).argmin())
            ),
        },
    ),
)
