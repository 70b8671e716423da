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
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def call(*command: "str | Path") -> None:
    if status := subprocess.run(command, cwd=ROOT).returncode:
        sys.exit(status)


def install(requirement: str) -> None:
    """Unless the same has been installed from the same pyproject.toml."""
    wanted = hashlib.sha256(requirement.encode() + (ROOT / "pyproject.toml").read_bytes())
    stamp = ENVIRONMENT / f"installed-{wanted.hexdigest()[:16]}"
    if not stamp.exists():
        print(f"Installing spont into {ENVIRONMENT}; this takes a minute or two.", flush=True)
        venv.create(ENVIRONMENT, with_pip=True)
        call(PYTHON, "-m", "pip", "install", "--quiet", "--editable", requirement)
        stamp.touch()


def install_gmsh_libraries() -> None:
    """Gmsh's Linux wheel needs system libraries. Only root can add them; others are told how."""
    probe = "import gmsh"
    if subprocess.run([PYTHON, "-c", probe], capture_output=True).returncode == 0:
        return
    listing = "from meshing.generate import DEBIAN_LIBRARIES as names; print(names)"
    libraries = subprocess.check_output([PYTHON, "-c", listing], text=True).split()
    if not can_install_packages():
        sys.exit(
            "Gmsh cannot be loaded. On Debian or Ubuntu, run this and then try again:\n"
            f"  sudo apt-get install {' '.join(libraries)}"
        )
    print("Installing the system libraries that Gmsh needs.", flush=True)
    install_packages(libraries)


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
    install("." if arguments[0] == "demo" else ".[dev]")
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
    main(sys.argv[1:])
