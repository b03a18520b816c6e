"""Run many runs, store them, tabulate them and rank the algorithms."""

from pgseda.experiment.arpd import arpd_table, paper_arpd, standard_errors
from pgseda.experiment.ranking import Ranking, bayesian_ranking
from pgseda.experiment.results import read_results
from pgseda.experiment.study import compare
from pgseda.experiment.table import Table, paper_table

__all__ = [
    "Ranking",
    "Table",
    "arpd_table",
    "bayesian_ranking",
    "compare",
    "paper_arpd",
    "paper_table",
    "read_results",
    "standard_errors",
]
