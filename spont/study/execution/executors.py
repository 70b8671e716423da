"""Where the runs of a study are made: on this machine's cores, or on a cluster."""

import logging
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from queue import Empty, SimpleQueue
from typing import Protocol

from fem.threads import POLL, core_count, interruptibly
from spont.compile_listener import COMPILING_NOTICE
from spont.diagnostics import Diagnostic
from spont.model.base.errors import ModelError
from spont.study.execution.pool import WorkerPool
from spont.study.inputs.variants import Variant
from spont.study.outcome import Outcome


class Executor(Protocol):
    """Something that makes many runs at once. Its `diagnostics` name the workers left out."""

    diagnostics: list[Diagnostic]

    @property
    def capacity(self) -> int:
        """The number of runs that it makes at once."""

    def outcomes(
        self, variants: Mapping[str, Variant], meanwhile: Callable[[], object]
    ) -> Iterator[tuple[str, Outcome]]:
        """Run the variants, and give each one's name and outcome as it ends.

        `meanwhile` is called once they are under way.
        """

    def close(self) -> None:
        """Stop the runs that are left, and free the workers."""


def open_executor(workers: int | None, scheduler: str | None) -> Executor:
    """Start `workers` on this machine, by default one for each core, or connect to a scheduler."""
    if workers is not None and workers < 1:
        raise ModelError.at("workers", f"must be at least 1, not {workers}")
    if scheduler is None:
        return _LocalExecutor(workers or core_count())
    if workers is not None:
        raise ModelError.at("workers", "must be left out, as the scheduler has its own")
    from spont.study.execution.cluster import ClusterExecutor

    return ClusterExecutor(scheduler)


class _LocalExecutor:
    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.diagnostics: list[Diagnostic] = []
        # Every worker compiles, but the user is told only once.
        self._workers = WorkerPool(cache(lambda: logging.getLogger("spont").info(COMPILING_NOTICE)))
        self._threads = ThreadPoolExecutor(capacity, "spont-study")

    def outcomes(
        self, variants: Mapping[str, Variant], meanwhile: Callable[[], object]
    ) -> Iterator[tuple[str, Outcome]]:
        names = {
            self._threads.submit(self._workers.calculate, variant.model, variant.mesh): name
            for name, variant in variants.items()
        }
        ended: SimpleQueue[Future[Outcome]] = SimpleQueue()
        for future in names:
            future.add_done_callback(ended.put)
        meanwhile()
        while names:
            with suppress(Empty):
                future = ended.get(timeout=POLL)
                yield names.pop(future), future.result()

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._workers.close()
        interruptibly(self._threads.shutdown)
