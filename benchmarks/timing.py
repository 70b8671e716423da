"""The time and the memory of a whole process. It needs Linux or macOS, for wait4."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path


class Unmeasured(Exception):
    """The measurement could not be made."""


@dataclass(frozen=True)
class Timing:
    elapsed: float
    cpu: float  # of the process and its children
    megabytes: float  # of the largest of them
    output: str

    @property
    def last_line(self) -> str:
        return self.output.strip().rpartition("\n")[2]


def timed(
    *command: str | Path, folder: Path, cores: int | None = None, **environment: str
) -> Timing:
    """Run it in `folder`, held to some of the cores where the system can do that."""

    def confine() -> None:
        if cores is not None and hasattr(os, "sched_setaffinity"):
            os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:cores])

    with tempfile.TemporaryFile() as stream:
        started = time.perf_counter()
        child = subprocess.Popen(
            command,
            cwd=folder,
            env=os.environ | environment,
            stdout=stream,
            stderr=subprocess.STDOUT,
            preexec_fn=confine,
        )
        _, status, usage = os.wait4(child.pid, 0)
        elapsed = time.perf_counter() - started
        child.returncode = os.waitstatus_to_exitcode(status)
        stream.seek(0)
        output = stream.read().decode(errors="replace")
    if child.returncode:
        headline = f"{' '.join(map(str, command))} ended with status {child.returncode}:"
        raise Unmeasured("\n".join([headline, *output.splitlines()[-10:]]))
    megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    return Timing(elapsed, usage.ru_utime + usage.ru_stime, megabytes, output)
