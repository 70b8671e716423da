"""Word of how a run is going."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """`task` is "meshing", "loading", "consolidation", "safety", "limit load", "sections",
    "ultimate", "done", or "kept" for a phase whose stored results are used again.

    `value` is the fraction carried, days, F or the load multiplier; `mesh_pass` counts refinements.
    """

    phase: str
    task: str
    value: float = 0.0
    mesh_pass: int = 0


Listener = Callable[[Progress], None]
