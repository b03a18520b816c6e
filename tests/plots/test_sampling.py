"""The animation's frames, its filmstrip and its GIF."""

import numpy as np
import pytest
from matplotlib.path import Path
from PIL import Image, ImageSequence

import pgseda
from pgseda import plots
from pgseda.plots._style import channels, job_colour
from pgseda.plots.sampling import frame, wheel_centre
from tests.plots.looking import numbers, shapes, texts


def record(matrix, seed=0):
    return pgseda.trace_sampling(matrix, pgseda.sequence_vector(matrix), seed=seed)


EXAMPLE = record(pgseda.position_matrix(pgseda.worked_example(mended=True), 0.4))
TWENTY = record(np.random.default_rng(1).poisson(1.5, (20, 20)) + 0.4)


def area(points):
    x, y = np.transpose(points)
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


def test_the_first_wheel_is_the_papers():
    ax = plots.sampling_step(EXAMPLE, 0)
    assert numbers(ax, "sv current") == [2]
    assert numbers(ax, "lit") == [1.4, 3.4, 0.4, 1.4, 0.4, 1.4]
    areas = np.array([area(part.points) for part in shapes(ax, "slice")])
    assert areas / areas.sum() == pytest.approx(np.array([7, 17, 2, 7, 2, 7]) / 42, abs=0.001)
    assert texts(ax, "draw") == ["?"]
    assert numbers(ax, "offspring") == []


@pytest.mark.parametrize("trace", [EXAMPLE, TWENTY], ids=["6 jobs", "20 jobs"])
def test_every_frame_agrees_with_its_step(trace):
    centre = np.array(wheel_centre(len(trace.steps)))
    for placed, step in enumerate(trace.steps, start=1):
        scene = frame(trace, placed)
        assert scene.height == frame(trace, 0).height
        assert numbers(scene, "sv current") == [step.job]
        assert numbers(scene, "lit") == trace.matrix[step.job, step.free].tolist()
        assert len(shapes(scene, "taken")) == placed - 1
        chances = [float(text.rstrip("%")) for text in texts(scene, "chance")]
        assert chances == pytest.approx(100 * step.probabilities[step.free], abs=0.5)
        for position, job in enumerate(step.offspring):
            assert numbers(scene, f"offspring at-{position}") == ([job] if job >= 0 else [])

        (won,), tip = shapes(scene, "won"), shapes(scene, "needle")[0].points[1]
        right, down = tip - centre
        assert np.arctan2(right, -down) / (2 * np.pi) % 1 == pytest.approx(step.draw)
        assert Path(won.points).contains_point(tip)
        assert won.fill == job_colour(step.job)
        assert f"position {step.position}" in scene.summary
        assert " ".join(texts(scene, "caption")) == scene.summary


def test_the_sentence_gives_the_working():
    step = EXAMPLE.steps[0]
    assert f"{EXAMPLE.matrix[2, step.position]} / 8.4" in frame(EXAMPLE, 1).summary


def test_a_row_without_weight_is_explained():
    scene = frame(record([[1, 0, 0], [1, 0, 0], [1, 0, 0]]), 2)
    assert "The 2 free positions have weight 0" in scene.summary
    assert " ".join(texts(scene, "caption")) == scene.summary
    assert texts(scene, "chance") == ["50%", "50%"]


def test_the_filmstrip_fills_the_offspring():
    ax = plots.sampling_filmstrip(EXAMPLE)
    for placed, step in enumerate(EXAMPLE.steps, start=1):
        assert numbers(ax, f"offspring-{placed}") == step.offspring[step.offspring >= 0].tolist()
    assert numbers(plots.sampling_filmstrip(TWENTY), "offspring-20") == TWENTY.offspring.tolist()
    assert len(texts(plots.sampling_filmstrip(TWENTY, steps=np.array([2, 3])), "step")) == 2


def test_the_gif_loops_and_ends_on_the_offspring(tmp_path):
    trace = record([[1, 3], [2, 1]])
    with Image.open(plots.save_sampling_gif(trace, tmp_path / "ε.gif", seconds=2)) as gif:
        assert (gif.format, gif.width, gif.info["loop"]) == ("GIF", 800, 0)
        frames = [(f.convert("RGB"), f.info["duration"]) for f in ImageSequence.Iterator(gif)]
    assert sum(duration for _, duration in frames) == pytest.approx(4000, rel=0.1)
    for label, job in zip(shapes(frame(trace, 2), "offspring"), trace.offspring, strict=True):
        beside = (int(label.x) + 18, int(label.y))
        assert frames[0][0].getpixel(beside) == pytest.approx((255, 255, 255), abs=3)
        assert frames[-1][0].getpixel(beside) == pytest.approx(channels(job_colour(job)), abs=3)


@pytest.mark.parametrize(
    ("plot", "message"),
    [
        (lambda: plots.sampling_step(EXAMPLE, 7), "no step 7"),
        (lambda: plots.sampling_filmstrip(EXAMPLE, steps=[0]), "at least 1"),
        (lambda: plots.sampling_filmstrip(EXAMPLE, steps=[]), "no step to draw"),
        (lambda: plots.save_sampling_gif(EXAMPLE, "never.gif", seconds=0), "seconds"),
        (lambda: plots.save_sampling_gif(EXAMPLE, "never.gif", scale=100), "scale"),
    ],
)
def test_bad_input_is_explained(plot, message):
    with pytest.raises(ValueError, match=message):
        plot()
