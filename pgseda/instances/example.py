"""The population of the worked example in Section 3.2 of the paper."""

import numpy as np

from pgseda._checks import Array

_PRINTED = [
    [0, 1, 3, 2, 4, 5],
    [2, 1, 0, 3, 3, 5],
    [4, 2, 5, 1, 0, 3],
    [5, 2, 1, 4, 3, 0],
    [1, 0, 5, 4, 3, 2],
    [1, 2, 4, 0, 5, 4],
]


def worked_example(*, mended: bool = False) -> Array:
    """Return the six orders from which the paper builds M, with an epsilon of 0.4.

    Parameters
    ----------
    mended
        As printed, rows 1 and 5 (counting from 0) each repeat a job. If true, four entries
        trade rows within their columns, which gives six permutations with the same M.
    """
    population = np.array(_PRINTED)
    if mended:
        population[[0, 5], 2] = population[[5, 0], 2]
        population[[0, 1], 4] = population[[1, 0], 4]
    return population
