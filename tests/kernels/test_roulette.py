"""Algorithm 4 at sizes too large to list every offspring."""

import numpy as np
import pytest

from pgseda import UMDA
from pgseda.algorithms.weights import fill_positions
from pgseda.model import place_jobs
from pgseda.orders import count_positions
from tests.chance import assert_counts_fit, assert_uniform


def loosely_sorted(count, n, spread, rng):
    return np.argsort(np.arange(n) + rng.normal(0, spread, (count, n))).astype(np.int16)


@pytest.mark.parametrize(
    ("n", "selected", "spread", "epsilon"),
    [
        (7, 35, 2, 0.05),  # shorter than one block
        (16, 80, 3, 0.005),
        (17, 5, 2, 0.0),
        (24, 3000, 4, 0.5),  # a short row whose sums do not fit 16 bits
        (32, 160, 5, 0.005),  # the longest short row
        (33, 160, 5, 0.005),
        (50, 250, 0.4, 0.05),
        (100, 500, 10, 0.005),
        (128, 20, 30, 3.0),
        (129, 600, 10, 0.005),  # a class no longer fits one block
        (300, 1500, 40, 0.001),  # sums no longer fit 16 bits
    ],
)
def test_every_spin_follows_the_free_weights(n, selected, spread, epsilon, engine):
    rng = np.random.default_rng(n)
    counts = count_positions(loosely_sorted(selected, n, spread, rng))
    count = (150_000 if engine == "fast" else 30_000) // n + 1
    turns = rng.permuted(np.tile(np.arange(n, dtype=np.int16), (count, 1)), axis=1)
    orders = place_jobs(counts + epsilon, turns, rng, epsilon)
    assert (np.sort(orders) == np.arange(n)).all()

    # Replay the draws plainly. Where each pick lies on its exact wheel must be uniform.
    children, position_of = np.arange(count), np.argsort(orders)
    free, shares, uncounted, expected = np.ones((count, n)), [], 0, 0.0
    for jobs in turns.T:
        weights = (counts[jobs] + epsilon) * free
        weights = np.where(weights.any(axis=1, keepdims=True), weights, free)
        weights /= weights.sum(axis=1, keepdims=True)
        picks = position_of[children, jobs]
        assert weights[children, picks].all()
        shares.append(
            weights.cumsum(axis=1)[children, picks] - weights[children, picks] * rng.random(count)
        )
        uncounted += (counts[jobs, picks] == 0).sum()
        expected += weights[counts[jobs] == 0].sum()
        free[children, picks] = 0
    assert_uniform(shares)
    assert_counts_fit([uncounted, count * n - uncounted], [expected, count * n - expected])


def test_turns_may_be_a_view_of_any_integer_type(engine):
    backwards = np.arange(20)[::-1]
    model = UMDA(epsilon=0).learn([backwards])
    turns, rng = np.broadcast_to(backwards, (19, 20)), np.random.default_rng(0)
    assert (place_jobs(model.matrix, turns, rng, 0) == backwards).all()
    assert (fill_positions(model, turns, rng) == backwards).all()


def test_offspring_that_take_their_turns_together_are_independent(engine):
    turns = np.tile(np.arange(4, dtype=np.int16), (64_000, 1))
    firsts = place_jobs(np.full((4, 4), 1.5), turns, np.random.default_rng(0), 0.5)[:, 0]
    for gap in (1, 8, 16):
        pairs = firsts.reshape(-1, 2, gap)
        assert_counts_fit(np.bincount((4 * pairs[:, 0] + pairs[:, 1]).ravel()), [2000] * 16)
