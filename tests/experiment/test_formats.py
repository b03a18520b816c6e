"""A results file of every released format opens whole. The files in formats/ never change."""

import csv
from pathlib import Path

import pytest

import pgseda

FILES = sorted((Path(__file__).parent / "formats").glob("*.csv"))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_it_opens_whole(path):
    with path.open(encoding="utf-8", newline="") as file:
        written = list(csv.DictReader(file))
    runs = pgseda.read_results(path)
    assert len(runs) == len(written) > 0
    for run, row in zip(runs.itertuples(), written, strict=True):
        for column in ("instance", "algorithm", "run", "seed", "evaluations"):
            assert str(getattr(run, column)) == row[column]
        assert (run.cost, run.seconds) == (float(row["cost"]), float(row["seconds"]))
        assert " ".join(map(str, run.order)) == row["order"]


def test_the_format_that_is_written_today_has_its_file(tmp_path):
    pgseda.compare("ta001", "neh", runs=1, workers=1, out=tmp_path / "runs.csv")
    current = (tmp_path / "runs.csv").read_text(encoding="utf-8").strip().rpartition(",")[2]
    assert current in [path.stem for path in FILES]
