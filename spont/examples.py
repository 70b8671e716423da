"""The cases that ship with the package."""

from pathlib import Path

STARTER = "starter"

_PACKAGE = Path(__file__).parent
# A wheel holds them inside the package, and a checkout beside it.
_FOLDER = _PACKAGE / "cases" if (_PACKAGE / "cases").is_dir() else _PACKAGE.parent / "cases"
# Each of these is named after the command that reads it.
_CALCULATORS = _FOLDER / "calculators"


def model_names() -> list[str]:
    """List the examples that are FE models."""
    return sorted(path.stem for path in _FOLDER.glob("*.toml"))


def example_names() -> list[str]:
    """List all the examples: the FE models, and then the calculators' inputs."""
    return model_names() + sorted(path.stem for path in _CALCULATORS.glob("*.toml"))


def command_for(name: str) -> str:
    """Name the command that calculates an example."""
    return "run" if name in model_names() else name


def example(name: str) -> bytes:
    """Give the content of an example's file."""
    folder = _FOLDER if name in model_names() else _CALCULATORS
    return (folder / f"{name}.toml").read_bytes()
