"""Keep two processes from writing one file, also on a drive that has no locks."""

import errno
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_NO_LOCKS = {errno.ENOLCK, errno.ENOTSUP, errno.EOPNOTSUPP}


@contextmanager
def locked(marker: Path, seconds: float) -> Iterator[None]:
    """Hold the lock on `marker`. Raise TimeoutError if another holds it for so many `seconds`."""
    if sys.platform == "emscripten":  # In a browser, no other process sees Python's files.
        yield
        return
    from filelock import BaseFileLock, FileLock, SoftFileLock

    lock: BaseFileLock = FileLock(marker)
    try:
        lock.acquire(timeout=seconds)
    except OSError as error:
        if error.errno not in _NO_LOCKS:
            raise
        # As on some network drives. There, the lock is a file that exists only while it is held.
        lock = SoftFileLock(f"{marker}-held")
        lock.acquire(timeout=seconds)
    try:
        yield
    finally:
        lock.release()
