"""pyproject.toml, environment.yml and requirements.txt say the same."""

import ast
import sys
import tomllib
from importlib import metadata

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import start
from tools.lessons import ROOT
from tools.pin import wanted

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def test_conda_gets_the_same_dependencies():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_bytes())["dependencies"]
    expected = [f"python{PROJECT['requires-python']}", *PROJECT["dependencies"], "pip"]
    # conda's "matplotlib" would bring Qt along.
    assert [line.replace("matplotlib-base", "matplotlib") for line in conda] == expected
    assert pip == {"pip": ["--editable ."]}


def test_every_dependency_is_pinned_within_its_bounds():
    lines = (ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    for requirement in wanted():
        assert pins[canonicalize_name(requirement.name)] in requirement.specifier
    assert "perm-pateda" not in pins
    assert not any("://" in line for line in lines)


def test_start_asks_for_the_same_python():
    assert PROJECT["requires-python"] == ">={}.{}".format(*start.OLDEST_PYTHON)


def test_all_that_the_library_imports_is_declared():
    imported = set()
    for path in (ROOT / "pgseda").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    lines = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["cluster"]
    declared = {Requirement(line).name for line in lines}
    declared |= {"llvmlite", "ipython", "traitlets", "dask"}  # inseparable from one declared
    homes = metadata.packages_distributions()
    for module in imported - sys.stdlib_module_names - {"pgseda"}:
        assert declared & set(map(canonicalize_name, homes[module])), module
