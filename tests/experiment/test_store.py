import csv
import io
import subprocess
import sys
import textwrap
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pgseda
from pgseda import FlowShop, compare, read_results, taillard
from pgseda.experiment.file_format import parse
from pgseda.experiment.store import Store, only_writer

NAME = 'Köln, 2; "€"'
SHOP = FlowShop([[1.5, 2.25], [3, 1], [2, 2], [0.5, 4]], name=NAME)
STUDY = {"instances": ["ta001", SHOP], "algorithms": "umda", "evaluations": 300, "workers": 1}
TIMES = ["seconds", "cpu_seconds"]


def study(out, runs=2, **changes):
    return compare(**STUDY | changes, out=out, runs=runs).drop(columns=TIMES)


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    path = tmp_path_factory.mktemp("whole") / "r.csv"
    study(path)
    return path.read_bytes()


@pytest.fixture
def out(tmp_path, whole):
    path = tmp_path / "r.csv"
    path.write_bytes(whole)
    return path


def test_a_finished_study_is_left_as_it_is(out, whole):
    assert study(out).equals(study(None))
    assert out.read_bytes() == whole


def test_runs_instances_and_algorithms_can_be_added(out, whole):
    assert study(out, runs=3).equals(study(None, runs=3))
    assert len(study(out, instances="ta002", algorithms="pgs-eda")) == 2
    assert out.read_bytes().startswith(whole)
    assert len(read_results(out)) == 8


def test_a_file_cut_at_any_byte_keeps_exactly_its_whole_rows(whole):
    rows = parse(whole, "r.csv").rows
    for size in range(len(whole) + 1):
        with warnings.catch_warnings(action="ignore"):
            sheet = parse(whole[:size], "r.csv")
        assert sheet.rows == rows[: whole[:size].count(b"pgseda-1")]
        assert whole.startswith(sheet.text.encode())
        assert sheet.text.endswith("\n")


@pytest.mark.parametrize("tail", [b"", b"\n", b",,,,\r\n", b"\0" * 40])
@pytest.mark.parametrize("cut", [2, 12, 60])
def test_a_torn_last_line_is_made_again(out, whole, cut, tail):
    out.write_bytes(whole[:-cut] + tail)
    with pytest.warns(UserWarning, match="line 5 was cut short"):
        assert study(out).equals(study(None))
    assert out.read_bytes().startswith(b"".join(whole.splitlines(keepends=True)[:4]))
    assert len(out.read_bytes().splitlines()) == 5


@pytest.mark.parametrize("size", [0, 20, -1])
def test_a_torn_header_or_a_missing_line_ending_is_completed(out, whole, size):
    out.write_bytes(whole[:size])
    study(out, runs=3)
    assert list(read_results(out).run) == [0, 0, 1, 1, 2, 2]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
def test_a_full_disk_loses_no_stored_run(out, whole):
    # The limit makes the system itself write part of a row and then refuse the rest.
    script = f"""
        import resource, sys
        from pgseda.cli import main
        from pgseda import solve
        solve("ta001", "umda", evaluations=300)  # caches may still be written
        resource.setrlimit(resource.RLIMIT_FSIZE, ({len(whole) + 450},) * 2)
        sys.exit(main(["compare", "--out", sys.argv[1], "--instances", "ta001", "--runs", "9",
                       "--algorithms", "umda", "--evaluations", "300", "--workers", "1"]))
    """
    command = [sys.executable, "-B", "-c", textwrap.dedent(script), str(out)]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=600)
    assert ended.returncode == 2
    assert "stored so far are safe" in ended.stderr.splitlines()[-1]
    assert out.read_bytes().startswith(whole)
    assert out.read_bytes().endswith(b"pgseda-1\n")
    assert 4 < len(read_results(out)) < 11
    assert study(out, runs=9).equals(study(None, runs=9))
    assert len(out.read_bytes().splitlines()) == 1 + 18


