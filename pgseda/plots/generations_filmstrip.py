"""M at several moments of a run."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes

from pgseda._checks import whole_number
from pgseda.plots._style import number
from pgseda.plots.matrix import matrices
from pgseda.search import Generation


def generations_filmstrip(
    generations: Iterable[Generation],
    ax: Axes | None = None,
    *,
    count: int = 4,
    title: str | None = None,
) -> Axes:
    """Draw M at `count` evenly spaced generations, from the first to the last.

    Parameters
    ----------
    generations
        What `pgseda.generations` yields, or those of them that you want to see.
    """
    count = whole_number(count, "count", least=1)
    learnt = [generation for generation in generations if hasattr(generation.model, "matrix")]
    if not learnt:
        raise ValueError(
            "None of these generations has a matrix M. Generation 0 is random, so run for longer, "
            "and with an algorithm that learns a matrix, such as pgs-eda."
        )
    picks = np.linspace(len(learnt) - 1, 0, min(count, len(learnt))).round().astype(int)[::-1]
    named = {
        f"generation {shown.number}\nbest so far {number(shown.best_cost)}": shown.model.matrix
        for shown in (learnt[pick] for pick in picks)
    }
    return matrices(named, ax, title=title)
