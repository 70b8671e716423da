"""Share independent jobs among the cores. Kernels release the GIL, so threads are enough."""

import os
import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar

_Job = TypeVar("_Job")
_Answer = TypeVar("_Answer")

_MOST_THREADS = 4  # past that, the Python between the kernels holds them up
POLL = 0.2  # s; on Windows, Ctrl-C cannot break a wait with no end


def core_count() -> int:
    """Count the cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def thread_count() -> int:
    """Give the number of threads: SPONT_THREADS if that is set, and otherwise by the cores."""
    if (given := os.environ.get("SPONT_THREADS", "")).isdecimal():
        return max(int(given), 1)
    return min(core_count(), _MOST_THREADS)


@cache
def _pool(process: int, threads: int) -> ThreadPoolExecutor:
    """Keep one pool for each process, as threads do not survive a fork."""
    return ThreadPoolExecutor(threads, "spont")


def parallel_map(work: Callable[[_Job], _Answer], jobs: Sequence[_Job]) -> list[_Answer]:
    """Do the work for each job, in threads, and give the answers in order.

    The caller works too, and waits only for jobs that have begun. So a job may call this again.
    """
    if len(jobs) == 1 or (threads := thread_count()) == 1:
        return [work(job) for job in jobs]
    waiting, answers = iter(range(len(jobs))), {}

    def take_jobs() -> None:
        try:
            for index in waiting:
                answers[index] = work(jobs[index])
        finally:
            deque(waiting, maxlen=0)  # after an error, the other threads take no more

    pool = _pool(os.getpid(), threads - 1)
    helpers = [pool.submit(take_jobs) for _ in range(min(threads, len(jobs)) - 1)]
    try:
        take_jobs()
    finally:
        begun = [helper for helper in helpers if not helper.cancel()]
    for helper in begun:
        awaited(helper).result()
    return [answers[index] for index in range(len(jobs))]


def awaited(future: Future[_Answer]) -> Future[_Answer]:
    """Wait until a future is done, in a way that Ctrl-C can break on every system."""
    while not future.done():
        with suppress(TimeoutError, CancelledError):
            future.exception(POLL)
    return future


def interruptibly(call: Callable[..., _Answer], *arguments: Any, **options: Any) -> _Answer:
    """Make a call that waits in a way that Ctrl-C cannot break. Ctrl-C then abandons it."""
    future: Future[_Answer] = Future()

    def work() -> None:
        try:
            future.set_result(call(*arguments, **options))
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    return awaited(future).result()
