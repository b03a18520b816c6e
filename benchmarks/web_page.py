"""Measure what the site's editors download, and how long Python takes to start and to check.

Run ``python start.py site``, then ``python -m benchmarks.web_page [FOLDER]`` on an idle machine.
The site is served on this computer without compression, so the times leave out the network. The
exit status is 1 if a goal is missed.
"""

import statistics
import sys
import tempfile
from http.server import SimpleHTTPRequestHandler
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

from pgseda.exercises.lessons.catalog import LESSONS, exercises_of
from tests.browser.lab import NO_CHROMIUM, PATIENCE, find_chromium
from tests.site.visiting import LAPTOP, Editor, PlainHandler, lesson_page, served, worked_cell
from tools.lessons import ROOT

GOAL_MEGABYTES = 21
GOAL_SECONDS = 1

# Timed in the page, from the click to the verdict, so that the test tool's own delay is left out.
CLICK_TO_VERDICT = """box => new Promise(resolve => {
    const output = box.querySelector("[role=status]");
    const observer = new MutationObserver(() => {
        if (output.ariaBusy === "true") return;
        observer.disconnect();
        resolve((performance.now() - start) / 1000);
    });
    observer.observe(output, {attributeFilter: ["aria-busy"]});
    const start = performance.now();
    box.querySelector("button").click();
})"""


class UsualHandler(PlainHandler):
    """A server that knows the usual types of file."""

    extensions_map = SimpleHTTPRequestHandler.extensions_map


def first_answer(page: Page, lesson: str) -> float:
    """Open a lesson, and return the seconds from the first Run to its verdict."""
    page.goto(lesson_page(lesson))
    return float(Editor(page, f"{lesson}.1").box.evaluate(CLICK_TO_VERDICT))


def check_seconds(page: Page, number: str) -> float:
    """Return how long the worked solution takes to be checked, saved and drawn."""
    editor = Editor(page, number)
    editor.write(worked_cell(number))
    seconds = float(editor.box.evaluate(CLICK_TO_VERDICT))
    if not editor.wait().startswith("✓"):
        sys.exit(f"The solution of {number} did not pass: {editor.wait()}")
    return seconds


def main(site: Path) -> int:
    """Work through every lesson, print the figures, and return the exit status."""
    if find_chromium() is None:
        sys.exit(NO_CHROMIUM)
    if not (site / "_editors").exists():
        sys.exit(f"{site} holds no site with editors. First run: python start.py site")
    expect.set_options(timeout=1000 * PATIENCE)
    megabytes = []
    starts = []
    checks = {}
    with (
        served(site, UsualHandler) as (address, sent),
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile,
        sync_playwright() as playwright,
    ):
        # A profile on the disk, because a private window does not keep large files.
        context = playwright.chromium.launch_persistent_context(
            profile, executable_path=find_chromium(), base_url=address, viewport=LAPTOP
        )
        page = context.new_page()
        for lesson in LESSONS:
            sent.clear()
            starts.append(first_answer(page, lesson))
            megabytes.append(sum(size for path, size in sent if "_editors" in path) / 1e6)
            checks |= {number: check_seconds(page, number) for number in exercises_of(lesson)}
        context.close()

    typical = statistics.median(checks.values())
    slowest = max(checks, key=checks.__getitem__)
    quick = sum(seconds <= GOAL_SECONDS for seconds in checks.values())
    print(f"Download, first lesson:    {megabytes[0]:.1f} MB")
    print(f"Download, later lessons:   at most {max(megabytes[1:]):.1f} MB")
    print(f"Starting Python, median:   {statistics.median(starts):.1f} s")
    print(f"A check, median:           {typical:.2f} s")
    print(f"The slowest check:         {checks[slowest]:.1f} s ({slowest})")
    print(f"Checks within a second:    {quick} of {len(checks)}")
    is_light = megabytes[0] <= GOAL_MEGABYTES and max(megabytes[1:]) == 0
    return int(not is_light or typical > GOAL_SECONDS)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1] if sys.argv[1:] else ROOT / "site").resolve()))
