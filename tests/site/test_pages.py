"""The web site, built as a user builds it and served from a subfolder of a static server."""

import re
import zipfile
from functools import cache
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output
from playwright.sync_api import expect

import pgseda
from tests.site.visiting import PHONE
from tools.lessons import LESSONS, ROOT
from tools.site.__main__ import main
from tools.site.lesson import as_page, fold_revealing_outputs
from tools.site.pages import without_private_links


@cache
def parsed(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


def pages(site):
    """All pages but the listings of source code, which Sphinx makes from one template."""
    return [path for path in sorted(site.rglob("*.html")) if "_modules" not in path.parts]


def test_every_lesson_manual_page_and_public_name_is_there(site):
    sources = [*LESSONS.glob("*.ipynb"), *(ROOT / "docs").glob("*.md")]
    in_sidebar = {link["href"] for link in parsed(site / "index.html").select(".sidebar-tree a")}
    assert {
        path.relative_to(ROOT).with_suffix(".html").as_posix() for path in sources
    } <= in_sidebar
    documented = {
        tag.text
        for path in (site / "reference").glob("*.html")
        for tag in parsed(path).select(".sig-name")
    }
    for module in (pgseda, pgseda.plots, pgseda.widgets, pgseda.exercises, pgseda.experiment):
        assert set(module.__all__) - {"plots", "widgets", "exercises", "experiment"} <= documented


def test_every_link_leads_to_a_file_and_an_anchor_within_the_site(site):
    text_of = cache(lambda path: path.read_text(encoding="utf-8"))
    followed = 0
    for path in pages(site):
        for tag in parsed(path).select("[href], [src]"):
            url = urlsplit(tag.get("href") or tag.get("src"))
            if url.scheme == "data" or (url.scheme and tag.name == "a"):
                continue
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            where = f"{path.name}: {url.geturl()}"
            assert not url.netloc, where
            assert target.is_file(), where
            assert target.is_relative_to(site), where
            if url.fragment and tag.name == "a":
                assert f'id="{unquote(url.fragment)}"' in text_of(target), where
            followed += 1
    assert followed > 1000


def test_every_exercise_has_its_hints_and_solution_in_closed_folds(site):
    found = 0
    for path in (site / "notebooks").glob("*.html"):
        page = parsed(path)
        assert not page.select("details[open]")
        summaries = [summary.text for summary in page.select("details > summary")]
        numbers = set(re.findall(r"Exercise (\d+\.\d+):", page.article.text))
        assert {f"Solution of exercise {number}" for number in numbers} <= set(summaries)
        assert sum(text.startswith("Hint 1 of") for text in summaries) >= len(numbers)
        found += len(numbers)
    assert found >= 34


def test_the_first_page_offers_the_students_copy(site):
    link = parsed(site / "index.html").select_one("a[download]")
    with zipfile.ZipFile(site / link["href"]) as archive:
        names = archive.namelist()
    assert "pgseda-course/start.py" in names
    assert not [name for name in names if "coursework" in name]


def test_widgets_that_need_python_show_a_still_picture(site):
    lessons = [parsed(path) for path in (site / "notebooks").glob("*.html")]
    stills = [cell for page in lessons for cell in page.select(".tag_still-widget")]
    assert len(stills) >= 4
    assert all(cell.img for cell in stills)
    assert not any("Interactive:" in page.article.text for page in lessons)


@pytest.mark.parametrize(
    ("lesson", "folded"),
    [
        ("code predict code code fold code", [2, 3]),
        ("predict code section code", [1]),
        ("predict check code fold code", [2]),
        ("predict live code fold", [2]),
        ("check code fold code", [1]),
        ("check code section code code fold", [4]),
        ("check code predict code fold", [3]),
    ],
)
def test_outputs_between_a_question_and_its_answer_are_folded(lesson, folded):
    make = {
        "code": lambda: new_code_cell("print(1)", outputs=[new_output("stream", text="1")]),
        "live": lambda: new_code_cell("scrub_generations(shop)", outputs=[new_output("stream")]),
        "check": lambda: new_code_cell('check("1.1", answer)'),
        "predict": lambda: new_markdown_cell("**Predict.** How many?"),
        "fold": lambda: new_markdown_cell(
            "<details>\n<summary>Answer</summary>\n\n1\n\n</details>"
        ),
        "section": lambda: new_markdown_cell("## Next"),
    }
    cells = [make[word]() for word in lesson.split()]
    fold_revealing_outputs(cells)
    assert [place for place, cell in enumerate(cells) if cell.metadata.get("tags")] == folded


def test_files_outside_the_course_are_not_published_through_links():
    text = "[a](../start.py) [b](install.md#with-pip) [c](../data) [d](../missing.py)"
    expected = "a [b](install.md#with-pip) c [d](../missing.py)"
    assert without_private_links(text, ROOT / "docs" / "site.md") == expected


def test_a_folder_that_holds_something_else_is_not_replaced(tmp_path, capsys):
    (tmp_path / "thesis.tex").touch()
    with pytest.raises(SystemExit):
        main(["--out", str(tmp_path)])
    assert "not an earlier build" in capsys.readouterr().err
    assert (tmp_path / "thesis.tex").exists()


@pytest.mark.filterwarnings("ignore:.*myst_parser.*is deprecated")
def test_a_warning_fails_the_build_and_publishes_nothing(tmp_path, monkeypatch):
    def write_sources(folder, editors):
        folder.mkdir()
        (folder / "index.md").write_text("# Title\n\n[broken](missing.md)\n", encoding="utf-8")

    monkeypatch.setattr("tools.site.__main__.write_sources", write_sources)
    monkeypatch.setattr("tools.site.__main__.downloads", lambda: None)
    assert main(["--out", str(tmp_path / "site")]) == 1
    assert not (tmp_path / "site").exists()


@pytest.mark.filterwarnings("ignore:.*myst_parser.*is deprecated")
def test_without_npm_the_site_is_built_without_editors(tmp_path, monkeypatch, capsys):
    def write_sources(folder, editors):
        folder.mkdir()
        lesson = as_page(LESSONS / "09_what_makes_it_work.ipynb", editors)
        text = "\n".join(cell.source for cell in lesson.cells)
        assert "pgseda-place" not in text
        assert "your-work" not in text
        assert "To change the code and have your answers checked" in text
        (folder / "index.md").write_text("# Title\n", encoding="utf-8")

    monkeypatch.setattr("tools.site.__main__.write_sources", write_sources)
    monkeypatch.setattr("tools.site.downloads.CACHE", tmp_path / "cache")
    monkeypatch.setenv("PATH", "")
    assert main(["--out", str(tmp_path / "site")]) == 0
    assert "It has no editors, so it cannot check answers. npm was not" in capsys.readouterr().err
    assert not (tmp_path / "site" / "_editors").exists()


@pytest.mark.browser
def test_every_page_fits_a_phone_and_shows_its_formulas(site, browse):
    def steps(page):
        formulas = 0
        for path in pages(site):
            page.goto(path.relative_to(site).as_posix())
            page.evaluate("async () => { await window.MathJax?.startup?.promise }")
            expect(page.locator(".pgseda-place:empty")).to_have_count(0)
            page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
            assert page.locator(".math:not(:has(svg)), [data-mjx-error]").count() == 0, path.name
            assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], (
                path.name
            )
            formulas += page.locator(".math svg").count()
        assert formulas > 10

    browse(steps, viewport=PHONE)


