"""Runs on a dask.distributed cluster.

Each of a dask worker's threads hands its runs to a process of our own. Gmsh cannot be shared by
threads, and this way a run that crashes does not take the dask worker with it.
"""

import logging
import pickle
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from spont.model.base.errors import ModelError
from spont.study.execution.pool import WorkerPool
from spont.study.inputs.variants import Variant
from spont.study.outcome import Outcome
from spont.version import __version__

_PATIENCE = 15  # seconds, for the scheduler to answer
_workers = WorkerPool()  # of the dask worker that imports this module


class ClusterExecutor:
    """The `Executor` that sends the runs to the dask scheduler at an address."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise ImportError('a cluster needs dask: pip install "spont[cluster]"') from None
        try:  # first, as a client that is given a bad address hangs when it is closed
            host, _ = distributed.comm.get_address_host_port(address)
        except (ValueError, NotImplementedError):
            host = ""
        if not host:
            raise ModelError.at("scheduler", "must be an address, such as tcp://HOST:8786")
        self._dask, self._address = distributed, address
        try:
            self._client = distributed.Client(address, timeout=_PATIENCE, set_as_default=False)
        except (OSError, ValueError) as error:
            raise ConnectionError(f"there is no dask scheduler at {address}: {error}") from None
        if not self._client.nthreads():
            logging.getLogger("spont").warning("The scheduler has no workers yet; waiting for one.")

    @property
    def capacity(self) -> int:
        """The number of threads that the cluster's workers have now, and at least 1."""
        return sum(self._client.nthreads().values()) or 1

    def outcomes(
        self, variants: Mapping[str, Variant], meanwhile: Callable[[], object]
    ) -> Iterator[tuple[str, Outcome]]:
        """Run the variants as `Executor` describes. A lost scheduler raises `ConnectionError`."""
        # A mesh is sent once, as a task: data that is scattered would be lost with its worker.
        meshes = {variant.mesh for variant in variants.values() if variant.mesh is not None}
        sent = {mesh: self._client.submit(bytes, mesh) for mesh in meshes}
        futures = self._client.map(
            _calculate,
            [pickle.dumps(variant.model) for variant in variants.values()],
            [None if variant.mesh is None else sent[variant.mesh] for variant in variants.values()],
            version=__version__,
            pure=False,
        )
        names = dict(zip(futures, variants, strict=True))
        meanwhile()
        for future in self._dask.as_completed(futures, loop=self._client.loop):
            yield names[future], self._outcome(future)
            future.release()  # or dask would make the run again if its worker died

    def close(self) -> None:
        """End the idle processes on the cluster, and disconnect from it."""
        if self._client.status == "running":
            with suppress(OSError, CancelledError):
                self._client.run(_dismiss_idle, on_error="ignore")
        self._client.close()

    def _outcome(self, future: Any) -> Outcome:
        try:
            return Outcome.from_dict(future.result())
        except self._dask.KilledWorker:
            return Outcome("killed", "Every worker that took this run died.")
        except Exception as error:
            if isinstance(error, CancelledError) or self._client.status != "running":
                kept = "what was finished is kept, and the same command goes on"
                raise ConnectionError(f"lost the scheduler at {self._address}; {kept}") from None
            return Outcome("crashed", f"{type(error).__name__}: {error}")


def _calculate(model: bytes, mesh: bytes | None, version: str) -> dict[str, Any]:
    if version != __version__:
        message = f"The worker has spont {__version__}, and not {version}."
        return Outcome("crashed", message).as_dict()
    return _workers.calculate(pickle.loads(model), mesh).as_dict()


def _dismiss_idle() -> None:
    _workers.dismiss_idle()
