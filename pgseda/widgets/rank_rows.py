"""Rank the rows of M into SV, one at a time."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pgseda.model import as_matrix, sequence_vector
from pgseda.plots import _parts as parts
from pgseda.plots._style import number
from pgseda.plots.sequence_vector import ranking
from pgseda.widgets._panel import Panel, Picture, check_size, on_change
from pgseda.widgets._player import Player


def rank_rows(M: ArrayLike) -> Panel:
    """Step through the ranking of M's rows by their largest entries, which gives SV."""
    matrix = as_matrix(M)
    check_size(len(matrix))
    sv = sequence_vector(matrix).tolist()
    player, picture = Player(len(sv), "rows ranked", milliseconds=2000), Picture()

    def show() -> None:
        count = player.slider.value
        scene = ranking(matrix, sv[:count], sv[count - 1] if count else None)
        scene.height += parts.CAPTION_HEIGHT
        parts.caption(scene, _sentence(matrix.max(axis=1), sv, count))
        picture.show(scene)

    on_change(show, player.slider)
    show()
    return Panel("rank the rows of M into SV", player, picture)


def _sentence(peaks: NDArray[np.float64], sv: list[int], count: int) -> str:
    if not count:
        return "Each row’s peak, its largest entry, is ringed: which job will come first in SV?"
    job, waiting = sv[count - 1], sv[count:]
    if not waiting:
        return f"Only job {job} is left, so it comes last and SV is complete."
    comes, peak = "it comes first" if count == 1 else "it comes next", number(peaks[job])
    tied = [other for other in waiting if peaks[other] == peaks[job]]
    if not tied:
        return f"Among the unranked rows, job {job} has the highest peak, {peak}, so {comes}."
    rivals = f"job {tied[0]}" if len(tied) == 1 else f"{len(tied)} other jobs"
    return f"Job {job} ties with {rivals} at {peak}; lower job numbers win ties, so {comes}."
