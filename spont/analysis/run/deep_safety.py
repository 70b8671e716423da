"""Look past slips that are shallow or miss every plate, to the factor of the wall or the slope.

The soil in and around each such slip is held at a constant strength, and the reduction goes on.
"""

from dataclasses import dataclass

import numpy as np

from fem.nonlinear.limit_search import Limit
from fem.nonlinear.load_path import Observer
from fem.procedures.strength_reduction import reduce_further
from meshing.triangulation import Bools, Floats
from spont.analysis.extract.mechanism import (
    describe_mechanism,
    is_local,
    mechanism_warnings,
    moving_soil,
)
from spont.analysis.extract.nodal_fields import shear_strain
from spont.analysis.extract.result_warnings import toe_warnings
from spont.analysis.phase_system import PhaseSystem
from spont.analysis.run.davis import davis_factor, davis_warnings
from spont.diagnostics import Diagnostic
from spont.model.phases import Safety
from spont.results.records import DeepSafety, HeldSoil, Mechanism

_MARGIN = 0.5  # of a slip's depth, held around it, or the next slip would lie just under it
_NOTABLE_SHARE = 0.1  # of the deep slip's shear, in held soil
_WHAT = "the deep factor"


@dataclass(frozen=True)
class DeepSearch:
    """The result, the movement of its mechanism by DOF, and its warnings."""

    result: DeepSafety
    movement: Floats
    diagnostics: list[Diagnostic]


def deep_search(
    system: PhaseSystem,
    limits: list[Limit],
    davis: float | None,
    options: Safety,
    key: str,
    observe: Observer,
) -> DeepSearch:
    """Go on from each of a phase's limits, and give the lowest. `davis` is of the lowest limit."""
    found = [_past_local_slips(system, limit, options.target, observe) for limit in limits]
    limit, mechanism, held = min(found, key=lambda own: own[0].load_factor)
    is_deep = mechanism is not None and not is_local(mechanism, _has_plates(system))
    warnings: list[Diagnostic] = []
    if limit is not min(limits, key=lambda own: own.load_factor):  # else the phase has said it all
        davis = davis_factor(system, limit, observe) if is_deep and options.davis else None
        warnings += _warnings(system, limit, mechanism, f"{key}.deep")
        warnings += davis_warnings(_WHAT, limit.load_factor, davis, f"{key}.deep")
    result = DeepSafety(
        factor=limit.load_factor,
        levelled_off=limit.ending == "limit" and is_deep,
        mechanism=mechanism,
        held=held,
        davis=davis,
    )
    return DeepSearch(result, limit.mechanism, warnings)


def failing_held_soil(system: PhaseSystem, collapse: Limit | None) -> Bools | None:
    """Mark the soil with reduce = false around a local collapse, if that lies in such soil."""
    if collapse is None or (mechanism := describe_mechanism(system, collapse)) is None:
        return None
    section, movement = system.fastest(collapse.mechanism)
    held = ~section.stage.reducible
    if (
        not is_local(mechanism, _has_plates(system))
        or not held[moving_soil(section, movement)].any()
    ):
        return None
    return held & _around(system, collapse, max(np.ptp(mechanism.x), np.ptp(mechanism.y)))


def _past_local_slips(
    system: PhaseSystem, limit: Limit, target: float | None, observe: Observer
) -> tuple[Limit, Mechanism | None, list[HeldSoil]]:
    held: list[HeldSoil] = []
    while True:
        mechanism = None if limit.ending == "ceiling" else describe_mechanism(system, limit)
        local = mechanism is not None and is_local(mechanism, _has_plates(system))
        if not mechanism or not local or len(held) == system.problem.settings.limit.most_holds:
            return limit, mechanism, held
        slip = _around(system, limit, _MARGIN * mechanism.depth)
        corners = system.problem.mesh.nodes[system.problem.mesh.elements[slip, :3].ravel()]
        (left, low), (right, high) = corners.min(axis=0), corners.max(axis=0)
        held.append(HeldSoil(factor=limit.load_factor, x=(left, right), y=(low, high)))
        limit = reduce_further(limit, slip, target, observe)


def _around(system: PhaseSystem, limit: Limit, distance: float) -> Bools:
    """Mark the moving elements, and those that have a corner within a distance of them."""
    from scipy.spatial import KDTree  # slow to import, and few runs need it

    section, movement = system.fastest(limit.mechanism)
    mesh = system.problem.mesh
    moving = KDTree(mesh.nodes[mesh.elements[moving_soil(section, movement)].ravel()])
    nearest = moving.query(mesh.nodes[mesh.elements[:, :3]])[0].min(axis=1)
    return (nearest <= distance + mesh.triangulation.tolerance) & section.stage.active


def _warnings(
    system: PhaseSystem, limit: Limit, mechanism: Mechanism | None, key: str
) -> list[Diagnostic]:
    if limit.ending == "ceiling":
        return []
    advice = ", as there were too many such slips; the factor of the deep one is higher"
    found = [
        *mechanism_warnings(mechanism, _has_plates(system), _WHAT, key, advice),
        *toe_warnings(system, limit.mechanism, _WHAT),
    ]
    if limit.ending != "limit":
        text = f"{_WHAT} had not levelled off, so it is a lower bound"
        found.append(Diagnostic("lower-bound", key, text))
    section, movement = system.fastest(limit.mechanism)
    shear = (shear_strain(section, movement) * system.problem.triangles.weights).sum(axis=1)
    held = limit.path.system.sections[0].stage.held
    if held is not None and (share := shear @ (held > 0) / (shear.sum() or 1.0)) > _NOTABLE_SHARE:
        text = (
            f"{share:.0%} of the deep slip lies in soil that was held, so {_WHAT} may be too high"
        )
        found.append(Diagnostic("deep-slip-in-held-soil", key, text))
    return found


def _has_plates(system: PhaseSystem) -> bool:
    return any(own.stage.acting(system.problem.plates) for own in system.strips.sections)
