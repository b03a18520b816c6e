"""The animation in JupyterLab, against traces recorded here."""

import numpy as np
import pytest
from playwright.sync_api import expect

import pgseda

pytestmark = pytest.mark.browser

EXAMPLE = pgseda.worked_example(mended=True)
SHOW_EXAMPLE = "widgets.sampling_animation(pgseda.worked_example(), epsilon=0.4, seed=0)"


def record(population=EXAMPLE, epsilon=0.4, seed=0):
    M = pgseda.position_matrix(population, epsilon)
    return pgseda.trace_sampling(M, pgseda.sequence_vector(M), seed=seed)


def expect_step(lab, trace, placed):
    step = trace.steps[placed - 1]
    lab.expect_texts("offspring", step.offspring[step.offspring >= 0])
    lab.expect_texts(f"offspring at-{step.position}", [step.job])
    lab.expect_texts("sv current", [step.job])
    lab.expect_texts("draw", [f"{step.draw:.10f}"[:4]])
    expect(lab.tagged("taken")).to_have_count(placed - 1)


def test_plays_to_the_end_then_steps_back_and_forth(lab):
    trace = record()
    lab.show(SHOW_EXAMPLE)
    lab.expect_texts("sv", [2, 3, 1, 4, 5, 0])
    lab.expect_texts("chance", ["17%", "40%", "5%", "17%", "5%", "17%"])
    lab.expect_texts("offspring", [])
    lab.click("Play")
    lab.expect_texts("offspring", trace.offspring)
    lab.expect_caption("the offspring is complete")
    expect(lab.button("Play")).to_be_visible()  # it has stopped by itself
    for label, placed in [("Back", 5), ("Back", 4), ("Next", 5)]:
        lab.click(label)
        expect_step(lab, trace, placed)


def test_pause_holds_the_frame_and_play_goes_on(lab):
    # Forty jobs play for nearly a minute, so that even a very slow test can pause in time.
    lab.show("widgets.sampling_animation([range(40)])")
    lab.click("Play")
    expect(lab.tagged("won")).to_have_count(1)
    lab.click("Pause")
    expect(lab.button("Play")).to_be_visible()  # so the kernel has dealt with every tick
    held = lab.picture.get_attribute("aria-label")
    lab.page.wait_for_timeout(3000)  # two ticks, had the clock run on
    assert lab.picture.get_attribute("aria-label") == held
    assert "complete" not in held
    lab.click("Play")
    expect(lab.picture).not_to_have_attribute("aria-label", held)
    lab.click("Back")  # which pauses too
    expect(lab.button("Play")).to_be_visible()


def test_play_at_the_end_starts_again(lab):
    lab.show("widgets.sampling_animation([range(20)])")
    lab.slide("jobs placed", "End")
    lab.expect_caption("complete")
    lab.click("Play")
    expect(lab.tagged("offspring")).not_to_have_count(20)
    lab.click("Pause")


def test_epsilon_and_a_new_draw_give_the_samplers_offspring(lab):
    traces = [record(), record(epsilon=10), record(epsilon=10, seed=1), record(epsilon=0, seed=1)]
    assert len({tuple(trace.offspring) for trace in traces}) == 4  # or a dead control could pass
    lab.show(SHOW_EXAMPLE)
    lab.slide("jobs placed", "End")
    expect_step(lab, traces[0], 6)
    lab.slide("ε", "End")
    expect_step(lab, traces[1], 6)
    lab.expect_texts("weight", [f"{weight:g}" for weight in traces[1].matrix.ravel()])
    lab.click("Draw again")
    expect_step(lab, traces[2], 6)
    lab.slide("ε", "Home")
    expect_step(lab, traces[3], 6)


def test_twenty_jobs_keep_every_number_that_matters(lab):
    population = np.random.default_rng(3).permuted(np.tile(np.arange(20), (30, 1)), axis=1)
    trace = record(population)
    lab.show(f"widgets.sampling_animation({population.tolist()})")
    lab.expect_texts("sv", trace.sv)
    expect(lab.tagged("chance")).to_have_count(20)
    expect(lab.tagged("lit")).to_have_count(20)
    lab.slide("jobs placed", "ArrowRight", times=7)
    expect_step(lab, trace, 7)
    lab.slide("jobs placed", "End")
    expect_step(lab, trace, 20)


def test_the_needle_swings_from_the_top_to_the_draw(lab):
    lab.show(SHOW_EXAMPLE)
    lab.click("Next")
    expect_step(lab, record(), 1)
    start, end = lab.tagged("needle").evaluate("""needle => {
        const tip = needle.points[1], hub = needle.nextSibling.getBBox();
        const turn = () => {
            const {x, y} = tip.matrixTransform(needle.getCTM());
            const angle = Math.atan2(x - hub.x - hub.width / 2, hub.y + hub.height / 2 - y);
            return angle / (2 * Math.PI);
        };
        needle.style.animationName = 'none';  // rewind, however late this runs
        const end = turn();
        needle.getAnimations();
        needle.style.animationName = '';
        needle.getAnimations()[0].pause();
        return [turn(), end];
    }""")
    assert start == pytest.approx(0, abs=0.005)
    assert end % 1 == pytest.approx(record().steps[0].draw, abs=0.005)