@pytest.mark.parametrize(
    ("changes", "what"),
    [
        ({"evaluations": 301}, "budget"),
        ({"evaluations": None, "seconds": 1}, "budget"),
        ({"evaluations": 301, "algorithms": "pgs-eda"}, "budget"),
        ({"evaluations": 301, "instances": "ta002"}, "budget"),
        ({"seed": 1}, "base seed"),
        ({"seed": 1, "instances": "ta002", "algorithms": "pgs-eda"}, "base seed"),
        ({"algorithms": {"umda": pgseda.UMDA(population=150)}}, "algorithm"),
        ({"algorithms": {"umda": "pgs-eda"}, "instances": "ta002"}, "algorithm"),
        ({"instances": taillard("ta001").with_objective("flow-time")}, "objective"),
        ({"instances": taillard("ta002").with_objective("flow-time")}, "objective"),
        ({"instances": {"ta001": "ta002"}}, "two different ones have this name"),
    ],
)
def test_other_settings_are_never_mixed_in(out, whole, changes, what):
    with pytest.raises(ValueError, match=f"other settings.*{what}"):
        study(out, **changes)
    assert out.read_bytes() == whole


def test_a_users_algorithm_resumes_until_its_code_changes(tmp_path):
    def define(member, blank_lines=0):
        names = {"pgseda": pgseda, "__name__": "__main__"}
        source = "\n" * blank_lines + textwrap.dedent(f"""
            class Mine(pgseda.EDA):
                def learn(self, selected): return selected[{member}]
                def sample(self, model, count, rng): return [model for _ in range(count)]
        """)
        exec(source, names)
        return names["Mine"]()

    study(tmp_path / "r.csv", algorithms=define(0))
    assert len(study(tmp_path / "r.csv", runs=3, algorithms=define(0, blank_lines=5))) == 6
    with pytest.raises(ValueError, match="changes with its code"):
        study(tmp_path / "r.csv", algorithms=define(-1))


@pytest.mark.parametrize(
    "content",
    [
        b"my notes",
        b"name,mark\nAda,17\n",
        b"instance,algorithm,run,seed,cost\nta001,umda,0,1,1300\n",
        b"\n\n",
        b"\xe9",
        b"PK\x03\x04" + bytes(range(256)),
        "notes".encode("utf-16"),
    ],
)
def test_a_foreign_file_is_never_written_to(out, content):
    out.write_bytes(content)
    with pytest.raises(ValueError, match="not a results file"):
        study(out)
    assert out.read_bytes() == content
    assert list(out.parent.iterdir()) == [out]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b",300,", b",many,", "line 2 .* evaluations cannot be 'many'"),
        (b",300,", b",3.1E+02,", "line 2 .* evaluations"),
        (b",20,5,", b",21,5,", "line 2 .* not a permutation of 21"),
        (b",pgseda-1\n", b"\n", "line 2 .* format"),
        (b",pgseda-1\n", b",pgseda-2\n", "newer pgseda"),
        (b"\nta001,umda,1", b'\n"ta001,umda,1', "line 4"),
    ],
)
def test_a_damaged_row_is_named_and_left_alone(out, whole, old, new, message):
    damaged = whole.replace(old, new, 1)
    out.write_bytes(damaged)
    with pytest.raises(ValueError, match=message):
        study(out)
    assert out.read_bytes() == damaged


def test_a_note_below_the_rows_is_skipped_and_kept(out, whole):
    out.write_bytes(whole + b"Average,,,,,1300\n")
    with pytest.warns(UserWarning, match=r"no run are skipped: \[6\]"):
        assert len(study(out, runs=3)) == 6
    assert out.read_bytes().startswith(whole + b"Average,,,,,1300\nta001,")


def test_a_changed_name_is_noticed(out, whole):
    out.write_bytes(whole.replace(b"ta001,umda", b"ta001,UMDA", 1))
    with pytest.warns(UserWarning, match="changed in 1 of 4 runs"):
        assert len(read_results(out)) == 4
    with pytest.raises(ValueError, match="been changed"):
        study(out)


def test_a_stray_byte_spoils_no_other_line(out, whole):
    out.write_bytes(whole.replace(b"umda:", b"umda\xe9:", 1))
    assert set(read_results(out).instance) == {"ta001", NAME}


def test_a_second_writer_is_refused_and_a_reader_is_not(out, whole):
    with only_writer(out):
        with pytest.raises(ValueError, match="Another study is writing"):
            study(out, runs=3)
        assert len(read_results(out)) == 4
    assert out.read_bytes() == whole
    assert len(study(out, runs=3)) == 6


