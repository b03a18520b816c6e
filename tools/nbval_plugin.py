"""A pytest plugin that has nbval run each lesson as `tools.refresh` ran it."""

import os
import tempfile
from collections.abc import Generator
from unittest import mock

import nbval.plugin
import pytest
from nbval.kernel import RunningKernel

from tools.lessons import kernel_environment


@pytest.hookimpl(wrapper=True)
def pytest_runtest_setup(item: pytest.Item) -> Generator[None, None, None]:
    """Start a lesson's kernel in an empty folder, with no progress bars."""
    if not isinstance(item, nbval.plugin.IPyNbCell):
        return (yield)

    def start_kernel(name: str, cwd: str, startup_timeout: float) -> RunningKernel:
        folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        item.config.add_cleanup(folder.cleanup)
        with mock.patch.dict(os.environ, kernel_environment(os.environ), clear=True):
            return RunningKernel(name, cwd=folder.name, startup_timeout=startup_timeout)

    item.output_timeout = 120  # nbval's five seconds are too few on a busy machine
    with mock.patch.object(nbval.plugin, "RunningKernel", start_kernel):
        return (yield)
