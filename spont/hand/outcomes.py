"""Build the result records: for one wall, and then for a phase as the worst of its parts."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from spont.diagnostics import Diagnostic
from spont.hand.errors import NotApplicable, NotConverged
from spont.hand.ground.end_state import Floats
from spont.hand.hand_problem import HandProblem
from spont.hand.left_out import left_out_notes, left_out_warnings
from spont.hand.records import Bay, HandPhase, Outcome, Stability, Status, WallForces
from spont.hand.stability.slip_circle import critical_circle
from spont.hand.walls.situation import Situation
from spont.hand.walls.statics import Span
from spont.model.model import Model, key_of_member
from spont.model.sequence import phase_names
from spont.results.records import SupportResult

_POINTS = 150  # along a span
_ALONE = "each section stands by itself, with no help from the waling"
_PEAKS = "Q_abs_max", "N_abs_max", "ux_abs_max"
_WORST_FIRST: list[Status] = ["collapsed", "not-converged", "skipped", "not-applicable"]


def wall_forces(
    situation: Situation,
    spans: Sequence[Span],
    sense: int,
    forces: dict[str, float],
    movement: tuple[Floats, Floats] | None = None,
) -> WallForces:
    """Turn solved spans into diagrams of M, Q and N, with the signs of the FE results.

    `sense` (±1) turns the spans' forces to +x. `forces` holds the size of each support's horizontal
    force in kN/m. `movement` holds levels, downward, and ux there in m.
    """
    wall, pieces = situation.wall, []
    vertical = [
        (prop.level, -prop.member_force(forces[prop.name]) * math.sin(prop.angle) / prop.spacing)
        for prop in situation.props
    ]
    for span in spans:
        peaks = [len(span.y) - 1, *(int(np.abs(v).argmax()) for v in (span.moment, span.shear))]
        kept = np.union1d(np.arange(0, len(span.y), len(span.y) // _POINTS + 1), peaks)
        y, middle = span.y[kept], (span.y[0] + span.y[-1]) / 2
        axial = -wall.plate.w * (wall.top - y) + sum(up for level, up in vertical if level > middle)
        axial += sum(load.Fy * load.share_above(y - 1e-6) for load in situation.loads)
        pieces.append([y, -sense * span.moment[kept], sense * span.shear[kept], axial])
    y, M, Q, N = np.hstack(pieces)[:, ::-1] + 0.0
    ux = None if movement is None else np.interp(-y, -movement[0], movement[1])
    return WallForces(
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


def wall_outcome(
    model: Model, situation: Situation, plate: WallForces, forces: dict[str, float]
) -> Outcome:
    """Gather a wall's diagrams and support forces, and warn where a member may not hold.

    `forces` holds the size of each support's horizontal force in kN/m.
    """
    wall, diagnostics = situation.wall, []
    supports: dict[str, SupportResult] = {}
    slabs: dict[str, SupportResult] = {}
    for prop in situation.props:
        force = prop.member_force(forces[prop.name])
        (slabs if prop.is_slab else supports)[prop.name] = SupportResult(force=force)
        if abs(force) >= 0.999 * prop.capacity:
            key = key_of_member(model, prop.name)
            text = f"'{prop.name}' has reached its capacity, {prop.capacity:.0f} kN"
            diagnostics.append(Diagnostic("hand-support-at-capacity", key, text))
        if share := situation.share_in_wedge(prop):
            text = (
                f"{share:.0%} of the grout body of '{prop.name}' lies in the active wedge that "
                "rises from the pit's floor, but this method takes the anchor to be held"
            )
            key = key_of_member(model, prop.name)
            diagnostics.append(Diagnostic("hand-grout-in-wedge", key, text))
    if wall.plate.Mp is not None and plate.M_abs_max > wall.plate.Mp:
        text = f"the moment in '{wall.name}' exceeds its Mp; no hinge is formed"
        diagnostics.append(Diagnostic("moment-exceeds-capacity", wall.key, text))
    return Outcome(
        plates={wall.name: plate},
        supports=supports,
        slabs=slabs,
        diagnostics=diagnostics,
        notes=list(situation.notes),
    )


def failed_outcome(reason: Exception, key: str = "") -> Outcome:
    """Turn one of `spont.hand.errors` into a status and a warning. `key` is the wall's."""
    if isinstance(reason, NotApplicable):
        record = Diagnostic("method-not-applicable", "", f"it does not apply, as {reason}")
        return Outcome(status="not-applicable", diagnostics=[record])
    if isinstance(reason, NotConverged):
        record = Diagnostic("springs-not-converged", key, str(reason))
        return Outcome(status="not-converged", diagnostics=[record])
    record = Diagnostic("wall-cannot-stand", key, str(reason))
    return Outcome(status="collapsed", diagnostics=[record])


