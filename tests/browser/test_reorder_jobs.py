"""Dragging jobs, on a plain page and in JupyterLab, against the library's schedules."""

import numpy as np
import pytest
from playwright.sync_api import expect

import pgseda
from pgseda import widgets

pytestmark = pytest.mark.browser

TIMES = [[5, 1], [1, 5], [2, 2]]
# For each moving shape: its x, and whether it is on the critical path.
PLACES = """Object.fromEntries([...document.querySelectorAll('[data-key]')].map(node =>
    [node.dataset.key, [node.transform.baseVal[0].matrix.e, !!node.querySelector('.critical')]]))"""


def middle(page, key):
    box = page.locator(f"[data-key={key}]").bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def expect_order(page, order):
    label = f"Gantt chart of the order {', '.join(map(str, order))}"
    expect(page.locator(".pgseda-live svg")).to_have_attribute("aria-label", label)


def test_the_chart_follows_the_mouse_before_the_job_is_dropped(lab):
    lab.show(f"panel = widgets.reorder_jobs(pgseda.FlowShop({TIMES}))\npanel")
    lab.expect_texts("makespan", [13])
    page, second, third = lab.page, middle(lab.page, "job-1"), middle(lab.page, "job-2")
    page.mouse.move(*middle(page, "job-0"))
    page.mouse.down()
    page.mouse.move(*second, steps=3)
    lab.expect_texts("makespan", [10])
    page.mouse.move(third[0] + 9, third[1], steps=3)
    assert middle(page, "job-0")[0] == pytest.approx(third[0] + 9, abs=1)
    page.mouse.up()
    lab.expect_caption("The makespan is 9, 4 shorter")
    page.keyboard.press("ArrowUp")
    page.keyboard.press("ArrowLeft")
    expect_order(page, [2, 1, 0])
    lab.click("Later")
    lab.click("Later")
    lab.expect_caption("The makespan is 10, 1 longer than before. Your best so far is 9")
    lab.click("Best so far")
    expect_order(page, [1, 2, 0])
    assert lab.layout_faults() == []
    lab.run("print('order', panel.order)")
    expect(page.locator(".jp-OutputArea")).to_contain_text("order [1, 2, 0]")


def test_a_finger_drags_a_job_to_another_row(open_page):
    phone = {"viewport": {"width": 375, "height": 400}, "is_mobile": True, "has_touch": True}
    page = open_page(widgets.reorder_jobs("ta001"), reduced_motion="reduce", **phone)
    expect(page.locator("svg[viewBox^='0 0 380 ']")).to_be_visible()
    send = page.context.new_cdp_session(page).send
    path = np.linspace(middle(page, "job-12"), middle(page, "job-2"), 5).tolist()
    for index, (x, y) in enumerate(path):
        kind = "touchMove" if index else "touchStart"
        send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect_order(page, [0, 1, 12, *range(2, 12), *range(13, 20)])
    assert page.evaluate("scrollY") == 0


def test_a_bar_can_be_dragged_too(open_page):
    page = open_page(widgets.reorder_jobs(pgseda.FlowShop(TIMES)))
    x, y = middle(page, "bar-2-0")
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(20, y, steps=4)
    page.mouse.up()
    expect_order(page, [2, 0, 1])


def test_the_browsers_schedule_is_the_librarys(open_page):
    shop = pgseda.FlowShop(np.random.default_rng(0).integers(0, 4, (9, 4)) / 2)  # many ties
    page = open_page(widgets.reorder_jobs(shop), reduced_motion="reduce")
    page.evaluate("() => { let state = 1; Math.random = () => (state = state * 16807 % 65537) }")
    orders = set()
    for _ in range(8):
        page.get_by_role("button", name="Shuffle").click()
        drawn = page.evaluate(PLACES)
        order = sorted(range(9), key=lambda job: drawn[f"job-{job}"][0])
        orders.add(tuple(order))
        x, critical = np.array(
            [[drawn[f"bar-{j}-{k}"] for k in range(4)] for j in order]
        ).transpose(2, 0, 1)
        starts = (x - x[0, 0]) / (drawn["makespan"][0] - x[0, 0]) * shop.makespan(order)
        assert starts == pytest.approx(shop.completion_times(order) - shop.times[order], abs=0.001)
        assert list(map(tuple, np.argwhere(critical))) == shop.critical_path(order)
        assert float(page.locator(".makespan").text_content()) == shop.makespan(order)
    assert len(orders) == 8


def test_names_stay_text(lab, open_page):
    names = {"job_names": ["</script><b>$a$"], "machine_names": ["<i>$saw$</i>"]}
    lab.show(f"widgets.reorder_jobs(pgseda.FlowShop([[3]], **{names}))")
    plain = open_page(widgets.reorder_jobs(pgseda.FlowShop([[3]], **names)))
    for root in lab.panel, plain.locator("body"):
        expect(root).to_contain_text("job 0 (</script><b>$a$)")
        expect(root).to_contain_text("<i>$saw$</i>")
        expect(root.locator("b, i, mjx-container")).to_have_count(0)
