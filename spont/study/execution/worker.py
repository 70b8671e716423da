"""A worker process: it calculates each model that comes on its input, until that is closed."""

import json
import os
import pickle
import signal
import sys
import threading
from queue import SimpleQueue
from typing import Any, BinaryIO

from spont.startup import start_quickly
from spont.study.outcome import Outcome

# Replies are marked lines, since Python's own start-up may have printed something before them.
COMPILING, OUTCOME = b"spont: compiling", b"spont: outcome "


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to deal with
    start_quickly()
    requests, replies = _private_pipes()
    jobs: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        """However the parent ends, its pipe closes, and this process ends in mid-run."""
        try:
            while True:
                jobs.put(pickle.load(requests))
        finally:
            os._exit(0)

    def reply(line: bytes) -> None:
        replies.write(b"\n" + line + b"\n")
        replies.flush()

    threading.Thread(target=listen, daemon=True).start()
    from numba.core import event

    class Compiling(event.Listener):  # type: ignore[misc]
        def on_start(self, _: Any) -> None:
            reply(COMPILING)

        def on_end(self, _: Any) -> None:
            pass

    event.register("numba:compile", Compiling())
    while True:
        reply(OUTCOME + json.dumps(vars(_calculate(jobs.get()))).encode())


def _private_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Out of reach of libraries, which print, and on Windows hang while stdin is being read."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(sys.stderr.fileno(), 1)
    return requests, replies


def _calculate(model: bytes) -> Outcome:
    from spont.model.base.errors import ModelError

    try:
        from spont.analysis.run.model_run import run
        from spont.study.outputs.extraction import outcome_of

        return outcome_of(run(pickle.loads(model)))
    except ModelError as error:
        return Outcome("invalid", "; ".join(map(str, error.faults)))
    except Exception as error:
        return Outcome("crashed", f"{type(error).__name__}: {error}")
