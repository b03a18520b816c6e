"""From the arguments of `compare` to a list of tasks."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from pgseda._checks import real_number, whole_number
from pgseda.algorithms import as_algorithm
from pgseda.experiment.identity import fingerprint, run_seed, settings_text
from pgseda.experiment.task import Budget, Entry, Task
from pgseda.flowshop import FlowShop
from pgseda.instances.source import as_shop
from pgseda.problem import Problem

Instance = FlowShop | Problem | str | os.PathLike[str]
Instances = Instance | Iterable[Instance] | Mapping[str, Instance]


@dataclass(frozen=True)
class Limits:
    """A study's budget, as numbers or as functions of the instance."""

    evaluations: int | Callable[[Any], int] | None
    seconds: float | Callable[[Any], float] | None

    @property
    def vary(self) -> bool:
        return callable(self.evaluations) or callable(self.seconds)

    def on(self, size: int, problem: FlowShop | Problem | None = None) -> Budget:
        """Return the budget on one instance. Only limits that vary need the problem itself."""
        evaluations = self.evaluations(problem) if callable(self.evaluations) else self.evaluations
        seconds = self.seconds(problem) if callable(self.seconds) else self.seconds
        if seconds is not None:
            seconds = real_number(seconds, "seconds", positive=True)
        elif evaluations is None:
            evaluations = 1000 * size**2
        if evaluations is not None:
            evaluations = whole_number(evaluations, "evaluations", least=1)
        return Budget(evaluations, seconds)


def plan(instances: Instances, algorithms: Any, runs: int, seed: int, limits: Limits) -> list[Task]:
    """Return a study's tasks, by instance, then algorithm, then run."""
    runs = whole_number(runs, "runs", least=1)
    entries = [
        Entry(name, problem, fingerprint(problem), limits.on(problem.size, problem))
        for name, problem in _named(instances, "instance", _as_problem, _same_problem).items()
    ]

    def same_algorithm(first: Any, second: Any) -> bool:
        problem = entries[0].problem
        return settings_text(first, problem) == settings_text(second, problem)

    labelled = _named(algorithms, "algorithm", as_algorithm, same_algorithm)
    tasks = []
    for entry in entries:
        for label, algorithm in labelled.items():
            settings = settings_text(algorithm, entry.problem)
            for run in range(runs):
                own_seed = run_seed(seed, entry.name, label, run)
                tasks.append(Task(entry, label, algorithm, settings, run, seed, own_seed))
    return tasks


def _as_problem(instance: Instance) -> FlowShop | Problem:
    if isinstance(instance, FlowShop | Problem):
        return instance
    if isinstance(instance, str | os.PathLike):
        return as_shop(instance)
    raise ValueError(
        "An instance is a Taillard name, a file, a FlowShop or a Problem, "
        f"not a {type(instance).__name__}."
    )


def _same_problem(first: FlowShop | Problem, second: FlowShop | Problem) -> bool:
    marks = {(fingerprint(each), getattr(each, "objective", None)) for each in (first, second)}
    return len(marks) == 1


def _named(
    given: Any, kind: str, convert: Callable[[Any], Any], same: Callable[[Any, Any], bool]
) -> dict[str, Any]:
    """Return one thing, a list or a dict as a dict by name. A repeated thing counts once."""
    if isinstance(given, Mapping):
        pairs = [(str(label), convert(item)) for label, item in given.items()]
    else:
        several = isinstance(given, Iterable) and not isinstance(given, str)
        pairs = [(item.name, item) for item in map(convert, given if several else [given])]
    named: dict[str, Any] = {}
    for label, item in pairs:
        name = " ".join(label.split())  # a row is one line
        if not name:
            raise ValueError(f"An {kind} has an empty name. Give it one.")
        if name in named and not same(named[name], item):
            raise ValueError(
                f"Two different {kind}s are called {name!r}. Rename one or, in Python, "
                f"pass a dict from names to {kind}s."
            )
        named.setdefault(name, item)
    if not named:
        raise ValueError(f"A study needs at least one {kind}.")
    return named
