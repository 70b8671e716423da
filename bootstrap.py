"""Set up spont in .venv beside this file, and then report on Dingersjö or run the tests.

    python bootstrap.py demo
    python bootstrap.py test [pytest's arguments]

It needs nothing but Python 3.11 or later, with pip.
"""

import ctypes.util
import hashlib
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
EXPLAIN_GMSH = """
from meshing.gmsh_session import GmshUnavailable, load_gmsh
try:
    load_gmsh()
except GmshUnavailable as error:
    raise SystemExit(str(error))
"""


def call(*command: "str | Path") -> None:
    if status := subprocess.run(command, cwd=ROOT).returncode:
        sys.exit(status)


def succeeds(*arguments: str) -> bool:
    """Whether the environment's Python can be started, and does this without an error."""
    try:
        return subprocess.run([PYTHON, *arguments], cwd=ROOT, capture_output=True).returncode == 0
    except OSError:
        return False


def make_environment() -> None:
    """Unless there is one that works: it may be active, and then its Python cannot be replaced."""
    if not succeeds("-c", "import sys; sys.exit(sys.version_info < (3, 11))"):
        # Linked, as by `python -m venv`. On macOS, a copy of some Pythons cannot find its library.
        venv.create(ENVIRONMENT, clear=True, symlinks=os.name != "nt")


def install(extra: str) -> None:
    """Unless the same has been installed from the same pyproject.toml in the same folder."""
    source = hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamp = ENVIRONMENT / "installed"
    if stamp.exists() and stamp.read_text() in (source + extra, source + "[dev]"):
        return
    print(f"Installing spont into {ENVIRONMENT}; this takes a minute or two.", flush=True)
    stamp.unlink(missing_ok=True)
    if not succeeds("-m", "pip", "--version") and not succeeds("-m", "ensurepip"):
        sys.exit(
            "This Python cannot install pip. On Debian or Ubuntu, run this and then try again:\n"
            "  sudo apt-get install python3-venv"
        )
    call(PYTHON, "-m", "pip", "install", "--quiet", "--editable", f".{extra}")
    stamp.write_text(source + extra)


def install_gmsh_libraries() -> None:
    """Gmsh's Linux wheel needs system libraries. Only root can add them; others are told how."""
    if succeeds("-c", "import gmsh"):
        return
    is_installed = "import importlib.util, sys; sys.exit(not importlib.util.find_spec('gmsh'))"
    if can_install_packages() and succeeds("-c", is_installed):
        listing = "from meshing.gmsh_session import DEBIAN_LIBRARIES as names; print(names)"
        print("Installing the system libraries that Gmsh needs.", flush=True)
        install_packages(subprocess.check_output([PYTHON, "-c", listing], text=True).split())
    call(PYTHON, "-c", EXPLAIN_GMSH)


def install_test_tools() -> None:
    """Chromium opens the report, and EGL draws in 3D with no screen. Without them, tests skip."""
    if not can_install_packages():
        return
    missing = [] if shutil.which("chromium") else ["chromium"]
    if not ctypes.util.find_library("EGL_mesa"):
        missing += ["libegl1", "libegl-mesa0", "libgl1-mesa-dri"]
    if missing:
        print(f"Installing what the tests of pictures need: {' '.join(missing)}.", flush=True)
        install_packages(missing)


def can_install_packages() -> bool:
    return shutil.which("apt-get") is not None and os.geteuid() == 0


def install_packages(names: "list[str]") -> None:
    call("apt-get", "update", "-qq")
    call("apt-get", "install", "-y", "-qq", "--no-install-recommends", *names)


def main(arguments: "list[str]") -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("spont needs Python 3.11 or later.")
    if arguments[:1] not in (["demo"], ["test"]):
        sys.exit(__doc__)
    if sysconfig.get_platform() == "win-arm64":
        sys.exit("Gmsh has no wheel for Windows on ARM. Use Python for x64; Windows 11 can run it.")
    make_environment()
    install("" if arguments[0] == "demo" else "[dev]")
    install_gmsh_libraries()
    if arguments[0] == "demo":
        case = "cases/dingersjo.toml"
        call(PYTHON, "-m", "spont", "run", case, "--out", "dingersjo-results", "--report")
    else:
        install_test_tools()
        call(
            PYTHON, "-m", "pytest", "--numprocesses", "auto", "--maxprocesses", "4", *arguments[1:]
        )


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:  # the command that was running has had it too
        sys.exit(130)
