"""Replay a run of PGS-EDA, and run it again with other settings."""

import math
from dataclasses import dataclass

import ipywidgets as ui
import numpy as np

from pgseda._checks import Array, Seed, whole_number
from pgseda.algorithms import PGSEDA
from pgseda.flowshop import FlowShop
from pgseda.inputs import ShopLike, as_shop
from pgseda.plots import _parts as parts
from pgseda.plots._parts import Cells, ticks, x_axis
from pgseda.plots._scene import WIDTH, Box, Polyline, Scene, Shape, Text
from pgseda.plots._style import ACCENT, INK, MUTED, PAPER, RULE, WASH, number, percent
from pgseda.plots.models import labelled
from pgseda.plots.schedule import gantt_shapes
from pgseda.search import generations
from pgseda.widgets._controls import (
    Panel,
    Picture,
    Player,
    button,
    check_size,
    choices,
    first_seed,
    menu,
    on_change,
    row,
)

_GROWTH = 1.04  # M changes fastest early on, so the generations that are kept thin out
_POPULATIONS = (1, 2, 5, 10, 20)  # orders for each job
_SHARES = (0.1, 0.25, 0.5, 0.75)
_EPSILONS = (0, 0.005, 0.05, 0.5, 5)


@dataclass(frozen=True)
class _Moment:
    number: int
    evaluations: int
    matrix: Array
    order: list[int]
    cost: float


def scrub_generations(shop: ShopLike, evaluations: int = 40_000, seed: Seed = 0) -> Panel:
    """Watch M sharpen beside the best schedule; changing a setting runs PGS-EDA again.

    Parameters
    ----------
    evaluations
        The budget of each run. "New run" adds 1 to the seed.
    """
    shop = as_shop(shop)
    check_size(shop.jobs)
    usual, current_seed = PGSEDA().settings(shop), first_seed(seed)
    if whole_number(evaluations, "evaluations", least=1) <= usual["population"]:
        raise ValueError(
            f"The first {usual['population']} evaluations go to the random start, before there "
            f"is an M to show, so {evaluations} are too few."
        )
    sizes = [size for each in _POPULATIONS if 2 <= (size := each * shop.jobs) < evaluations]
    population = _menu("population", choices(sizes, usual["population"]), usual["population"])
    share = _menu("selected", [(f"best {s:.0%}", s) for s in _SHARES], 0.5)
    epsilon = _menu("ε", choices(_EPSILONS, usual["epsilon"]), usual["epsilon"])
    player, picture = Player(0, "progress", milliseconds=150), Picture()
    player.slider.readout = False  # the caption gives the generation
    run: list[_Moment] = []
    earlier: list[_Moment] = []

    def show() -> None:
        picture.show(
            _scene(shop, run, min(player.slider.value, len(run) - 1), earlier, current_seed)
        )

    def record() -> None:
        nonlocal run, earlier
        selection = max(1, round(share.value * population.value))
        algorithm = PGSEDA(population=population.value, selection=selection, epsilon=epsilon.value)
        progress = player.slider.value / max(player.slider.max, 1)
        run, earlier = _record(shop, algorithm, evaluations, current_seed), run
        player.slider.max = len(run) - 1
        player.go_to(round(progress * player.slider.max))
        show()

    def run_again() -> None:
        nonlocal current_seed
        current_seed += 1
        record()

    record()
    on_change(show, player.slider)
    on_change(record, population, share, epsilon)
    settings = row(button("New run", run_again, "refresh", 128), population, share, epsilon)
    return Panel("scrub through the generations", player, settings, picture)


def _menu(name: str, options: list[tuple[str, float]], value: float) -> ui.Dropdown:
    control = menu(name, options, 100 + 8 * len(name))
    control.value = value
    return control


