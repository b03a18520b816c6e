"""Give an answer its verdict: try it on lists and arrays, within time limits, and for speed."""

import time
import warnings
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np

from pgseda.exercises.checking.arguments import Form, Forms
from pgseda.exercises.checking.by_function import TRY_BY_HAND
from pgseda.exercises.checking.calling import (
    Adapted,
    ChangedArgument,
    Crashed,
    NotStarted,
    Wrong,
    call,
    silenced,
)
from pgseda.exercises.checking.evidence import paragraph, table
from pgseda.exercises.checking.exercise import Exercise, Part
from pgseda.exercises.checking.in_use import own_function, stand_in_calls
from pgseda.exercises.checking.outside_variables import note_on_outside_variables
from pgseda.exercises.checking.seeding import advice_on_seeding
from pgseda.exercises.checking.time_limit import (
    IN_BROWSER,
    MEGABYTES,
    CallTimeUp,
    MemoryFull,
    TimeUp,
    run_limited,
)

SOLVED = "solved"
WRONG = "not right yet"
NOT_STARTED = "not started"

CALL_SECONDS = 8.0
CHECK_SECONDS = 30.0

# A part is too slow if its share of one generation on 20 jobs takes this much processor time, or
# this much time on the clock. Ordinary answers take under a quarter of the first.
GENERATION_CPU_SECONDS = 0.5
GENERATION_SECONDS = 3.0

_SLOW = (
    "But it is too slow for a real run, which has 20 jobs or more and calls it again and again. "
    "Does it work out the same thing many times, list all the orders, or draw until it is lucky? "
    "The hints lead to a faster way. Until then, lesson 05 does not use this function."
)


@dataclass(frozen=True)
class Verdict:
    """The outcome of a check. It is true if the answer is right.

    Attributes
    ----------
    number
        The exercise's number.
    status
        ``"solved"``, ``"not right yet"`` or ``"not started"``.
    message
        What passed, or what is wrong.
    evidence
        The input on which the answer failed, with the expected and the given result.
    slow
        Whether a right answer is too slow for a real run.
    forms
        For each argument of a right function, whether it takes a list or an array.
    advice
        What to change in a right answer whose draws do not follow from the seed. The message
        includes it.
    """

    number: str
    status: str
    message: str
    evidence: str = ""
    slow: bool = False
    forms: Forms = ()
    advice: str = ""

    @property
    def solved(self) -> bool:
        """Whether the answer is right."""
        return self.status == SOLVED

    @property
    def text(self) -> str:
        """The message and its evidence, laid out for the student."""
        if not self.evidence:
            return paragraph(self.message)
        return f"{paragraph(self.message)}\n\n{self.evidence}"

    def __bool__(self) -> bool:
        return self.solved


def grade(number: str, exercise: Exercise, answer: object, seed: int = 0) -> Verdict:
    """Judge an answer without printing anything."""
    calls_before = stand_in_calls[number]
    with silenced(), warnings.catch_warnings(action="ignore"):
        outcome = _judge(number, exercise, own_function(answer), seed)
    if stand_in_calls[number] > calls_before:
        message = "This is the worked solution, standing in for yours. Now write your own."
        return Verdict(number, NOT_STARTED, message)
    return outcome


def _judge(number: str, exercise: Exercise, answer: object, seed: int) -> Verdict:
    try:
        return _require_right(number, exercise, answer, seed)
    except NotStarted:
        message = "Put your answer in place of the ... and run the cell again."
        return Verdict(number, NOT_STARTED, message)
    except Wrong as wrong:
        message = wrong.message
        note = note_on_outside_variables(answer)
        if note:  # By hand, with the notebook's own values, the function would seem right.
            message = message.removesuffix(TRY_BY_HAND).rstrip()
            if not message.endswith((".", "?")):  # the text of an exception
                message += "."
            message = f"{message} {note}"
        return Verdict(number, WRONG, message, table(wrong.rows))
    except TimeUp as stopped:
        return Verdict(number, WRONG, _why_stopped(stopped), table(stopped.rows))


