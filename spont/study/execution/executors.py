"""Where the runs of a study are made: on this machine's cores, or on a cluster."""

import logging
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import NamedTuple, Protocol

from fem.threads import core_count
from spont.model.base.errors import ModelError
from spont.model.model import Model
from spont.study.execution.pool import Workers
from spont.study.outcome import Outcome


class Job(NamedTuple):
    model: Model
    mesh: bytes | None  # the content of its own mesh file


class Engine(Protocol):
    @property
    def capacity(self) -> int:
        """How many runs it makes at once."""

    def outcomes(
        self, jobs: Mapping[str, Job], meanwhile: Callable[[], object]
    ) -> Iterator[tuple[str, Outcome]]:
        """Each with its job's name, as it ends. `meanwhile` is called once they are under way."""

    def close(self) -> None: ...


def open_engine(workers: int | None, scheduler: str | None) -> Engine:
    if workers is not None and workers < 1:
        raise ModelError.at("workers", f"must be at least 1, not {workers}")
    if scheduler is None:
        return _ThisMachine(workers or core_count())
    if workers is not None:
        raise ModelError.at("workers", "must be left out, as the scheduler has its own")
    from spont.study.execution.cluster import Cluster

    return Cluster(scheduler)


class _ThisMachine:
    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self._workers = Workers(self._tell_of_compiling)
        self._threads = ThreadPoolExecutor(capacity, "spont-study")
        self._told = False

    def outcomes(
        self, jobs: Mapping[str, Job], meanwhile: Callable[[], object]
    ) -> Iterator[tuple[str, Outcome]]:
        names = {self._threads.submit(self._workers.calculate, *j): n for n, j in jobs.items()}
        meanwhile()
        for future in as_completed(names):
            yield names[future], future.result()

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._workers.close()
        self._threads.shutdown()

    def _tell_of_compiling(self) -> None:
        if not self._told:
            self._told = True
            logging.getLogger("spont").info("Compiling the solver; later runs skip this.")
