"""Every case, in the order of the table."""

from importlib import import_module
from importlib.util import find_spec

from verification.reference import CASES, Case


def all_cases() -> dict[str, Case]:
    engine = "walls", "slopes", "collapse_loads", "structures", "walings", "convergence"
    for topic in *engine, "groundwater", "hand_walls", "hand_bays", "hand_ground", "code_design":
        import_module(f"verification.{topic}")
    for topic in "piles", "pipes":
        if find_spec(f"verification.{topic}"):
            import_module(f"verification.{topic}")
    return CASES
