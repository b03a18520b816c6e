"""Build M and SV step by step, and compare the models of the six algorithms."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pgseda._checks import Array, Seed
from pgseda.algorithms import ALGORITHMS, EDA, PAPER_ALGORITHMS
from pgseda.inputs import ShopLike, as_problem
from pgseda.model import as_matrix, count_matrix, sequence_vector
from pgseda.orders import as_orders
from pgseda.plots import _parts as parts
from pgseda.plots import models as figures
from pgseda.plots._parts import WIDTH, Cells
from pgseda.plots._scene import Box, Scene
from pgseda.plots._text import number, percent
from pgseda.problem import AnyProblem, Problem
from pgseda.widgets import _controls as controls
from pgseda.widgets._controls import ALL, Panel, Picture, Player, check_size, first_seed, menu, row


def count_orders(population: ArrayLike, epsilon: float = 0.4) -> Panel:
    """Count the orders of `population` into M one by one, with a slider for ε."""
    orders = figures.job_table(population)
    check_size(orders.shape[1])
    draw = partial(_counting_scene, orders, count_matrix(orders).max())
    player, slider = Player(len(orders), "orders counted"), controls.epsilon_slider(epsilon)
    picture = Picture().follow(draw, player.slider, slider)
    last = partial(draw, len(orders), slider.value)
    return Panel("count the orders into M", player, row(slider), picture, still=last)


def _counting_scene(orders: Array, most: float, counted: int, epsilon: float) -> Scene:
    count, jobs = orders.shape
    matrix = count_matrix(orders[:counted]) + float(epsilon)
    height = max(216, min(15 * jobs, 300))
    scene = Scene(WIDTH, 76 + height)

    # A long population scrolls, so that the order being counted is always in view.
    shown = min(count, height // 24)
    first = min(max(counted - 1 - shown // 2, 0), count - shown)
    left = Cells(60, 64, min(40, 350 / jobs), min(36, height / shown), shown, jobs)
    scene.add(parts.heading(16, 18, "Selected orders"))
    scene.add(*figures.order_rows(left, orders[first : first + shown], range(counted), first))
    table = Cells(474, 64, min(52, 312 / jobs), min(36, height / jobs), jobs, jobs)
    scene.add(parts.heading(424, 18, f"M = counts + {number(epsilon)}"))
    scene.add(*figures.labelled(table, matrix, most + epsilon))
    if counted:
        scene.add(*parts.ring(left, counted - 1 - first, 0, columns=jobs))
        for position, job in enumerate(orders[counted - 1].tolist()):
            scene.add(*parts.ring(table, job, position, tag="added"))
    return parts.captioned(scene, _counting_sentence(orders, counted, matrix, epsilon))


def _counting_sentence(orders: Array, counted: int, matrix: Array, epsilon: float) -> str:
    if not counted:
        return f"No order is counted yet, so every entry of M is ε = {number(epsilon)}."
    sentence = (
        f"Row {counted - 1} adds 1 to the ringed entries: job {orders[counted - 1, 0]} "
        "in position 0, and so on."
    )
    tally = np.bincount(orders[counted - 1])
    if tally.max() > 1:
        return f"{sentence} This row is not a permutation: it repeats job {tally.argmax()}."
    unseen = np.argwhere(matrix == epsilon)
    if len(unseen) == 0:
        return sentence
    job, position = unseen[0]
    chance = percent(epsilon / matrix[job].sum()) if epsilon else "0%"
    return (
        f"{sentence} No row so far has job {job} in position {position}; "
        f"ε = {number(epsilon)} gives that entry {chance} of the job’s weight."
    )


def rank_rows(M: ArrayLike) -> Panel:
    """Step through the ranking of M's rows by their largest entries, which gives SV."""
    matrix = as_matrix(M)
    check_size(len(matrix))
    sv = sequence_vector(matrix).tolist()
    player = Player(len(sv), "rows ranked", milliseconds=2000)

    def draw(count: int) -> Scene:
        scene = figures.ranking_scene(matrix, sv[:count], sv[count - 1] if count else None)
        return parts.captioned(scene, _ranking_sentence(matrix.max(axis=1), sv, count))

    picture = Picture().follow(draw, player.slider)
    return Panel("rank the rows of M into SV", player, picture, still=partial(draw, 1))


