"""The animation's frames, its filmstrip and its GIF."""

import numpy as np
import pytest
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from PIL import Image, ImageSequence

import pgseda
from pgseda import plots
from pgseda.plots._storyboard import Storyboard
from pgseda.plots._style import channels, job_colour
from tests.plots.looking import numbers, shapes, texts


def record(matrix, seed=0):
    return pgseda.trace_sampling(matrix, pgseda.sequence_vector(matrix), seed=seed)


EXAMPLE = record(pgseda.position_matrix(pgseda.worked_example(corrected=True), 0.4))
TWENTY = record(np.random.default_rng(1).poisson(1.5, (20, 20)) + 0.4)


def area(points):
    x, y = np.transpose(points)
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


def shares(picture):
    areas = np.array([area(band.parts()[0].points) for band in shapes(picture, "slice")])
    return areas / areas.sum()


def test_the_first_wheel_is_the_papers():
    ax = plots.sampling_step(EXAMPLE, 0)
    assert numbers(ax, "current") == [2]
    assert numbers(ax, "lit") == [1.4, 3.4, 0.4, 1.4, 0.4, 1.4]
    assert shares(ax) == pytest.approx(np.array([7, 17, 2, 7, 2, 7]) / 42, abs=0.001)
    assert texts(ax, "draw") == []
    assert numbers(ax, "offspring") == []


@pytest.mark.parametrize("narrow", [False, True])
@pytest.mark.parametrize("trace", [EXAMPLE, TWENTY], ids=["6 jobs", "20 jobs"])
def test_every_turn_agrees_with_its_step(trace, narrow):
    board = Storyboard(trace, narrow)
    for turn, step in enumerate(trace.steps):
        scene = board.scene(turn, "move")
        assert numbers(board.scene(turn, "job"), "current") == [step.job]
        weights = trace.matrix[step.job, step.free]
        if not narrow:
            assert numbers(scene, "lit") == weights.tolist()
        assert shares(board.scene(turn, "wheel")) == pytest.approx(
            weights / weights.sum(), abs=1e-3
        )
        assert len(shapes(scene, "taken")) == turn
        chances = [float(text.rstrip("%")) for text in texts(scene, "chance")]
        assert chances == pytest.approx(100 * step.probabilities[step.free], abs=0.5)
        for position, job in enumerate(step.offspring):
            assert numbers(scene, f"offspring at-{position}") == ([job] if job >= 0 else [])

        (won,), (needle,) = shapes(scene, "won"), shapes(scene, "needle")
        pose = Affine2D().rotate_deg(needle.angle).translate(needle.x, needle.y)
        assert needle.angle / 360 % 1 == pytest.approx(step.draw)
        assert Path(won.parts()[0].points).contains_point(
            pose.transform(needle.shapes[0].points[1])
        )
        assert won.fill == job_colour(step.job)
        assert f"position {step.position}" in scene.summary


def test_when_a_column_closes_the_other_slices_grow():
    first = EXAMPLE.steps[0]
    rest = np.array([1.4, 3.4, 0.4, 1.4, 0.4, 1.4]) * (np.arange(6) != first.position)
    closed = Storyboard(EXAMPLE).scene(0, "close")
    assert shares(closed) == pytest.approx(rest / rest.sum(), abs=0.001)
    assert texts(closed, "taken") == ["taken"]


def test_the_sentence_gives_the_working():
    caption = " ".join(texts(plots.sampling_step(EXAMPLE, 1), "caption"))
    assert f"{EXAMPLE.matrix[2, EXAMPLE.steps[0].position]} / 8.4" in caption


def test_a_row_without_weight_is_explained():
    ax = plots.sampling_step(record([[1, 0, 0], [1, 0, 0], [1, 0, 0]]), 2)
    assert "The 2 free positions have weight 0" in texts(ax, "caption")[0]
    assert texts(ax, "caption")[-1].endswith("goes there.")
    assert texts(ax, "chance") == ["50%", "50%"]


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
    assert len(frames) > 30  # things move
    for position, job in enumerate(trace.offspring):
        chip = shapes(plots.sampling_step(trace, 2), f"offspring at-{position}")[0]
        beside = (int(chip.x) + 12, int(chip.y))
        assert frames[0][0].getpixel(beside) == (255, 255, 255)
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
