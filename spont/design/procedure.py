"""The steps of a design: calculate each route, take the envelope, and make the checks."""

from collections.abc import Iterator
from typing import NamedTuple

from spont.analysis.checks.spaced_walls import spaced_wall_warnings
from spont.design.calculations import RouteCalculations, Watcher
from spont.design.checks import ground
from spont.design.checks.base import Finding, governing
from spont.design.checks.members import member_checks, without_check
from spont.design.checks.movement import movement_checks
from spont.design.checks.structure import structure_checks
from spont.design.effects import envelope, route_effects
from spont.design.factors import (
    factor_set,
    has_supports,
    reduces_strength,
    required_safety,
    routes_of,
)
from spont.design.overdig import overdug
from spont.design.records import Check, Effect, MethodDesign, NotCovered, Unchecked
from spont.design.soils import held_soil, without_holds
from spont.design.support_loss import neighbour_effects, without_a_strut
from spont.diagnostics import Diagnostic
from spont.hand.analytic_method import run_analytic
from spont.hand.records import HandPhase
from spont.methods import Phases, has_failed, warnings_without_mesh
from spont.model.design import SUPPORT_LOSS, Factors, Route
from spont.model.model import Model
from spont.model.soil import Layer, Region
from spont.results.results import PhaseResult


class _Failure(NamedTuple):
    """A phase in which a route found no equilibrium, which fails the design."""

    text: str


_Finding = Finding | _Failure
_LISTED_AS_UNCHECKED = {"prestress-left-out", "uplift-hidden", "slab-uplift-left-out"}
_LISTED_AS_UNCHECKED |= {
    "undrained-strength-left-out",
    "factor-omits-contraction",
    "left-out-by-hand",
    "wall-with-gaps",
    "hand-grout-in-wedge",
}
_WITH_SU = "check it also as Mohr–Coulomb in undrained B, with the su that `spont soiltest` gives"


def design_by(model: Model, method: str, watch: Watcher | None = None) -> MethodDesign:
    """Design a model by the method "analytic", "spring" or "fe".

    `watch` can show the progress of each FE run.
    """
    held = " and ".join(f"'{name}'" for name in held_soil(model)) if method == "fe" else ""
    result, calculations = _design(without_holds(model), method, watch, [])
    if not held:
        return result
    if result.verdict != "fails" or not calculations.has_local_slip:
        result.notes.insert(0, f"`reduce = false` on {held} is set aside, so all soil is factored")
        return result
    subject = f"the soil of {held} with its partial factors, as `reduce = false` holds it"
    advice = "with them a local slip comes first, so mend that slip, or check that soil by hand"
    return _design(model, method, watch, [Unchecked(subject, advice)])[0]


def _design(
    planned: Model, method: str, watch: Watcher | None, findings: list[_Finding]
) -> tuple[MethodDesign, RouteCalculations]:
    model, notes, gaps = overdug(planned)
    factors, calculations = factor_set(model.design), RouteCalculations(model, method, watch)
    characteristic, effects = calculations.characteristic(), list[Effect]()
    of_ground = [*_characteristic_findings(model, factors, characteristic)]
    for name, route in routes_of(model.design).items():
        without, with_variable = (calculations.of(name, route, on) for on in (False, True))
        effects += route_effects(model, name, route, without, with_variable)
        reduced = reduces_strength(route)
        of_ground += _shortfalls(name, [*with_variable, *without], reduced)
        for phase in [*with_variable, *without] if method == "analytic" and reduced else []:
            assert isinstance(phase, HandPhase)
            of_ground += ground.factored_checks(model, factors, name, phase)
    if not any(map(reduces_strength, routes_of(model.design).values())):
        for phase in characteristic:
            if method == "analytic" and isinstance(phase, HandPhase):
                of_ground += ground.without_reduction(phase)
    largest = envelope(effects)
    accidental, of_accident = _support_loss(model, method, calculations)
    effects += accidental
    findings += [*checks_of_members(model, effects), *of_ground, *of_accident, *gaps]
    findings += without_check(model, largest)

    as_planned, design = characteristic, model.design
    if notes and (design.max_deflection or design.max_settlement or has_failed(characteristic)):
        as_planned = calculations.plain(planned, "characteristic, with the planned floors")
    general = [] if method == "fe" else warnings_without_mesh(model)
    findings += [*movement_checks(model, as_planned), *_left_out(model, method, general)]
    unchecked = {found.text: found.subject for found in findings if isinstance(found, Unchecked)}
    notes[:0] = [record.text for record in general if record.code not in _LISTED_AS_UNCHECKED]
    notes += calculations.notes + [text for phase in characteristic for text in _notes(phase)]
    result = MethodDesign(
        effects=effects,
        envelope=largest,
        checks=governing(found for found in findings if isinstance(found, Check)),
        failures=[found.text for found in findings if isinstance(found, _Failure)],
        unchecked=list(unchecked),
        unchecked_subjects=list(unchecked.values()),
        not_covered=[*dict.fromkeys(own.subject for own in findings if type(own) is NotCovered)],
        notes=list(dict.fromkeys(notes)),
        stands=not has_failed(as_planned),
    )
    return result, calculations


def checks_of_members(model: Model, effects: list[Effect]) -> Iterator[Finding]:
    """Check the members under the effects of all routes. An accident has no partial factors."""
    factors = factor_set(model.design)
    accidental = [effect for effect in effects if effect.route == SUPPORT_LOSS]
    usual = [effect for effect in effects if effect.route != SUPPORT_LOSS]
    yield from member_checks(model, factors, envelope(usual))
    for name, route in routes_of(model.design).items():
        own = [effect for effect in usual if effect.route == name]
        yield from structure_checks(model, factors.steel, route, own)
    yield from member_checks(model, Factors(routes=factors.routes), envelope(accidental))


