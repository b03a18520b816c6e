"""start.py's decisions, with pip and venv replaced. `.ci/run` runs the real thing."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import start
from tools.lessons import ROOT


class Machine:
    """Stands in for the commands that start.py runs, and notes which they were."""

    def __init__(self):
        self.steps = []
        self.outcomes = {}  # step: False, or an exception
        self.handed = None
        self.commands = {}  # step: the last command that tried it
        self.uv = None

    def succeeds(self, command, quiet=False):
        if quiet:  # asks whether the environment works
            return start.PYTHON.exists()
        if "import pgseda" in command:
            return self.outcomes.get("imports", True)
        signs = {
            "venv": "venv",
            "download": "download",
            "--find-links": "wheelhouse",
            "--constraint": "tested",
            "--no-deps": "pgseda",
            "--only-binary=:all:": "newest",
            "tools.warm_up": "compile",
        }
        step = next(step for sign, step in signs.items() if sign in command)
        step = f"uv_{step}" if command[0] == self.uv else step
        self.steps.append(step)
        self.commands[step] = command
        outcome = self.outcomes.get(step, True)
        if isinstance(outcome, BaseException):
            raise outcome
        if step == "venv" and outcome:
            start.PYTHON.parent.mkdir()
            start.PYTHON.touch()
        return outcome

    def hand_over(self, module):
        self.handed = module
        return 0

    def start(self, *words, **outcomes):
        self.steps, self.outcomes, self.handed = [], outcomes, None
        return start.main(list(words)), self.steps


FRESH = (0, ["venv", "tested", "pgseda", "compile"])
ADDED = (0, ["tested", "pgseda", "compile"])


@pytest.fixture
def machine(tmp_path, monkeypatch):
    for name, value in list(vars(start).items()):
        if isinstance(value, Path):
            monkeypatch.setattr(start, name, tmp_path / value.relative_to(ROOT))
    for name in ("requirements.txt", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    for name in start.NOT_FOR_STUDENTS.values():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    monkeypatch.setenv("PYTHONPATH", "elsewhere")
    machine = Machine()
    monkeypatch.setattr(start, "succeeds", machine.succeeds)
    monkeypatch.setattr(start, "hand_over", machine.hand_over)
    monkeypatch.setattr(start.shutil, "which", lambda name: machine.uv)
    return machine


def packages(command):
    return {word.partition(">=")[0] for word in command if ">=" in word}


def test_a_second_start_installs_nothing(machine):
    assert machine.start() == FRESH
    assert machine.start() == (0, [])
    assert machine.handed == ["pgseda", "lab"]


def test_a_student_gets_no_tools_and_each_command_adds_its_own(machine):
    tools = {"sphinx", "pytest", "playwright", "otter-grader", "distributed"}
    machine.start()
    assert {"jupyterlab", "numba"} <= packages(machine.commands["tested"])
    assert not tools & packages(machine.commands["tested"])
    assert machine.start("site") == ADDED
    assert tools & packages(machine.commands["tested"]) == {"sphinx"}
    assert machine.start("test") == ADDED
    assert tools <= packages(machine.commands["tested"])
    for command in ("lab", "site", "test"):
        assert machine.start(command) == (0, [])


@pytest.mark.parametrize("outcome", [False, KeyboardInterrupt()])
def test_failing_to_add_tools_leaves_the_student_s_set_up_alone(outcome, machine):
    machine.start()
    assert machine.start("test", tested=outcome, newest=False)[0] in (1, 130)
    assert machine.start() == (0, [])
    assert machine.start("test") == ADDED


def test_uv_is_used_where_present_and_pip_if_it_fails(machine):
    machine.uv = "uv"
    assert machine.start() == (0, ["venv", "uv_tested", "uv_pgseda", "compile"])
    assert "--link-mode=copy" in machine.commands["uv_tested"]
    status, steps = machine.start("site", uv_tested=False)
    assert (status, steps) == (0, ["uv_tested", "tested", "uv_pgseda", "compile"])


def test_set_up_fails_if_pgseda_cannot_be_imported(machine, capsys):
    assert machine.start(imports=False)[0] == 1
    assert "cannot import it" in capsys.readouterr().err
    assert machine.start() == FRESH


def test_the_lessons_do_not_rely_on_the_pth_file_alone(machine, tmp_path):
    machine.start()
    assert os.environ["PYTHONPATH"].split(os.pathsep) == [str(tmp_path), "elsewhere"]


@pytest.mark.parametrize("name", ["José", "Álvaro"])
def test_the_link_to_a_folder_with_an_accent_is_right_in_any_encoding(name, tmp_path, monkeypatch):
    root = tmp_path / name
    site_packages = root / ".venv" / "Lib" / "site-packages"
    site_packages.mkdir(parents=True)
    link = site_packages / "_pgseda.pth"
    link.write_text(str(root), encoding="utf-8")  # as the installer leaves it
    monkeypatch.setattr(start, "ROOT", root)
    monkeypatch.setattr(start, "VENV", root / ".venv")
    start.make_link_relative()
    as_windows_reads_it = link.read_text(encoding="cp1252").strip()
    assert (site_packages / as_windows_reads_it).resolve() == root.resolve()


def test_kernels_are_compiled_again_after_an_interruption_or_a_change(machine):
    assert machine.start(compile=KeyboardInterrupt())[0] == 130
    assert machine.start() == (0, ["compile"])
    start.KERNELS.mkdir(parents=True)
    (start.KERNELS / "new.py").write_text("changed = True")
    assert machine.start() == (0, ["compile"])


def test_the_lessons_open_even_if_compiling_fails(machine, capsys):
    assert machine.start(compile=False) == FRESH
    assert "first used" in capsys.readouterr().err
    assert machine.handed == ["pgseda", "lab"]


def test_on_windows_a_long_path_is_blamed_and_not_the_versions(machine, monkeypatch, capsys):
    monkeypatch.setattr(start.platform, "system", lambda: "Windows")
    monkeypatch.setattr(start, "ROOT", start.ROOT / ("x" * 100))
    start.ROOT.mkdir()
    assert machine.start(tested=False) == (1, ["venv", "tested"])
    assert "short path" in capsys.readouterr().err
    assert machine.start() == FRESH  # long paths may be enabled, so it always tries


@pytest.mark.parametrize("step", ["venv", "tested", "pgseda"])
def test_an_interrupted_first_start_begins_again(step, machine):
    assert machine.start(**{step: KeyboardInterrupt()})[0] == 130
    assert machine.handed is None
    half = start.VENV / "half-installed"
    half.mkdir()
    assert machine.start() == FRESH
    assert not half.exists()


def test_new_requirements_are_installed_in_place(machine):
    machine.start()
    start.REQUIREMENTS.write_text("numpy==99")
    assert machine.start(tested=False, newest=False)[0] == 1
    assert machine.start() == ADDED


def test_an_environment_whose_python_is_gone_is_made_again(machine):
    machine.start()
    start.PYTHON.unlink()
    assert machine.start() == FRESH


def test_someone_else_s_environment_is_never_emptied(machine, capsys):
    start.PYTHON.parent.mkdir(parents=True)
    (start.VENV / "theirs").touch()
    assert machine.start() == (1, [])
    assert "Move it away" in capsys.readouterr().err
    start.PYTHON.touch()
    assert machine.start() == ADDED
    assert (start.VENV / "theirs").exists()


def test_two_starts_do_not_set_up_at_once(machine, capsys):
    with start.only_one_start():
        assert machine.start() == (1, [])
    assert "Another start.py" in capsys.readouterr().err
    assert machine.start() == FRESH


def test_without_the_tested_versions_it_says_so_and_takes_the_newest(machine, capsys):
    assert machine.start(tested=False) == (0, ["venv", "tested", "newest", "pgseda", "compile"])
    assert "tested versions could not be installed" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("outcomes", "cure"),
    [({"venv": False}, "python3-venv"), ({"tested": False, "newest": False}, "internet")],
)
def test_a_failure_names_the_cure_and_the_next_start_recovers(outcomes, cure, machine, capsys):
    assert machine.start(**outcomes)[0] == 1
    assert cure in capsys.readouterr().err
    assert machine.start() == FRESH


def test_a_wheelhouse_comes_before_the_internet(machine):
    assert machine.start("wheelhouse") == (0, [*FRESH[1], "download"])
    assert {"numba", "hatchling", "pytest", "sphinx"} <= packages(machine.commands["download"])
    start.WHEELHOUSE.mkdir()
    shutil.rmtree(start.VENV)
    assert machine.start() == (0, ["venv", "wheelhouse", "pgseda", "compile"])
    shutil.rmtree(start.VENV)
    assert machine.start(wheelhouse=False) == (0, ["venv", "wheelhouse", *FRESH[1][1:]])


def test_an_old_python_is_told_so(machine, monkeypatch, capsys):
    monkeypatch.setattr(start, "OLDEST_PYTHON", (4, 0))
    assert machine.start() == (1, [])
    assert "or newer" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "handed"),
    [
        (["--port", "9000"], ["pgseda", "lab", "--port", "9000"]),
        (["lab", "notebooks"], ["pgseda", "lab", "notebooks"]),
        (["test"], ["pytest", *start.every_test()]),
        (["test", "-k", "gantt"], ["pytest", "-k", "gantt"]),
        (["refresh", "04"], ["tools.refresh", "04"]),
        (["--lessons", "0-5"], ["pgseda", "lab", "--lessons", "0-5"]),
        (["site"], ["tools.site"]),
        (["setup"], None),
        (["setup", "test"], None),
    ],
)
def test_options_are_passed_on(words, handed, machine):
    assert machine.start(*words) == FRESH
    assert machine.handed == handed


def test_a_mistyped_command_installs_nothing(machine):
    assert machine.start("tset") == (2, [])
    assert machine.start("setup", "tset") == (2, [])


def test_the_command_s_exit_status_is_start_s():
    code = (
        "import pathlib, start, sys; start.PYTHON = pathlib.Path(sys.executable)\n"
        "sys.exit(start.hand_over(['pgseda', 'solve']))"
    )
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, timeout=600)
    assert done.returncode == 2
    assert b"INSTANCE" in done.stderr
