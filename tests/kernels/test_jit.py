"""The kernels' cache, Ctrl-C during compilation, and the clock."""

import importlib.util
import signal
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from numba.core import codegen
from numba.core.compiler_lock import global_compiler_lock

from pgseda import engine

SOURCE = """
from pgseda._kernels.jit import kernel

@kernel
def first(values):
    return values[0]
"""


@pytest.fixture
def fresh_kernel(tmp_path, monkeypatch):
    """Return a function that loads the same small kernel as a new process would."""
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    (path := tmp_path / "small.py").write_text(SOURCE, encoding="utf-8")

    def load():
        spec = importlib.util.spec_from_file_location("small", path)
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, "small", module)
        spec.loader.exec_module(module)
        return module.first

    return load


def was_cached(kernel, values):
    before = kernel.stats.cache_hits.total()
    assert kernel(values) == values[0]
    return kernel.stats.cache_hits.total() > before


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: data[:-900] + bytes(8) + data[-892:][::-1],
    ],
    ids=["empty", "cut short", "changed"],
)
def test_a_damaged_cache_costs_one_compilation(damage, fresh_kernel, tmp_path):
    assert not was_cached(fresh_kernel(), np.ones(1))
    (stored,) = tmp_path.rglob("*.nbc")
    stored.write_bytes(damage(stored.read_bytes()))
    assert not was_cached(fresh_kernel(), np.ones(1))
    assert was_cached(fresh_kernel(), np.ones(1))


def test_a_full_disk_leaves_nothing_behind(fresh_kernel, tmp_path, monkeypatch):
    def fill_up(path, data):
        path.touch()
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill_up)
    assert not was_cached(fresh_kernel(), np.ones(1))
    assert not [*tmp_path.rglob("*.nbc"), *tmp_path.rglob("*.tmp")]


def test_two_processes_that_compile_for_different_types_share_no_file(fresh_kernel, tmp_path):
    types = [np.array([3], np.int16), np.array([0.5])]
    hidden = {}
    for values in types:  # neither sees what the other has written
        fresh_kernel()(values)
        (stored,) = tmp_path.rglob("*.nb?")
        hidden[stored] = stored.read_bytes()
        stored.unlink()
    for path, data in hidden.items():
        path.write_bytes(data)
    assert [was_cached(fresh_kernel(), values) for values in types] == [True, True]


def test_ctrl_c_inside_llvm_arrives_after_the_compilation(fresh_kernel, monkeypatch):
    library = codegen.JITCodeLibrary
    hook, handler = library._object_compiled_hook, signal.getsignal(signal.SIGINT)
    finalize = library._finalize_specific

    def interrupted_hook(*arguments):  # LLVM calls this through ctypes
        signal.raise_signal(signal.SIGINT)
        hook(*arguments)

    def finalize_with_interrupt(self):
        llvm = self._codegen._engine
        llvm.set_object_cache(interrupted_hook, library._object_getbuffer_hook)
        try:
            finalize(self)
        finally:
            llvm.set_object_cache(hook, library._object_getbuffer_hook)

    kernel = fresh_kernel()
    with monkeypatch.context() as patch:
        patch.setattr(library, "_finalize_specific", finalize_with_interrupt)
        with pytest.raises(KeyboardInterrupt):
            kernel(np.ones(1))
    assert signal.getsignal(signal.SIGINT) is handler
    assert kernel(np.ones(1)) == 1


def test_only_a_threads_own_compilation_stops_its_clock(monkeypatch):
    now = [0.0]
    monkeypatch.setattr("time.perf_counter", lambda: now[0])

    def compile_for_ten_seconds():
        with global_compiler_lock, global_compiler_lock:
            now[0] += 10

    started = engine.clock()
    compile_for_ten_seconds()
    assert engine.clock() == pytest.approx(started)
    (other := threading.Thread(target=compile_for_ten_seconds)).start()
    other.join()
    assert engine.clock() == pytest.approx(started + 10)
