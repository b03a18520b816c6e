"""One JupyterLab, one kernel and one browser window serve all browser tests."""

import os

import pytest

from tests.browser.lab import NO_CHROMIUM, find_chromium, open_notebook


@pytest.fixture(scope="session")
def shared_lab():
    if find_chromium() is None:
        if os.environ.get("PGSEDA_REQUIRE_BROWSER") == "1":
            pytest.fail(NO_CHROMIUM)
        pytest.skip(NO_CHROMIUM)
    with open_notebook() as lab:
        yield lab


@pytest.fixture
def lab(shared_lab):
    """A `Lab`. The test also fails on a traceback, a broken widget or a jump in the layout."""
    shared_lab.reset()
    yield shared_lab
    assert shared_lab.complaints() == []
    assert shared_lab.layout_faults() == []
