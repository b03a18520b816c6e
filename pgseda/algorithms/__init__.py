"""The algorithms, and the names that they go by."""

from typing import Any

from pgseda._checks import suggestion
from pgseda.algorithms.base import ALGORITHMS, EDA, Algorithm
from pgseda.algorithms.gm import GMEDA
from pgseda.algorithms.histogram import EHBSA, NHBSA
from pgseda.algorithms.hybrid import PGSEDALS
from pgseda.algorithms.iterated_greedy import IteratedGreedy
from pgseda.algorithms.neh import NEH
from pgseda.algorithms.pgs import PGSEDA
from pgseda.algorithms.rk import RKEDA
from pgseda.algorithms.umda import UMDA

__all__ = [
    "ALGORITHMS",
    "EDA",
    "EHBSA",
    "GMEDA",
    "NEH",
    "NHBSA",
    "PAPER_ALGORITHMS",
    "PGSEDA",
    "PGSEDALS",
    "RKEDA",
    "UMDA",
    "Algorithm",
    "IteratedGreedy",
    "as_algorithm",
]

PAPER_ALGORITHMS = ("pgs-eda", "umda", "rk-eda", "gm-eda", "nhbsa", "ehbsa")

_PRINTED: dict[str, Any] = {"selection": 0.1, "epsilon": 0.002, "survivors": "all"}

ALGORITHMS.update(
    {
        "pgs-eda": PGSEDA(),
        "umda": UMDA(),
        "rk-eda": RKEDA(),
        "gm-eda": GMEDA(),
        "nhbsa": NHBSA(),
        "ehbsa": EHBSA(),
        "pgs-eda-printed": PGSEDA(**_PRINTED),
        "neh": NEH(),
        "iterated-greedy": IteratedGreedy(),
        "pgs-eda-ls": PGSEDALS(),
        # PGS-EDA with one ingredient changed, for finding out what makes it work.
        "pgs-eda-random": PGSEDA(placement="random"),
        "pgs-eda-positions": PGSEDA(placement="positions"),
        "pgs-eda-fresh": PGSEDA(interchange_mode="fresh"),
        "pgs-eda-once": PGSEDA(interchange_mode="once"),
        "pgs-eda-strict": PGSEDA(interchanges=0),
        "pgs-eda-duplicates": PGSEDA(duplicates=True),
        "pgs-eda-printed-once": PGSEDA(**_PRINTED, interchange_mode="once"),
    }
)


def as_algorithm(algorithm: Any) -> Algorithm:
    """Return the algorithm that a name (in any letter case), a class or an object stands for."""
    if isinstance(algorithm, type) and issubclass(algorithm, Algorithm):
        return algorithm()
    if isinstance(algorithm, Algorithm):
        return algorithm
    if not isinstance(algorithm, str):
        raise ValueError(
            f"{algorithm!r:.60} is no algorithm: pass a name such as 'pgs-eda', an object such "
            "as PGSEDA(epsilon=0.1), or your own subclass of EDA."
        )
    if (name := algorithm.strip().lower()) not in ALGORITHMS:
        if "(" in name:  # as a results file labels an algorithm with changed settings
            raise ValueError(
                f"{algorithm!r:.60} holds settings, which a name cannot. In Python, pass an "
                "object such as PGSEDA(epsilon=0.5)."
            )
        hint = suggestion(name, ALGORITHMS) or f" Choose from {', '.join(ALGORITHMS)}."
        raise ValueError(f"Unknown algorithm {algorithm!r}.{hint}")
    return ALGORITHMS[name]
