"""The one generation loop that every algorithm goes through."""

import secrets
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pgseda._checks import Array, Seed, as_rng, real_number, whole_number
from pgseda._progress import progress_bar
from pgseda.algorithms import Algorithm, as_algorithm
from pgseda.flowshop import FlowShop
from pgseda.instances.taillard import taillard
from pgseda.population import Population
from pgseda.problem import Problem
from pgseda.run import Run

__all__ = ["Generation", "Result", "generations", "solve"]


@dataclass(frozen=True, eq=False)
class Generation:
    """A run after one generation.

    Attributes
    ----------
    number
        0 for the first, random population.
    evaluations
        How many have been spent so far.
    population
        The members after replacement, best first: their ``orders`` and ``costs``.
    model
        What this generation's offspring were sampled from; None for number 0.
    best_order, best_cost
        The best so far, which need not be a member any more.
    """

    number: int
    evaluations: int
    population: Population = field(repr=False)
    model: Any = field(repr=False)
    best_order: Array = field(repr=False)
    best_cost: float


@dataclass(frozen=True, eq=False)
class Result:
    """The outcome of `solve`.

    Attributes
    ----------
    order, cost
        The best order seen, and its cost.
    evaluations
        How many were spent.
    history
        Rows of (evaluations, best cost so far): one for each improvement, and one for the end.
    seconds
        How long the search took, not counting compilation.
    algorithm, seed, problem
        What repeats the run. The seed is None if a generator was passed.
    interrupted
        Whether Ctrl-C or the stop button ended the run.
    optimal
        Whether the cost meets a lower bound or a proven optimum, so that no order is better.
        False means only that this is not known.
    """

    order: Array = field(repr=False)
    cost: float
    evaluations: int
    history: Array = field(repr=False)
    seconds: float = field(repr=False)
    algorithm: str
    seed: int | None
    problem: FlowShop | Problem = field(repr=False)
    interrupted: bool = field(repr=False)
    optimal: bool


def _loop(algorithm: Algorithm, run: Run) -> Iterator[tuple[Population, Any]]:
    population = algorithm.start(run)
    learnt_from = model = None
    yield population, model
    while not run.finished:
        if population is not learnt_from:
            learnt_from, model = population, algorithm.model(population, run)
        population = algorithm.step(model, population, run)
        yield population, model


def solve(
    problem: FlowShop | Problem | str,
    algorithm: Algorithm | str = "pgs-eda",
    *,
    seed: Seed = None,
    evaluations: int | None = None,
    seconds: float | None = None,
    progress: bool | None = None,
) -> Result:
    """Search for the order of least cost.

    Ctrl-C, or a notebook's stop button, ends the run and returns the best order so far.

    Parameters
    ----------
    problem
        A `FlowShop`, a `Problem`, or the name of a Taillard instance.
    algorithm
        A name from `ALGORITHMS`, or an object such as ``PGSEDA(epsilon=0.1)``.
    seed
        The same seed and `evaluations` give the same run. By default one is drawn, and kept
        in the result.
    evaluations, seconds
        The run stops at whichever comes first. With neither, it spends the paper's budget
        of 1000·n² evaluations.
    progress
        Whether to show a bar on standard error. By default one appears after three seconds.
    """
    seed = secrets.randbelow(10**9) if seed is None else seed
    name, fitted, run = _prepare(problem, algorithm, seed, evaluations, seconds)
    interrupted = False
    try:
        with progress_bar(name, progress) as run.on_progress:
            for _ in _loop(fitted, run):
                pass
    except (KeyboardInterrupt, SystemError) as error:
        # An interrupt that lands while numba enters a kernel comes wrapped in a SystemError.
        if run.best is None or not isinstance(error.__cause__ or error, KeyboardInterrupt):
            raise
        interrupted = True
        print(f"Stopped after {run.evaluations:,} evaluations; the best is kept.", file=sys.stderr)
    order, cost = _best(run)
    return Result(
        order=order,
        cost=cost,
        evaluations=run.evaluations,
        history=np.array([*run.improvements, (run.evaluations, cost)], dtype=float),
        seconds=run.seconds,
        algorithm=name,
        seed=None if isinstance(seed, np.random.Generator) else int(seed),
        problem=run.problem,
        interrupted=interrupted,
        # The slack is for rounding in sums of decimal times.
        optimal=isinstance(run.problem, FlowShop) and cost <= run.problem.lower_bound * (1 + 1e-14),
    )


def generations(
    problem: FlowShop | Problem | str,
    algorithm: Algorithm | str = "pgs-eda",
    *,
    seed: Seed = None,
    evaluations: int | None = None,
    seconds: float | None = None,
) -> Iterator[Generation]:
    """Yield each `Generation` of the very run that `solve` makes with these arguments."""
    _, fitted, run = _prepare(problem, algorithm, seed, evaluations, seconds)
    return (
        Generation(number, run.evaluations, _copy(population), model, *_best(run))
        for number, (population, model) in enumerate(_loop(fitted, run))
    )


def _prepare(
    problem: Any, algorithm: Any, seed: Seed, evaluations: int | None, seconds: float | None
) -> tuple[str, Algorithm, Run]:
    if isinstance(problem, str):
        problem = taillard(problem)
    if not isinstance(problem, FlowShop | Problem):
        raise ValueError(
            f"Cannot solve a {type(problem).__name__}: pass FlowShop(times), "
            "Problem(size, cost), read_instance(path) or a name such as 'ta001'."
        )
    if seconds is not None:
        seconds = real_number(seconds, "seconds", positive=True)
    if evaluations is not None:
        evaluations = whole_number(evaluations, "evaluations", least=1)
    elif seconds is None:
        evaluations = 1000 * problem.size**2
    algorithm = as_algorithm(algorithm)
    fitted = algorithm.fitted(problem)
    return algorithm.name, fitted, Run(problem, as_rng(seed), evaluations, seconds)


def _best(run: Run) -> tuple[Array, float]:
    assert run.best is not None
    cost, order = run.best
    return order.copy(), int(cost) if cost.is_integer() and abs(cost) < 2**53 else cost


def _copy(population: Population) -> Population:
    """Give the watcher wide integers of its own, which it may change without harming the run."""
    return Population(population.orders.astype(np.intp), population.costs.copy())
