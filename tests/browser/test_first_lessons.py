"""The widgets of lessons 01, 02, 03 and 05 in JupyterLab, and plots in a notebook."""

import numpy as np
import pytest
from playwright.sync_api import expect

import pgseda

pytestmark = pytest.mark.browser


def test_reorder_jobs_moves_the_chart_and_the_critical_path(lab):
    lab.show("widgets.reorder_jobs(pgseda.FlowShop([[5, 1], [1, 5], [2, 2]]))")
    chips = lab.panel.locator(".pgseda-job")

    def critical_machines():
        heights = lab.tagged("critical").evaluate_all("bars => bars.map(bar => bar.getBBox().y)")
        return [int(y > min(heights)) for y in heights]

    lab.expect_texts("makespan", [13])
    assert critical_machines() == [0, 1, 1, 1]
    lab.click("Later")
    lab.expect_texts("makespan", [10])
    expect(chips).to_have_text(["1", "0", "2"])
    lab.click("2")
    lab.click("Earlier")
    lab.expect_caption("The makespan is 9, 1 shorter")
    lab.click("Earlier")
    lab.expect_caption("The makespan is 10, 1 longer")
    lab.click("0")
    lab.click("Earlier")
    lab.expect_caption("The makespan is 13, 3 longer than before. Your best so far is 9")
    expect(chips).to_have_text(["2", "0", "1"])
    assert critical_machines() == [0, 0, 1, 1]
    lab.click("Best so far")
    lab.expect_texts("makespan", [9])
    expect(chips).to_have_text(["1", "2", "0"])


def test_shuffling_twenty_jobs_shows_the_makespan_of_the_buttons_order(lab):
    lab.show("widgets.reorder_jobs(pgseda.taillard('ta001'))")
    lab.expect_texts("makespan", [1448])
    lab.click("Shuffle")
    lab.expect_caption("than before")
    order = [int(text) for text in lab.panel.locator(".pgseda-job").all_inner_texts()]
    assert order != sorted(order)
    lab.expect_texts("makespan", [pgseda.taillard("ta001").makespan(order)])


def test_names_stay_text(lab):
    names = "job_names=['<b>$a$</b>'], machine_names=['<i>$saw$</i>']"
    lab.show(f"widgets.reorder_jobs(pgseda.FlowShop([[3]], {names}))")
    expect(lab.picture).to_contain_text("job 0 (<b>$a$</b>)")
    expect(lab.picture).to_contain_text("<i>$saw$</i>")
    expect(lab.picture.locator("b, i, mjx-container")).to_have_count(0)


def test_count_orders_builds_the_papers_matrix(lab):
    lab.show("widgets.count_orders(pgseda.worked_example())")
    lab.expect_texts("weight", [0.4] * 36)
    lab.click("Next")
    lab.expect_texts("weight", (np.eye(6)[[0, 1, 3, 2, 4, 5]] + 0.4).ravel())
    lab.slide("orders counted", "End")
    counts = [int(digit) for digit in "111111221100130101001131101211102012"]
    lab.expect_texts("weight", [count + 0.4 for count in counts])
    lab.slide("ε", "Home")
    lab.expect_texts("weight", counts)


def test_rank_rows_builds_the_papers_sv(lab):
    lab.show("widgets.rank_rows(pgseda.position_matrix(pgseda.worked_example(mended=True), 0.4))")
    lab.expect_texts("sv", [])
    lab.click("Next")
    lab.expect_texts("sv", [2])
    lab.expect_caption("Job 2 ties with job 3 at 3.4")
    lab.slide("rows ranked", "End")
    lab.expect_texts("sv", [2, 3, 1, 4, 5, 0])
    lab.click("Back")
    lab.expect_texts("sv", [2, 3, 1, 4, 5])


def test_scrub_generations_follows_the_run_and_its_settings(lab):
    def expect_end_of_run(seed, **settings):
        algorithm = pgseda.PGSEDA(**settings)
        *_, last = pgseda.generations("ta011", algorithm, seed=seed, evaluations=4000)
        peak = np.mean(last.model.matrix.max(axis=1) / last.model.matrix.sum(axis=1))
        lab.expect_caption(rf"Generation {last.number} \(seed {seed}\).* 4,000 .* {peak:.0%} ")
        lab.expect_texts("makespan", [last.best_cost])

    lab.show("widgets.scrub_generations(pgseda.taillard('ta011'), evaluations=4000, seed=5)")
    lab.expect_caption("Generation 1 .* 400 evaluations")
    first_matrix = lab.tagged("weight").get_attribute("href")
    lab.click("Play")
    expect_end_of_run(5)
    expect(lab.tagged("weight")).not_to_have_attribute("href", first_matrix)
    expect(lab.button("Play")).to_be_visible()
    lab.choose("population", "40")
    expect_end_of_run(5, population=40)
    expect(lab.tagged("earlier")).to_have_count(1)
    lab.choose("selected", "best 25%")
    expect_end_of_run(5, population=40, selection=10)
    lab.choose("ε", "0.5")
    expect_end_of_run(5, population=40, selection=10, epsilon=0.5)
    lab.click("New run")
    expect_end_of_run(6, population=40, selection=10, epsilon=0.5)
    lab.choose("population", "400")  # a shorter run, which the slider must follow
    expect_end_of_run(6, population=400, selection=100, epsilon=0.5)
    lab.slide("progress", "Home")
    lab.expect_caption("Generation 1 .* 800 evaluations")


def test_a_plot_on_the_last_line_shows_one_picture_and_no_text(lab):
    lab.run("import pgseda; pgseda.plots.gantt(pgseda.taillard('ta001'), range(20))")
    outputs = lab.page.locator(".jp-OutputArea-output")
    expect(outputs.locator("img")).to_be_visible()
    expect(outputs).to_have_text([""])


def test_the_harness_notices_a_traceback_and_a_jump(lab):
    lab.show("panel = widgets.rank_rows([[1]])\npanel")
    lab.panel.evaluate("panel => panel.querySelector('button').style.height = '60px'")
    assert "jumped" in lab.layout_faults()[0]
    lab.show(
        "panel = widgets.rank_rows([[1]])\n"
        "panel.children[0].slider.observe(lambda _: 1 / 0, 'value')\n"
        "panel"
    )
    lab.click("Next")
    lab.page.wait_for_function("complaints.length")
    assert "ZeroDivisionError" in "".join(lab.complaints())
