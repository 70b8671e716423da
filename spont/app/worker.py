"""A process that stays warm between calls, and is replaced if it is stopped or crashes."""

import asyncio
from collections.abc import Callable
from typing import Any, TypeVar

from spont.child_process import ChildDied, ChildProcess
from spont.model.io.paths import CONFINED

_Answer = TypeVar("_Answer")


class Worker:
    """Makes one call at a time. `warm_up` is its first, so that the user's calls need not wait."""

    def __init__(self, warm_up: Callable[[], None]) -> None:
        self._warm_up, self._turn = warm_up, asyncio.Lock()
        self._child, self._closed = ChildProcess({}), False
        self._warming: asyncio.Task[None] | None = None

    def warm_up(self) -> None:
        """Start the first call, and do not wait for it. The event loop must be running."""

        async def first_call() -> None:
            async with self._turn:
                self._child.send(self._warm_up)
                # A later call meets the same fault, and has a place to tell of it.
                await asyncio.gather(asyncio.to_thread(self._child.answer), return_exceptions=True)

        self._warming = asyncio.create_task(first_call())

    async def call(
        self,
        function: Callable[..., _Answer],
        *arguments: Any,
        on_notice: Callable[..., None] = lambda *_: None,
    ) -> _Answer:
        """Give the function's answer. Raise what it raised, or `ChildDied`."""
        # A tab that closes cancels its call, but the answer must still be taken from the child.
        return await asyncio.shield(self._call(function, arguments, on_notice))

    async def _call(
        self, function: Callable[..., Any], arguments: Any, on_notice: Callable[..., None]
    ) -> Any:
        async with self._turn:
            if self._child.has_ended:
                self._replace()
            self._child.send(_confined, function, *arguments)
            try:
                return await asyncio.to_thread(self._child.answer, on_notice)
            except ChildDied:
                if not self._closed:
                    self._replace()
                    self.warm_up()
                raise

    def _replace(self) -> None:
        self._child.close()
        self._child = ChildProcess({})

    def stop(self) -> None:
        """End the call that is running, which then raises `ChildDied`."""
        self._child.kill()

    def close(self) -> None:
        """End the process for good."""
        self._closed = True
        self._child.kill()
        self._child.close()


def _confined(function: Callable[..., _Answer], *arguments: Any) -> _Answer:
    CONFINED.set(True)
    return function(*arguments)
