import itertools
import math

import numba
import numpy as np
import pytest

from pgseda._kernels import random_keys
from tests.chance import assert_uniform


@pytest.mark.parametrize("n", range(1, 12))
def test_the_network_sorts_every_pattern_of_zeros_and_ones(n):
    patterns = np.array(list(itertools.product([0, 1], repeat=n)))
    for low, high in random_keys.network(n):
        patterns[:, [low, high]] = np.sort(patterns[:, [low, high]])
    assert (np.diff(patterns) >= 0).all()


@pytest.mark.parametrize("n", [1, 2, 64, 100, 300, 2000])
def test_without_noise_the_jobs_are_sorted_by_their_means(n):
    rng = np.random.default_rng(n)
    means = rng.permutation(n) / max(n - 1, 1)
    assert (random_keys.sort_noisy_keys(means, 0.0, 70, rng) == np.argsort(means)).all()


def test_the_noise_is_box_and_mullers():
    bits = np.random.default_rng(0).integers(2**32, size=200_000, dtype=np.uint32)
    bits[:2] = 0, 2**32 - 1
    normals = np.empty(len(bits), np.float32)
    numba.njit(lambda bits, normals: random_keys.fill_normal(bits, normals))(bits, normals)
    radius = np.sqrt(-2 * np.log((bits[:100_000] // 2 + 0.5) / 2**31))
    angle = bits[100_000:].view(np.int32) * math.pi / 2**31
    plain = np.concatenate([radius * np.cos(angle), radius * np.sin(angle)])
    assert np.abs(normals - plain).max() < 1e-4
    assert_uniform([(1 + math.erf(z / math.sqrt(2))) / 2 for z in normals.tolist()])
