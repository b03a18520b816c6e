"""The course's figures.

Each plot draws on the `ax` that you pass, or on a new figure, and returns the axes. To save one,
write ``plots.gantt(shop, order).figure.savefig("schedule.png")``.
"""

from pgseda.plots.convergence import convergence
from pgseda.plots.cost_histogram import cost_histogram
from pgseda.plots.estimates import estimates
from pgseda.plots.frequencies import frequencies
from pgseda.plots.gantt import gantt
from pgseda.plots.generations_filmstrip import generations_filmstrip
from pgseda.plots.matrix import matrices, matrix
from pgseda.plots.model import model
from pgseda.plots.placements import placements
from pgseda.plots.population import population
from pgseda.plots.ranking import violins
from pgseda.plots.sampling_filmstrip import sampling_filmstrip
from pgseda.plots.sampling_gif import save_sampling_gif
from pgseda.plots.sampling_step import sampling_step
from pgseda.plots.sequence_vector import sequence_vector
from pgseda.plots.times import completion_times, processing_times
from pgseda.plots.tours import tours

__all__ = [
    "completion_times",
    "convergence",
    "cost_histogram",
    "estimates",
    "frequencies",
    "gantt",
    "generations_filmstrip",
    "matrices",
    "matrix",
    "model",
    "placements",
    "population",
    "processing_times",
    "sampling_filmstrip",
    "sampling_step",
    "save_sampling_gif",
    "sequence_vector",
    "tours",
    "violins",
]
