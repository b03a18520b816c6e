"""The lessons run for a user who can write neither to the installation nor to a home folder.

They share one kernel, with its names cleared in between, because nothing compiled can be cached.
"""

import os
import shutil
import sys
import zipfile

import nbformat
import pytest
from jupyter_client import KernelManager

from tools.lessons import LESSONS

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")

# Root without its capabilities obeys permissions like anyone else. Becoming another user instead
# would fail wherever Python itself is installed in root's home.
UNPRIVILEGED = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"]


def set_writable(folder, writable):
    for path in [folder, *folder.rglob("*")]:
        path.chmod((0o555 if path.is_dir() else 0o444) | (0o200 if writable else 0))


@pytest.fixture(scope="module")
def locked(wheel, tmp_path_factory):
    """A folder that holds an installation and a home, both read-only."""
    folder = tmp_path_factory.mktemp("locked")
    (folder / "home").mkdir()
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder / "site")
    set_writable(folder, False)
    yield folder
    set_writable(folder, True)


@pytest.fixture(scope="module")
def student(locked, tmp_path_factory):
    """How the student starts Python: the command, and the options of the process."""
    as_root = os.geteuid() == 0
    if as_root and not shutil.which("setpriv"):
        pytest.skip("root needs setpriv (util-linux) to give up its privileges")
    environment = {
        "PATH": os.environ["PATH"],
        "HOME": str(locked / "home"),
        "PYTHONPATH": str(locked / "site"),
        "TMPDIR": str(tmp_path_factory.mktemp("temporary")),
    } | {name: value for name, value in os.environ.items() if name.startswith(("OPENBLAS", "LD_"))}
    python = [*(UNPRIVILEGED if as_root else []), sys.executable]
    return python, {"env": environment, "cwd": tmp_path_factory.mktemp("work")}


@pytest.fixture(scope="module")
def execute(run, student):
    """Copy the lessons as the student, and run code in the student's kernel."""
    python, options = student
    run(*python, "-m", "pgseda", "lab", ".", "--copy-only", **options)
    manager = KernelManager()
    manager.kernel_spec.argv = [*python, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    manager.start_kernel(**options)
    client = manager.client()

    def execute(source):
        reply = client.execute_interactive(source, timeout=900, output_hook=lambda message: None)
        return reply["content"]

    try:
        client.start_channels()
        client.wait_for_ready(timeout=300)
        yield execute
    finally:
        client.stop_channels()
        manager.shutdown_kernel()


@pytest.mark.parametrize("folder", ["Path.home()", "Path(pgseda.__file__).parent / '_kernels'"])
def test_the_student_really_cannot_write(folder, execute):
    reply = execute(f"import pgseda\nfrom pathlib import Path\n({folder} / 'cache').mkdir()")
    assert reply.get("ename") == "PermissionError"


@pytest.mark.parametrize("name", sorted(path.name for path in LESSONS.glob("*.ipynb")))
def test_a_lesson_runs(name, execute, student):
    _, options = student
    assert execute("%reset -f")["status"] == "ok"
    for cell in nbformat.read(options["cwd"] / name, as_version=4).cells:
        if cell.cell_type == "code":
            reply = execute(cell.source)
            assert reply["status"] == "ok", "\n".join([cell.source, *reply.get("traceback", [])])
