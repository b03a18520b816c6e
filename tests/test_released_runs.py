"""On the fast engine, a released seed gives the run that it always gave."""

import json
from pathlib import Path

import pytest

from tests.released_runs import CASES

RECORD = json.loads(Path(__file__).with_name("released_runs.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", RECORD)
def test_a_seed_gives_the_recorded_run(name):
    assert CASES[name]() == RECORD[name]
