"""Call functions in another Python process: to share work, or because they may crash.

The child is a new interpreter that imports spont alone, so a user's script needs no
`if __name__ == "__main__"`. A pool from multiprocessing would import that script again, and would
lose every call in hand when one of its processes died. The child ends when its parent does.
"""

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any, TypeVar, cast

from spont.startup import start_quickly

_Answer = TypeVar("_Answer")
_PROGRAM = "from spont.child_process import serve; serve()"
# A reply begins with a marked line, since Python's own start-up may have printed something first.
_NOTICE, _ANSWER = b"spont: notice\n", b"spont: answer\n"
_POLL = 0.2  # s; on Windows, Ctrl-C cannot break a wait with no end, nor one on a pipe


class ChildDied(Exception):
    """The child process ended without an answer.

    `status` is its exit status, negative for a signal. `last_error` is its last line of output.
    """

    def __init__(self, status: int, last_error: str) -> None:
        super().__init__(f"it ended with status {status}")
        self.status, self.last_error = status, last_error


class ChildProcess:
    """A process that makes one call at a time. `environment` is added to that of its parent."""

    def __init__(self, environment: Mapping[str, str]) -> None:
        # The working folder may no longer be the one that spont was imported from.
        home = Path(__file__).resolve().parents[1]
        paths = os.pathsep.join(str(entry or home) for entry in sys.path)
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            env={**os.environ, **environment, "PYTHONPATH": paths},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._requests = cast(IO[bytes], self._process.stdin)
        self._replies = cast(IO[bytes], self._process.stdout)
        self._heard: SimpleQueue[tuple[bytes, bytes] | None] = SimpleQueue()

    def send(self, function: Callable[..., Any], *arguments: Any) -> None:
        """Start a call. The function, its arguments and its answer must be fit to pickle."""
        request = pickle.dumps((function, arguments))
        threading.Thread(target=self._exchange, args=[request], daemon=True).start()

    def answer(self, on_notice: Callable[..., None] = lambda *_: None) -> Any:
        """Wait for the call's answer. Raise what the call raised, or else `ChildDied`.

        `on_notice` is called whenever the child calls `notify_parent`, with the same arguments.
        """
        while (reply := self._next_reply()) is not None and reply[0] == _NOTICE:
            on_notice(*pickle.loads(reply[1]))
        if reply is not None:
            answer = pickle.loads(reply[1])
            if isinstance(answer, Exception):
                raise answer
            return answer
        status = self._wait()
        self._errors.seek(0)
        output = self._errors.read().decode(errors="replace")
        raise ChildDied(status, output.strip().rpartition("\n")[2])

    @property
    def has_ended(self) -> bool:
        """Whether the process is gone."""
        return self._process.poll() is not None

    def kill(self) -> None:
        """Stop the process at once. Any thread may call this; `close` must still follow."""
        self._process.kill()

    def close(self) -> None:
        """Let the process end, wait for that, and close its files."""
        self._wait()
        self._replies.close()
        self._errors.close()

    def _exchange(self, request: bytes) -> None:
        """Send a call, and pass on its notices and then its answer, or None if the child died."""
        answer = None
        try:
            with suppress(OSError, ValueError, EOFError, pickle.UnpicklingError):
                pickle.dump(request, self._requests)
                self._requests.flush()
                for line in self._replies:
                    if line == _NOTICE:
                        self._heard.put((line, pickle.load(self._replies)))
                    elif line == _ANSWER:
                        answer = line, pickle.load(self._replies)
                        break
        finally:
            self._heard.put(answer)

    def _next_reply(self) -> tuple[bytes, bytes] | None:
        while True:
            with suppress(Empty):
                return self._heard.get(timeout=_POLL)

    def _wait(self) -> int:
        with suppress(OSError):
            self._requests.close()
        while True:
            with suppress(subprocess.TimeoutExpired):
                return self._process.wait(_POLL)


@contextmanager
def started(function: Callable[..., _Answer], *arguments: Any) -> Iterator[Callable[[], _Answer]]:
    """Start one call in a process of its own, and give a function that waits for the answer."""
    child = ChildProcess({})
    try:
        child.send(function, *arguments)
        yield child.answer
    finally:
        child.kill()
        child.close()


def serve() -> None:
    """Be the child: make each call that comes on the input, until the parent closes that."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to deal with
    start_quickly()
    requests, _ = _private_pipes()
    calls: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        """However the parent ends, its pipe closes, and this process ends even in mid-call."""
        try:
            while True:
                calls.put(pickle.load(requests))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        try:
            function, arguments = pickle.loads(calls.get())
            answer = function(*arguments)
        except Exception as error:
            answer = error
        _reply(_ANSWER, answer)


def notify_parent(*arguments: Any) -> None:
    """From within a call in the child, make the parent call its `on_notice`."""
    _reply(_NOTICE, arguments)


def _reply(kind: bytes, content: Any) -> None:
    _, replies = _private_pipes()
    replies.write(b"\n" + kind + pickle.dumps(pickle.dumps(content)))  # the outer gives the length
    replies.flush()


@cache
def _private_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Out of reach of libraries, which print, and on Windows hang while stdin is being read."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(sys.stderr.fileno(), 1)
    return requests, replies
