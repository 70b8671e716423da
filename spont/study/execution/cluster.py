"""Runs on a dask.distributed cluster.

Dask would give a run to any worker. So the study hands the runs out itself, one for each free
thread, and only to the workers that have shown that they have the same code.
"""

import asyncio
import logging
import pickle
import time
from collections import Counter, deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from fem.threads import interruptibly
from spont.diagnostics import Diagnostic
from spont.model.base.errors import ModelError
from spont.results.store.fingerprint import program_hash
from spont.study.execution import cluster_worker
from spont.study.inputs.variants import Variant
from spont.study.outcome import Outcome

_PATIENCE = 15  # s, for the scheduler or a worker to answer
_LONGEST_WITHOUT_OUR_CODE = 60  # s, for which a study waits if it has left out every worker
_TICK, _ROLL_CALL = 0.02, 0.5  # s, between two looks at the tasks, and at the list of workers
_MOST_LOSSES = 3  # of the worker that has one run
_KEPT = "what was finished is kept, and the same command goes on"
# A function is sent by its name. Dask would otherwise import it as it unpacks the task, also on the
# scheduler, and a release whose modules have other names would fail there without a clear cause.
_CALL = "__import__('pkgutil').resolve_name(function)(*arguments)"


class ClusterExecutor:
    """The `Executor` that sends the runs to the dask scheduler at an address."""

    def __init__(self, address: str) -> None:
        self.diagnostics: list[Diagnostic] = []
        self._address, self._client = address, _connect(address)
        self._threads: dict[str, int] = {}  # of each worker that is there, by its address
        self._checks: dict[str, Any] = {}  # the futures of the hashes that have not yet come
        self._accepted: set[str] = set()
        self._meshes: dict[str, dict[bytes, Any]] = {}  # the futures of what each one has been sent
        self._next_roll_call = self._last_hope = time.monotonic()
        try:
            deadline = time.monotonic() + _PATIENCE
            self._review_workers()
            while self._checks and time.monotonic() < deadline:
                time.sleep(_TICK)
                self._review_workers()
        except BaseException:
            self._client.close()
            raise
        if not self._threads:
            logging.getLogger("spont").warning("The scheduler has no workers yet; waiting for one.")

    @property
    def capacity(self) -> int:
        """The number of threads that the accepted workers have now, and at least 1."""
        return sum(self._threads[worker] for worker in self._accepted) or 1

    def outcomes(
        self, variants: Mapping[str, Variant], meanwhile: Callable[[], object]
    ) -> Iterator[tuple[str, Outcome]]:
        """Run the variants as `Executor` describes.

        This raises `ConnectionError` if the scheduler is lost, or has only workers with other code.
        """
        waiting, losses = deque(variants), Counter[str]()
        running: dict[str, tuple[str, Any]] = {}  # the worker and the future, by the run's name

        def hand_out() -> None:
            busy = Counter(worker for worker, _ in running.values())
            free = [(n, w) for w in self._accepted for n in range(busy[w], self._threads[w])]
            for _, worker in sorted(free)[: len(waiting)]:  # the least busy first
                name = waiting.popleft()
                running[name] = worker, self._start(variants[name], worker)

        hand_out()
        meanwhile()
        while waiting or running:
            self._review_workers()
            self._refuse_to_wait_in_vain()
            ended: dict[str, Outcome] = {}
            for name, (worker, future) in list(running.items()):
                if (outcome := self._outcome(worker, future)) is not None:
                    ended[name] = outcome
                elif worker in self._accepted:
                    continue
                elif worker not in self._threads and losses[name] + 1 == _MOST_LOSSES:
                    ended[name] = Outcome("killed", "Every worker that took this run died.")
                else:
                    losses[name] += worker not in self._threads
                    waiting.appendleft(name)
                running.pop(name)[1].release()
            hand_out()
            yield from ended.items()
            if not ended:
                time.sleep(_TICK)

    def close(self) -> None:
        """End the idle processes on the cluster, and disconnect from it."""
        if self._client.status == "running" and self._accepted:
            call = eval, _CALL, _names(cluster_worker.dismiss_idle)
            with suppress(OSError, CancelledError):
                interruptibly(self._client.run, *call, workers=[*self._accepted], on_error="ignore")
        interruptibly(self._client.close)

    def _review_workers(self) -> None:
        """Forget the workers that have gone, ask new ones for their hash, and judge the answers."""
        if self._client.status != "running":
            raise self._lost()
        if time.monotonic() >= self._next_roll_call:
            try:
                threads = interruptibly(self._client.nthreads)
            except (OSError, CancelledError, RuntimeError):
                raise self._lost() from None
            for worker in self._threads.keys() - threads.keys():
                self._accepted.discard(worker)
                self._checks.pop(worker, None)
                self._meshes.pop(worker, None)
            for worker in threads.keys() - self._threads.keys():
                self._checks[worker] = self._submit(worker, program_hash)
            self._threads, self._next_roll_call = threads, time.monotonic() + _ROLL_CALL
        for worker, future in list(self._checks.items()):
            try:
                theirs = self._answer(future)
            except _NoAnswer:
                continue
            except Exception as error:
                self._leave_out(worker, f"it has another release of spont, or none ({error})")
            else:
                if theirs == program_hash():
                    self._accepted.add(worker)
                else:
                    self._leave_out(worker, "its spont has other code than the one used here")
            del self._checks[worker]

    def _leave_out(self, worker: str, cause: str) -> None:
        self._accepted.discard(worker)
        text = f"The worker at {worker} is left out, as {cause}."
        text += " Install the same spont there, and start that worker again."
        self.diagnostics.append(Diagnostic("worker-left-out", "", text))
        logging.getLogger("spont").warning("%s", text)

    def _refuse_to_wait_in_vain(self) -> None:
        if self._accepted or self._checks or not self._threads:
            self._last_hope = time.monotonic()
        elif time.monotonic() > self._last_hope + _LONGEST_WITHOUT_OUR_CODE:
            workers = ", ".join(sorted(self._threads))
            raise ConnectionError(f"no worker has the same spont as here ({workers}); {_KEPT}")

    def _start(self, variant: Variant, worker: str) -> Any:
        meshes = self._meshes.setdefault(worker, {})
        if variant.mesh is not None and variant.mesh not in meshes:  # it is sent only once
            where = {"workers": [worker], "pure": False}
            meshes[variant.mesh] = self._client.submit(bytes, variant.mesh, **where)
        mesh = None if variant.mesh is None else meshes[variant.mesh]
        model = pickle.dumps(variant.model)
        return self._submit(worker, cluster_worker.calculate, model, mesh, program_hash())

    def _submit(self, worker: str, function: Callable[..., Any], *arguments: Any) -> Any:
        names = _names(function, *arguments)
        try:
            return self._client.submit(eval, _CALL, names, workers=[worker], pure=False)
        except Exception:
            if self._client.status != "running":
                raise self._lost() from None
            raise

    def _outcome(self, worker: str, future: Any) -> Outcome | None:
        """Give a run's outcome, or None if it has none yet or its worker cannot give one."""
        if worker not in self._accepted:
            return None
        try:
            return Outcome.from_dict(self._answer(future))
        except _NoAnswer:
            return None
        except ImportError:
            self._leave_out(worker, "its spont has changed since it was started")
            return None
        except Exception as error:
            return Outcome("crashed", f"{type(error).__name__}: {error}")

    def _answer(self, future: Any) -> Any:
        """Give what a task returned, or raise what it raised, or else raise `_NoAnswer`."""
        if not future.done() or future.status == "lost":
            raise _NoAnswer
        try:
            return interruptibly(future.result, _PATIENCE)
        except Exception as error:
            # A worker that died after its task has taken the answer with it.
            if isinstance(error, TimeoutError) or self._client.status != "running":
                raise _NoAnswer from None
            raise

    def _lost(self) -> ConnectionError:
        return ConnectionError(f"lost the scheduler at {self._address}; {_KEPT}")


class _NoAnswer(Exception):
    """A task has not ended, or its answer cannot be fetched for now."""


def _names(function: Callable[..., Any], *arguments: Any) -> dict[str, Any]:
    """Give the names that `_CALL` uses."""
    return {"function": f"{function.__module__}:{function.__name__}", "arguments": list(arguments)}


def _connect(address: str) -> Any:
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

    async def greet() -> None:
        async with distributed.rpc(address, timeout=_PATIENCE) as scheduler:
            await asyncio.wait_for(scheduler.identity(), _PATIENCE)

    try:
        # A client waits for ever on a port that is open but silent. Only it can speak TLS, though.
        if distributed.comm.parse_address(address)[0] == "tcp":
            interruptibly(asyncio.run, greet())
        return interruptibly(distributed.Client, address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        cause = str(error) or "nothing answers"
        raise ConnectionError(f"there is no dask scheduler at {address}: {cause}") from None
