"""Check the generation loop of exercise 5.4, by watching how it calls the parts.

The loop is given worked solutions as its parts. Each of them checks its arguments against the
run so far, so a message is a fact about one call, and never a guess from the final result.
"""

import inspect
from collections.abc import Callable, Iterator
from types import SimpleNamespace
from typing import TypeGuard

import numpy as np

from pgseda.exercises.checking.arguments import Inputs
from pgseda.exercises.checking.calling import (
    Function,
    NotStarted,
    ReturnedNone,
    Wrong,
    call,
    require_function,
)
from pgseda.exercises.checking.evidence import show
from pgseda.exercises.checking.values import kind, plain, same
from pgseda.exercises.lessons.lesson01 import my_makespan
from pgseda.exercises.lessons.lesson02 import my_matrix, my_select
from pgseda.exercises.lessons.lesson03 import my_interchange, my_sv
from pgseda.exercises.lessons.lesson04 import my_sample
from pgseda.exercises.lessons.orders import is_order

Orders = list[list[int]]
Replace = Callable[[Orders, list[int], Orders, list[int]], tuple[Orders, list[int]]]

_PARTS = ("makespan", "select", "matrix", "sv", "interchange", "sample", "replace")

# Jobs, machines and generations. Nine jobs get no interchange, since n // 10 rounds down.
# With ten machines few makespans are equal, so a wrong result does not tie with the best.
_RUNS = [(10, 3, 2), (20, 2, 1), (11, 4, 3), (10, 2, 0), (9, 2, 1), (10, 10, 1)]


def shops(rng: np.random.Generator) -> Iterator[Inputs]:
    """Yield the loop's arguments, with no parts yet."""
    for times, generations in _runs(rng):
        yield _arguments(times, SimpleNamespace(), generations, rng)


def _runs(rng: np.random.Generator) -> list[tuple[np.ndarray, int]]:
    return [
        (rng.integers(1, 100, (jobs, machines)), generations)
        for jobs, machines, generations in _RUNS
    ]


def real_run(rng: np.random.Generator) -> Inputs:
    """Return the arguments for one generation on 20 jobs, with parts that take almost no time."""
    parts = SimpleNamespace(
        makespan=lambda times, order: int(order[0]),
        select=lambda population, costs, count: plain(population[:count]),
        matrix=lambda selected, epsilon: np.ones((20, 20)).tolist(),
        sv=lambda M: list(range(20)),
        interchange=lambda sv, count, rng: list(sv),
        sample=lambda M, sv, rng: rng.permutation(20).tolist(),
        replace=lambda selected, costs, *offspring: [plain(selected), plain(costs)],
    )
    times = rng.integers(1, 100, (20, 10))
    return _arguments(times, parts, 1, rng)


def _arguments(
    times: np.ndarray, parts: SimpleNamespace, generations: int, rng: np.random.Generator
) -> Inputs:
    return {"times": times, "parts": parts, "generations": generations, "rng": rng}


def judge_loop(answer: object, rng: np.random.Generator, replace: Replace) -> str:
    """Run the loop on each shop, and raise `Wrong` at the first step that breaks the recipe.

    `replace` is the worked solution of the replacement rule.
    """
    runs = _runs(rng)
    for times, generations in runs:
        run = _WatchedRun(times, rng, replace)
        inputs = _arguments(times, run.parts(), generations, rng)
        loop = require_function(answer, inputs)
        try:
            run.finish(call(loop, inputs).value, generations)
        except (NotStarted, ReturnedNone):  # An unfinished loop may end in `return ...`, or not.
            if not run.has_begun():
                raise
            raise Wrong(run.next_step(generations)) from None
        except Wrong as wrong:
            wrong.rows.pop("times", None)
            wrong.rows |= {"jobs": str(run.n), "generations": str(generations)}
            raise
    return f"On {len(runs)} shops, every step of every generation was right."


def replay_loop(answer: object, rng: np.random.Generator, replace: Replace) -> object:
    """Return the orders that the loop evaluates in one generation on a small shop."""
    run = _WatchedRun(rng.integers(1, 100, (10, 2)), rng, replace)
    inputs = _arguments(run.times, run.parts(), 1, rng)
    call(require_function(answer, inputs), inputs)
    return run.evaluated


def _require(holds: bool, message: str) -> None:
    if not holds:
        raise Wrong(message)


def _watched(method: Function) -> Function:
    """Return a part that is called by position, and passes only copies in and out."""
    names = list(inspect.signature(method).parameters)
    usage = f"parts.{method.__name__}({', '.join(names)})"

    def part(*arguments: object, **keywords: object) -> object:
        if keywords or len(arguments) != len(names):
            raise Wrong(f"Call it as {usage}, with the arguments by position.")
        copies = [plain(argument) for argument in arguments]
        return plain(method(*copies))

    return part


