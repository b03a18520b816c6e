import os
import subprocess
import sys
import warnings

import pytest

import pgseda
from pgseda.cli import COMMANDS, main, solve


def test_no_command_lists_them_all(capsys):
    assert main([]) == 0
    listed = [line.split()[0] for line in capsys.readouterr().out.splitlines() if line.strip()]
    assert {"lab", "solve", "compare", "report"} <= set(listed)


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert capsys.readouterr().out.startswith(f"usage: pgseda {command}")


def test_python_m_pgseda_is_the_command(run):
    assert run(sys.executable, "-m", "pgseda", "--version") == f"pgseda {pgseda.__version__}\n"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["slove"], "slove"),
        (["solve"], "INSTANCE"),
        (["solve", "ta001", "--seed", "one"], "--seed"),
        (["solve", "ta001", "--colour"], "--colour"),
    ],
)
def test_a_wrong_option_gets_one_line_and_status_2(words, cause, capsys):
    assert main(words) == 2
    out, err = capsys.readouterr()
    assert out == ""
    assert err.count("\n") == 1
    assert cause in err


@pytest.mark.parametrize(
    ("error", "status", "line"),
    [
        (ValueError("two\n  lines"), 2, "pgseda: error: two lines\n"),
        (OSError(28, "No space left", "a.csv"), 2, "pgseda: error: a.csv: No space left\n"),
        (KeyboardInterrupt(), 130, "pgseda: interrupted\n"),
    ],
)
def test_what_a_command_raises_becomes_one_line(error, status, line, monkeypatch, capsys):
    def fail(args):
        raise error

    monkeypatch.setattr(solve, "run", fail)
    assert main(["solve", "ta001"]) == status
    assert capsys.readouterr() == ("", line)


def test_a_warning_is_one_line_without_a_path(monkeypatch, capsys):
    monkeypatch.setattr(solve, "run", lambda args: warnings.warn("rows?", stacklevel=1) or 0)
    assert main(["solve", "ta001"]) == 0
    assert capsys.readouterr() == ("", "pgseda: warning: rows?\n")


@pytest.mark.skipif(os.name != "posix", reason="Windows reports a closed pipe in another way")
def test_a_closed_pipe_gives_no_traceback():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "pgseda", "solve", "ta001", "--evaluations", "10"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, timeout=600)
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, b"")
