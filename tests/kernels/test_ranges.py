"""A kernel works in 16 bits and checks no index, so a job must be in range before it gets there.

Up to 256 jobs, a missed check reads stray memory, and what it finds there is luck. Beyond that,
it always gives a wrong answer. So these tests use both sizes.
"""

import numpy as np
import pytest

from pgseda import EDA, GMEDA, PGSEDA
from pgseda.algorithms import ALGORITHMS
from pgseda.algorithms.weights import WeightModel
from pgseda.model import place_jobs
from pgseda.orders import as_orders
from pgseda.population import Population

EDAS = {type(each): each for each in ALGORITHMS.values() if isinstance(each, EDA)}
SHIFTS = [2**16, -(2**16), 2**32, -(2**63)]  # none changes the low 16 bits of a job


def with_one_job_shifted(jobs, shift):
    orders = np.tile(np.arange(jobs, dtype=np.int64), (2, 1))
    orders[1, 1] += shift
    return orders


@pytest.mark.parametrize("jobs", [3, 300])
@pytest.mark.parametrize("algorithm", EDAS.values(), ids=lambda each: type(each).__name__)
def test_no_model_is_learnt_from_a_job_that_only_its_low_bits_make_right(algorithm, jobs, engine):
    for shift in SHIFTS:
        with pytest.raises(ValueError, match=r"Row 1 of .* which is not a job"):
            algorithm.learn(with_one_job_shifted(jobs, shift))


@pytest.mark.parametrize("jobs", [3, 300])
@pytest.mark.parametrize(("algorithm", "part"), [(PGSEDA(), "sv"), (GMEDA(), "consensus")])
def test_such_a_job_is_refused_in_an_edited_model(algorithm, part, jobs, engine):
    for shift in SHIFTS:
        model = algorithm.learn([np.arange(jobs)])
        getattr(model, part)[1] += shift
        with pytest.raises(ValueError, match="which is not a job"):
            algorithm.sample(model, 5, np.random.default_rng(0))


@pytest.mark.parametrize("shift", [2**16, 0.5])
def test_replacement_does_not_turn_a_wrong_job_into_a_right_one(shift, engine):
    wrong = [0, 1 + shift, 2]
    faulty = Population(np.array([wrong]), np.array([1.0]))
    sound = Population(np.array([[2, 1, 0]], np.int16), np.array([2.0]))
    for members, offspring in [(faulty, sound), (sound, faulty)]:
        pooled = members.pool(offspring, 2, np.random.default_rng(0))
        assert pooled.orders.tolist() == [wrong, [2, 1, 0]]


@pytest.mark.parametrize("job", [-1, 3, 2**15 - 1])
def test_the_compiled_sampler_refuses_a_turn_for_an_unknown_job(job):
    turns = np.array([*[[2, 0, 1]] * 40, [0, job, 2]], np.int16)
    with pytest.raises(ValueError, match=f"Row 40 of the turns holds {job}"):
        place_jobs(np.full((3, 3), 1.5), turns, np.random.default_rng(0), 0.5)


@pytest.mark.parametrize("jobs", [2001, 40_000])  # the second wraps round in 16 bits
def test_the_limit_on_jobs_holds_for_a_batch(jobs, engine):
    with pytest.raises(ValueError, match="limit of 2,000"):
        as_orders(np.arange(jobs).astype(np.int16)[np.newaxis])


def test_the_limit_on_jobs_holds_for_a_model_made_by_hand(engine):
    model = WeightModel(np.arange(2001)[np.newaxis], np.eye(2001), epsilon=0.5)
    with pytest.raises(ValueError, match="limit of 2,000"):
        PGSEDA().sample(model, 1, np.random.default_rng(0))