def inapplicable_phases(model: Model, reason: NotApplicable) -> list[HandPhase]:
    """Give every phase the status "not-applicable", with the reason."""
    return [HandPhase(name=name, **dict(failed_outcome(reason))) for name in phase_names(model)]


def phase_result(
    problem: HandProblem,
    name: str,
    outcomes: dict[str | None, list[Outcome]],
    open_bays: tuple[list[Bay], Outcome] | None = None,
) -> HandPhase:
    """Merge the outcomes of each section, and any open bays, into the result of a phase."""
    sections = {}
    for section, parts in outcomes.items():
        state = problem.end_states[name][section]
        notes = problem.notes_on_plates(state)
        notes += left_out_notes(problem.model, state, problem.active_walls(state))
        warnings = list(left_out_warnings(problem.model, state))
        sections[section or ""] = worst_of([*parts, Outcome(notes=notes, diagnostics=warnings)])
    has_waling, reasons = problem.model.waling is not None, []
    if not problem.walls:
        text = "it gives no forces, as the model has no vertical wall"
        reasons.append(Diagnostic("no-vertical-wall", "plates", text))
    fallen = [section for section, one in sections.items() if one.status == "collapsed"]
    if 0 < len(fallen) < len(sections):  # the waling may hold them, so it is no collapse
        text = f"without the waling, these cannot stand: {', '.join(fallen)}"
        reasons.append(Diagnostic("sections-need-waling", "waling", text))
    bays, bay_remarks = open_bays or ([], Outcome())
    remarks = Outcome(diagnostics=reasons, notes=[_ALONE] * has_waling)
    worst = worst_of([*sections.values(), remarks, bay_remarks])
    if reasons:
        worst = worst.model_copy(update={"status": "not-applicable"})
    return HandPhase(name=name, sections=sections if has_waling else {}, bays=bays, **dict(worst))


def worst_of(outcomes: Sequence[Outcome]) -> Outcome:
    """Merge outcomes into one with the worst status, largest forces and lowest safety.

    It has forces only if all of them converged, so that none is taken from half a wall.
    """
    statuses = {outcome.status for outcome in outcomes}
    status: Status = next((status for status in _WORST_FIRST if status in statuses), "converged")
    with_forces = outcomes if status == "converged" else []
    plates = _worst_plates([item for one in with_forces for item in one.plates.items()])
    return Outcome(
        status=status,
        plates=plates,
        supports=_largest_forces(item for one in with_forces for item in one.supports.items()),
        slabs=_largest_forces(item for one in with_forces for item in one.slabs.items()),
        required_toe=_lowest(plate.required_toe for plate in plates.values()),
        stability=_least_stability([one.stability for one in outcomes if one.stability]),
        slip_circle=critical_circle(one.slip_circle for one in outcomes),
        slip_circle_under_wall=critical_circle(one.slip_circle_under_wall for one in outcomes),
        diagnostics=list(dict.fromkeys(record for one in outcomes for record in one.diagnostics)),
        notes=list(dict.fromkeys(text for one in outcomes for text in one.notes)),
    )


def _worst_plates(plates: list[tuple[str, WallForces]]) -> dict[str, WallForces]:
    """Give each wall the diagrams with the largest moment, and the worst of every other peak."""
    worst = {}
    for name, plate in sorted(plates, key=lambda item: item[1].M_abs_max):
        same = [other for other_name, other in plates if other_name == name]
        peaks = {key: max(_given(same, key), default=None) for key in _PEAKS}
        toe = _lowest(other.required_toe for other in same)
        worst[name] = plate.model_copy(update=peaks | {"required_toe": toe})
    return worst


def _largest_forces(forces: Iterable[tuple[str, SupportResult]]) -> dict[str, SupportResult]:
    largest: dict[str, SupportResult] = {}
    for name, result in forces:
        largest[name] = max(largest.get(name, result), result, key=lambda r: abs(r.force))
    return largest


def _given(records: Iterable[object], key: str) -> list[float]:
    return [value for record in records if (value := getattr(record, key)) is not None]


def _lowest(toes: Iterable[float | None]) -> float | None:
    """Find the lowest required toe. None stands for a wall that no depth is enough for."""
    lowest = min((-math.inf if toe is None else toe for toe in toes), default=-math.inf)
    return lowest if math.isfinite(lowest) else None


def _least_stability(checks: list[Stability]) -> Stability | None:
    if not checks:
        return None
    least = {key: min(_given(checks, key), default=None) for key in Stability.model_fields}
    critical = min(checks, key=lambda check: check.heave_bjerrum_eide or math.inf)
    return Stability(**least | {"heave_width": critical.heave_width})
