"""The design of a model by one method."""

from collections.abc import Iterator

from spont.design import ground
from spont.design.effects import envelope, route_effects
from spont.design.factors import factor_set, reduces_strength, required_safety, routes_of
from spont.design.members import member_checks
from spont.design.records import Check, MethodDesign
from spont.design.runs import Runs, Watcher
from spont.hand.records import HandPhase
from spont.hand.running import run_analytic
from spont.hand.walls.analytic import HANGING, PRESTRESS_LEFT_OUT
from spont.methods import has_failed
from spont.model.model import Model
from spont.model.soil import Layer, Region
from spont.results.results import PhaseResult


def design_by(model: Model, method: str, watch: Watcher | None = None) -> MethodDesign:
    factors, runs, result = factor_set(model.design), Runs(model, method, watch), MethodDesign()
    checks: list[Check] = []
    result.stands = not has_failed(runs.characteristic())
    for phase in runs.characteristic():
        result.notes += [f"{phase.name}: {w}" for w in phase.warnings if w != PRESTRESS_LEFT_OUT]
        if isinstance(phase, PhaseResult):
            checks += ground.safety_check(phase, required_safety(model))
        else:
            result.notes += phase.notes
            if PRESTRESS_LEFT_OUT in phase.warnings:
                result.unchecked.append(f"the wall under prestress, as {PRESTRESS_LEFT_OUT}")
    for by_hand, phase in zip(
        run_analytic(model, circles=[], bays=False), runs.characteristic(), strict=True
    ):
        by_fe = phase if isinstance(phase, PhaseResult) and phase.flow else None
        checks += ground.water_checks(factors, by_hand, by_fe)
        if (
            by_hand.status == "not-applicable"
            and not (by_hand.stability or by_fe)
            and _is_wet(model)
        ):
            result.unchecked.append("uplift and piping, where the analytic method does not apply")
    for name, route in routes_of(model.design).items():
        without, with_variable = (runs.of(name, route, variable) for variable in (False, True))
        result.effects += route_effects(model, name, route, without, with_variable)
        for phase in *with_variable, *without:
            _note_failure(result, f"{name} route, {phase.name}", phase, reduces_strength(route))
            if method == "analytic" and isinstance(phase, HandPhase) and reduces_strength(route):
                checks += ground.factored_checks(model, factors, name, phase)
                if HANGING in phase.warnings:
                    result.unchecked.append(f"{phase.name}: the wall's length, as {HANGING}")
    result.envelope = envelope(result.effects)
    for finding in member_checks(model, factors, result.envelope):
        if isinstance(finding, Check):
            result.checks.append(finding)
        else:
            result.unchecked.append(finding)
    result.checks += _governing(checks)
    if method == "spring":
        result.unchecked.append("overall stability and base heave; see the other methods")
    if model.displacements:
        result.unchecked.append("what a prescribed displacement does, as no factor applies to it")
    for texts in result.failures, result.unchecked, result.notes:
        texts[:] = dict.fromkeys(texts)
    return result


def _is_wet(model: Model) -> bool:
    soils: list[Layer | Region] = [*model.ground.layers, *model.regions.values()]
    return (
        model.ground.water is not None
        or any(soil.pore_pressure for soil in soils)
        or any(phase.water is not None or phase.pore_pressure for phase in model.phases)
    )


def _note_failure(
    result: MethodDesign, where: str, phase: HandPhase | PhaseResult, reduced: bool
) -> None:
    """Each phase whose effects are missing from the envelope, or are short of their route's."""
    if any(text.startswith(f"{where}: ") for text in (*result.failures, *result.unchecked)):
        return
    reason = "; ".join(phase.warnings) if isinstance(phase, HandPhase) else phase.message
    safety = phase.safety if isinstance(phase, PhaseResult) else None
    if phase.status == "collapsed":
        result.failures.append(f"{where}: {reason or 'it collapses'}")
    elif phase.status != "converged":
        result.unchecked.append(f"{where}: {reason or 'it follows a phase with no result'}")
    elif reduced and safety and safety.target and not safety.target_reached:
        cause = f" ({safety.mechanism.description})" if safety.mechanism else ""
        (result.failures if safety.levelled_off else result.unchecked).append(
            f"{where}: strength could be reduced by only {safety.factor:.2f} of "
            f"{safety.target:.2f}, so the effects are those at that factor{cause}"
        )


def _governing(checks: list[Check]) -> Iterator[Check]:
    """The worst of each kind."""
    worst: dict[tuple[str, str], Check] = {}
    for check in sorted(checks, key=lambda check: check.utilisation):
        worst[check.member, check.check] = check
    return iter(worst.values())
