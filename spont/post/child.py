"""Call a function in a process of its own: to share work, or because 3D drivers can crash it.

It is a plain Python process, so a user's script needs no `if __name__ == "__main__"`.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

_Answer = TypeVar("_Answer")


class ChildDied(Exception):
    """It ended without an answer."""


@contextmanager
def started(function: Callable[..., _Answer], *arguments: Any) -> Iterator[Callable[[], _Answer]]:
    """Gives a function that waits for the answer, and raises what the call raised."""
    with TemporaryDirectory(prefix="spont-") as folder:
        question, answer = Path(folder, "question"), Path(folder, "answer")
        question.write_bytes(pickle.dumps((function, arguments)))
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, question, answer],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )

        def wait() -> _Answer:
            status = process.wait()
            if not answer.exists():
                raise ChildDied(f"it ended with status {status}")
            outcome = pickle.loads(answer.read_bytes())
            if isinstance(outcome, Exception):
                raise outcome
            return outcome

        try:
            yield wait
        finally:
            process.kill()
            process.wait()


def _answer(question: Path, answer: Path) -> None:
    try:
        function, arguments = pickle.loads(question.read_bytes())
        outcome = function(*arguments)
    except Exception as error:
        outcome = error
    question.write_bytes(pickle.dumps(outcome))
    question.replace(answer)


if __name__ == "__main__":
    _answer(*map(Path, sys.argv[1:]))
