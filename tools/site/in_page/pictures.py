"""Draw what a student's function makes of the lessons' own examples, right or wrong."""

from collections.abc import Callable

import numpy as np

import pgseda
from pgseda._checks import Array, as_job_table, as_order
from pgseda.exercises.checking.grading import NOT_STARTED
from pgseda.exercises.checking.in_use import InUse, own_function
from pgseda.exercises.checking.time_limit import TimeUp, run_limited
from pgseda.exercises.lessons.catalog import find
from pgseda.model import as_matrix
from pgseda.scenes.matrices import matrices_scene
from pgseda.scenes.orders import population_scene
from pgseda.scenes.ranking import ranking_scene
from pgseda.scenes.shapes import Scene
from tools.site.in_page.cell import Checked

_SECONDS = 2.0
_EPSILON = 0.4  # of the paper's example


def draw(checked: Checked) -> Scene | None:
    """Return the picture of an answer, if its exercise has one and its result can be drawn."""
    outcome = checked.outcome
    function = own_function(checked.answer)
    if outcome.number not in PICTURES or outcome.status == NOT_STARTED or not callable(function):
        return None
    forms = outcome.forms or find(outcome.number).given_forms()
    in_use = InUse(outcome.number, function, forms, stands_in=False)
    try:
        return run_limited(lambda: PICTURES[outcome.number](in_use), _SECONDS, _SECONDS)
    except (Exception, SystemExit, TimeUp):
        return None  # The verdict has said what is wrong.


def _paper_matrix() -> Array:
    return pgseda.position_matrix(pgseda.worked_example(corrected=True), _EPSILON)


def _orders(table: object) -> Array:
    """A row may repeat a job: the picture rings such a mistake."""
    orders = as_job_table(np.array(table), "The result")
    if orders.size > 1000:
        raise ValueError("The result is too large to draw.")
    return orders


def _selection(select: InUse) -> Scene:
    shop = pgseda.FlowShop(pgseda.taillard("ta001").times[:6])
    rng = np.random.default_rng(2)  # as in lesson 02
    population = np.array([rng.permutation(6) for _ in range(10)])
    selected = _orders(select(population, shop.makespan(population), 5))
    scene = population_scene(selected, np.atleast_1d(shop.makespan(selected)))
    scene.summary = "What your function returns when it selects 5 of the ten orders above."
    return scene


def _matrix(matrix: InUse) -> Scene:
    population = pgseda.worked_example(corrected=True)
    with_epsilon = matrix(population, _EPSILON)
    stages = {
        "the first order": matrix(population[:1], 0),
        "all six": matrix(population, 0),
        f"plus ε = {_EPSILON}": with_epsilon,
    }
    scene = matrices_scene(list(stages), [as_matrix(np.array(each)) for each in stages.values()])
    is_the_papers = np.allclose(np.array(with_epsilon), _paper_matrix())
    verdict = "is" if is_the_papers else "should be, but is not,"
    scene.summary = f"Your function counts the paper's P. The last table {verdict} the paper's M."
    return scene


def _sequence_vector(rank: InUse) -> Scene:
    matrix = _paper_matrix()
    sv = as_order(np.array(rank(matrix)), len(matrix)).tolist()
    scene = ranking_scene(matrix, sv)
    scene.summary = f"Your function ranks the rows of the paper's M, and gets the SV {sv}."
    return scene


def _interchanges(interchange: InUse) -> Scene:
    rng = np.random.default_rng()
    rows: list[object] = [pgseda.sequence_vector(_paper_matrix()).tolist()]
    for _ in range(5):
        rows.append(interchange(rows[-1], 1, rng))
    queues = _orders(rows)
    moved = np.vstack([np.ones_like(queues[0], dtype=bool), queues[1:] != queues[:-1]])
    scene = population_scene(queues, highlight=moved, column_name="place in the queue")
    scene.summary = (
        "Row 0 is the paper's SV. For each later row, your function makes one more interchange. "
        "The jobs that it moved are bright. Run the cell again for new draws."
    )
    return scene


def _offspring(sample: InUse) -> Scene:
    rng = np.random.default_rng()
    matrix = _paper_matrix()
    sv = pgseda.sequence_vector(matrix)
    scene = population_scene(_orders([sample(matrix, sv, rng) for _ in range(8)]))
    scene.summary = (
        "Eight offspring that your function samples from the paper's M. Job 2 should often be in "
        "position 1, and job 3 in position 4. Run the cell again for new draws."
    )
    return scene


PICTURES: dict[str, Callable[[InUse], Scene]] = {
    "2.1": _selection,
    "2.3": _matrix,
    "3.2": _sequence_vector,
    "3.3": _interchanges,
    "4.3": _offspring,
}