@pytest.mark.browser
def test_the_first_page_plays_the_animation_and_search_finds_a_lesson(browse):
    def steps(page):
        page.goto("index.html")
        animation = page.locator(".pgseda-live")
        expect(animation).to_have_attribute("data-stage", re.compile("cost|sort|select|count"))
        page.locator(".sidebar-search").fill("roulette")
        page.keyboard.press("Enter")
        expect(page.locator("#search-results a[href*='notebooks/04_']").first).to_be_visible()

    browse(steps)


@pytest.mark.browser
def test_the_lessons_widgets_work_without_python(site, browse):
    def widget(page, lesson):
        (path,) = (site / "notebooks").glob(f"{lesson}_*.html")
        page.goto(f"notebooks/{path.name}")
        found = page.locator(".pgseda-live").first
        found.evaluate("widget => widget.scrollIntoView({behavior: 'instant', block: 'center'})")
        return found

    def steps(page):
        for lesson in ("00", "02", "03", "04", "05", "a1"):
            player = widget(page, lesson)
            caption = player.locator(".pgseda-caption")
            before = caption.inner_text()
            player.get_by_role("button", name="Play").click()
            expect(caption).not_to_have_text(before)

        chart = widget(page, "01")
        jobs = sorted(chart.locator(".pgseda-job").all(), key=lambda job: job.bounding_box()["x"])
        first, last = jobs[0].get_attribute("data-key"), jobs[-1].get_attribute("data-key")
        before = chart.locator(".makespan").text_content()
        jobs[0].hover()
        box = jobs[-1].bounding_box()
        page.mouse.down()
        page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=8)
        page.mouse.up()
        expect(chart.locator(".makespan")).not_to_have_text(before)
        page.wait_for_function(
            """keys => {
                const [a, b] = keys.map(key => document.querySelector(`[data-key="${key}"]`));
                return a.getBoundingClientRect().x > b.getBoundingClientRect().x;
            }""",
            arg=[first, last],
        )

    browse(steps)
