"""Pick one of the six algorithms, and see what it learns and samples from one selected set."""

import numpy as np
from numpy.typing import ArrayLike

from pgseda._checks import Array, Seed, as_orders
from pgseda.algorithms import ALGORITHMS, EDA, PAPER_ALGORITHMS
from pgseda.flowshop import FlowShop
from pgseda.plots import _parts as parts
from pgseda.plots._scene import WIDTH, Box, Scene, Text
from pgseda.plots._style import INK, MUTED, number
from pgseda.plots.model import model_shapes
from pgseda.plots.population import order_rows
from pgseda.problem import Problem
from pgseda.widgets._inputs import first_seed
from pgseda.widgets._menus import ALL, menu
from pgseda.widgets._panel import Panel, Picture, button, check_size, on_change, row

_SAMPLED, _SHOWN = 1000, 12
_METHODS = {
    "pgs-eda": "Each job, in SV order, draws a free position.",
    "umda": "Each position, from left to right, draws an unused job.",
    "rk-eda": "The jobs are sorted by their mean keys plus noise.",
    "gm-eda": "Each job of the consensus draws how many later ones overtake it.",
    "nhbsa": "Each position, in a random order, draws an unused job.",
    "ehbsa": "Each job draws the next one from its unused neighbours.",
}


def pick_model(problem: FlowShop | Problem, selected: ArrayLike, seed: Seed = 0) -> Panel:
    """Show the model that each of the paper's algorithms learns from `selected`, and offspring."""
    if not isinstance(problem, FlowShop | Problem):
        raise ValueError("Give a FlowShop or a Problem first, and then the selected orders.")
    check_size(problem.size)
    orders, seed = as_orders(selected, problem.size), first_seed(seed)
    to_match = float(problem._costs(orders).mean())
    name, picture = menu("model", PAPER_ALGORITHMS, 160), Picture()
    follow = menu("follow job", [ALL, *range(problem.size)], 150)

    def show() -> None:
        picture.show(_scene(problem, orders, to_match, name.value, seed, follow.value))

    def draw_again() -> None:
        nonlocal seed
        seed += 1
        show()

    on_change(show, name, follow)
    show()
    controls = row(name, follow, button("New draw", draw_again, "refresh", 128))
    return Panel("pick a model", controls, picture)


def _scene(
    problem: FlowShop | Problem,
    selected: Array,
    to_match: float,
    name: str,
    seed: int,
    follow: int | str,
) -> Scene:
    algorithm = ALGORITHMS[name]
    assert isinstance(algorithm, EDA)
    learnt = algorithm.fitted(problem).learn(selected)
    offspring = algorithm.sample(learnt, _SAMPLED, np.random.default_rng(seed))
    costs = problem._costs(offspring)

    scene = Scene(WIDTH, 400 + parts.CAPTION_HEIGHT)
    scene.add(parts.heading(16, 18, f"What {name} learns"))
    scene.add(*model_shapes(algorithm, learnt, Box(58, 66, 260, 300)))
    grid = parts.Grid(392, 66, min(38, 348 / problem.size), 25, _SHOWN, problem.size)
    scene.add(parts.heading(346, 18, f"Some of its offspring (seed {seed})"))
    shown = offspring[:_SHOWN].astype(np.int64)
    lit = None if follow == ALL else shown == follow
    scene.add(*order_rows(grid, shown, range(_SHOWN), lit=lit))
    scene.add(Text(WIDTH - 12, grid.y - 9, "cost", 12, MUTED, "right"))
    for index, cost in enumerate(costs[:_SHOWN].tolist()):
        y = grid.centre(index, 0)[1]
        scene.add(Text(WIDTH - 12, y, number(cost, 6), 11, INK, "right", tag="cost"))
    parts.caption(
        scene,
        f"{_METHODS[name]} The mean cost of {_SAMPLED:,} offspring is {number(costs.mean(), 5)}; "
        f"that of the selected orders is {number(to_match, 5)}.",
    )
    return scene
