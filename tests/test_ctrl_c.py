"""Ctrl-C breaks every wait, also as Windows delivers it.

There it only sets a flag, which Python sees when the main thread next runs: a wait on a lock, a
pipe or a process is not woken (see `threading.Lock.acquire`). `_thread.interrupt_main` does just
that on every system.
"""

import _thread
import signal
import socket
import threading
import time
from contextlib import closing, contextmanager

import gmsh
import pytest

from fem.threads import parallel_map
from meshing.gmsh_session import with_gmsh
from spont.analysis.run.scheduler import Task, run_tasks
from spont.child_process import ChildProcess, started
from spont.study.execution.executors import open_executor
from spont.study.execution.pool import WorkerPool
from spont.study.inputs.variants import Variant

LONG = 9  # s, that each wait would take


@contextmanager
def stopped_by_ctrl_c():
    key, start = threading.Timer(0.5, _thread.interrupt_main), time.monotonic()
    # A process that is started in the background ignores Ctrl-C.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            key.start()
            yield
    finally:
        key.cancel()
        signal.signal(signal.SIGINT, before)
    assert time.monotonic() - start < LONG / 2


@pytest.fixture
def hold():
    """A function that takes long, unless the test has ended."""
    ended = threading.Event()
    yield lambda *_: ended.wait(LONG)
    ended.set()


def test_jobs_in_threads(monkeypatch, hold):
    monkeypatch.setenv("SPONT_THREADS", "2")

    def job(_):  # the caller's own is a kernel's worth of work, and then it waits for the other
        time.sleep(0.2) if threading.current_thread() is threading.main_thread() else hold()

    with stopped_by_ctrl_c():
        parallel_map(job, [1, 2])


def test_phases_that_run_side_by_side():
    def tasks(tell):
        def finish():
            for _ in range(100 * LONG):
                time.sleep(0.01)
                tell(None)

        yield Task(finish, slow=True)

    with stopped_by_ctrl_c():
        list(run_tasks(tasks, print, 2))


def test_a_phase_that_is_slow_to_stop(hold):
    running = threading.Event()

    def slow():
        running.set()
        hold()

    answers = run_tasks(lambda _: iter([Task(int), Task(slow, slow=True)]), print, 2)
    next(answers)
    assert running.wait(LONG)
    with stopped_by_ctrl_c():
        answers.close()


def test_the_answer_of_a_child_process():
    with stopped_by_ctrl_c(), started(time.sleep, LONG) as answer:
        answer()


def test_a_child_process_that_neither_reads_nor_ends(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(f"import time; time.sleep({LONG})")
    monkeypatch.syspath_prepend(tmp_path)
    with stopped_by_ctrl_c(), started(len, bytes(10**7)) as answer:
        answer()
    child = ChildProcess({})
    with stopped_by_ctrl_c():
        child.close()
    child.kill()
    child.close()


def test_the_runs_of_a_study(monkeypatch):
    killed = threading.Event()
    monkeypatch.setattr(WorkerPool, "calculate", lambda *_: killed.wait(LONG))
    monkeypatch.setattr(WorkerPool, "close", lambda _: killed.set())
    with stopped_by_ctrl_c(), closing(open_executor(1, None)) as executor:
        list(executor.outcomes({"run": Variant(None, None)}, lambda: None))


def test_a_scheduler_that_does_not_answer():
    pytest.importorskip("distributed")
    with socket.create_server(("127.0.0.1", 0)) as silent, stopped_by_ctrl_c():
        open_executor(None, f"tcp://127.0.0.1:{silent.getsockname()[1]}")


def test_gmsh_that_another_thread_is_using():
    begun, ended = threading.Event(), threading.Event()
    other = threading.Thread(target=with_gmsh, args=[lambda _: (begun.set(), ended.wait(LONG))])
    other.start()
    try:
        assert begun.wait(LONG)
        with stopped_by_ctrl_c():
            with_gmsh(id)
    finally:
        ended.set()
        other.join()


def sleep(_):
    time.sleep(LONG)


def test_gmsh_in_another_process():
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        with stopped_by_ctrl_c():
            with_gmsh(sleep)
    finally:
        gmsh.finalize()
