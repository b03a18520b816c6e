import numpy as np
import pytest

from pgseda import plots

TOWNS = [[10, 10], [30, 10], [30, 20], [10, 20]]


def test_each_tour_is_closed_and_has_its_own_map():
    ax = plots.tours(TOWNS, {"round": [0, 1, 2, 3], "$5": [0, 2, 1, 3]})
    first, second = (line.get_xydata() for line in ax.lines)
    assert first.tolist() == [[0, 0], [1, 0], [1, 0.5], [0, 0.5], [0, 0]]
    assert np.allclose(second - [1.2, 0], first[[0, 2, 1, 3, 0]])
    assert [text.get_text() for text in ax.texts] == ["round", r"\$5"]


@pytest.mark.parametrize(("towns", "order"), [([1, 2, 3, 4], range(4)), (TOWNS, [0, 1, 1, 3])])
def test_bad_input_is_refused(towns, order):
    with pytest.raises(ValueError, match=r"x and y|not a permutation"):
        plots.tours(towns, {"tour": order})
