"""Use Gmsh, whose state is global, without a trace in the process that calls it."""

import ctypes
import os
import pickle
import platform
import signal
import subprocess
import sys
import sysconfig
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

from meshing.triangulation import MeshError

_Answer = TypeVar("_Answer")

DEBIAN_LIBRARIES = (
    "libglu1-mesa libgl1 libxrender1 libxcursor1 libxfixes3 libxext6 libxft2 libfontconfig1 "
    "libxinerama1 libx11-6 libgomp1"
)
# Without these Gmsh sets the locale and PATH, which on Windows it cuts to 259 bytes. It obeys the
# last two but calls them unknown, so it is silenced first.
_ARGUMENTS = "spont", "-v", "0", "-noenv", "-nolocale"
_POLL = 0.2  # s; on Windows, Ctrl-C cannot break a wait with no end
_SIGACTION_BYTES = 512  # more than `struct sigaction` takes on any system
_LOCK = threading.Lock()


class GmshUnavailable(ImportError):
    """Gmsh cannot be loaded on this machine."""


def with_gmsh(work: Callable[..., _Answer], *arguments: Any) -> _Answer:
    """Call `work(gmsh, *arguments)` in a new session of Gmsh, which has its default options.

    If the caller has a session open, the work is done in another process, and so it must be fit to
    pickle. Gmsh has hundreds of options, and no safe way to list them or to set them all back.
    """
    gmsh = load_gmsh()
    while not _LOCK.acquire(timeout=_POLL):
        pass
    try:
        if not gmsh.isInitialized():
            with _session(gmsh):
                return work(gmsh, *arguments)
    finally:
        _LOCK.release()
    return _in_another_process(work, arguments)


def load_gmsh() -> Any:
    """Import Gmsh, or raise `GmshUnavailable` with what to do about it on this machine."""
    try:
        import gmsh
    except ImportError as error:
        raise GmshUnavailable(f"Gmsh is not installed: {error}\n{_how_to_install()}") from error
    except OSError as error:
        advice = "Install it again with\n  pip install --force-reinstall gmsh"
        if sys.platform == "linux":
            advice = "On Debian or Ubuntu, install what it needs with\n"
            advice += f"  sudo apt-get install {DEBIAN_LIBRARIES}"
        raise GmshUnavailable(f"Gmsh could not be loaded: {error}\n{advice}") from error
    return gmsh


def _how_to_install() -> str:
    if sysconfig.get_platform() == "win-arm64":
        return "It has no wheel for Windows on ARM. Use Python for x64, which Windows 11 can run."
    if sys.platform == "linux" and platform.machine() != "x86_64":
        return (
            f"It has no wheel for Linux on {platform.machine()}. Install python-gmsh from "
            "conda-forge, or build Gmsh and put its gmsh.py on PYTHONPATH."
        )
    return "Install it with\n  pip install gmsh"


@contextmanager
def _session(gmsh: Any) -> Iterator[None]:
    with _stack_limit_kept():
        try:
            with _signals_kept():
                gmsh.initialize(list(_ARGUMENTS), readConfigFiles=False, interruptible=False)
            yield
        finally:
            with _signals_kept():
                gmsh.finalize()


@contextmanager
def _signals_kept() -> Iterator[None]:
    """Undo Gmsh's reset of the signals, which makes a broken pipe fatal and drops handlers.

    `signal.signal` would not do: it works only in the main thread, and knows only Python handlers.
    """
    if sys.platform == "win32":  # it has neither SIGPIPE nor sigaction
        yield
        return
    sigaction = ctypes.CDLL(None).sigaction
    actions = {n: ctypes.create_string_buffer(_SIGACTION_BYTES) for n in signal.valid_signals()}
    known = [number for number, action in actions.items() if sigaction(number, None, action) == 0]
    try:
        yield
    finally:
        for number in known:
            sigaction(number, actions[number], None)


@contextmanager
def _stack_limit_kept() -> Iterator[None]:
    """Gmsh lifts the limit of the stack, and every later child process would inherit that."""
    if sys.platform == "win32":
        yield
        return
    import resource

    limits = resource.getrlimit(resource.RLIMIT_STACK)
    try:
        yield
    finally:
        with suppress(ValueError, OSError):  # macOS may refuse even the limit that it has
            resource.setrlimit(resource.RLIMIT_STACK, limits)


def _in_another_process(work: Callable[..., _Answer], arguments: tuple[Any, ...]) -> _Answer:
    home = Path(__file__).resolve().parents[1]
    paths = os.pathsep.join(str(entry or home) for entry in sys.path)
    with TemporaryDirectory(prefix="spont-", ignore_cleanup_errors=True) as folder:
        call, log = Path(folder, "call"), Path(folder, "log")
        call.write_bytes(pickle.dumps((work, arguments)))
        with log.open("wb") as output:
            process = subprocess.Popen(
                [sys.executable, "-P", "-c", f"from {__name__} import _serve; _serve()", folder],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                env={**os.environ, "PYTHONPATH": paths},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        try:
            while process.poll() is None:
                with suppress(subprocess.TimeoutExpired):
                    process.wait(_POLL)
        finally:
            process.kill()
            process.wait()
        if process.returncode:
            last_line = log.read_text(errors="replace").strip().rpartition("\n")[2]
            raise MeshError(f"Gmsh ended with status {process.returncode}. {last_line}".strip())
        answer = pickle.loads(Path(folder, "answer").read_bytes())
    if isinstance(answer, Exception):
        raise answer
    return answer


def _serve() -> None:
    """Be the other process: make the call that lies in the folder, and leave its answer there."""
    work, arguments = pickle.loads(Path(sys.argv[1], "call").read_bytes())
    try:
        answer = with_gmsh(work, *arguments)
    except Exception as error:
        answer = error
    Path(sys.argv[1], "answer").write_bytes(pickle.dumps(answer))
