"""Algorithm 4, one step at a time, keeping a record that the animation replays."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pgseda._checks import Array, Seed, as_order, as_rng
from pgseda.model import as_matrix, spin, wheel


@dataclass(frozen=True, eq=False)
class Step:
    """The placing of one job.

    Attributes
    ----------
    job
        The job whose turn it is.
    free
        For each position, whether it was still free before the draw.
    probabilities
        Each position's share of the roulette wheel; 0 where it is taken.
    draw
        Where the needle stopped, from 0 to 1 along the cumulative probabilities.
    position
        The position that the job got.
    offspring
        The offspring after this step, with -1 in the empty positions.
    uniform
        Whether every free position had weight 0, so that all were made equally likely.
    """

    job: int
    free: Array
    probabilities: Array
    draw: float
    position: int
    offspring: Array
    uniform: bool


@dataclass(frozen=True, eq=False)
class Trace:
    """How one offspring was drawn from `matrix` and `sv`: one of `steps` for each job."""

    matrix: Array
    sv: Array
    steps: tuple[Step, ...]
    offspring: Array


def trace_sampling(matrix: ArrayLike, sv: ArrayLike, seed: Seed = None) -> Trace:
    """Draw one offspring by Algorithm 4, and record every step."""
    weights = as_matrix(matrix)
    jobs = as_order(sv, len(weights), "SV")
    rng = as_rng(seed)
    offspring = np.full(len(jobs), -1)
    steps = []
    for job in jobs.tolist():
        free = offspring < 0
        probabilities = wheel(weights[job], free)
        draw = rng.random()
        position = int(spin(probabilities, draw))
        offspring[position] = job
        uniform = not weights[job, free].any()
        steps.append(Step(job, free, probabilities, draw, position, offspring.copy(), uniform))
    return Trace(weights, jobs, tuple(steps), offspring)
