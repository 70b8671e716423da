"""Tell the user when numba compiles the solver, which makes the first run slow."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache
from typing import Any

COMPILING_NOTICE = "Compiling the solver; later runs skip this."


def on_compiling(tell: Callable[[], None]) -> AbstractContextManager[None]:
    """Give a context in which `tell` is called once, when numba first compiles something."""
    from numba.core import event

    tell_once = cache(tell)

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: Any) -> None:
            tell_once()

        def on_end(self, _: Any) -> None:
            pass

    return event.install_listener("numba:compile", Listener())
