"""Turns off progress bars in the kernel of a lesson that is being refreshed or tested.

Whether a bar appears, and what it says, depends on the machine's speed. Everything else that a
lesson writes to stderr is stored and compared. ``TQDM_DISABLE`` would not do: a bar's own
``disable=False`` overrides it.
"""


def _turn_off_progress_bars() -> None:
    from tqdm import tqdm

    start = tqdm.__init__
    tqdm.__init__ = lambda *args, **options: start(*args, **options | {"disable": True})


if __name__ == "__main__":
    _turn_off_progress_bars()
