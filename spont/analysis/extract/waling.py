"""Movement and forces along the waling."""

import numpy as np

from fem.strips.solution import Solution
from fem.strips.waling_statics import waling_statics
from materials.structural import spring
from spont.analysis.phase_system import PhaseSystem
from spont.results.records import WalingResult

_STILL = 1e-6  # m between two sections, below which no spring can be told


def waling_result(system: PhaseSystem, solution: Solution) -> WalingResult | None:
    """Give the waling's result, or None if there is no waling in the phase."""
    layout, active, variables = system.layout, system.waling, system.waling_variables(solution)
    if active is None or variables is None:
        return None
    statics, waling = waling_statics(active, variables), active.waling
    struts: dict[str, list[float | None]] = {}
    forces = variables.struts[:, 0, spring.FORCE]
    for name, force, acting in zip(layout.strut_names, forces, active.acting, strict=True):
        struts.setdefault(name, []).append(force + 0.0 if acting else None)

    # The spring that passes the same shear when the sections' mean movements are the same.
    moved = variables.movement[waling.strip_nodes] * np.diff(waling.edges)
    offsets = np.diff(np.bincount(layout.section_of_strip, moved) / np.diff(layout.borders))
    shears = np.interp(layout.borders[1:-1], statics.s, statics.Q)
    return WalingResult(
        s=statics.s,
        ux=statics.ux,
        M=statics.M,
        Q=statics.Q,
        transfer=statics.transfer,
        struts={name: own for name, own in struts.items() if own.count(None) < len(own)},
        equivalent_springs=[
            shear / offset if abs(offset) > _STILL and shear * offset > 0 else None
            for shear, offset in zip(shears, offsets, strict=True)
        ],
    )
