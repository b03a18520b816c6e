"""The animation of position-guided sampling."""

from typing import Any

from numpy.typing import ArrayLike

from pgseda._checks import Seed, as_job_table, real_number
from pgseda.model import count_matrix, sequence_vector
from pgseda.plots._storyboard import Storyboard
from pgseda.trace import trace_sampling
from pgseda.widgets._controls import EPSILONS, Panel, check_size, choices, first_seed
from pgseda.widgets._live import Control, Live, pack


def sampling_animation(population: ArrayLike, epsilon: float = 0.4, seed: Seed = 0) -> Panel:
    """Watch the sampler build one offspring, a job at a time.

    It replays ``trace_sampling(M, sequence_vector(M), seed=seed)``. "New draw" adds 1 to the
    seed. Moving ε keeps the seed, so that the same draws fall on a different wheel.

    Parameters
    ----------
    population
        The selected orders, from which M is counted.
    """
    tally = count_matrix(as_job_table(population, "The population"))
    start, first = real_number(epsilon, "epsilon"), first_seed(seed)
    check_size(len(tally))
    small = len(tally) <= 8

    def storyboard(narrow: bool, draw: int, epsilon: float) -> Storyboard:
        matrix = tally + epsilon
        trace = trace_sampling(matrix, sequence_vector(matrix), seed=first + draw)
        return Storyboard(trace, narrow, note=f"seed {first + draw}")

    def film(narrow: bool, draw: int, epsilon: float) -> dict[str, Any]:
        return pack(storyboard(narrow, draw, epsilon).frames()) | {
            "take": draw,
            "speed": 1 if small else 2,
            "progress": "stage",
            "turn": {"label": "Next job", "stage": "close"},
        }

    # A web page holds a film for each pair of values, and a film of 20 jobs takes about 35 KB.
    draws, epsilons = (range(6), (0, 0.1, 2, 10)) if small else (range(3), (0.4, 5))
    live = Live(
        "player",
        film,
        Control("button", "New draw", recorded=list(draws)),
        Control("slider", "ε", choices(EPSILONS, start), start, epsilons),
    )
    return Panel("the sampling animation", live, still=lambda: storyboard(False, 0, start).still(0))
