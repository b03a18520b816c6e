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

EDITION = "1"  # An instructor changes this to give every id new numbers.


@dataclass(frozen=True)
class Numbers:
    """One student's processing times, each with one row per job and one column per machine."""

    by_hand: np.ndarray
    seven_jobs: np.ndarray
    experiment: list[np.ndarray]


def numbers_for(student_id: str) -> Numbers:
    """Return the shops that belong to this id. Capitals and surrounding spaces do not matter."""
    if not isinstance(student_id, str) or not student_id.strip():
        raise ValueError('Type your student id in quotes, as in student_id = "s1234567".')

    def times(name: str, jobs: int, machines: int, longest: int) -> np.ndarray:
        # A hash gives the same numbers with every version of NumPy; a generator need not.
        key = f"{EDITION} {student_id.strip().casefold()} {name}".encode()
        draws = np.frombuffer(hashlib.shake_256(key).digest(2 * jobs * machines), dtype="<u2")
        return 1 + draws.astype(int).reshape(jobs, machines) % longest

    experiment = [times(f"experiment {number}", 12, 5, 99) for number in range(10)]
    return Numbers(times("by hand", 6, 3, 9), times("seven jobs", 7, 4, 99), experiment)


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
