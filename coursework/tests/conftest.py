"""Fixtures for the coursework's tests, besides those of the project's other tests."""

import importlib
import sys

import pytest

from pgseda.exercises.lessons import catalog
from tests.conftest import _no_saved_work_in_the_checkout, run, wheel  # noqa: F401
from tools.lessons import ROOT

sys.path.append(str(ROOT / "coursework"))


@pytest.fixture(scope="module", autouse=True)
def hidden():
    """The hidden tests, whose exercises must not show up in other tests' progress."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(catalog, "_added", {})
        yield importlib.import_module("hidden_tests")
        del sys.modules["hidden_tests"], sys.modules["blocking_shop"]
