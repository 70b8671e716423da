"""Let slow side jobs run beside the work that follows them."""

import queue
import threading
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Generic, TypeVar

from spont.analysis.progress import Listener, Progress

_Answer = TypeVar("_Answer")

_POLL = 0.2  # s; on Windows, Ctrl-C cannot break a wait with no end


@dataclass(frozen=True)
class Job(Generic[_Answer]):
    finish: Callable[[], _Answer]
    slow: bool = False


class _Abandoned(Exception):
    """Nobody waits for the answers any more."""


def overlapped(
    jobs: Callable[[Listener], Iterator[Job[_Answer]]], listener: Listener, threads: int
) -> Generator[_Answer, None, None]:
    """Each job's answer, in order. The listener is called in the caller's own thread."""
    if threads == 1:
        yield from (job.finish() for job in jobs(listener))
        return
    events: queue.SimpleQueue[Progress | Future[_Answer] | None] = queue.SimpleQueue()
    abandoned, room = threading.Event(), threading.Semaphore(threads)

    def tell(event: Progress | Future[_Answer]) -> None:
        if abandoned.is_set():
            raise _Abandoned
        events.put(event)

    def lead() -> None:
        for job in jobs(tell):
            if job.slow:
                room.acquire()  # each job that waits holds a factor in memory
                answer = pool.submit(job.finish)
                answer.add_done_callback(lambda _: room.release())
                answer.add_done_callback(lambda _: events.put(None))
            else:
                answer = Future()
                answer.set_result(job.finish())
            tell(answer)

    waiting: list[Future[_Answer]] = []
    with ThreadPoolExecutor(threads + 1, "spont") as pool:
        try:
            leader = pool.submit(lead)
            leader.add_done_callback(lambda _: events.put(None))
            while not leader.done() or not events.empty() or waiting:
                try:
                    event = events.get(timeout=_POLL)
                except queue.Empty:
                    event = None
                if isinstance(event, Progress):
                    listener(event)
                elif event is not None:
                    waiting.append(event)
                while waiting and waiting[0].done():
                    yield waiting.pop(0).result()
            leader.result()
        finally:
            abandoned.set()
