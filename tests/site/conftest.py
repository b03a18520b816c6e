"""The web site, built once as a user builds it, and served from a subfolder of a static server."""

import os
import re
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from filelock import FileLock
from playwright.sync_api import expect, sync_playwright

from tests.browser.lab import NO_CHROMIUM, PATIENCE, find_chromium
from tests.site.visiting import LAPTOP, served
from tools.lessons import ROOT


def skip_unless_required(reason):
    if os.environ.get("PGSEDA_REQUIRE_BROWSER") == "1":
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def site(run, tmp_path_factory):
    shared = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        shared = shared.parent
    folder = shared / "server" / "my course"
    with FileLock(shared / "site.lock"):
        if not folder.exists():
            run(sys.executable, "-m", "tools.site", "--out", folder, cwd=ROOT)
    return folder.resolve()


@pytest.fixture(scope="session")
def has_editors(site):
    if not (site / "_editors").exists():
        skip_unless_required("The site has no editors. `python start.py site` says why.")


@pytest.fixture(scope="module")
def browse(site):
    """Call ``steps(page)`` in Chromium. Fail on a console error, or a failed or outside request.

    `expected` is a pattern for the faults that the test causes on purpose.
    """
    if find_chromium() is None:
        skip_unless_required(NO_CHROMIUM)

    def visit(steps, options):
        faults = []

        def refuse(route):
            faults.append(f"requests {route.request.url}")
            route.abort()

        expect.set_options(timeout=1000 * PATIENCE)
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(
                executable_path=find_chromium(), args=["--disable-gpu"], timeout=1000 * PATIENCE
            )
            context = browser.new_context(base_url=address, **options)
            context.set_default_timeout(1000 * PATIENCE)
            context.route(re.compile(f"^(?!{re.escape(address)}|file:)"), refuse)
            context.on("console", lambda line: line.type != "error" or faults.append(line.text))
            context.on("weberror", lambda error: faults.append(str(error.error)))
            context.on("response", lambda reply: reply.status < 400 or faults.append(reply.url))
            steps(context.new_page())
            browser.close()
        return faults

    def browse(steps, expected="$^", **options):
        # Playwright runs once per thread, and the tests of JupyterLab may be using this one.
        with ThreadPoolExecutor(1) as thread:
            faults = thread.submit(visit, steps, {"viewport": LAPTOP} | options).result()
        assert [fault for fault in faults if not re.search(expected, fault)] == []

    with served(site) as (address, browse.sent):
        yield browse