def _ranking_sentence(peaks: Array, sv: list[int], count: int) -> str:
    if not count:
        return "Each row’s peak, its largest entry, is ringed: which job will come first in SV?"
    job, waiting = sv[count - 1], sv[count:]
    if not waiting:
        return f"Only job {job} is left, so it comes last and SV is complete."
    comes, peak = "it comes first" if count == 1 else "it comes next", number(peaks[job])
    tied = [other for other in waiting if peaks[other] == peaks[job]]
    if not tied:
        return f"Among the unranked rows, job {job} has the highest peak, {peak}, so {comes}."
    rivals = f"job {tied[0]}" if len(tied) == 1 else f"{len(tied)} other jobs"
    return f"Job {job} ties with {rivals} at {peak}; lower job numbers win ties, so {comes}."


_SAMPLED, _SHOWN = 1000, 12
_METHODS = {
    "pgs-eda": "Each job, in SV order, draws a free position.",
    "umda": "Each position, from left to right, draws an unused job.",
    "rk-eda": "The jobs are sorted by their mean keys plus noise.",
    "gm-eda": "Each job of the consensus draws how many later ones overtake it.",
    "nhbsa": "Each position, in a random order, draws an unused job.",
    "ehbsa": "Each job draws the next one from its unused neighbours.",
}


def pick_model(problem: ShopLike | Problem, selected: ArrayLike, seed: Seed = 0) -> Panel:
    """Show the model that each of the paper's algorithms learns from `selected`, and offspring."""
    problem = as_problem(problem)
    check_size(problem.size)
    orders, seed = as_orders(selected, problem.size), first_seed(seed)
    name = menu("model", PAPER_ALGORITHMS, 160)
    job = menu("follow job", [ALL, *range(problem.size)], 150)

    def draw_again() -> None:
        nonlocal seed
        seed += 1
        picture.redraw()

    picture = Picture()
    picture.follow(lambda *menus: _model_scene(problem, orders, seed, *menus), name, job)
    again = controls.button("New draw", draw_again, "refresh", 128)
    return Panel("pick a model", row(name, job, again), picture)


def _model_scene(problem: AnyProblem, selected: Array, seed: int, name: str, follow: Any) -> Scene:
    algorithm = ALGORITHMS[name]
    assert isinstance(algorithm, EDA)
    learnt = algorithm.fitted(problem).learn(selected)
    offspring = algorithm.sample(learnt, _SAMPLED, np.random.default_rng(seed))
    costs, selected_mean = problem._costs(offspring), problem._costs(selected).mean()

    scene = Scene(WIDTH, 400)
    scene.add(parts.heading(16, 18, f"What {name} learns"))
    scene.add(*figures.model_shapes(algorithm, learnt, Box(58, 66, 260, 300)))
    grid = Cells(392, 66, min(38, 348 / problem.size), 25, _SHOWN, problem.size)
    scene.add(parts.heading(346, 18, f"Some of its offspring (seed {seed})"))
    shown = offspring[:_SHOWN].astype(np.int64)
    lit = None if follow == ALL else shown == follow
    scene.add(*figures.order_rows(grid, shown, range(_SHOWN), lit=lit))
    scene.add(*figures.cost_column(grid, WIDTH - 12, costs, 6))
    return parts.captioned(
        scene,
        f"{_METHODS[name]} The mean cost of {_SAMPLED:,} offspring is {number(costs.mean(), 5)}; "
        f"that of the selected orders is {number(selected_mean, 5)}.",
    )
