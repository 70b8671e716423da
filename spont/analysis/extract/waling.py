"""Read the waling from its history."""

import numpy as np

from fem.strips.waling import FittedWaling, WalingHistory
from fem.strips.waling_statics import waling_statics
from materials.structural import spring
from spont.analysis.build.strip_layout import Lineup
from spont.results.records import WalingResult

_STILL = 1e-6  # m between two sections, below which no spring can be told


def waling_result(lineup: Lineup, fitted: FittedWaling, history: WalingHistory) -> WalingResult:
    statics, waling = waling_statics(fitted, history), fitted.waling
    struts: dict[str, list[float | None]] = {}
    forces = history.struts[:, 0, spring.FORCE]
    for name, force, acting in zip(lineup.strut_names, forces, fitted.acting, strict=True):
        struts.setdefault(name, []).append(force + 0.0 if acting else None)

    # The spring that passes the same shear when the sections' mean movements are the same.
    moved = history.movement[waling.strip_nodes] * np.diff(waling.edges)
    offsets = np.diff(np.bincount(lineup.section_of_strip, moved) / np.diff(lineup.borders))
    shears = np.interp(lineup.borders[1:-1], statics.s, statics.Q)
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
