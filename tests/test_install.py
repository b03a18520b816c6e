"""pgseda works when installed outside the checkout. The dependencies are this Python's own."""

import ast
import json
import os
import shutil
import site
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

import pgseda
from tools.handout import write_handout
from tools.lessons import LESSONS, ROOT

SOURCES = ["pgseda", "data", "notebooks", "pyproject.toml", "README.md", "LICENSE", ".gitignore"]
OFFLINE = ["--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed"]


@pytest.fixture
def install(run, tmp_path, monkeypatch):
    """Install into a new environment, and return the folder of its commands."""
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.chdir(tmp_path)
    home = tmp_path / "environment"
    venv.create(home, symlinks=os.name == "posix")
    paths = sysconfig.get_paths("venv", vars={"base": home, "platbase": home})
    # Folders named in a .pth file lend their packages, but not their own link to the checkout.
    Path(paths["purelib"], "lent.pth").write_text("\n".join(site.getsitepackages()))

    def install(*what):
        run(Path(paths["scripts"], "python"), "-m", "pip", "install", *OFFLINE, *what)
        return Path(paths["scripts"])

    return install


@pytest.fixture
def checkout(tmp_path):
    """A copy of the sources as they are now, committed or not."""
    copy = tmp_path / "checkout"
    copy.mkdir()
    for name in SOURCES:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / name, copy)
    return copy


def data_folder(run, commands):
    code = "import pgseda; print(ascii(str(pgseda.data_path())))"
    return Path(ast.literal_eval(run(commands / "python", "-c", code)))


def check_installation(run, commands):
    assert data_folder(run, commands).is_relative_to(commands.parent.resolve())

    run(commands / "pgseda", "lab", "course", "--copy-only")
    lessons = sorted(path.name for path in Path("course").glob("*.ipynb"))
    assert lessons == sorted(path.name for path in LESSONS.glob("*.ipynb"))
    assert "00_start_here.ipynb" in lessons
    for original in pgseda.data_path().rglob("[!.]*.*"):
        assert Path("course", original.relative_to(ROOT)).is_file()

    got = json.loads(run(commands / "pgseda", "solve", "ta001", "--seed", "1", "--json"))
    here = pgseda.solve("ta001", seed=1)
    assert (got["cost"], got["order"]) == (here.cost, here.order.tolist())


def test_the_wheel_holds_one_package_and_no_caches(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    tops = {name.partition("/")[0] for name in names}
    assert tops == {"pgseda", f"pgseda-{pgseda.__version__}.dist-info"}
    assert not [name for name in names if "__pycache__" in name or "checkpoints" in name]


def test_from_a_wheel(run, install, wheel):
    check_installation(run, install(wheel))


def test_from_the_students_copy_as_on_colab(run, install, tmp_path):
    write_handout(tmp_path / "pgseda.zip")
    check_installation(run, install("./pgseda.zip"))


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_from_a_git_url(run, install, checkout, monkeypatch):
    for name in [name for name in os.environ if name.startswith("GIT_")]:
        monkeypatch.delenv(name)  # under a git hook they would point at the real repository
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
    git = ["git", "-C", checkout, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    run(*git, "init")
    run(*git, "add", ".")
    run(*git, "commit", "-m", "The sources")
    check_installation(run, install(f"git+{checkout.as_uri()}"))


def test_an_editable_install_uses_the_checkout_s_own_files(run, install, checkout):
    assert data_folder(run, install("--editable", checkout)) == checkout.resolve() / "data"