def _support_loss(
    model: Model, method: str, calculations: RouteCalculations
) -> tuple[list[Effect], list[_Finding]]:
    if not has_supports(model):
        return [], []
    if not model.design.support_loss:
        return [], [NotCovered("the loss of a support")]
    intact, findings = calculations.characteristic(), list[_Finding]()
    unfactored = list(route_effects(model, SUPPORT_LOSS, Route(), intact, intact))
    effects = list(neighbour_effects(model, unfactored, method == "fe"))
    for lost, damaged in without_a_strut(model, intact):
        phases = calculations.plain(damaged, f"{SUPPORT_LOSS}, without {lost}")
        effects += route_effects(model, SUPPORT_LOSS, Route(), phases, phases)
        findings += _shortfalls(f"{SUPPORT_LOSS} ({lost})", phases, False)
    return effects, findings


def _left_out(model: Model, method: str, general: list[Diagnostic]) -> Iterator[_Finding]:
    if method == "spring":
        yield Unchecked("overall stability and base heave", "see the other methods")
    if model.displacements:
        yield Unchecked("what a prescribed displacement does, as no factor applies to it")
    for record in general:
        if record.code == "undrained-strength-left-out":
            soil = record.key.removesuffix(".drainage")
            subject = f"the undrained strength of {soil}, which is taken as drained"
            yield Unchecked(subject, _WITH_SU)
    for record in spaced_wall_warnings(model):
        wall = record.key.removesuffix(".spacing")
        yield Unchecked(
            f"the embedment of {wall}, as soil can pass between its members",
            "check one member by itself",
        )
    if model.plates:
        yield NotCovered("connections, and the local forces from supports")
        if model.design.life is None:
            yield NotCovered("corrosion, as there is no design.life")


def _shortfalls(route: str, phases: Phases, reduced: bool) -> Iterator[_Finding]:
    """Give the first shortfall of each phase."""
    found = ((phase.name, _shortfall(route, phase, reduced)) for phase in reversed(phases))
    return reversed({name: own for name, own in found if own}.values())


def _characteristic_findings(model: Model, factors: Factors, phases: Phases) -> Iterator[_Finding]:
    for phase in phases:
        if isinstance(phase, PhaseResult):
            yield from ground.safety_check(phase, required_safety(model))
        for record in phase.diagnostics:
            if record.code == "prestress-left-out":
                yield Unchecked(f"the wall under prestress, as {record.text}")
            elif record.code == "uplift-hidden":
                yield Unchecked(
                    f"the uplift that the water line hides in {record.key}", record.text
                )
            elif record.code == "left-out-by-hand":
                yield Unchecked(
                    f"what {record.key} adds, as the hand methods leave that out", "check it by FE"
                )
            elif record.code == "hand-grout-in-wedge":
                subject = f"the hold of {record.key}, whose grout body is in the active wedge"
                yield Unchecked(subject, "make its free length longer, or check it by FE")
            elif record.code == "slab-uplift-left-out":
                yield Unchecked(f"the uplift on {record.key}", "check it by FE")
            elif record.code == "factor-omits-contraction":
                subject = "the undrained strength of soil with a cap, as F omits its contraction"
                yield Unchecked(subject, _WITH_SU)
    for by_hand, phase in zip(run_analytic(model, circles=[], bays=False), phases, strict=True):
        by_fe = phase if isinstance(phase, PhaseResult) and phase.flow else None
        yield from ground.water_checks(factors, by_hand, by_fe)
        is_checked = by_hand.status != "not-applicable" or by_hand.stability or by_fe
        if not is_checked and _is_wet(model):
            yield Unchecked("uplift and piping, where the analytic method does not apply")


def _notes(phase: HandPhase | PhaseResult) -> list[str]:
    texts = [record.text for record in phase.diagnostics if record.code not in _LISTED_AS_UNCHECKED]
    if isinstance(phase, PhaseResult):
        return [f"{phase.name}: {text}" for text in (*texts, *ground.safety_notes(phase))]
    return [f"{phase.name}: {text}" for text in texts] + phase.notes


def _is_wet(model: Model) -> bool:
    soils: list[Layer | Region] = [*model.ground.layers, *model.regions.values()]
    return (
        model.ground.water is not None
        or any(soil.pore_pressure for soil in soils)
        or any(phase.water is not None or phase.pore_pressure for phase in model.phases)
    )


def _shortfall(route: str, phase: HandPhase | PhaseResult, reduced: bool) -> _Finding | None:
    """Say why the phase's effects are missing from the envelope, or are short of their route's."""
    where = f"{route} route, {phase.name}"
    reason, *more = (phase.warnings or [""]) if isinstance(phase, HandPhase) else [phase.message]
    safety = phase.safety if isinstance(phase, PhaseResult) else None
    if phase.status == "collapsed":
        return _Failure("; ".join([f"{where}: {reason or 'it collapses'}", *more]))
    if phase.status != "converged":
        subject = f"{where}: {reason or 'it follows a phase with no result'}"
        return Unchecked(subject, "; ".join(more))
    if reduced and safety and safety.target and not safety.target_reached:
        cause = f" ({safety.mechanism.description})" if safety.mechanism else ""
        text = (
            f"{where}: strength could be reduced by only {safety.factor:.2f} of "
            f"{safety.target:.2f}, so the effects are those at that factor{cause}"
        )
        return _Failure(text) if safety.levelled_off else Unchecked(text)
    return None
