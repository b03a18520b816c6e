"""Replay a run of PGS-EDA, and run it again with other settings."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from pgseda._checks import Array, Seed, whole_number
from pgseda.algorithms import PGSEDA
from pgseda.flowshop import FlowShop
from pgseda.inputs import ShopLike, as_shop
from pgseda.plots import _parts as parts
from pgseda.plots._parts import NARROW, WIDTH, Cells
from pgseda.plots._scene import Box, Frame, Polyline, Scene, Shape, Sprite, Text
from pgseda.plots._style import ACCENT, INK, MUTED, PAPER, RULE, WASH
from pgseda.plots._text import number, percent
from pgseda.plots.schedule import MovingGantt
from pgseda.search import generations
from pgseda.widgets._controls import Panel, check_size, choices, first_seed
from pgseda.widgets._live import Control, Live, pack

_GROWTH = 1.04  # M changes fastest early on, so fewer of the later generations are kept
_POPULATIONS = (1, 2, 5, 10, 20)  # orders per job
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
    usual, first = PGSEDA().settings(shop), first_seed(seed)
    if whole_number(evaluations, "evaluations", least=1) <= usual["population"]:
        raise ValueError(
            f"The first {usual['population']} evaluations go to the random start, before there "
            f"is an M to show, so {evaluations} are too few."
        )
    sizes = [size for each in _POPULATIONS if 2 <= (size := each * shop.jobs) < evaluations]

    @lru_cache(maxsize=8)
    def run_with(number: int, population: int, share: float, epsilon: float) -> list[_Moment]:
        selection = max(1, round(share * population))
        algorithm = PGSEDA(population=population, selection=selection, epsilon=epsilon)
        return _record(shop, algorithm, evaluations, first + number)

    def frames(narrow: bool, number: int, *settings: float) -> Iterator[Frame]:
        run, baseline = run_with(number, *settings), run_with(*start)
        return _frames(shop, run, [] if run is baseline else baseline, first + number, narrow)

    def film(*settings: Any) -> dict[str, Any]:
        return pack(frames(*settings)) | {"speed": 1, "progress": "progress"}

    start = (0, usual["population"], 0.5, usual["epsilon"])
    live = Live(
        "player",
        film,
        Control("button", "New run"),
        Control("menu", "population", choices(sizes, usual["population"]), usual["population"]),
        Control("menu", "selected", [(f"best {share:.0%}", share) for share in _SHARES], 0.5),
        Control("menu", "ε", choices(_EPSILONS, usual["epsilon"]), usual["epsilon"], _EPSILONS),
    )

    def still() -> Scene:
        *_, last = frames(False, *live.settings[1:])
        return parts.captioned(last.scene)

    return Panel("scrub through the generations", live, still=still)


def _record(shop: FlowShop, algorithm: PGSEDA, evaluations: int, seed: int) -> list[_Moment]:
    """The first and the last generation that have an M, and about a hundred between them."""
    kept: list[_Moment] = []
    for now in generations(shop, algorithm, seed=seed, evaluations=evaluations):
        due = not kept or now.evaluations >= _GROWTH * kept[-1].evaluations
        if now.model is not None and (due or now.evaluations == evaluations):
            matrix, order = np.array(now.model.matrix), now.best_order.tolist()
            kept.append(_Moment(now.number, now.evaluations, matrix, order, now.best_cost))
    return kept


def _frames(
    shop: FlowShop, run: list[_Moment], earlier: list[_Moment], seed: int, narrow: bool
) -> Iterator[Frame]:
    """One frame per moment: M, and beside or below it the best schedule and the best cost."""
    jobs, objective = shop.jobs, shop.objective.replace("-", " ")
    table = Cells(60, 58, min(52, 280 / jobs), min(36, (220 if narrow else 290) / jobs), jobs, jobs)
    width, x, y = (NARROW, 8, table.bottom + 34) if narrow else (WIDTH, 360, 0)
    horizon = 1.03 * float(shop.makespan([moment.order for moment in run]).max()) or 1
    chart = MovingGantt(Box(x, y + 46, width - x - 24, 170), shop, horizon)
    top = max(moment.matrix.max() for moment in run)
    axes, points = _progress(Box(x + 50, y + 248, width - x - 74, 96), run, earlier)
    background = [
        *parts.column_numbers(table),
        *parts.row_jobs(table, range(jobs)),
        *parts.shade_key(150, table.bottom + 18, top),
        parts.heading(x, y + 16, "Best schedule so far"),
        parts.heading(x, y + 230, f"Best {objective} so far"),
        *chart.axes(),
        *axes,
    ]
    dot = [Box(-5, -5, 10, 10, INK, PAPER, 1.5, radius=5)]
    order = None
    for index, now in enumerate(run):
        if improved := now.order != order:
            order, schedule = now.order, chart.schedule(now.order)
        peak = (now.matrix.max(axis=1) / now.matrix.sum(axis=1)).mean()
        words = (
            f"Generation {now.number} (seed {seed}): after {now.evaluations:,} evaluations the "
            f"best {objective} is {number(now.cost)}, and a job’s likeliest position has on "
            f"average {percent(peak)} of its row’s weight."
        )
        title = parts.heading(16, 16, f"M in generation {now.number}")
        scene = Scene(width, y + 384, words, [*background, *schedule])
        scene.add(
            Sprite("title", [title], during=(0, 0.01)),  # at once, as fading digits cannot be read
            Sprite("matrix", parts.weights(table, now.matrix, parts.shades(now.matrix, top))),
            Sprite("curve", [Polyline(points[: index + 1], ACCENT, 2.2)]),
            Sprite("now", dot, *points[index], layer=2, tag="now"),
        )
        # A better schedule gets the time for its bars to slide to their new places.
        yield Frame(scene, "generation", *((0.3, 0.1) if improved else (0.1, 0)))


def _progress(
    area: Box, run: list[_Moment], earlier: list[_Moment]
) -> tuple[list[Shape], list[tuple[float, float]]]:
    """A chart of the run's best cost, over that of the first run, and the curve's points."""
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

    digits = (1, 3) if end < 300 * start else (1,)
    rounds = [digit * 10**power for power in range(12) for digit in digits]
    marks = {float(value): across(value) for value in rounds if start <= value <= end}
    name = "evaluations (logarithmic scale)"
    shapes = parts.x_axis(area.x, right, area.y + area.height, marks, name)
    for cost in parts.ticks(low, high, 4):
        shapes.append(Polyline([(area.x, height(cost)), (right, height(cost))], WASH))
        shapes.append(Text(area.x - 6, height(cost), number(cost, 7), 10, MUTED, "right"))
    if earlier:
        shapes.append(Polyline(curve(earlier), MUTED, 1.2, dashed=True, tag="earlier"))
        shapes.append(Text(right, area.y + 4, "dashed: the first run", 11, MUTED, "right"))
    return [*shapes, Polyline(curve(run), RULE, 2)], curve(run)
