"""Run slow tasks, such as safety analyses, beside the phases that follow them."""

import queue
import threading
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from fem.threads import POLL, awaited
from spont.analysis.progress import Listener, Progress

_Answer = TypeVar("_Answer")


@dataclass(frozen=True)
class Task(Generic[_Answer]):
    """The work that is left of a phase. If it is `slow`, it gets a thread of its own."""

    finish: Callable[[], _Answer]
    slow: bool = False


class _Abandoned(Exception):
    """Nobody waits for the answers any more."""


def run_tasks(
    tasks: Callable[[Listener], Iterator[Task[_Answer]]], listener: Listener, threads: int
) -> Generator[_Answer, None, None]:
    """Yield each task's answer, in order. The listener is called in the caller's own thread."""
    if threads == 1:
        yield from map(lambda task: task.finish(), tasks(listener))  # noqa: C417  # keeps no task
        return
    events: queue.SimpleQueue[Progress | Future[_Answer] | None] = queue.SimpleQueue()
    abandoned, room = threading.Event(), threading.Semaphore(threads)

    def tell(event: Progress | Future[_Answer]) -> None:
        if abandoned.is_set():
            raise _Abandoned
        events.put(event)

    def lead() -> None:
        for task in tasks(tell):
            if task.slow:
                room.acquire()  # each task that waits holds a factor in memory
                submitted.append(answer := pool.submit(task.finish))
                answer.add_done_callback(lambda _: room.release())
                answer.add_done_callback(lambda _: events.put(None))
            else:
                answer = Future()
                answer.set_result(task.finish())
            tell(answer)
            del task, answer  # which hold a whole phase, while the next is solved

    waiting: list[Future[_Answer]] = []
    submitted: list[Future[Any]] = []
    pool = ThreadPoolExecutor(threads + 1, "spont")
    try:
        leader = pool.submit(lead)
        submitted.insert(0, leader)  # once that is done, no more are added
        leader.add_done_callback(lambda _: events.put(None))
        while not leader.done() or not events.empty() or waiting:
            try:
                event = events.get(timeout=POLL)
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
        abandoned.set()  # each task ends when it next tells of its progress
        pool.shutdown(wait=False)
        for future in submitted:
            awaited(future)
