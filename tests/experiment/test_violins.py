import io

import pandas as pd
import pytest
from matplotlib.figure import Figure

from pgseda import bayesian_ranking
from pgseda.plots.comparison import violins

RANKING = bayesian_ranking(
    pd.DataFrame([[1, 2, 3], [2, 1, 3], [1, 3, 2], [1, 2, 3]], columns=["a", r"$\oops$", "c"]),
    draws=300,
)


@pytest.mark.parametrize(("k", "observed"), [(1, [0.75, 0.25, 0]), (2, [1, 0.75, 0.25])])
def test_the_marks_are_the_rankings_numbers(k, observed):
    ax = violins(RANKING, k, Figure().subplots())
    means, dots, _ = ax.lines
    assert list(dots.get_ydata()) == observed
    assert list(means.get_ydata()) == list(RANKING.top(k))
    *bodies, _ = ax.collections
    tops = [body.get_paths()[0].vertices[:, 1].max() for body in bodies]
    assert tops == pytest.approx(list(RANKING.draws(k).max()))
    ax.figure.savefig(io.BytesIO())  # fails if the dollar signs start a formula


def test_a_certainty_has_marks_and_no_violin():
    ax = violins(RANKING, 3, Figure().subplots())
    assert list(ax.lines[0].get_ydata()) == pytest.approx([1, 1, 1])
    assert len(ax.collections) == 1
