"""The course's interactive figures. Make one the last line of a cell to show it."""

from pgseda.widgets.count_orders import count_orders
from pgseda.widgets.filter_results import filter_results
from pgseda.widgets.pick_model import pick_model
from pgseda.widgets.rank_algorithms import rank_algorithms
from pgseda.widgets.rank_rows import rank_rows
from pgseda.widgets.reorder_jobs import reorder_jobs
from pgseda.widgets.sampling_animation import sampling_animation
from pgseda.widgets.scrub_generations import scrub_generations
from pgseda.widgets.upload_shop import upload_shop

__all__ = [
    "count_orders",
    "filter_results",
    "pick_model",
    "rank_algorithms",
    "rank_rows",
    "reorder_jobs",
    "sampling_animation",
    "scrub_generations",
    "upload_shop",
]
