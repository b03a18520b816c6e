"""PGS-EDA and its rivals on the permutation flow shop: the library under the course.

>>> import pgseda
>>> pgseda.solve("ta001", "neh").cost
1286
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

# A name is imported at its first use: numba, matplotlib and pandas are slow to load.
_HOMES = {
    "_files": ["data_path"],
    "problem": ["Problem"],
    "flowshop": ["FlowShop"],
    "instances.taillard": ["taillard", "PAPER_INSTANCES"],
    "instances.example": ["worked_example"],
    "reader": ["read_instance"],
    "export": ["write_schedule"],
    "model": [
        "position_matrix",
        "sequence_vector",
        "interchange",
        "sample",
        "offspring_probability",
    ],
    "trace": ["trace_sampling"],
    "algorithms": [
        "ALGORITHMS",
        "PAPER_ALGORITHMS",
        "EDA",
        "PGSEDA",
        "UMDA",
        "RKEDA",
        "GMEDA",
        "NHBSA",
        "EHBSA",
        "NEH",
        "IteratedGreedy",
        "PGSEDALS",
    ],
    "search": ["solve", "generations", "Result"],
    "experiment": ["compare", "read_results", "arpd_table", "paper_arpd", "bayesian_ranking"],
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}
_SUBPACKAGES = ["exercises", "experiment", "plots", "widgets"]
__all__ = list(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name in _SUBPACKAGES:
        return import_module(f"{__name__}.{name}")
    if name not in _HOME_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOME_OF[name]}"), name)


def __dir__() -> list[str]:
    return sorted([*__all__, *_SUBPACKAGES])


if TYPE_CHECKING:  # editors and type checkers cannot follow __getattr__
    from pgseda._files import data_path as data_path
    from pgseda.algorithms import *  # noqa: F403
    from pgseda.experiment import *  # noqa: F403
    from pgseda.export import write_schedule as write_schedule
    from pgseda.flowshop import FlowShop as FlowShop
    from pgseda.instances.example import worked_example as worked_example
    from pgseda.instances.taillard import PAPER_INSTANCES as PAPER_INSTANCES
    from pgseda.instances.taillard import taillard as taillard
    from pgseda.model import *  # noqa: F403
    from pgseda.problem import Problem as Problem
    from pgseda.reader import read_instance as read_instance
    from pgseda.search import *  # noqa: F403
    from pgseda.trace import trace_sampling as trace_sampling
