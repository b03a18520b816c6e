"""Turn the arguments of `compare` into a list of tasks, and check them against a stored study."""

import math
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from pgseda._checks import whole_number
from pgseda.algorithms import as_algorithm
from pgseda.experiment.file_format import RunRecord
from pgseda.experiment.identity import fingerprint, run_seed, settings_text, signature
from pgseda.flowshop import FlowShop
from pgseda.inputs import as_problem
from pgseda.problem import AnyProblem, Problem
from pgseda.run import as_budget

Instance = FlowShop | Problem | str | os.PathLike[str]
Instances = Instance | Iterable[Instance] | Mapping[str, Instance]


@dataclass(frozen=True)
class Budget:
    """What a run may spend."""

    evaluations: int | None
    seconds: float | None

    def __str__(self) -> str:
        given = ((name, value) for name, value in vars(self).items() if value is not None)
        return " ".join(f"{name}={value:.15g}" for name, value in given)


@dataclass(frozen=True)
class Entry:
    """An instance as a study knows it."""

    name: str
    problem: AnyProblem
    fingerprint: str
    budget: Budget

    @property
    def objective(self) -> str:
        return self.problem.objective if isinstance(self.problem, FlowShop) else "cost"


@dataclass(frozen=True)
class Task:
    """A run that is still to be made."""

    entry: Entry
    label: str
    algorithm: Any
    settings: str
    run: int
    base_seed: int
    seed: int
    engine: str

    @property
    def key(self) -> tuple[str, str, int]:
        return self.entry.name, self.label, self.run

    @property
    def work(self) -> float:
        """Roughly the seconds that it takes. Only the ratios matter, for the progress bar."""
        problem, budget = self.entry.problem, self.entry.budget
        # Fitted to the shipped study: Python's share, sampling, and the schedule itself.
        n, machines = problem.size, getattr(problem, "machines", 0)
        evaluation = 1e-9 * (600 + 0.07 * n**2 + 0.1 * n * machines)
        return min(budget.seconds or math.inf, (budget.evaluations or math.inf) * evaluation)


@dataclass(frozen=True)
class Limits:
    """A study's budget, as numbers or as functions of the instance."""

    evaluations: int | Callable[[Any], int] | None
    seconds: float | Callable[[Any], float] | None

    @property
    def vary(self) -> bool:
        return callable(self.evaluations) or callable(self.seconds)

    def on(self, size: int, problem: AnyProblem | None = None) -> Budget:
        """Return the budget on one instance. Only limits that vary need the problem itself."""
        evaluations = self.evaluations(problem) if callable(self.evaluations) else self.evaluations
        seconds = self.seconds(problem) if callable(self.seconds) else self.seconds
        return Budget(*as_budget(size, evaluations, seconds))


def plan(
    instances: Instances, algorithms: Any, runs: int, seed: int, limits: Limits, engine: str
) -> list[Task]:
    """Return a study's tasks, by instance, then algorithm, then run."""
    runs = whole_number(runs, "runs", least=1)
    entries = [
        Entry(name, problem, fingerprint(problem), limits.on(problem.size, problem))
        for name, problem in _named(instances, "instance", as_problem, _identity).items()
    ]
    settings_of = partial(settings_text, problem=entries[0].problem)
    labelled = _named(algorithms, "algorithm", as_algorithm, settings_of)
    tasks = []
    for entry in entries:
        for label, algorithm in labelled.items():
            settings = settings_text(algorithm, entry.problem, engine)
            for run in range(runs):
                own_seed = run_seed(seed, entry.name, label, run)
                tasks.append(Task(entry, label, algorithm, settings, run, seed, own_seed, engine))
    return tasks


def _identity(problem: AnyProblem) -> tuple[str, str | None]:
    return fingerprint(problem), getattr(problem, "objective", None)


def _named(given: Any, kind: str, convert: Callable, identity: Callable) -> dict[str, Any]:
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
        if name in named and identity(named[name]) != identity(item):
            raise ValueError(
                f"Two different {kind}s are called {name!r}. Rename one or, in Python, "
                f"pass a dict from names to {kind}s."
            )
        named.setdefault(name, item)
    if not named:
        raise ValueError(f"A study needs at least one {kind}.")
    return named


def refuse_other_settings(
    stored: Sequence[RunRecord], tasks: Sequence[Task], limits: Limits, file: str
) -> None:
    """Raise a ValueError unless the tasks continue or extend the study that the file holds."""
    labels = {task.label for task in tasks}
    for row in stored:
        if row.engine != tasks[0].engine:
            raise ValueError(
                f"{file} holds runs of the {row.engine} engine, but this study would use the "
                f"{tasks[0].engine} one, where a seed gives a different run. Choose the "
                f"{row.engine} engine (the fast one needs numba), or another file."
            )
        if row.algorithm in labels and row.has_old_templates:
            raise ValueError(
                f"{file} holds runs of {row.algorithm} from an earlier, faulty version, in which "
                "an offspring competed with all members and not only with its template. "
                "Choose another file, or delete those rows so that they are made again."
            )
    for row, what, theirs, ours in _comparisons(stored, tasks, limits):
        if theirs != ours:
            raise ValueError(
                f"{file} holds runs with other settings. For {row.algorithm} on {row.instance}, "
                f"{what} is '{theirs}' there and '{ours}' here. "
                "Repeat the settings of that study, or choose another file."
            )


def _comparisons(
    stored: Sequence[RunRecord], tasks: Sequence[Task], limits: Limits
) -> Iterator[tuple[RunRecord, str, object, object]]:
    """Yield what each row and the study must agree on, with both values."""
    entries = {task.entry.name: task.entry for task in tasks}
    settings = {(task.entry.name, task.label): task.settings for task in tasks}
    algorithms = {task.label: task.algorithm for task in tasks}
    signatures = {label: signature(algorithm) for label, algorithm in algorithms.items()}
    objectives = {entry.objective for entry in entries.values()} - {"cost"}
    base_seed = tasks[0].base_seed
    for row in stored:
        yield row, "the base seed", row.base_seed, base_seed
        what = f"the seed of run {row.run} (has a name or a seed been changed?)"
        yield row, what, row.seed, run_seed(base_seed, *row.key)
        if entry := entries.get(row.instance):
            what = "the fingerprint of the instance (two different ones have this name)"
            yield row, what, row.fingerprint, entry.fingerprint
            yield row, "the objective", row.objective, entry.objective
            yield row, "the budget", row.budget, str(entry.budget)
        else:
            if row.objective != "cost" and len(objectives) == 1:
                yield row, "the objective", row.objective, min(objectives)
            if not limits.vary:
                yield row, "the budget", row.budget, str(limits.on(row.jobs))
        if row.algorithm in signatures:
            what = "the algorithm (a mark after # changes with its code)"
            ours = signatures[row.algorithm]
            if not row.settings.startswith(f"{ours}:"):
                yield row, what, row.settings.partition(":")[0], ours
        if (row.instance, row.algorithm) in settings:
            yield row, "the algorithm", row.settings, settings[row.instance, row.algorithm]
