import pytest

from pgseda import FlowShop, read_results
from pgseda.algorithms import PAPER_ALGORITHMS
from pgseda.cli import main
from pgseda.instances import PAPER_INSTANCES

TIMES = [[5, 9, 8], [9, 3, 10], [9, 4, 5], [4, 8, 8]]


@pytest.fixture
def out(tmp_path):
    return tmp_path / "study" / "r.csv"


def run(out, *words):
    quick = ["--runs", "1", "--evaluations", "60", "--workers", "1"]
    return main(["compare", "--out", str(out), *quick, *map(str, words)])


def write(path, rows):
    path.parent.mkdir(exist_ok=True)
    path.write_text("".join(" ".join(map(str, row)) + "\n" for row in rows), encoding="utf-8")
    return path


def test_the_same_command_resumes(out, capsys):
    words = ["--instances", "ta001", "TA002", "--algorithms", "umda", "pgs-eda"]
    assert run(out, *words) == 0
    first, table = out.read_bytes(), capsys.readouterr().out
    assert table.split()[:5] == ["Instance", "Size", "pgs-eda", "umda", "ta001"]
    assert run(out, *words) == 0
    assert (out.read_bytes(), capsys.readouterr().out) == (first, table)
    assert run(out, *words, "--runs", 2) == 0
    assert len(read_results(out)) == 8


def test_paper_can_be_narrowed(out):
    assert run(out, "--paper", "--algorithms", "umda") == 0
    assert tuple(read_results(out).instance) == tuple(PAPER_INSTANCES)
    assert run(out, "--paper", "--instances", "ta001") == 0
    assert set(read_results(out).algorithm) == set(PAPER_ALGORITHMS)


def test_a_file_with_its_own_objective(out, tmp_path, capsys):
    file = write(tmp_path / "mill.txt", zip(*TIMES, strict=True))
    words = ["--instances", file, "--rows", "machines", "--objective", "flow-time"]
    assert run(out, *words, "--algorithms", "umda") == 0
    (row,) = read_results(out).itertuples()
    assert (row.instance, row.jobs, row.machines, row.objective) == ("mill", 4, 3, "flow-time")
    assert row.cost == FlowShop(TIMES).flow_time(row.order)
    assert "no known bound for mill" in capsys.readouterr().out


def test_two_files_of_one_name_are_never_mixed(out, tmp_path, capsys):
    first = write(tmp_path / "a" / "mill.txt", TIMES)
    second = write(tmp_path / "b" / "mill.txt", TIMES[::-1])
    words = ["--rows", "jobs", "--algorithms", "umda", "--instances"]
    assert run(out, *words, first, second) == 2
    assert "Two different instances are called 'mill'" in capsys.readouterr().err
    assert run(out, *words, first) == 0
    assert run(out, *words, second) == 2
    assert "two different ones have this name" in capsys.readouterr().err


def test_a_failed_run_gives_status_1(out, capsys, monkeypatch):
    from pgseda.experiment import workers

    solve = workers.solve
    monkeypatch.setattr(
        workers,
        "solve",
        lambda shop, *a, **k: 1 / 0 if shop.name == "ta001" else solve(shop, *a, **k),
    )
    assert run(out, "--instances", "ta001", "ta002", "--algorithms", "umda") == 1
    assert "Run 0 of umda on ta001" in capsys.readouterr().err
    assert list(read_results(out).instance) == ["ta002"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "--paper"),
        (["--instances", "ta001"], "--algorithms"),
        (["--paper", "--algorithms", "pgseda"], "pgs-eda"),
        (["--paper", "--instances", "ta999"], "ta999"),
        (["--paper", "--instances", "missing.txt"], "missing.txt"),
        (["--paper", "--runs", "0"], "runs"),
        (["--paper", "--seconds", "nan"], "seconds"),
    ],
)
def test_bad_input_gets_one_line(out, capsys, words, message):
    assert run(out, *words) == 2
    printed = capsys.readouterr()
    (line,) = printed.err.splitlines()
    assert message in line
    assert printed.out == ""
    assert not out.exists()
