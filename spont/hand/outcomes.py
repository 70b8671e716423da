"""From one wall's solution to a result, and from several results to the worst of them."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from spont.hand.ground.end_state import Floats
from spont.hand.records import Outcome, Stability, Status, WallForces
from spont.hand.walls.situation import Situation
from spont.hand.walls.statics import Span
from spont.results.records import SupportResult

_POINTS = 150  # along a span
_WORST_FIRST: list[Status] = ["collapsed", "not-converged", "skipped", "not-applicable"]


def wall_outcome(
    found: Situation,
    spans: Sequence[Span],
    sense: int,
    forces: dict[str, float],
    movement: tuple[Floats, Floats] | None = None,
) -> Outcome:
    """`sense` turns the spans' forces to +x. `movement` holds levels, downward, and ux there."""
    wall, outcome = found.wall, Outcome(notes=list(found.notes))
    vertical = []
    for prop in found.props:
        force = prop.member_force(forces[prop.name])
        (outcome.slabs if prop.is_slab else outcome.supports)[prop.name] = SupportResult(
            force=force
        )
        vertical.append((prop.level, -force * math.sin(prop.angle) / prop.spacing))
        if abs(force) >= 0.999 * prop.capacity:
            outcome.warnings.append(
                f"'{prop.name}' has reached its capacity, {prop.capacity:.0f} kN"
            )
    pieces = []
    for span in spans:
        peaks = [len(span.y) - 1, *(int(np.abs(v).argmax()) for v in (span.moment, span.shear))]
        kept = np.union1d(np.arange(0, len(span.y), len(span.y) // _POINTS + 1), peaks)
        y, middle = span.y[kept], (span.y[0] + span.y[-1]) / 2
        axial = -wall.plate.w * (wall.top - y) + sum(up for level, up in vertical if level > middle)
        axial += sum(load.Fy * load.share_above(y - 1e-6) for load in found.loads)
        pieces.append([y, -sense * span.moment[kept], sense * span.shear[kept], axial])
    y, M, Q, N = np.hstack(pieces)[:, ::-1] + 0.0
    ux = None if movement is None else np.interp(-y, -movement[0], movement[1])
    outcome.plates[wall.name] = plate = WallForces(
        s=(y - wall.toe).tolist(),
        x=[wall.x] * len(y),
        y=y.tolist(),
        ux=None if ux is None else ux.tolist(),
        M=M.tolist(),
        Q=Q.tolist(),
        N=N.tolist(),
        M_abs_max=np.abs(M).max(),
        Q_abs_max=np.abs(Q).max(),
        N_abs_max=np.abs(N).max(),
        ux_abs_max=None if ux is None else np.abs(ux).max(),
    )
    if wall.plate.Mp is not None and plate.M_abs_max > wall.plate.Mp:
        outcome.warnings.append(f"the moment in '{wall.name}' exceeds its Mp; no hinge is formed")
    return outcome


def worst_of(outcomes: Sequence[Outcome]) -> Outcome:
    """It has forces only if all of them do, so that none is taken from half a wall."""
    statuses = {outcome.status for outcome in outcomes}
    worst = Outcome(
        status=next((status for status in _WORST_FIRST if status in statuses), "converged"),
        warnings=list(dict.fromkeys(text for one in outcomes for text in one.warnings)),
        notes=list(dict.fromkeys(text for one in outcomes for text in one.notes)),
        stability=_least_stability([one.stability for one in outcomes if one.stability]),
    )
    for key in "slip_circle", "slip_circle_under_wall":
        circles = [circle for one in outcomes if (circle := getattr(one, key))]
        setattr(worst, key, min(circles, key=lambda circle: circle.factor, default=None))
    if worst.status != "converged":
        return worst
    plates = [item for one in outcomes for item in one.plates.items()]
    for name, plate in sorted(plates, key=lambda item: item[1].M_abs_max):
        same = [other for other_name, other in plates if other_name == name]
        peaks = {
            key: max((v for p in same if (v := getattr(p, key)) is not None), default=None)
            for key in ("Q_abs_max", "N_abs_max", "ux_abs_max")
        }
        toe = _lowest(other.required_toe for other in same)
        worst.plates[name] = plate.model_copy(update=peaks | {"required_toe": toe})
    for one in outcomes:
        for into, forces in (worst.supports, one.supports), (worst.slabs, one.slabs):
            for name, result in forces.items():
                into[name] = max(into.get(name, result), result, key=lambda r: abs(r.force))
    worst.required_toe = _lowest(plate.required_toe for plate in worst.plates.values())
    return worst


def _lowest(toes: Iterable[float | None]) -> float | None:
    """None stands for a toe that no depth is enough for."""
    lowest = min((-math.inf if toe is None else toe for toe in toes), default=-math.inf)
    return lowest if math.isfinite(lowest) else None


def _least_stability(checks: list[Stability]) -> Stability | None:
    if not checks:
        return None
    least = {
        key: min((v for check in checks if (v := getattr(check, key)) is not None), default=None)
        for key in Stability.model_fields
    }
    critical = min(checks, key=lambda check: check.heave_bjerrum_eide or math.inf)
    return Stability(**least | {"heave_width": critical.heave_width})