def _same_orders(got: object, expected: Orders) -> TypeGuard[Orders]:
    """Say whether these are the same orders, in any sequence."""
    if not isinstance(got, list) or kind(got) != kind(expected):
        return False
    return sorted(got) == sorted(expected)


class _WatchedRun:
    """The state of one run. A method with the name of a part stands for that part."""

    def __init__(self, times: np.ndarray, rng: np.random.Generator, replace: Replace) -> None:
        self.times = times
        self.n = len(times)
        self.rng = rng
        self.first_rng_state = rng.bit_generator.state
        self.replacement_rule = replace
        self.evaluated: dict[tuple[int, ...], int] = {}
        self.selected: Orders = []
        self.generation = 0
        self.M: list[list[float]] = []
        self.svs: Orders = []  # this generation's SV: as ranked, and after each interchange
        self.sampled = 0
        self.waiting: Orders = []  # offspring that have not yet met the replacement

    def parts(self) -> SimpleNamespace:
        """Return what the student's loop is given as ``parts``."""
        return SimpleNamespace(**{name: _watched(getattr(self, name)) for name in _PARTS})

    def makespan(self, times: object, order: object) -> int:
        _require(
            times == self.times.tolist(),
            "Give parts.makespan the shop's times first, then the order.",
        )
        if not is_order(order, self.n):
            raise Wrong(
                f"parts.makespan needs one order of the jobs 0 to {self.n - 1}. "
                f"It got {show(order)}."
            )
        cost = int(my_makespan(self.times, np.array(order, dtype=int)))
        self.evaluated[tuple(order)] = cost
        return cost

    def select(self, population: object, costs: object, count: object) -> Orders:
        if self.selected:
            return self._select_again(population, costs, count)
        right_shape = f"a table of {10 * self.n} by {self.n}"
        if not isinstance(population, list) or kind(population) != right_shape:
            raise Wrong(
                f"The first population needs 10n = {10 * self.n} orders. "
                f"Yours is {kind(population)}."
            )
        checked_costs = self._require_costs("select", population, costs)
        different_orders = {tuple(order) for order in population}
        _require(
            len(different_orders) > 5 * self.n,
            "The first population is full of copies. Draw each order with rng.permutation(n).",
        )
        _require(count == 5 * self.n, f"Select 5n = {5 * self.n} orders, not {show(count)}.")
        best = my_select(np.array(population), np.array(checked_costs), 5 * self.n)
        self.selected = best.tolist()
        return self.selected

    def _select_again(self, population: object, costs: object, count: object) -> Orders:
        """Selecting among the selected is a fair way to find the best member."""
        message = "Select only once, before the loop. After that, parts.replace decides who stays."
        if not _same_orders(population, self.selected):
            raise Wrong(message)
        if not isinstance(count, int | float) or count not in range(1, 5 * self.n + 1):
            raise Wrong(message)
        checked_costs = self._require_costs("select", population, costs)
        return my_select(np.array(population), np.array(checked_costs), int(count)).tolist()

    def matrix(self, selected: object, epsilon: object) -> list[list[float]]:
        _require(bool(self.selected), "Before the loop, choose the best 5n with parts.select.")
        if self.generation > 0:
            self._require_whole_generation()
        _require(
            _same_orders(selected, self.selected),
            "Learn M from the selected orders: those that parts.replace last returned, or "
            "parts.select in the first generation.",
        )
        _require(same(epsilon, 0.005), f"ε should be 0.005, not {show(epsilon)}.")
        self.generation += 1
        self.sampled = 0
        self.svs = []
        self.M = my_matrix(np.array(self.selected, dtype=int), 0.005).tolist()
        return self.M

    def sv(self, M: object) -> list[int]:
        _require(bool(self.M) and M == self.M, "Give parts.sv the M of this generation.")
        if not self.svs:
            self.svs.append(my_sv(np.array(self.M)))
        return self.svs[0]

    def interchange(self, sv: object, count: object, rng: object) -> list[int]:
        _require(bool(self.svs), "Each generation needs a new SV, from parts.sv(M).")
        if self.sampled >= 10 * self.n and sv != self.svs[-1]:
            raise Wrong("A new generation starts here. Learn a new M for it, inside the loop.")
        _require(
            sv == self.svs[-1],
            "The interchanges accumulate. Give parts.interchange the SV that it last returned, "
            "or the result of parts.sv for the first offspring of a generation.",
        )
        _require(
            count == self.n // 10,
            f"Make n // 10 = {self.n // 10} interchanges before each offspring, not {show(count)}.",
        )
        self._require_rng("interchange", rng)
        shaken = my_interchange(np.array(self.svs[-1]), self.n // 10, self.rng)
        self.svs.append([int(job) for job in shaken])
        return self.svs[-1]

    def sample(self, M: object, sv: object, rng: object) -> list[int]:
        _require(bool(self.M) and M == self.M, "Give parts.sample the M of this generation first.")
        self.sampled += 1
        _require(
            self.sampled <= 10 * self.n,
            f"More than 10n = {10 * self.n} offspring came from one M. Learn a new M in each "
            "generation, and sample 10n offspring from it.",
        )
        if self.n // 10 == 0:  # A loop may well skip a call that would do nothing.
            self.svs += self.svs[-1:]
        _require(
            self.sampled < len(self.svs) and sv == self.svs[self.sampled],
            "Before each offspring, call parts.interchange once, and sample with the SV that it "
            "returns.",
        )
        self._require_rng("sample", rng)
        child = my_sample(np.array(self.M), np.array(self.svs[self.sampled]), self.rng)
        self.waiting.append([int(job) for job in child])
        return self.waiting[-1]

    def replace(
        self, selected: object, costs: object, offspring: object, offspring_costs: object
    ) -> tuple[Orders, list[int]]:
        if not _same_orders(selected, self.selected):
            raise Wrong("parts.replace needs the 5n selected orders first, as they are now.")
        old_costs = self._require_costs("replace", selected, costs)
        children = self._take_waiting(offspring)
        children_costs = self._require_costs("replace", children, offspring_costs)
        orders, new_costs = self.replacement_rule(selected, old_costs, children, children_costs)
        # The rule promises no sequence. With the best in the middle, nobody can rely on one.
        best_first = np.argsort(new_costs, kind="stable")
        sequence = np.roll(best_first, len(new_costs) // 2)
        self.selected = [orders[index] for index in sequence]
        return self.selected, [new_costs[index] for index in sequence]

    def has_begun(self) -> bool:
        """Say whether the loop has drawn or evaluated anything."""
        return bool(self.evaluated) or self.rng.bit_generator.state != self.first_rng_state

    def next_step(self, generations: int) -> str:
        """Say how far an unfinished loop has come, and what the recipe asks for next."""
        if not self.evaluated:
            return "You have begun. Next, evaluate 10n random orders with parts.makespan."
        if not self.selected:
            done = "your calls of parts.makespan"
            step = "choose the best 5n of 10n random orders with parts.select"
        elif self.generation == 0 and generations > 0:
            done = "the first population, its costs and the selection"
            step = "start the loop over the generations, and learn M with parts.matrix"
        elif self.generation > 0 and not self.svs:
            done = "the selection and M"
            step = "make SV with parts.sv"
        elif self.generation > 0 and self.sampled < 10 * self.n:
            done = "the selection, M and SV"
            step = "make 10n offspring: for each, call parts.interchange and then parts.sample"
        elif self.waiting:
            done = "the selection, M, SV and the offspring"
            step = "give the offspring and their costs to parts.replace"
        elif self.generation != generations:
            done = "a whole generation"
            step = "repeat it exactly as often as the argument generations says"
        else:
            done = "every generation"
            step = "return the best of the selected orders"
        return f"Right so far: {done}. Next, {step}."

    def finish(self, got: object, generations: int) -> None:
        """Check the end of the run, and the loop's result."""
        _require(
            bool(self.selected),
            "Your loop never calls parts.select. Make each step with the function in parts.",
        )
        _require(
            self.generation == generations,
            f"Learn a new M in each generation. Your calls of parts.matrix: {self.generation}.",
        )
        if generations > 0:
            self._require_whole_generation()
        if not isinstance(got, list) or kind(got) != f"a list of {self.n} numbers":
            raise Wrong(f"Return one order, the best of the selected. Your result is {kind(got)}.")
        best = min(self.evaluated[tuple(order)] for order in self.selected)
        _require(
            self.evaluated.get(tuple(got)) == best,
            f"Return the best of the selected orders, whose makespan is {best}. parts.replace "
            "does not sort them.",
        )

    def _take_waiting(self, offspring: object) -> Orders:
        """Return the offspring that go to the replacement, if all of them were waiting for it."""
        message = "parts.replace needs the list of this generation's offspring, and no others."
        if not isinstance(offspring, list):
            raise Wrong(message)
        for child in offspring:
            _require(child in self.waiting, message)
            self.waiting.remove(child)
        return offspring

    def _require_whole_generation(self) -> None:
        _require(
            self.sampled == 10 * self.n,
            f"Sample 10n = {10 * self.n} offspring from each M. You sampled {self.sampled}.",
        )
        _require(not self.waiting, "End each generation by giving its offspring to parts.replace.")

    def _require_costs(self, part: str, orders: Orders, costs: object) -> list[int]:
        """Return the costs, if each is what ``parts.makespan`` gave for its order."""
        known = [self.evaluated[tuple(order)] for order in orders if tuple(order) in self.evaluated]
        _require(
            len(known) == len(orders) and costs == known,
            f"The costs that parts.{part} got do not belong to its orders. Each order needs its "
            "own result from parts.makespan, at the same index.",
        )
        return known

    def _require_rng(self, part: str, rng: object) -> None:
        _require(rng is self.rng, f"Give parts.{part} the rng that your function was given.")
