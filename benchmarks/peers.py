"""The other programs, each in an environment of its own under .peers/."""

import subprocess
import sys
import venv
from pathlib import Path

from benchmarks.timing import Unmeasured

ROOT = Path(__file__).resolve().parent.parent
_PACKAGES = {
    "Kratos": ["KratosGeoMechanicsApplication==10.4.4", "numpy"],
    "Lythos": ["lythosfea==0.1.0"],
    "xslope": ["xslope[fem]==1.1.1"],
}


def peer_command(program: str, case: str) -> tuple[Path, Path]:
    """The program is installed first, if need be. Its driver prints the answer last."""
    return _installed(program), ROOT / "benchmarks" / "drivers" / f"{program.lower()}_{case}.py"


def _installed(program: str) -> Path:
    folder, packages = ROOT / ".peers" / program.lower(), " ".join(_PACKAGES[program])
    python, receipt = folder / "bin" / "python", folder / "installed.txt"
    if python.exists() and receipt.exists() and receipt.read_text() == packages:
        return python
    print(f"Installing {packages} in {folder}", file=sys.stderr)
    if not python.exists():
        venv.create(folder, clear=True, symlinks=True, with_pip=True)
    install = [python, "-I", "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.run([*install, *_PACKAGES[program]]).returncode:
        raise Unmeasured(f"{program} could not be installed")
    receipt.write_text(packages)
    return python
