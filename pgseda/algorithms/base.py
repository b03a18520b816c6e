"""What the generation loop needs from an algorithm, and how algorithms get their names."""

import copy
import numbers
from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import Any, ClassVar, Self

import numpy as np

from pgseda._checks import whole_number
from pgseda.flowshop import FlowShop
from pgseda.population import Population
from pgseda.problem import AnyProblem
from pgseda.run import Run

# The algorithms that have a name. The package's __init__ fills this in.
ALGORITHMS: dict[str, "Algorithm"] = {}


@dataclass(frozen=True, eq=False)
class Algorithm(ABC):
    """A search whose fields are its settings. It holds no state, so it can serve many runs."""

    # By default the loop calls `model` only when a member has changed, which is rare late in a
    # run. Set this to True if the model also depends on something else, such as `run.progress`.
    learns_every_generation: ClassVar[bool] = False
    _needs_shop: ClassVar[bool] = False

    @property
    def name(self) -> str:
        """The name that `solve` knows it by, or else its family and the settings that differ."""
        family = {name: known for name, known in ALGORITHMS.items() if type(known) is type(self)}
        for name, known in family.items():
            if known._key() == self._key():
                return name
        changed = [
            f"{field.name}={getattr(self, field.name)}"
            for field, meaning in zip(fields(self), self._key(), strict=True)
            if meaning != self._meaning(field.name, field.default)
        ]
        name = next(iter(family), type(self).__name__)
        return f"{name}({', '.join(changed)})" if changed else name

    def settings(self, problem: AnyProblem) -> dict[str, Any]:
        """Return the settings that apply on `problem`, with the defaults worked out."""
        return {
            name: value.item() if isinstance(value, np.generic) else value
            for name, value in vars(self.fitted(problem)).items()
            if isinstance(value, numbers.Real | str | None) and not name.startswith("_")
        }

    def fitted(self, problem: AnyProblem) -> Self:
        """Return a copy with the defaults that depend on `problem` filled in."""
        if self._needs_shop and not isinstance(problem, FlowShop):
            raise ValueError(
                f"{self.name} builds on partial schedules, so it needs a FlowShop. For a Problem, "
                "choose an EDA, such as 'pgs-eda' or 'ehbsa'."
            )
        return self

    @abstractmethod
    def start(self, run: Run) -> Population:
        """Return the first population."""

    def model(self, population: Population, run: Run) -> Any:
        """Return what `step` samples from, if anything."""
        return None

    @abstractmethod
    def step(self, model: Any, population: Population, run: Run) -> Population:
        """Return the next population."""

    def __eq__(self, other: Any) -> bool:
        return type(other) is type(self) and other._key() == self._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[Any, ...]:
        return tuple(self._meaning(field.name, getattr(self, field.name)) for field in fields(self))

    @staticmethod
    def _meaning(name: str, value: Any) -> Any:
        # Python has 1 == 1.0, but a selection of 1 is one order and 1.0 is all of them.
        return (value, isinstance(value, float)) if name == "selection" else value

    def _with(self, **settings: Any) -> Self:
        # Unlike dataclasses.replace, this works for a subclass with an __init__ of its own.
        changed = copy.copy(self)
        vars(changed).update(settings)
        return changed

    def _check_whole(self, name: str, least: int = 0) -> None:
        """Check a setting that is a count, or None for its default."""
        if getattr(self, name) is not None:
            vars(self)[name] = whole_number(getattr(self, name), name, least)
