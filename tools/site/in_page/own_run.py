"""Run the student's eight parts on ta011, and show the best schedule as it improves."""

import io
from contextlib import redirect_stdout
from types import SimpleNamespace

import numpy as np

import pgseda
from pgseda._checks import as_order
from pgseda.exercises import use
from pgseda.exercises.checking.grading import CALL_SECONDS
from pgseda.exercises.checking.time_limit import TimeUp, run_limited, start_call
from pgseda.exercises.lessons.catalog import parts
from pgseda.scenes.gantt import GanttChart
from pgseda.scenes.shapes import WIDTH, Box, Scene
from pgseda.scenes.text import counted
from tools.site.in_page.output import Send, error, note, picture

_GENERATION_SECONDS = 8 * CALL_SECONDS  # each of the parts may be as slow as its check allows


def run_own_algorithm(generations: int, seed: int, send: Send) -> None:
    """Say whose parts are used, run them, and send the progress and the schedules."""
    with redirect_stdout(io.StringIO()) as printed:
        functions = {part.name: use(number) for number, part in parts().items()}
    send({"kind": "print", "text": printed.getvalue()})
    send(note("Of each of your functions, the run uses the last version that passed its check."))
    loop = functions.pop("loop")
    watched = _WatchedRun(SimpleNamespace(**functions), generations, send)
    rng = np.random.default_rng(seed)

    def run() -> object:
        return loop(watched.shop.times, watched.parts(), generations, rng)

    try:
        order = as_order(np.array(run_limited(run, _GENERATION_SECONDS, np.inf)), watched.shop.jobs)
    except TimeUp:
        send(error("The run was stopped. Does one of your parts have a loop that may never end?"))
    except Exception as failure:
        send(error(f"The run failed. Your code raised {type(failure).__name__}: {failure}"))
    else:
        watched.finish(order.tolist())


class _WatchedRun:
    """Notes the best order that the loop evaluates. A new M marks the start of a generation."""

    def __init__(self, given: SimpleNamespace, generations: int, send: Send) -> None:
        self.shop = pgseda.taillard("ta011")
        self._given = given
        self._generations = generations
        self._send = send
        self._finished = 0
        self._best_cost = np.inf
        self._best_order: list[int] = []
        self._first_cost = 0.0

    def parts(self) -> SimpleNamespace:
        """Return the box of parts for the loop."""
        watching = {"makespan": self._makespan, "matrix": self._matrix}
        return SimpleNamespace(**vars(self._given) | watching)

    def finish(self, order: list[int]) -> None:
        """Show the order that the loop returned. The library works out its makespan."""
        self._send({"kind": "progress", "share": 1, "text": "Finished."})
        generations = counted(self._generations, "generation")
        self._show(
            order,
            f"After {generations} the makespan is {self.shop.makespan(order)}. "
            f"The best random order had {self._first_cost:g}, and the best known is "
            f"{self.shop.best_known}. The order: {order}",
        )

    def _makespan(self, times: object, order: list[int]) -> object:
        cost = self._given.makespan(times, order)
        if cost < self._best_cost:
            self._best_cost = cost
            self._best_order = [int(job) for job in order]
        return cost

    def _matrix(self, selected: object, epsilon: float) -> object:
        start_call()
        if self._finished == 0:
            self._first_cost = self._best_cost
        share = self._finished / self._generations
        text = f"Generation {self._finished + 1} of {self._generations}"
        self._send({"kind": "progress", "share": share, "text": text})
        self._show(self._best_order, f"The best schedule so far: makespan {self._best_cost:g}.")
        self._finished += 1
        return self._given.matrix(selected, epsilon)

    def _show(self, order: list[int], summary: str) -> None:
        # One time axis for the whole run, so that the schedule is seen to shrink.
        horizon = 1.04 * max(self._first_cost, float(self.shop.makespan(order)))
        chart = GanttChart(Box(8, 30, WIDTH - 28, 260), self.shop, horizon)
        self._send(picture(Scene(WIDTH, 296, summary, [*chart.axes(), *chart.schedule(order)])))
