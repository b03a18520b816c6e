import base64
import re

import pandas as pd
import pytest

from pgseda import arpd_table, bayesian_ranking, compare, read_results
from pgseda.cli import main
from pgseda.experiment import friedman_test

ODD = "<i>$\\oops$"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "r.csv"
    algorithms = {"umda": "umda", ODD: "pgs-eda"}
    compare(["ta001", "ta002", "ta051"], algorithms, 2, path, evaluations=300, workers=1)
    return path


@pytest.mark.parametrize("bound", ["1993", "best-known"])
def test_the_table_and_the_ranking_are_printed(study, capsys, bound):
    assert main(["report", str(study), "--bound", bound]) == 0
    printed = capsys.readouterr().out
    arpd = arpd_table(read_results(study), bound)
    assert re.search(rf"ta051 +50×20 +\*?{arpd.loc['ta051', 'umda']:.3f} ±", printed)
    assert re.search(rf"\numda +{bayesian_ranking(arpd).top(1)['umda']:.3f} ", printed)


def test_the_papers_rows_are_added_on_request(study, capsys):
    assert main(["report", str(study), "--paper"]) == 0
    assert re.search(r"ta051 .*\n +paper +\*3.669 +-\n", capsys.readouterr().out)


def test_the_page_stands_alone_and_names_stay_text(study, tmp_path):
    assert main(["report", str(study), "--html", str(tmp_path / "r.html")]) == 0
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    sources = re.findall(r'(?:src|href)="(.*?)"', page)
    assert len(sources) == 2  # all instances, and those with 20 jobs
    for source in sources:
        assert base64.b64decode(source.removeprefix("data:image/png;base64,"))[1:4] == b"PNG"
    assert "<i>" not in page
    assert page.count("&lt;i&gt;") == 4  # the table, the ranking, and both sides of the pairs


def test_exports(study, tmp_path):
    csv, latex = tmp_path / "t.csv", tmp_path / "t.tex"
    assert main(["report", str(study), "--csv", str(csv), "--latex", str(latex)]) == 0
    expected = arpd_table(read_results(study)).loc["ta001", "umda"]
    assert pd.read_csv(csv)["umda"][0] == pytest.approx(expected)
    assert f"{expected:.3f}" in latex.read_text(encoding="utf-8")


@pytest.mark.parametrize("option", ["--html", "--csv", "--latex"])
def test_a_report_never_replaces_a_results_file(study, option):
    before = study.read_bytes()
    assert main(["report", str(study), option, str(study)]) == 2
    assert study.read_bytes() == before


def test_one_algorithm_gets_a_table_and_no_ranking(tmp_path, capsys):
    compare("ta001", "umda", 1, tmp_path / "r.csv", evaluations=50, workers=1)
    assert main(["report", str(tmp_path / "r.csv"), "--html", str(tmp_path / "r.html")]) == 0
    assert "No ranking" in capsys.readouterr().out
    assert "ta001" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "r.csv"), (b"", "no finished runs"), (b"a,b\n", "not a results file")],
)
def test_bad_input_gets_one_line(tmp_path, capsys, content, message):
    if content is not None:
        (tmp_path / "r.csv").write_bytes(content)
    assert main(["report", str(tmp_path / "r.csv")]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


def test_three_algorithms_get_friedmans_test_and_its_diagram(tmp_path, capsys):
    path, page = tmp_path / "r.csv", tmp_path / "r.html"
    algorithms = {"umda": "umda", "neh": "neh", ODD: "pgs-eda"}
    runs = compare(["ta001", "ta002"], algorithms, 1, path, evaluations=300, workers=1)
    assert main(["report", str(path), "--html", str(page)]) == 0
    assert str(friedman_test(arpd_table(runs))) in capsys.readouterr().out
    assert 'alt="Critical-difference diagram"' in page.read_text(encoding="utf-8")
    assert "<i>" not in page.read_text(encoding="utf-8")
