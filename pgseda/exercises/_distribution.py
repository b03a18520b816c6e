"""Exercises whose answer is a sampler, judged by how often it gives each outcome."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from pgseda.exercises._attempt import (
    Inputs,
    Wrong,
    attempt,
    input_rows,
    printed_row,
    require_function,
)
from pgseda.exercises._exercise import Exercise
from pgseda.exercises._values import kind, show

Distribution = Mapping[Any, float]
"""The probability of each outcome: a number, or a tuple of numbers."""

FALSE_ALARM = 1e-9
"""The most that a correct sampler risks failing on one input."""


def sampler_exercise(
    title: str,
    solution: Callable[..., Any],
    *,
    hints: tuple[str, ...],
    cases: Callable[[np.random.Generator], Iterable[Inputs]],
    exact: Callable[..., Distribution],
    mistakes: Mapping[str, Callable[..., Distribution]],
    diagnose: Callable[..., str | None] | None = None,
    draws: int = 1500,
) -> Exercise:
    """Make an exercise that is answered with a function ``f(*inputs, rng)`` giving one draw.

    Parameters
    ----------
    cases
        Yields the inputs to try, without the generator. Keep the outcomes few and uneven:
        1,500 draws expose an error of about 0.09 in a large probability.
    exact
        ``exact(*inputs)`` is the right distribution.
    mistakes
        For each message, the distribution of a wrong sampler. It is named if the draws fit it.
    diagnose
        ``diagnose(got, *inputs)`` may say what is wrong with an impossible draw, of any shape.
    """

    def judge(answer: Any, rng: np.random.Generator) -> str:
        trials = list(cases(rng))
        require_function(answer, {**trials[0], "rng": rng})
        for inputs in trials:
            right, arguments = exact(*inputs.values()), {**inputs, "rng": rng}
            counts: Counter[Any] = Counter()
            for _ in range(draws):
                got, printed = attempt(answer, arguments)
                outcome = _outcome(got)
                if not right.get(outcome):
                    likeliest = _listed(max(right, key=right.__getitem__))
                    message = diagnose(got, *inputs.values()) if diagnose else None
                    if message is None and kind(got) != kind(likeliest):
                        message = f"A draw should be {kind(likeliest)}, and yours is {kind(got)}."
                    rows = {"expected": f"a draw such as {show(likeliest)}", "you gave": show(got)}
                    raise Wrong(
                        message or "Your function gave a draw that should be impossible.",
                        input_rows(inputs) | rows | printed_row(printed),
                    )
                counts[outcome] += 1
            if not fits(counts, right):
                wrongs = {text: wrong(*inputs.values()) for text, wrong in mistakes.items()}
                raise Wrong(_name(counts, wrongs), input_rows(inputs) | _worst(counts, right))
        return f"On {len(trials)} inputs, {draws:,} draws each came with the right frequencies."

    return Exercise(title, solution, hints, judge)


def fits(counts: Counter[Any], distribution: Distribution) -> bool:
    """Say whether the counts could come from this distribution.

    By Chernoff's bound, a count is as surprising as s with probability at most 2·exp(-s), at any
    number of draws and however rare the outcome. Summing over the outcomes gives `FALSE_ALARM`.
    """
    limit = math.log(2 * len(distribution) / FALSE_ALARM)
    return max(_surprises(counts, distribution).values()) <= limit


def _surprises(counts: Counter[Any], distribution: Distribution) -> dict[Any, float]:
    """For each outcome, the draws times the Kullback-Leibler divergence of seen from expected."""
    draws = counts.total()

    def term(seen: int, chance: float) -> float:
        if seen == 0:
            return 0.0
        return seen * math.log(seen / (draws * chance)) if chance > 0 else math.inf

    chances = dict.fromkeys(counts, 0.0) | dict(distribution)
    return {x: term(counts[x], p) + term(draws - counts[x], 1 - p) for x, p in chances.items()}


def _name(counts: Counter[Any], wrongs: Mapping[str, Distribution]) -> str:
    """Name the wrong sampler that the draws fit best, if they fit any."""
    fitting = [text for text, wrong in wrongs.items() if fits(counts, wrong)]
    if fitting:
        return min(fitting, key=lambda text: sum(_surprises(counts, wrongs[text]).values()))
    if len(counts) == 1:
        return (
            "Every call gave the same draw. Do you always take the likeliest choice, or make a "
            "generator with a fixed seed inside the function? Draw with the rng you are given."
        )
    return "Each draw is possible, but they do not come with the right frequencies."


def _worst(counts: Counter[Any], right: Distribution) -> dict[str, str]:
    surprises = _surprises(counts, right)
    outcome = max(surprises, key=surprises.__getitem__)
    draws, shown = counts.total(), show(_listed(outcome))
    return {
        "expected": f"{shown} about {right[outcome] * draws:,.0f} times in {draws:,} draws",
        "you gave": f"{shown} {counts[outcome]:,} times",
    }


def _outcome(got: Any) -> Any:
    """Make a plain draw hashable, or None if it is no number or list of numbers."""
    if isinstance(got, list):
        return tuple(got) if all(isinstance(item, int | float) for item in got) else None
    return got if isinstance(got, int | float) else None


def _listed(outcome: Any) -> Any:
    return list(outcome) if isinstance(outcome, tuple) else outcome
