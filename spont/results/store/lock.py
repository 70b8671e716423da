"""Keep two processes from writing in one results folder."""

import errno
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO

from spont.results.own_files import STATES, ResultsError


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold the folder's lock, or raise `ResultsError` if another run has it.

    The system frees the lock however the process ends. Where it has no locks, work goes on without.
    """
    with ExitStack() as stack:
        try:
            stream = stack.enter_context((folder / STATES / "lock").open("ab"))
        except OSError:
            stream = None
        try:
            if stream is not None:
                _lock(stream)
        except OSError as error:
            if error.errno in (errno.EAGAIN, errno.EACCES):
                cause = "is in use by another run of spont; wait for it, or choose another folder"
                raise ResultsError(f"{folder} {cause}") from None
        yield


def _lock(stream: BinaryIO) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(stream.fileno(), msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
