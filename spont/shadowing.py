"""Check that spont's other packages are its own: a user's `materials.py` could hide one."""

import sys
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent  # the folder that holds all four packages
OTHER_PACKAGES = "fem", "materials", "meshing"


def refuse_shadowed_packages() -> None:
    """Raise `ImportError` if `fem`, `materials` or `meshing` would be imported from elsewhere."""
    for name in OTHER_PACKAGES:
        module = sys.modules.get(name)
        spec = find_spec(name) if module is None else module.__spec__
        origin = getattr(module, "__file__", None) if spec is None else spec.origin
        if origin is None or Path(origin).resolve().parent != ROOT / name:
            raise ImportError(
                f"spont needs its own package '{name}', but {origin or 'something else'} "
                "shadows it; rename that file or folder"
            )
