"""Side branches of a phase, and their results with the evidence."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fem.nonlinear.limit_search import Limit
from spont.analysis.extract.mechanism import hints
from spont.analysis.extract.result_warnings import bending_cautions
from spont.analysis.phase_system import Wall
from spont.model.phases import Safety
from spont.results.records import LimitLoadResult, LimitResult, SafetyResult


def safety_result(wall: Wall, limit: Limit, settings: Safety) -> SafetyResult:
    return SafetyResult(
        **_evidence(wall, limit),
        factor=limit.point.level,
        flow=settings.flow,
        target=settings.target,
        target_reached=None if settings.target is None else limit.ending == "ceiling",
    )


def limit_load_result(wall: Wall, limit: Limit, loads: list[str]) -> LimitLoadResult:
    return LimitLoadResult(**_evidence(wall, limit), multiplier=limit.point.level, loads=loads)


def limit_warnings(wall: Wall, result: SafetyResult | LimitLoadResult) -> Iterator[str]:
    what = "the factor of safety" if isinstance(result, SafetyResult) else "the limit load"
    if isinstance(result, SafetyResult) and result.target_reached:
        return
    if not result.levelled_off:
        yield (
            f"{what} had not levelled off after {result.displacement[-1]:.2g} m of movement, "
            "so it is a lower bound"
        )
    yield from hints(result.mechanism, bool(result.plates), what)
    if result.displacement[-1] > 0:
        share = result.displacement_needed / result.displacement[-1]
        yield from bending_cautions(wall.problem, result.plates, share, what)


def add_passes(result: LimitResult, values: list[float]) -> None:
    """Each pass halves the elements in the mechanism, and a slip line converges at first order.

    So the error left is about the last change, or more if the changes shrink more slowly than that.
    """
    result.passes = values
    changes = np.abs(np.diff(values))
    if len(changes):
        shrinking = changes[-1] / max(changes[-2], 1e-12) if len(changes) > 1 else 0.5
        ratio = float(np.clip(shrinking, 0.5, 0.7))
        result.mesh_error = float(changes[-1]) * ratio / (1 - ratio)


def _evidence(wall: Wall, limit: Limit) -> dict[str, Any]:
    states = wall.assembly.states(limit.point)
    displacement, curve = np.array(limit.curve).T
    return {
        "levelled_off": limit.ending == "limit",
        "displacement": displacement,
        "displacement_needed": displacement[np.argmax(curve >= 0.99 * curve[-1])],
        "curve": curve,
        "mechanism": None if limit.ending == "ceiling" else wall.describe(limit.mechanism),
        "plates": wall.plates(states),
        "supports": wall.supports(states),
        "waling": wall.waling_result(limit.point),
    }
