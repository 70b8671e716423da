"""The safety analysis of a phase: of the whole wall, and of each section by itself."""

from collections.abc import Callable

import numpy as np

from fem.ground.properties import Ground
from fem.nonlinear.limit_search import Limit
from fem.nonlinear.load_path import Observer
from fem.procedures.static_phase import Outcome, solve_phase
from fem.procedures.strength_reduction import reduce_from_below, reduce_strength
from fem.state import State
from fem.strips.coupled_strips import CoupledStrips
from fem.strips.solution import Solution
from fem.system.section import Section
from meshing.triangulation import Bools, Floats
from spont.analysis.extract.limits import limit_evidence, limit_warnings
from spont.analysis.extract.phase import LimitAnalyses, SolvedPhase
from spont.analysis.extract.soil_warnings import contracting_soils, safety_warnings
from spont.analysis.phase_system import PhaseSystem
from spont.analysis.run.davis import davis_factor, davis_warnings
from spont.analysis.run.deep_safety import deep_search, failing_held_soil
from spont.diagnostics import Diagnostic
from spont.model.phases import Safety
from spont.results.records import SafetyResult


def safety_analysis(
    solved: SolvedPhase, sections: list[State], observer: Callable[[str], Observer]
) -> LimitAnalyses:
    """Find F for the whole wall, and for each of the named `sections` without the waling."""
    system, key, given = solved.system, f"{solved.step.key}.safety", solved.step.phase.safety
    options, strips = given if isinstance(given, Safety) else Safety(), system.strips
    start = system.initial, system.movement()
    if solved.outcome.collapse and start[1] is None and contracting_soils(system):
        # The pore pressure that led to the collapse must count, or F could come out above 1.
        start = solved.outcome.solution, None
    failing = failing_held_soil(system, solved.outcome.collapse)
    limits = _limits(
        strips, *start, solved.outcome, solved.time, options, observer("safety"), failing
    )
    limit, factors = _lowest(limits), {}
    alone = {strips.sections[0]: limit} if len(strips.sections) == 1 else {}
    for number, state in enumerate(sections if system.layout.names else []):
        if (section := strips.sections[system.middles[number]]) not in alone:
            alone[section] = safety_alone(
                section, state, options, observer("sections"), solved.time
            )
        if (own := alone[section]) is not None:
            factors[number] = own.load_factor, own.ending == "limit"
    if limit is None:
        return LimitAnalyses(None, factors, diagnostics=[_no_factor(system, key)])

    undrained, drained = (own.load_factor for own in limits) if len(limits) > 1 else (None, None)
    davis = davis_factor(system, limit, observer("safety")) if options.davis else None
    deep = (
        deep_search(system, limits, davis, options, key, observer("safety"))
        if options.deep
        else None
    )
    result = SafetyResult(
        **limit_evidence(system, limit),
        factor=limit.load_factor,
        flow=options.flow,
        target=options.target,
        target_reached=None if options.target is None else limit.ending == "ceiling",
        undrained=undrained,
        drained=drained,
        davis=davis,
        deep=deep.result if deep else None,
    )
    warnings = list(limit_warnings(system, limit, result, key))
    warnings += davis_warnings("the factor of safety", result.factor, davis, key)
    warnings += deep.diagnostics if deep else []
    warnings += safety_warnings(system, key)
    if (held := limit.path.system.sections[0].stage.held) is not None:
        warnings.append(
            Diagnostic(
                "held-soil-fails",
                key,
                "the soil with reduce = false fails at its own strength. Where it does, it was "
                f"made {1 / held.max():.3g} times as strong, so the factor of safety is that of "
                "the other ground",
            )
        )
    if solved.outcome.status == "converged" and result.factor < 1 and options.flow != "davis":
        text = "the phase found equilibrium, but with F below 1 it is not stable"
        warnings.insert(0, Diagnostic("factor-below-one", key, text))
    mechanisms = {} if limit.ending == "ceiling" else {"safety_mechanism": limit.mechanism}
    if deep and deep.result.mechanism:
        mechanisms["deep_mechanism"] = deep.movement
    return LimitAnalyses(result, factors, mechanisms=mechanisms, diagnostics=warnings)


def safety_alone(
    section: Section, state: State, options: Safety, observe: Observer, time: float = 0.0
) -> Limit | None:
    """Let the waling go, and find F for one section. Gives None if it has none."""
    alone = CoupledStrips([section])
    initial = alone.solution([state])
    return _lowest(
        _limits(alone, initial, None, solve_phase(alone, initial), time, options, observe)
    )


def _no_factor(system: PhaseSystem, key: str) -> Diagnostic:
    text = "there is no factor of safety: the phase fails even in soil ten times as strong"
    if not all(own.stage.reducible[own.stage.active].all() for own in system.strips.sections):
        text += ", with the soil that has reduce = false at its own strength"
    return Diagnostic("no-factor", key, text)


def _lowest(limits: list[Limit]) -> Limit | None:
    return min(limits, key=lambda limit: limit.load_factor, default=None)


def _limits(
    strips: CoupledStrips,
    initial: Solution,
    movement: Floats | None,
    outcome: Outcome,
    time: float,
    options: Safety,
    observe: Observer,
    failing: Bools | None = None,
) -> list[Limit]:
    """Find F undrained and, once time has passed, also with the pore pressures held.

    The first alone would never come down to the drained factor of a cut.
    """
    flow, target = options.flow, options.target
    if outcome.status != "converged":
        limits = [reduce_from_below(strips, initial, movement, flow, target, observe, failing)]
    else:
        limits = [reduce_strength(strips, outcome.solution, flow, target, observe)]
        if time > 0 and any(map(_has_undrained_friction, strips.sections)):
            drained = strips.with_stages(undrained=False)
            limits.append(reduce_strength(drained, outcome.solution, flow, target, observe))
    return [limit for limit in limits if limit is not None]


def _has_undrained_friction(section: Section) -> bool:
    ground = Ground(section.problem, section.stage)
    phi = ground.constant(lambda soil: soil.phi)
    return bool(np.any(phi[ground.undrained & section.stage.active]))
