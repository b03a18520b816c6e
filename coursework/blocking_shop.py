"""Your numbers, the public tests and the experiment's tools. Keep this file beside the notebook.

Do not change it: your work is marked with the original.
"""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

import pgseda
from pgseda.exercises import add_exercise, function_exercise, sampler_exercise, verdict

EDITION = "2"  # An instructor changes this to give every id new numbers.

# The shapes of question 3's shops. Each group of digits is one job.
_PATTERNS = (
    "9982 4516 7996 6836 6195 8911 2997",
    "9961 2413 9131 4491 1926 3276 7828",
    "9956 8999 5691 1848 4317 2868 6193",
    "9935 1762 3181 7956 3134 8372 2859",
    "9876 5462 2991 3419 7684 7677 6822",
    "9844 3581 4558 1274 4153 8743 2939",
    "9678 5191 2674 9699 2996 5128 7855",
    "9527 7591 3695 2781 5239 6729 1394",
    "9335 2199 3461 9944 2763 3827 6193",
    "9315 9992 4196 6115 6961 1829 1974",
    "9191 4737 4827 3497 9913 1692 1454",
    "8979 8833 4582 1399 1963 5257 4734",
)


@dataclass(frozen=True)
class Numbers:
    """One student's processing times, each with one row per job and one column per machine."""

    by_hand: np.ndarray
    seven_jobs: np.ndarray
    experiment: list[np.ndarray]


def numbers_for(student_id: str, edition: str = EDITION) -> Numbers:
    """Return the shops that belong to this id. Capitals and surrounding spaces do not matter."""
    if not isinstance(student_id, str) or not student_id.strip():
        raise ValueError('Type your student id in quotes, as in student_id = "s1234567".')
    # The prefix keeps later editions apart from those that were drawn by the first one's rules.
    prefix = "1" if edition == "1" else f"edition {edition}"

    def draw(name: str, rows: int, columns: int, highest: int) -> np.ndarray:
        # A hash gives the same numbers with every version of NumPy; a generator need not.
        key = f"{prefix} {student_id.strip().casefold()} {name}".encode()
        draws = np.frombuffer(hashlib.shake_256(key).digest(2 * rows * columns), dtype="<u2")
        return 1 + draws.astype(int).reshape(rows, columns) % highest

    if edition == "1":
        seven_jobs = draw("seven jobs", 7, 4, 99)
    else:
        pattern = _PATTERNS[draw("pattern", 1, 1, len(_PATTERNS)).item() - 1]
        jobs = np.array([[int(digit) for digit in job] for job in pattern.split()])
        shuffled = jobs[draw("places", 1, 7, 9999)[0].argsort(kind="stable")]
        scale = 7 + draw("scale", 1, 1, 9).item()
        seven_jobs = scale * shuffled + draw("seven jobs", 7, 4, 4 * scale // 10)
    experiment = [draw(f"experiment {number}", 12, 5, 99) for number in range(10)]
    return Numbers(draw("by hand", 6, 3, 9), seven_jobs, experiment)


@dataclass(frozen=True)
class Variant(pgseda.EDA):
    """PGS-EDA, with your function in place of one of its parts.

    Parameters
    ----------
    matrix
        ``matrix(selected)`` returns M. By default it is PGS-EDA's, with ε = 0.005.
    sampler
        ``sampler(M, rng)`` returns one order. By default it is PGS-EDA's, with its interchanges.
    """

    matrix: Callable[..., Any] | None = None
    sampler: Callable[..., Any] | None = None

    def learn(self, selected: np.ndarray) -> np.ndarray:
        """Return M for the selected orders, which come best first."""
        if self.matrix is None:
            return pgseda.position_matrix(selected, epsilon=0.005)
        return np.array(self.matrix(selected), dtype=float)

    def sample(self, model: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
        """Return `count` offspring, one per row."""
        if self.sampler is not None:
            return np.array([self.sampler(model.copy(), rng) for _ in range(count)], dtype=int)
        sv, offspring = pgseda.sequence_vector(model), []
        for _ in range(count):
            sv = pgseda.interchange(sv, len(sv) // 10, seed=rng)
            offspring.append(pgseda.sample(model, sv, seed=rng)[0])
        return np.array(offspring)


def public_test(question: int, function: Callable[..., Any]) -> None:
    """Try your function on the public examples of question 2, 4 or 5, and print the outcome."""
    outcome = verdict(f"public.{question}", function)
    if outcome.solved:
        print(f"Question {question} passes its public test. The hidden tests try more inputs.")
    else:
        print(f"Question {question}: {outcome.status}\n{outcome.text}")


def _add_examples(question: int, title: str, examples: list[tuple[dict[str, Any], Any]]) -> None:
    """Add a test that looks up its answers, so that this file holds no solution."""

    def look_up(*arguments: Any) -> Any:
        return next(
            answer
            for inputs, answer in examples
            if all(map(np.array_equal, inputs.values(), arguments))
        )

    cases = [inputs for inputs, _ in examples]
    if isinstance(examples[0][1], dict):
        exercise = sampler_exercise(title, look_up, cases=cases, exact=look_up)
    else:
        exercise = function_exercise(title, look_up, cases=cases)
    add_exercise(f"public.{question}", exercise)


_TIMES = np.array([[1, 2, 6], [2, 1, 1], [3, 4, 2]])
_add_examples(
    2,
    "The blocking makespan",
    [
        ({"times": _TIMES, "order": np.array([0, 1, 2])}, 15),
        ({"times": _TIMES, "order": np.array([2, 0, 1])}, 16),
    ],
)
_add_examples(
    4,
    "A weighted matrix",
    [
        (
            {"selected": np.array([[1, 2, 0], [1, 0, 2]]), "ratio": 0.25, "epsilon": 0.1},
            [[0.1, 0.5, 1.7], [2.1, 0.1, 0.1], [0.1, 1.7, 0.5]],
        )
    ],
)
_add_examples(
    5,
    "The most certain job first",
    [
        (
            {"M": np.array([[1.0, 3, 1], [2, 1, 7], [4, 2, 1]])},
            {
                (2, 0, 1): 0.7 * 3 / 4,
                (0, 2, 1): 0.7 * 1 / 4,
                (1, 0, 2): 0.2 * 3 / 4,
                (1, 2, 0): 0.2 * 1 / 4,
                (2, 1, 0): 0.1 * 4 / 5,
                (0, 1, 2): 0.1 * 1 / 5,
            },
        )
    ],
)
