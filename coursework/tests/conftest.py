"""The fixtures of the project's other tests, which the coursework's tests need too."""

from tests.conftest import _no_saved_work_in_the_checkout, run, wheel  # noqa: F401
