"""The widgets without a browser: odd sizes, bad input and their text form."""

from xml.etree import ElementTree

import ipywidgets as ui
import numpy as np
import pytest

import pgseda
from pgseda import widgets


def find(widget, kind):
    found = [widget] if isinstance(widget, kind) else []
    return found + [one for child in getattr(widget, "children", ()) for one in find(child, kind)]


def control(panel, label):
    return next(one for one in find(panel, ui.Widget) if getattr(one, "description", "") == label)


def picture(panel):
    (html,) = (one for one in find(panel, ui.HTML) if "<svg" in one.value)
    return ElementTree.fromstring(html.value)[0]


def texts(panel, tag):
    return [one.text for one in picture(panel) if tag in one.get("class", "").split()]


def build(name, jobs):
    rng = np.random.default_rng(jobs)
    orders = [rng.permutation(jobs) for _ in range(12)]
    shop = pgseda.FlowShop(rng.integers(0, 9, (jobs, 2)) * (jobs > 1) / 4)
    return {
        "count_orders": lambda: widgets.count_orders(orders, epsilon=0),
        "rank_rows": lambda: widgets.rank_rows(pgseda.position_matrix(orders)),
        "reorder_jobs": lambda: widgets.reorder_jobs(shop),
        "sampling_animation": lambda: widgets.sampling_animation(orders, epsilon=0),
        "scrub_generations": lambda: widgets.scrub_generations(shop, evaluations=30 * jobs),
    }[name]()


FIRST = ["count_orders", "rank_rows", "reorder_jobs", "sampling_animation", "scrub_generations"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("jobs", [1, 2, 13, 100])
@pytest.mark.parametrize("name", FIRST)
def test_every_control_works_at_every_size_and_the_picture_keeps_its_size(name, jobs):
    panel = build(name, jobs)
    size = picture(panel).get("viewBox")

    def check():
        assert picture(panel).get("viewBox") == size
        assert " ".join(texts(panel, "caption")) == picture(panel).get("aria-label")

    for slider in find(panel, ui.IntSlider):
        for step in (1, slider.max - 1, slider.max):
            slider.value = step
            check()
    for menu in find(panel, ui.Dropdown | ui.SelectionSlider):
        for index in (len(menu.options) - 1, 0):
            menu.index = index
            check()
    for button in find(panel, ui.Button)[-5:]:
        # Not click(), which would only log an exception.
        button._click_handlers.callbacks[0](button)
        check()


@pytest.mark.parametrize("name", FIRST)
def test_the_text_form_is_fixed_and_whole(name):
    first, second = (build(name, jobs)._repr_mimebundle_()["text/plain"] for jobs in (2, 3))
    assert first == second
    assert first.endswith("Run this cell in JupyterLab to use it.")


@pytest.mark.filterwarnings("error")
def test_the_printed_example_is_counted_without_a_warning_and_its_odd_row_is_named():
    panel = widgets.count_orders(pgseda.worked_example())
    control(panel, "orders counted").value = 2
    assert "repeats job 3" in picture(panel).get("aria-label")


def test_a_long_population_is_counted_as_the_library_counts_it():
    orders = np.random.default_rng(0).permuted(np.tile(np.arange(5), (40, 1)), axis=1)
    panel = widgets.count_orders(orders, epsilon=0.25)
    control(panel, "orders counted").value = 33
    expected = pgseda.position_matrix(orders[:33], 0.25)
    assert [float(text) for text in texts(panel, "weight")] == expected.ravel().tolist()
    assert "".join(map(str, orders[32])) in "".join(texts(panel, "job"))


@pytest.mark.parametrize("seed", [7, None, np.random.default_rng(1)])
def test_the_seed_on_show_repeats_the_offspring(seed):
    orders = pgseda.worked_example(mended=True)
    panel = widgets.sampling_animation(orders, epsilon=0.3, seed=seed)
    control(panel, "Draw again").click()
    assert len(texts(panel, "offspring")) == 1
    control(panel, "jobs placed").value = 6
    shown = int(find(panel, ui.Label)[0].value.removeprefix("seed "))
    M = pgseda.position_matrix(orders, 0.3)
    trace = pgseda.trace_sampling(M, pgseda.sequence_vector(M), seed=shown)
    assert texts(panel, "offspring") == [str(job) for job in trace.offspring]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: widgets.sampling_animation([[0, 1]], epsilon=-1), "epsilon"),
        (lambda: widgets.sampling_animation([[0, 1]], seed=-1), "seed"),
        (lambda: widgets.sampling_animation([range(101)]), "at most 100 jobs"),
        (lambda: widgets.count_orders([[1, 2]]), "counted from 1"),
        (lambda: widgets.rank_rows([[1, 2]]), "square"),
        (lambda: widgets.reorder_jobs(pgseda.taillard("ta001"), [0, 1]), "has 2 jobs"),
        (lambda: widgets.scrub_generations(pgseda.taillard("ta001"), 200), "too few"),
    ],
)
def test_bad_input_is_refused_at_once(make, message):
    with pytest.raises(ValueError, match=message):
        make()
