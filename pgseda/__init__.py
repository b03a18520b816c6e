"""PGS-EDA and its rivals on the permutation flow shop: the library under the course.

>>> import pgseda
>>> pgseda.solve("ta001", "neh").cost
1286
"""

from importlib import import_module
from importlib.util import find_spec
from typing import Any

from pgseda._files import data_path
from pgseda.algorithms import (
    ALGORITHMS,
    EDA,
    EHBSA,
    GMEDA,
    NEH,
    NHBSA,
    PAPER_ALGORITHMS,
    PGSEDA,
    PGSEDALS,
    PLEDA,
    RKEDA,
    UMDA,
    IteratedGreedy,
    PGSEDAPlus,
)
from pgseda.flowshop import FlowShop
from pgseda.instances import PAPER_INSTANCES, taillard, worked_example
from pgseda.model import (
    interchange,
    offspring_probability,
    position_matrix,
    sample,
    sequence_vector,
)
from pgseda.problem import Problem
from pgseda.search import Result, generations, solve

__version__ = "0.1.0"

# The names above are all that `solve` needs. These others are imported on first use.
_ON_FIRST_USE = {
    "trace_sampling": "trace",
    "write_schedule": "export",
    "read_instance": "reader",
    "compare": "experiment",
    "read_results": "experiment",
    "arpd_table": "experiment",
    "paper_arpd": "experiment",
    "bayesian_ranking": "experiment",
}
__all__ = [
    "ALGORITHMS", "EDA", "EHBSA", "GMEDA", "NEH", "NHBSA", "PAPER_ALGORITHMS", "PAPER_INSTANCES",
    "PGSEDA", "PGSEDALS", "PLEDA", "RKEDA", "UMDA", "FlowShop", "IteratedGreedy", "PGSEDAPlus",
    "Problem", "Result", "data_path", "generations", "interchange", "offspring_probability",
    "position_matrix", "sample", "sequence_vector", "solve", "taillard", "worked_example",
]  # fmt: skip
__all__ += list(_ON_FIRST_USE)


def __getattr__(name: str) -> Any:
    if name in _ON_FIRST_USE:
        return getattr(import_module(f"pgseda.{_ON_FIRST_USE[name]}"), name)
    if name.isidentifier() and not name.startswith("_") and find_spec(f"pgseda.{name}"):
        return import_module(f"pgseda.{name}")
    raise AttributeError(f"module 'pgseda' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, "exercises", "experiment", "plots", "widgets"])
