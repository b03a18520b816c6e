"""A study keeps the two engines, and the two rules for templates, apart."""

from functools import partial

import pytest

import pgseda
from pgseda.cli import main

compare = partial(pgseda.compare, runs=1, evaluations=500, workers=1)


def test_a_stored_row_names_its_engine_and_repeats_on_it(engine, tmp_path):
    out = tmp_path / "study.csv"
    words = f"--instances ta001 --algorithms umda --runs 1 --evaluations 500 --engine {engine}"
    assert main(["compare", *words.split(), "--workers", "1", "--out", str(out)]) == 0
    (row,) = pgseda.read_results(out).itertuples()
    again = pgseda.solve("ta001", "umda", seed=row.seed, evaluations=500, engine=row.engine)
    assert (row.engine, row.order) == (engine, tuple(again.order))
    header, line = out.read_text(encoding="utf-8").splitlines()
    assert "engine" not in header
    assert line.endswith(",pgseda-1")


def test_a_file_is_not_extended_on_the_other_engine(engine, tmp_path):
    out, other = tmp_path / "study.csv", {"fast": "plain", "plain": "fast"}[engine]
    compare("ta001", "umda", out=out, engine=engine)
    before = out.read_bytes()
    with pytest.raises(ValueError, match=f"holds runs of the {engine} engine"):
        compare("ta002", "neh", out=out, engine=other)
    assert out.read_bytes() == before
    assert len(compare("ta001", "umda", runs=2, out=out, engine=engine)) == 2


def test_reading_both_engines_together_gives_a_warning(tmp_path):
    compare("ta001", "neh", out=tmp_path / "a.csv")
    compare("ta002", "neh", out=tmp_path / "b.csv", engine="plain")
    with pytest.warns(UserWarning, match="both engines"):
        runs = pgseda.read_results(tmp_path / "a.csv", tmp_path / "b.csv")
    assert runs["engine"].tolist() == ["fast", "plain"]


def test_a_worker_without_numba_stores_nothing_in_a_fast_study(monkeypatch):
    monkeypatch.setattr("pgseda.search.available_engine", lambda engine: "plain")
    with pytest.warns(UserWarning, match="cannot use numba"):
        assert compare("ta001", "neh").empty


@pytest.mark.parametrize("family", [pgseda.NHBSA, pgseda.EHBSA])
@pytest.mark.parametrize("instance", ["ta001", "ta002"])
def test_rows_of_the_old_template_rule_open_but_are_not_resumed(family, instance, tmp_path):
    out, algorithms = tmp_path / "study.csv", {"mine": family(cuts=4)}
    compare("ta001", algorithms, out=out)
    out.write_bytes(out.read_bytes().replace(b" replacement=template", b""))  # as 7dba811 wrote it
    with pytest.warns(UserWarning, match="runs of mine come from an earlier version"):
        assert len(pgseda.read_results(out)) == 1
    with pytest.raises(ValueError, match="earlier, faulty version"):
        compare(instance, algorithms, out=out)
