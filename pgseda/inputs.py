"""Turn the names and paths that users give into shops, problems and orders."""

import os
import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from pgseda._checks import Array, as_order, suggestion
from pgseda.flowshop import FlowShop
from pgseda.instances import NAMES, taillard
from pgseda.problem import AnyProblem, Problem

ShopLike: TypeAlias = FlowShop | str | os.PathLike[str]


def as_shop(source: ShopLike, **options: Any) -> FlowShop:
    """Return a shop as it is, a Taillard instance by name, or a file read with `options`."""
    if isinstance(source, FlowShop):
        return source
    if not isinstance(source, str | os.PathLike):
        raise ValueError(
            f"Expected a flow shop, but got a value of type {type(source).__name__}: pass "
            "FlowShop(times), a name such as 'ta001', or the path of a file. To solve something "
            "else, pass Problem(size, cost)."
        )
    word = source if isinstance(source, str) and re.fullmatch(r"\s*\w*\s*", source) else None
    if word is not None and (word.lower() in NAMES or not Path(word).is_file()):
        return taillard(word)
    from pgseda.reader import read_instance  # outside the core: it needs more than NumPy

    return read_instance(source, **options)


def as_problem(source: Problem | ShopLike) -> AnyProblem:
    """Return a `Problem` as it is, and anything else as a shop."""
    return source if isinstance(source, Problem) else as_shop(source)


def as_initial(orders: Any, problem: AnyProblem) -> Array:
    """Return one order, or several, as a batch. Jobs may be given by number or by name."""

    def is_list(value: Any) -> bool:
        return isinstance(value, Iterable) and not isinstance(value, str | set | dict)

    if not is_list(orders) or not (orders := list(orders)):
        raise ValueError("initial must be a list of jobs in order, or a list of such lists.")
    several = all(map(is_list, orders))
    names = getattr(problem, "job_names", None) or ()
    batch = []
    for number, order in enumerate(orders if several else [orders]):
        label = f"Initial order {number}" if several else "The initial order"
        batch.append(as_order(_job_numbers(list(order), names, label), problem.size, label))
    return np.array(batch, np.int16)


def _job_numbers(jobs: list[Any], names: tuple[str, ...], label: str) -> list[Any]:
    """Text is a job's name. Only if some text is not a name, and all is digits, is it numbers."""
    words = [job.strip() for job in jobs if isinstance(job, str)]
    names = tuple(name.strip() for name in names)
    unknown = [word for word in words if word not in names]
    if not words or (unknown and all(word.isdecimal() for word in words)):
        return [int(job) if isinstance(job, str) else job for job in jobs]
    if unknown:
        cure = suggestion(unknown[0], names) if names else " The jobs have only numbers, from 0."
        raise ValueError(f"{label} holds {unknown[0]!r}, which is not the name of a job.{cure}")
    if shared := [word for word in words if names.count(word) > 1]:
        raise ValueError(f"Several jobs are called {shared[0]!r}: give them by number, from 0.")
    numbers = [names.index(job.strip()) if isinstance(job, str) else job for job in jobs]
    faults = [f"repeats {word!r}" for word, count in Counter(words).items() if count > 1]
    faults += [f"lacks {name!r}" for job, name in enumerate(names) if job not in numbers]
    if faults:
        raise ValueError(f"{label} {' and '.join(faults[:3])}: list each job once.")
    return numbers