def _record(shop: FlowShop, algorithm: PGSEDA, evaluations: int, seed: int) -> list[_Moment]:
    """The first and the last generation that have an M, and some dozens between them."""
    kept: list[_Moment] = []
    for now in generations(shop, algorithm, seed=seed, evaluations=evaluations):
        due = not kept or now.evaluations >= _GROWTH * kept[-1].evaluations
        if now.model is not None and (due or now.evaluations == evaluations):
            matrix, order = np.array(now.model.matrix), now.best_order.tolist()
            kept.append(_Moment(now.number, now.evaluations, matrix, order, now.best_cost))
    return kept


def _scene(
    shop: FlowShop, run: list[_Moment], index: int, earlier: list[_Moment], seed: int
) -> Scene:
    now, jobs = run[index], shop.jobs
    scene = Scene(WIDTH, 408 + parts.CAPTION_HEIGHT)
    table = Cells(60, 64, min(52, 270 / jobs), min(36, 300 / jobs), jobs, jobs)
    top = max(moment.matrix.max() for moment in run)
    scene.add(
        parts.heading(16, 18, f"M in generation {now.number}"), *labelled(table, now.matrix, top)
    )
    scene.add(*parts.shade_key(150, table.bottom + 20, top))
    scene.add(parts.heading(356, 18, "Best schedule so far"))
    horizon = 1.03 * max(shop.makespan(moment.order) for moment in (run[0], now)) or 1
    scene.add(*gantt_shapes(Box(352, 48, 424, 182), shop, now.order, horizon, critical_path=False))
    objective = shop.objective.replace("-", " ")
    scene.add(parts.heading(356, 244, f"Best {objective} so far"))
    scene.add(*_progress(Box(410, 262, 360, 102), run, index, earlier))
    peak = (now.matrix.max(axis=1) / now.matrix.sum(axis=1)).mean()
    parts.caption(
        scene,
        f"Generation {now.number} (seed {seed}): after {now.evaluations:,} evaluations the best "
        f"{objective} is {number(now.cost)}, and a job’s likeliest position has on average "
        f"{percent(peak)} of its row’s weight.",
    )
    return scene


def _progress(area: Box, run: list[_Moment], index: int, earlier: list[_Moment]) -> list[Shape]:
    """The run's curve up to the moment `index`, over that of the run before it."""
    costs = [moment.cost for moment in run + earlier]
    start, end = min(moment.evaluations for moment in run + earlier) / 1.1, run[-1].evaluations
    margin = 0.08 * (max(costs) - min(costs)) or 1
    low, high, right = min(costs) - margin, max(costs) + margin, area.x + area.width

    def height(cost: float) -> float:
        return area.y + area.height * (high - cost) / (high - low)

    def across(evaluations: float) -> float:
        return area.x + area.width * math.log(evaluations / start, end / start)

    def curve(moments: list[_Moment]) -> list[tuple[float, float]]:
        return [(across(m.evaluations), height(m.cost)) for m in moments]

    rounds = [
        digit * 10**power
        for power in range(12)
        for digit in ((1, 3) if end < 300 * start else (1,))
    ]
    marks = {float(value): across(value) for value in rounds if start <= value <= end}
    shapes = x_axis(area.x, right, area.y + area.height, marks, "evaluations (logarithmic scale)")
    for cost in ticks(low, high, 4):
        shapes.append(Polyline([(area.x, height(cost)), (right, height(cost))], WASH))
        shapes.append(Text(area.x - 6, height(cost), number(cost, 7), 10, MUTED, "right"))
    if earlier:
        shapes.append(Polyline(curve(earlier), MUTED, 1.2, dashed=True, tag="earlier"))
        shapes.append(Text(right + 12, 244, "dashed: the run before", 11, MUTED, "right"))
    x, y = curve(run)[index]
    shapes += [Polyline(curve(run), RULE, 2), Polyline(curve(run[: index + 1]), ACCENT, 2.2)]
    return [*shapes, Box(x - 5, y - 5, 10, 10, INK, PAPER, 1.5, radius=5, tag="now")]
