"""Build M one order at a time, and add ε."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pgseda.plots import _parts as parts
from pgseda.plots._parts import Grid
from pgseda.plots._scene import WIDTH, Scene
from pgseda.plots._style import number, percent
from pgseda.plots.matrix import labelled
from pgseda.plots.population import job_table, order_rows
from pgseda.widgets._inputs import counts
from pgseda.widgets._panel import Panel, Picture, check_size, epsilon_slider, on_change, row
from pgseda.widgets._player import Player


def count_orders(population: ArrayLike, epsilon: float = 0.4) -> Panel:
    """Count the orders of `population` into M one by one, with a slider for ε."""
    orders = job_table(population)
    check_size(orders.shape[1])
    total = counts(orders)
    player, slider = Player(len(orders), "orders counted"), epsilon_slider(epsilon)
    picture = Picture()

    def show() -> None:
        picture.show(_scene(orders, player.slider.value, slider.value, total.max()))

    on_change(show, player.slider, slider)
    show()
    return Panel("count the orders into M", player, row(slider), picture)


def _scene(orders: NDArray[np.int64], counted: int, epsilon: float, most: float) -> Scene:
    count, jobs = orders.shape
    matrix = np.full((jobs, jobs), float(epsilon))
    np.add.at(matrix, (orders[:counted], np.arange(jobs)), 1)
    height = max(216, min(15 * jobs, 300))
    scene = Scene(WIDTH, 76 + height + parts.CAPTION_HEIGHT)

    # A long population scrolls, so that the order being counted is always in view.
    shown = min(count, height // 24)
    first = min(max(counted - 1 - shown // 2, 0), count - shown)
    left = Grid(60, 64, min(40, 350 / jobs), min(36, height / shown), shown, jobs)
    scene.add(parts.heading(16, 18, "Selected orders"))
    scene.add(*order_rows(left, orders[first : first + shown], range(counted), first))
    table = Grid(474, 64, min(52, 312 / jobs), min(36, height / jobs), jobs, jobs)
    scene.add(parts.heading(424, 18, f"M = counts + {number(epsilon)}"))
    scene.add(*labelled(table, matrix, most + epsilon))
    if counted:
        scene.add(*parts.ring(left, counted - 1 - first, 0, columns=jobs))
        latest = enumerate(orders[counted - 1].tolist())
        scene.add(
            *(
                part
                for position, job in latest
                for part in parts.ring(table, job, position, tag="added")
            )
        )
    parts.caption(scene, _sentence(orders, counted, matrix, epsilon))
    return scene


def _sentence(
    orders: NDArray[np.int64], counted: int, matrix: NDArray[np.float64], epsilon: float
) -> str:
    if not counted:
        return f"No order is counted yet, so every entry of M is ε = {number(epsilon)}."
    sentence = (
        f"Row {counted - 1} adds 1 to the ringed entries: job {orders[counted - 1, 0]} "
        "in position 0, and so on."
    )
    tally = np.bincount(orders[counted - 1])
    if tally.max() > 1:
        return f"{sentence} This row is no permutation: it repeats job {tally.argmax()}."
    unseen = np.argwhere(matrix == epsilon)
    if len(unseen) == 0:
        return sentence
    job, position = unseen[0]
    chance = percent(epsilon / matrix[job].sum()) if epsilon else "0%"
    return (
        f"{sentence} No row so far has job {job} in position {position}; "
        f"ε = {number(epsilon)} gives that entry {chance} of the job’s weight."
    )
