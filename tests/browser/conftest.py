"""One JupyterLab, one kernel and one browser window serve all browser tests."""

import os

import pytest
from playwright.sync_api import expect

from tests.browser.lab import NO_CHROMIUM, PATIENCE, find_chromium, open_notebook

HEAD = '<!doctype html><meta charset="utf-8"><meta name="viewport" content="width=device-width">'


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


@pytest.fixture
def open_page(shared_lab, tmp_path):
    """A function that opens widgets on a plain page. A script error or a request fails the test."""
    contexts, problems = [], []

    def open_page(*panels, autoplay=False, **options):
        path = tmp_path / "page.html"
        path.write_text(HEAD + "".join(p.to_html(autoplay=autoplay) for p in panels), "utf-8")
        contexts.append(shared_lab.page.context.browser.new_context(**options))
        page = contexts[-1].new_page()
        page.set_default_timeout(1000 * PATIENCE)
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("request", lambda sent: sent.url.startswith("http") and problems.append(sent.url))
        page.goto(path.as_uri())
        expect(page.locator("[data-key=background]")).to_have_count(len(panels))
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert problems == []
