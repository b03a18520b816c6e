"""Finished runs as a DataFrame."""

import os
import warnings
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from pgseda._checks import suggestion
from pgseda._files import data_path
from pgseda.experiment.file_format import FIELDS, RunRecord, parse
from pgseda.experiment.identity import run_seed


def read_results(*sources: str | os.PathLike[str]) -> pd.DataFrame:
    """Read the runs of one or more studies, even while they are being written.

    Parameters
    ----------
    *sources
        Results files, or the names of studies that ship with the package, such as ``"paper"``.

    Returns
    -------
    pandas.DataFrame
        One row per run, as `compare` returns them. A run that several files hold counts once.
    """
    if not sources:
        raise ValueError('Name a results file, or a shipped study: read_results("paper").')
    files = [parse(_locate(source).read_bytes(), os.fspath(source)) for source in sources]
    rows = [row for file in files for row in file.rows]
    # A seed doubles as a checksum of the names, which an editor or a code page may have changed.
    if changed := [row for row in rows if row.seed != run_seed(row.base_seed, *row.key)]:
        warnings.warn(
            f"A name or a seed has been changed in {len(changed)} of {len(rows)} runs, such as run "
            f"{changed[0].run} of {changed[0].algorithm} on {changed[0].instance}.",
            stacklevel=2,
        )
    runs = distinct(rows).values()
    if len({row.engine for row in runs}) > 1:
        warnings.warn(
            "These runs come from both engines; the column `engine` says which. Their costs can "
            "be compared at equal evaluations, but their times cannot.",
            stacklevel=2,
        )
    if old := sorted({row.algorithm for row in runs if row.has_old_templates}):
        warnings.warn(
            f"The runs of {', '.join(old)} come from an earlier version, whose templates were "
            "faulty and gave much worse results. Make them again in a new file.",
            stacklevel=2,
        )
    return as_frame(runs)


def distinct(rows: Iterable[RunRecord]) -> dict[tuple[str, str, int], RunRecord]:
    """Return each run once, by its key, and refuse different runs under one key."""
    found: dict[tuple[str, str, int], RunRecord] = {}
    for row in rows:
        first = found.setdefault(row.key, row)
        for name in ("fingerprint", "objective", "seed", "budget", "settings"):
            if getattr(first, name) != getattr(row, name):
                raise ValueError(
                    f"Run {row.run} of {row.algorithm} on {row.instance} is there twice, with "
                    f"the {name} {getattr(first, name)} and {getattr(row, name)}. "
                    "These are different studies: keep and read them apart."
                )
    return found


def as_frame(rows: Iterable[RunRecord]) -> pd.DataFrame:
    """Return one row per run: the columns of a results file, and the engine."""
    records = [vars(row) | {"engine": row.engine} for row in rows]
    frame = pd.DataFrame(records, columns=[*FIELDS, "engine"])
    return frame.astype({"machines": "Int64", "bound_1993": float, "best_known": float})


def _locate(source: str | os.PathLike[str]) -> Path:
    path = Path(source).expanduser()
    if path.is_file() or path.suffix or len(path.parts) != 1:
        return path
    folder = data_path("results")
    shipped = {file.stem: file for file in sorted(folder.glob("*.csv"))}
    if path.name not in shipped:
        raise ValueError(
            f"{path} is neither a file nor a shipped study ({', '.join(shipped)})."
            + suggestion(path.name, list(shipped))
        )
    return shipped[path.name]
