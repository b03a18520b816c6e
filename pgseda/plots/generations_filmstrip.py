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
    """Draw M at `count` generations from the first to the last, closer together early on.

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
    count = min(count, len(learnt))
    # Counted from the end, so that a count of 1 shows the last; never one generation twice.
    spread = np.geomspace(len(learnt), 1, count)[::-1].round().astype(int) - 1
    picks = np.maximum(spread, np.arange(count))
    named = {
        f"generation {shown.number}\nbest so far {number(shown.best_cost)}": shown.model.matrix
        for shown in (learnt[pick] for pick in picks)
    }
    return matrices(named, ax, title=title)
