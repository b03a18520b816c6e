"""The check of distributions can fail."""

import numpy as np
import pytest

from tests.chance import assert_uniform


def test_a_slight_bias_is_caught():
    shares = np.random.default_rng(0).random(150_000)
    assert_uniform(shares)
    with pytest.raises(AssertionError, match="standard deviations off"):
        assert_uniform(shares**1.04)
