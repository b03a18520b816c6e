import itertools

import numpy as np
import pytest

import pgseda
from tests.chance import assert_drawn_from, roulette_chance

pytestmark = pytest.mark.usefixtures("engine")

PAPERS_M = [
    [1.4, 1.4, 1.4, 1.4, 1.4, 1.4],
    [2.4, 2.4, 1.4, 1.4, 0.4, 0.4],
    [1.4, 3.4, 0.4, 1.4, 0.4, 1.4],
    [0.4, 0.4, 1.4, 1.4, 3.4, 1.4],
    [1.4, 0.4, 1.4, 2.4, 1.4, 1.4],
    [1.4, 0.4, 2.4, 0.4, 1.4, 2.4],
]
PAPERS_SV = [2, 3, 1, 4, 5, 0]

MODELS = {
    "flat": np.ones((4, 4)),
    "peaked": 50 * np.eye(4) + 0.005,
    "clashing": np.array([[90, 1, 0, 0]] * 4) + 0.25,
    "clashing, without epsilon": np.array([[3, 0, 0, 0], [2, 1, 0, 0], [3, 0, 0, 0], [0] * 4]),
    "not counts": np.random.default_rng(0).random((4, 4)) ** 3,
    "not counts, with zeros": np.array([[0.3, 0.1, 0, 0]] * 4),
    "extreme": np.array([[1e308, 1e308, 1e-200, 3e-200]] * 4),
}


def test_the_printed_population_gives_the_papers_m_and_sv():
    with pytest.warns(UserWarning, match="row 1 repeats job 3, row 5 repeats job 4"):
        matrix = pgseda.position_matrix(pgseda.worked_example(), epsilon=0.4)
    assert matrix.tolist() == PAPERS_M
    assert pgseda.sequence_vector(matrix).tolist() == PAPERS_SV


@pytest.mark.filterwarnings("error")
def test_the_corrected_population_gives_the_same_m():
    corrected = pgseda.worked_example(corrected=True)
    assert pgseda.position_matrix(corrected, 0.4).tolist() == PAPERS_M
    assert (corrected == pgseda.worked_example(mended=True)).all()
    assert (corrected != pgseda.worked_example()).sum() == 4


def test_the_likeliest_offspring_of_the_example():
    chances = {
        order: pgseda.offspring_probability(PAPERS_M, PAPERS_SV, order)
        for order in itertools.permutations(range(6))
    }
    assert sum(chances.values()) == pytest.approx(1)
    assert sum(p for order, p in chances.items() if order[1] == 2) == pytest.approx(17 / 42)
    assert chances[1, 2, 5, 4, 3, 0] == pytest.approx(max(chances.values()))
    assert chances[1, 2, 5, 4, 3, 0] == pytest.approx(0.0170133438, abs=1e-10)
    assert_drawn_from(pgseda.sample(PAPERS_M, PAPERS_SV, 300_000, seed=0), chances.get)


@pytest.mark.parametrize("name", MODELS)
def test_both_samplers_follow_the_exact_distribution(name):
    matrix, sv, rng = MODELS[name], [2, 0, 3, 1], np.random.default_rng(1)

    def exact(order):
        chance = roulette_chance(matrix / 4, sv, [order.index(job) for job in sv])
        assert pgseda.offspring_probability(matrix, sv, order) == pytest.approx(chance)
        return chance

    assert_drawn_from(pgseda.sample(matrix, sv, 200_000, rng), exact)
    assert_drawn_from(
        [pgseda.trace_sampling(matrix, sv, rng).offspring for _ in range(2000)], exact
    )


def test_a_trace_explains_its_offspring():
    trace = pgseda.trace_sampling(PAPERS_M, PAPERS_SV, seed=3)
    assert [step.job for step in trace.steps] == PAPERS_SV
    assert trace.steps[0].probabilities[1] == pytest.approx(17 / 42)
    for placed, step in enumerate(trace.steps, 1):
        before = step.probabilities[: step.position].sum()
        assert before <= step.draw < before + step.probabilities[step.position]
        assert trace.offspring[step.position] == step.offspring[step.position] == step.job
        assert ((step.offspring >= 0).sum(), step.free.sum()) == (placed, 7 - placed)


def test_a_trace_says_when_no_free_position_has_weight():
    trace = pgseda.trace_sampling([[1, 0], [1, 0]], [0, 1], seed=0)
    assert [step.uniform for step in trace.steps] == [False, True]


def test_one_interchange_swaps_two_independent_places():
    rng = np.random.default_rng(0)
    moved = {3: 3 / 9, 1: 2 / 9, 0: 0}  # by the number of jobs that stay
    assert_drawn_from(
        [pgseda.interchange([0, 1, 2], 1, rng) for _ in range(2000)],
        lambda order: moved[sum(job == at for at, job in enumerate(order))],
    )


def test_a_seed_repeats_a_sample_and_none_is_a_count():
    assert (
        pgseda.sample(PAPERS_M, PAPERS_SV, 9, 1) == pgseda.sample(PAPERS_M, PAPERS_SV, 9, 1)
    ).all()
    assert pgseda.sample(PAPERS_M, PAPERS_SV, 0).shape == (0, 6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pgseda.position_matrix([[1, 2, 3]]), "counted from 1"),
        (lambda: pgseda.position_matrix([[0, 1, 7]]), "holds 7, which is not a job"),
        (lambda: pgseda.position_matrix([[0, 1], [0]]), "ragged"),
        (lambda: pgseda.position_matrix([]), "empty"),
        (lambda: pgseda.position_matrix([[0]], -1), "epsilon must be"),
        (lambda: pgseda.sequence_vector([[1, 2]]), "must be square"),
        (lambda: pgseda.sample([[np.nan]], [0]), "holds nan for job 0, position 0"),
        (lambda: pgseda.sample(PAPERS_M, [0, 1]), "SV has 2 jobs, but there are 6"),
        (lambda: pgseda.sample(PAPERS_M, PAPERS_SV, -1), "count must be"),
        (lambda: pgseda.sample(PAPERS_M, PAPERS_SV, seed="a"), "seed must be"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
