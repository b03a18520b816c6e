"""Decide whether the runs in a file belong with those of a study."""

from collections.abc import Iterator, Sequence

from pgseda.experiment.identity import run_seed, signature
from pgseda.experiment.plan import Limits
from pgseda.experiment.row import Row
from pgseda.experiment.task import Task


def refuse_other_settings(
    stored: Sequence[Row], tasks: Sequence[Task], limits: Limits, file: str
) -> None:
    """Raise a ValueError unless the tasks continue or extend the study that the file holds."""
    for row, what, theirs, ours in _comparisons(stored, tasks, limits):
        if theirs != ours:
            raise ValueError(
                f"{file} holds runs with other settings. For {row.algorithm} on {row.instance}, "
                f"{what} is '{theirs}' there and '{ours}' here. "
                "Repeat the settings of that study, or choose another file."
            )


def _comparisons(
    stored: Sequence[Row], tasks: Sequence[Task], limits: Limits
) -> Iterator[tuple[Row, str, object, object]]:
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
