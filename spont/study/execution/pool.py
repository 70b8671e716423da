"""Worker processes on this machine, each of which makes one run at a time."""

import pickle
import signal
import tempfile
import threading
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from spont.child_process import ChildDied, ChildProcess, notify_parent
from spont.compile_listener import on_compiling
from spont.model.base.errors import ModelError
from spont.model.model import Model
from spont.results.store.fingerprint import program_hash
from spont.study.outcome import Outcome

_THREADS = "SPONT_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"
_ONE_THREAD = dict.fromkeys(_THREADS, "1")
_WINDOWS_FAULT = 0xC0000000  # the exit codes from here on


def refuse_other_code(program: str) -> None:
    """Raise `ImportError` unless the code of this process has the hash `program`."""
    if program_hash() != program:
        raise ImportError(
            "the files of spont have changed since this program started, so its workers would "
            "calculate with other code; start it again"
        )


class WorkerPool:
    """Gives each calling thread a process, and keeps it for the next run."""

    def __init__(self, on_compiling: Callable[[], None] = lambda: None) -> None:
        self._on_compiling = on_compiling
        self._lock = threading.Lock()
        self._idle: list[ChildProcess] = []
        self._busy: set[ChildProcess] = set()
        self._closed = False

    def calculate(self, model: Model, mesh: bytes | None) -> Outcome:
        """Run a model in a worker, and wait for its outcome.

        `mesh` is the content of the model's own mesh file, which need not be on this machine.
        This raises `ImportError` if the worker finds other code on the disk than is running here.
        """
        if mesh is None:
            return self._calculate_with_retry(model)
        with tempfile.TemporaryDirectory(prefix="spont-", ignore_cleanup_errors=True) as folder:
            copy = Path(folder, "mesh.msh")
            copy.write_bytes(mesh)
            settings = model.mesh.model_copy(update={"file": str(copy)})
            outcome = self._calculate_with_retry(model.model_copy(update={"mesh": settings}))
        return replace(outcome, message=outcome.message.replace(str(copy), str(model.mesh.file)))

    def dismiss_idle(self) -> None:
        """End the processes that have no run in hand."""
        with self._lock:
            idle, self._idle = self._idle, []
        for process in idle:
            process.kill()
        for process in idle:
            process.close()

    def close(self) -> None:
        """End all the processes, also in mid-run, and start no more."""
        with self._lock:
            self._closed = True
            for process in self._busy:
                process.kill()
        self.dismiss_idle()

    def _calculate_with_retry(self, model: Model) -> Outcome:
        """Run a model, and try once more if its worker dies, as the run is seldom to blame."""
        pickled, outcome = pickle.dumps(model), Outcome("killed", "The study was stopped.")
        for attempt in range(2):
            with self._lock:
                if self._closed:
                    break
                reuse = self._idle and not attempt
                process = self._idle.pop() if reuse else ChildProcess(_ONE_THREAD)
                self._busy.add(process)
            process.send(_run_in_worker, pickled, program_hash())
            try:
                outcome, died = process.answer(self._on_compiling), False
            except ChildDied as death:
                outcome, died = _outcome_of_death(death), True
            except ImportError:
                with self._lock:
                    self._busy.remove(process)
                process.close()
                raise
            with self._lock:
                self._busy.remove(process)
                if outcome.is_final and not self._closed:
                    self._idle.append(process)
                    return outcome
            process.close()  # a crash may have left it in any state
            if not died:
                break
        return outcome


def _outcome_of_death(death: ChildDied) -> Outcome:
    """Tell a fault of the program from a kill by the user or by the system."""
    code, last_error = death.status, death.last_error
    cause = signal.strsignal(-code) if code < 0 else f"exit code {code}"
    faults = signal.SIGSEGV, signal.SIGABRT, signal.SIGFPE, signal.SIGILL
    if -code in faults or code >= _WINDOWS_FAULT or (code > 0 and last_error):
        return Outcome("crashed", f"The worker crashed twice ({cause}). {last_error}".strip())
    advice = "If memory ran out, use fewer workers."
    return Outcome("killed", f"The worker was killed twice ({cause}). {advice}")


def _run_in_worker(model: bytes, program: str) -> Outcome:
    """Run a pickled model, and turn any error into an outcome. It is for a child process only."""
    refuse_other_code(program)
    try:
        with on_compiling(notify_parent):
            from spont.analysis.run.model_run import run
            from spont.study.outputs.extraction import outcome_of

            return outcome_of(run(pickle.loads(model)))
    except ModelError as error:
        return Outcome("invalid", "; ".join(map(str, error.faults)))
    except Exception as error:
        return Outcome("crashed", f"{type(error).__name__}: {error}")
