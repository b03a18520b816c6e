"""The animation of position-guided sampling."""

import ipywidgets as ui
from numpy.typing import ArrayLike

from pgseda._checks import Seed
from pgseda.model import sequence_vector
from pgseda.plots.sampling import frame, wheel_centre
from pgseda.trace import Trace, trace_sampling
from pgseda.widgets._controls import (
    Panel,
    Picture,
    Player,
    button,
    check_size,
    counts,
    epsilon_slider,
    first_seed,
    on_change,
    row,
)

_SPIN_RULE = (
    "@keyframes pgseda-spin{from{transform:rotate(var(--start,0))}}"
    "@media (prefers-reduced-motion:no-preference){"
    ".pgseda-panel .needle{transform-origin:var(--hub);animation:pgseda-spin .5s ease-out}}"
)


def sampling_animation(population: ArrayLike, epsilon: float = 0.4, seed: Seed = 0) -> Panel:
    """Watch the sampler build one offspring, a job at a time.

    It replays ``trace_sampling(M, sequence_vector(M), seed=seed)``. "Draw again" adds 1 to the
    seed. Moving ε keeps the seed, so that the same draws fall on a different wheel.

    Parameters
    ----------
    population
        The selected orders, from which M is counted.
    """
    tally, current_seed = counts(population), first_seed(seed)
    jobs = len(tally)
    check_size(jobs)
    player = Player(jobs, "jobs placed", milliseconds=2200 if jobs <= 8 else 1300)
    slider = epsilon_slider(epsilon)
    seed_label, picture = (
        ui.Label(layout={"margin": "2px 24px 2px 8px", "min_width": "84px"}),
        Picture(),
    )
    trace: Trace

    def record() -> None:
        nonlocal trace
        matrix = tally + slider.value
        trace = trace_sampling(matrix, sequence_vector(matrix), seed=current_seed)
        seed_label.value = f"seed {current_seed}"

    def show(spin: bool) -> None:
        placed = player.slider.value
        picture.show(frame(trace, placed), _spin(trace, placed) if spin and placed else "")

    def change_epsilon() -> None:
        record()
        show(spin=False)

    def draw_again() -> None:
        nonlocal current_seed
        current_seed += 1
        record()
        if player.slider.value == 0:  # before the first draw, all traces look alike
            player.go_to(1)
        else:
            show(spin=True)

    player.slider.observe(lambda change: show(spin=change.new == change.old + 1), "value")
    on_change(change_epsilon, slider)
    change_epsilon()
    again = button("Draw again", draw_again, "refresh", width=128)
    rule = ui.HTML(f"<style>{_SPIN_RULE}</style>", layout={"display": "none"})
    return Panel("the sampling animation", player, row(again, seed_label, slider), picture, rule)


def _spin(trace: Trace, placed: int) -> str:
    """CSS with which the browser swings the needle from the top of the wheel to the draw."""
    (x, y), draw = wheel_centre(len(trace.steps)), trace.steps[placed - 1].draw
    return f"--hub:{x:g}px {y:g}px;--start:{-draw:.4f}turn"
