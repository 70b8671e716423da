"""Worker processes on this machine.

Each is a new interpreter that imports spont alone. A pool from multiprocessing would import the
caller's script again, and would lose every run in hand when one of its workers died.
"""

import json
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import IO, cast

from spont.model.model import Model
from spont.study.execution.worker import COMPILING, OUTCOME
from spont.study.outcome import Outcome

_PROGRAM = "from spont.study.execution.worker import serve; serve()"
_ONE_THREAD = "SPONT_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"
_WINDOWS_FAULT = 0xC0000000  # the exit codes from here on


class Workers:
    """Gives each calling thread a process, and keeps it for the next run."""

    def __init__(self, on_compiling: Callable[[], None] = lambda: None) -> None:
        self._on_compiling = on_compiling
        self._lock = threading.Lock()
        self._idle: list[_Process] = []
        self._busy: set[_Process] = set()
        self._closed = False

    def calculate(self, model: Model, mesh: bytes | None) -> Outcome:
        """`mesh` is the content of the model's own mesh file, which need not be on this machine."""
        if mesh is None:
            return self._persist(model)
        with tempfile.TemporaryDirectory(prefix="spont-", ignore_cleanup_errors=True) as folder:
            copy = Path(folder, "mesh.msh")
            copy.write_bytes(mesh)
            settings = model.mesh.model_copy(update={"file": str(copy)})
            outcome = self._persist(model.model_copy(update={"mesh": settings}))
        return replace(outcome, message=outcome.message.replace(str(copy), str(model.mesh.file)))

    def dismiss_idle(self) -> None:
        with self._lock:
            idle, self._idle = self._idle, []
        for process in idle:
            process.kill()
        for process in idle:
            process.release()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for process in self._busy:
                process.kill()
        self.dismiss_idle()

    def _persist(self, model: Model) -> Outcome:
        """A run whose worker dies gets one more, since the run is seldom to blame."""
        job, outcome = pickle.dumps(model), Outcome("killed", "The study was stopped.")
        for attempt in range(2):
            with self._lock:
                if self._closed:
                    break
                process = self._idle.pop() if self._idle and not attempt else _Process()
                self._busy.add(process)
            answer = process.ask(job, self._on_compiling)
            with self._lock:
                self._busy.remove(process)
                if answer is not None and answer.is_final and not self._closed:
                    self._idle.append(process)
                    return answer
            outcome = process.release()  # a crash may have left it in any state
            if answer is not None:
                return answer
        return outcome


class _Process:
    def __init__(self) -> None:
        home = str(Path(__file__).resolve().parents[2])
        # The working folder may no longer be the one that spont was imported from.
        paths = os.pathsep.join(str(entry) or home for entry in sys.path)
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            env=os.environ | dict.fromkeys(_ONE_THREAD, "1") | {"PYTHONPATH": paths},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._requests = cast(IO[bytes], self._child.stdin)
        self._replies = cast(IO[bytes], self._child.stdout)

    def ask(self, job: bytes, on_compiling: Callable[[], None]) -> Outcome | None:
        """None if the process ends first."""
        with suppress(OSError, ValueError):
            pickle.dump(job, self._requests)
            self._requests.flush()
            for line in self._replies:
                if line.strip() == COMPILING:
                    on_compiling()
                elif line.startswith(OUTCOME):
                    return Outcome(**json.loads(line.removeprefix(OUTCOME)))
        return None

    def kill(self) -> None:
        self._child.kill()

    def release(self) -> Outcome:
        """Wait for its end, and tell what that was."""
        with suppress(OSError):
            self._requests.close()
        code = self._child.wait()
        with self._replies, self._errors:
            self._errors.seek(0)
            last_words = self._errors.read().decode(errors="replace").strip().rpartition("\n")[2]
        cause = signal.strsignal(-code) if code < 0 else f"exit code {code}"
        faults = signal.SIGSEGV, signal.SIGABRT, signal.SIGFPE, signal.SIGILL
        if -code in faults or code >= _WINDOWS_FAULT or (code > 0 and last_words):
            return Outcome("crashed", f"The worker crashed twice ({cause}). {last_words}".strip())
        advice = "If memory ran out, use fewer workers."
        return Outcome("killed", f"The worker was killed twice ({cause}). {advice}")
