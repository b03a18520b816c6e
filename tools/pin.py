"""Write requirements.txt from the versions installed here: ``python -m tools.pin``."""

import tomllib
from importlib import metadata

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tools.lessons import ROOT

EXTRAS = ("cluster", "test")
HEADER = """\
# The tested versions, which start.py installs. `python -m tools.pin` writes this file.
# pip adds the few packages that only Windows or macOS needs.
"""


def wanted() -> list[Requirement]:
    """What pyproject.toml asks for, with the extras that the tests need."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = [line for extra in EXTRAS for line in project["optional-dependencies"][extra]]
    return [Requirement(line) for line in project["dependencies"] + extras]


def installed_closure(requirements: list[Requirement]) -> dict[str, str]:
    """The installed version of each of ``requirements``, and of all that they need in turn."""
    seen: set[tuple[str, str]] = set()
    waiting = list(requirements)
    while waiting:
        requirement = waiting.pop()
        name = canonicalize_name(requirement.name)
        for extra in ("", *requirement.extras):
            if (name, extra) not in seen:
                seen.add((name, extra))
                needs = map(Requirement, metadata.requires(name) or [])
                waiting += [n for n in needs if not n.marker or n.marker.evaluate({"extra": extra})]
    return {name: metadata.version(name) for name, _ in sorted(seen)}


if __name__ == "__main__":
    pins = "".join(f"{name}=={pin}\n" for name, pin in installed_closure(wanted()).items())
    (ROOT / "requirements.txt").write_text(HEADER + pins, encoding="utf-8", newline="\n")