def test_a_folder_is_no_results_file(tmp_path):
    with pytest.raises(ValueError, match="not a file"):
        study(tmp_path)


@pytest.mark.parametrize(
    ("encoding", "delimiter", "decimal", "ending"),
    [
        ("utf-8-sig", ";", ",", "\r\n"),
        ("utf-8-sig", ";", ".", "\r\n"),
        ("utf-8", ",", ",", "\n"),
        ("cp1252", ";", ",", "\r\n"),
        ("utf-16", "\t", ".", "\r\n"),
        ("utf-8", ",", ".", "\r"),
    ],
)
def test_a_file_that_a_spreadsheet_saved_opens_and_resumes(
    out, whole, encoding, delimiter, decimal, ending
):
    def as_shown(cell):
        try:
            return f"{float(cell):.11G}".replace(".", decimal)
        except ValueError:
            return cell

    before = read_results(out)
    header, *rows = csv.reader(whole.decode().splitlines())
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator=ending)
    writer.writerows([["My study"], [], [*header, "Remark"]])
    writer.writerows([*map(as_shown, row), "keep me"] for row in rows)
    writer.writerow([""] * 21)
    out.write_bytes(text.getvalue().encode(encoding))

    assert read_results(out).equals(before)
    assert study(out, runs=3).equals(study(None, runs=3))
    assert list(read_results(out).cost) == list(
        study(None, 3).sort_values("run", kind="stable").cost
    )
    assert out.read_bytes().decode("utf-8-sig").startswith(text.getvalue())


@pytest.mark.parametrize("name", ["=1+1", "+a", "-a", "@a", "'a", "007", "1-2", "1e5"])
def test_names_stay_text(tmp_path, name):
    path = tmp_path / "r.csv"
    study(path, runs=1, instances={name: SHOP}, algorithms={name: "umda"})
    assert path.read_text(encoding="utf-8").splitlines()[1].startswith(f"'{name},'{name},")
    assert read_results(path).loc[0, ["instance", "algorithm"]].tolist() == [name, name]


def test_several_files_are_read_as_one(out, tmp_path):
    study(tmp_path / "more.csv", runs=3)
    assert len(read_results(out, tmp_path / "more.csv")) == 6
    study(tmp_path / "other.csv", seed=5)
    with pytest.raises(ValueError, match="different studies"):
        read_results(out, tmp_path / "other.csv")


def test_shipped_studies_have_short_names(out, tmp_path, monkeypatch):
    (tmp_path / "results").mkdir()
    out.rename(tmp_path / "results" / "paper.csv")
    monkeypatch.setattr("pgseda.experiment.results.data_path", lambda name: tmp_path / name)
    assert len(read_results("paper")) == 4
    with pytest.raises(ValueError, match=r"Did you mean .?paper"):
        read_results("papr")


def test_looking_at_a_file_does_not_make_it(tmp_path):
    assert Store(tmp_path / "r.csv").rows == []
    assert list(tmp_path.iterdir()) == []


def test_runs_joined_on_one_line_are_not_dropped_in_silence(whole):
    joined = whole.replace(b"pgseda-1\n", b"pgseda-1,", 1)
    with pytest.raises(ValueError, match="line 2: it holds more than one run"):
        parse(joined, "r.csv")


def test_a_stray_quote_in_the_header_hides_no_run(whole):
    assert parse(b'"' + whole, "r.csv").rows == parse(whole, "r.csv").rows


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(data=st.data())
def test_damage_gives_rows_or_a_value_error(whole, data):
    start = data.draw(st.integers(0, len(whole)))
    end = data.draw(st.integers(start, start + 30))
    insert = data.draw(st.binary(max_size=4) | st.sampled_from([b'"', b"\r", b"\n", b";", b"-"]))
    try:
        with warnings.catch_warnings(action="ignore"):
            rows = parse(whole[:start] + insert + whole[end:], "r.csv").rows
    except ValueError as error:
        outcome = str(error).startswith("r.csv")
    else:
        outcome = len(rows) >= 2  # the damage touches two of the four rows at most
    assert outcome