def _why_stopped(stopped: TimeUp) -> str:
    if isinstance(stopped, MemoryFull):
        return (
            f"Your function was stopped because it filled {MEGABYTES} MB of memory on small "
            "inputs. Is there a loop that never ends, and that keeps adding to a list?"
        )
    if isinstance(stopped, CallTimeUp):
        return (
            f"Your function was stopped after {CALL_SECONDS:g} seconds on one small input. Is "
            "there a loop that never ends? Check that each pass of a loop brings its end nearer."
        )
    return (
        f"The check was stopped after {CHECK_SECONDS:g} seconds: your function is too "
        "slow to try on all the inputs. Look for a loop that does more work than it needs to."
    )


def _require_right(number: str, exercise: Exercise, answer: object, seed: int) -> Verdict:
    """Return the verdict on a right answer. For any other, raise the reason."""
    if answer is ...:
        raise NotStarted
    judge = partial(_judge_in_any_form, exercise, answer, seed)
    message, forms = run_limited(judge, CALL_SECONDS, CHECK_SECONDS)
    slow = False
    if exercise.part and callable(answer):
        slow = _is_slow(exercise.part, Adapted(answer, forms), seed)
    if slow:
        message = f"{message} {_SLOW}"
    advice = _advice(exercise, answer, forms, seed)
    if advice:
        message = f"{message} {advice}"
    return Verdict(number, SOLVED, message, slow=slow, forms=forms, advice=advice)


def _advice(exercise: Exercise, answer: object, forms: Forms, seed: int) -> str:
    """Try whether a seed repeats a right answer's draws. This never changes its status."""
    if exercise.replay is None:
        return ""
    if forms and callable(answer):
        answer = Adapted(answer, forms)
    advise = partial(advice_on_seeding, exercise.replay, answer, seed)
    try:
        return run_limited(advise, CALL_SECONDS, CHECK_SECONDS)
    except (NotStarted, Wrong, TimeUp):
        return ""


def _judge_in_any_form(exercise: Exercise, answer: object, seed: int) -> tuple[str, Forms]:
    """Code written for lists is as right as code written for arrays, or for some of each.

    Mixtures are tried only while the code crashes. Code that runs and gives a wrong result has a
    fault, which a lucky mixture could hide: ``row in table`` works on lists and not on arrays.
    """
    given = exercise.given_forms()
    try:
        return exercise.judge(answer, np.random.default_rng(seed)), given
    except ChangedArgument:
        raise
    except Wrong as wrong:
        failure = wrong
    if not callable(answer):
        raise failure

    for forms in _other_forms(given):
        try:
            return exercise.judge(Adapted(answer, forms), np.random.default_rng(seed)), forms
        except Wrong as wrong:
            if isinstance(failure, Crashed) and not isinstance(wrong, Crashed):
                failure = wrong  # A wrong result says more than a crash on the wrong form.
        if not isinstance(failure, Crashed):
            break
    raise failure


def _other_forms(given: Forms) -> list[Forms]:
    """List the other mixtures of lists and arrays, first the one that changes every argument."""
    choices: list[list[Form]] = []
    for form in given:
        if form is None:
            choices.append([None])
        elif form == "list":
            choices.append([form, "array"])
        else:
            choices.append([form, "list"])
    others = [forms for forms in product(*choices) if forms != given]
    return others[-1:] + others[:-1]


def _processor_seconds() -> float:
    """A browser does not tell them. Its Python is slower too, so there only the clock counts."""
    if IN_BROWSER:
        return 0.0
    return time.thread_time()


def _is_slow(part: Part, answer: Adapted, seed: int) -> bool:
    """Make the calls of one real generation, and say whether they take too long."""
    inputs = part.inputs(np.random.default_rng(seed))

    def takes_too_long() -> bool:
        call(answer, inputs, in_place=True)  # not timed, since a first call may compile
        start = _processor_seconds()
        for _ in range(part.calls):
            call(answer, inputs, in_place=True)
            if _processor_seconds() - start > GENERATION_CPU_SECONDS:
                return True
        return False

    try:
        return run_limited(takes_too_long, GENERATION_SECONDS, GENERATION_SECONDS)
    except TimeUp:
        return True
    except Wrong as wrong:
        # The inputs are too large to show.
        rows = {label: text for label, text in wrong.rows.items() if label not in inputs}
        message = f"It works on small inputs, but not on a real one with 20 jobs. {wrong.message}"
        raise Wrong(message, rows) from None
