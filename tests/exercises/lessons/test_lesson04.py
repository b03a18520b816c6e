import bisect
import itertools
import random

import numpy as np
import pytest

from pgseda import position_matrix
from pgseda.exercises import verdict
from pgseda.exercises.lessons.lesson04 import chance_by_hand, my_sample
from pgseda.instances import worked_example
from pgseda.model import offspring_probability

ROW = position_matrix(worked_example(corrected=True), 0.4)[3]


def with_the_random_module(M, sv, rng):
    M, free, offspring = M.tolist(), list(range(len(sv))), [None] * len(sv)
    for job in sv.tolist():
        [position] = random.choices(free, [M[job][p] for p in free])
        free.remove(position)
        offspring[position] = job
    return tuple(offspring)


def as_printed_with_global_state(M, sv, rng):
    offspring = np.zeros(len(sv))
    for job in sv:
        position = np.random.choice(len(sv), p=M[job] / M[job].sum())  # noqa: NPY002
        offspring[position] = job
        M[:, position] = 0
    return offspring


def by_retrying_with_its_own_generator(M, sv, rng):
    own, placed = np.random.default_rng(), {}
    for job in sv:
        while (position := np.argmax(np.log(M[job]) + own.gumbel(size=len(sv)))) in placed:
            pass
        placed[position] = job
    return (placed[position] for position in sorted(placed))


def colliding(M, sv, rng):
    offspring = [-1] * len(sv)
    for job in sv:
        offspring[rng.choice(len(sv), p=M[job] / M[job].sum())] = job
    return offspring


def over_whole_rows(M, sv, order):
    return np.prod([M[job, position] / M[job].sum() for position, job in enumerate(order)])


def normalising_in_place(weights, draw):
    weights /= np.sum(weights)
    return np.searchsorted(np.cumsum(weights), draw, side="right")


def test_the_chance_by_hand_is_the_worked_examples():
    assert chance_by_hand() == pytest.approx(ROW[4] / np.delete(ROW, 1).sum())


@pytest.mark.parametrize(
    ("number", "answer"),
    [
        ("4.1", lambda w, draw: bisect.bisect([x / sum(w) for x in itertools.accumulate(w)], draw)),
        ("4.2", 17 / 40),
        ("4.3", lambda M, sv, rng: as_printed_with_global_state(M.copy(), sv, rng)),
        ("4.3", by_retrying_with_its_own_generator),
        ("4.4", offspring_probability),
        ("4.2", "17/40"),
        ("4.2", "42.5%"),
    ],
)
def test_another_right_answer_passes(number, answer):
    assert verdict(number, answer).solved


def test_a_correct_sampler_passes_under_200_seeds():
    state = random.getstate()
    for seed in range(200):
        random.seed(seed)
        assert verdict("4.3", with_the_random_module, seed).solved
    random.setstate(state)


@pytest.mark.parametrize(
    ("number", "answer", "message"),
    [
        ("4.1", lambda w, draw: np.searchsorted(w.cumsum() / w.sum(), draw), "boundary"),
        ("4.1", lambda w, draw: np.argmax(np.cumsum(w) > draw), "Divide them"),
        ("4.1", lambda w, draw: np.argmax(w), "largest weight"),
        ("4.2", round(ROW[4] / ROW.sum(), 3), "whole row"),
        ("4.2", 0.429, "include ε"),
        ("4.2", 0.43, "three decimals"),
        ("4.2", 0.2, "not equally likely"),
        ("4.3", colliding, "same position"),
        ("4.3", lambda M, sv, rng: np.argsort(my_sample(M, sv, rng)), "each job's position"),
        ("4.3", lambda M, sv, rng: np.argsort(my_sample(M, sv, rng))[sv], "as they were drawn"),
        ("4.3", lambda M, sv, rng: my_sample(M, range(len(M)), rng), "order of sv"),
        ("4.3", lambda M, sv, rng: my_sample(M.T, sv, rng), "column"),
        ("4.3", lambda M, sv, rng: rng.permutation(len(M)), "equally likely"),
        ("4.3", lambda M, sv, rng: my_sample(M, sv, np.random.default_rng(0)), "fixed seed"),
        ("4.3", lambda M, sv, rng: my_sample(M**2, sv, rng), "right frequencies"),
        ("4.4", over_whole_rows, "whole row"),
        ("4.4", lambda M, sv, order: offspring_probability(M, order, order), "left to right"),
        ("4.4", lambda M, sv, order: offspring_probability(M, sv, order.argsort()), "order[job]"),
        ("4.1", normalising_in_place, "changes its argument weights"),
        (
            "4.1",
            lambda w, draw: list(w).index(w[np.argmax(w.cumsum() > draw * w.sum())]),
            "different answer",
        ),
        ("4.3", as_printed_with_global_state, "changes its argument M"),
        ("4.3", lambda M, sv, rng: my_sample(M, sv[::-1], rng), "right frequencies"),
    ],
)
def test_a_wrong_answer_is_named(number, answer, message):
    outcome = verdict(number, answer)
    assert not outcome.solved
    assert message in outcome.message


def test_a_decimal_comma_is_named():
    assert "with a point" in verdict("4.2", (0, 425)).message
