"""Read a run's outcome from its results."""

from dataclasses import replace
from typing import Any

from spont.model.phases import INITIAL
from spont.results.results import PhaseResult, Results
from spont.study.outcome import Outcome, Status
from spont.study.outputs.columns import DEEP, SAFETY, Quantity, quantities, status_column


def outcome_of(results: Results) -> Outcome:
    """Extract the columns of a study from a run's results.

    Nothing is taken from half a phase, and no overall value from half a run.
    """
    found: dict[str, Any] = {status_column(phase.name): phase.status for phase in results.phases}
    ceilings: dict[str, float | None] = {}
    for quantity, phases in quantities(results.model).items():
        values, exact = {}, []
        for name in phases:
            if (value := _value(results[name], quantity)) is None:
                continue
            values[name] = found[quantity.in_phase(name)] = value
            if _is_lower_bound(results[name], quantity):
                ceilings[quantity.in_phase(name)] = None
            else:
                exact.append(value)
        if quantity.overall is None or not values:
            continue
        if quantity.worst == "largest":
            if results.converged:
                found[quantity.overall] = _largest(quantity, values)
        elif (len(values) == len(phases) and results.converged) or _explains(results, values):
            found[quantity.overall] = least = min(values.values())
            if least not in exact:
                ceilings[quantity.overall] = min(exact, default=None)
    status, message = _ending(results)
    diagnostics = results.diagnostics + [
        replace(record, text=f"{phase.name}: {record.text}")
        for phase in results.phases
        for record in phase.diagnostics
    ]
    return Outcome(status, message, results=found, ceilings=ceilings, diagnostics=diagnostics)


def _largest(quantity: Quantity, values: dict[str, float]) -> float:
    """Give the largest size over the phases. Movement in the initial phase is not counted."""
    is_movement = quantity.path[0] in ("displacement_max", "points")
    later = [value for phase, value in values.items() if phase != INITIAL]
    return max(map(abs, later if is_movement and later else values.values()))


def _explains(results: Results, factors: dict[str, float]) -> bool:
    """Whether every phase that failed has a factor of safety, which then is the run's."""
    failed = [p.name for p in results.phases if p.status in ("collapsed", "not-converged")]
    return bool(failed) and all(name in factors for name in failed)


def _ending(results: Results) -> tuple[Status, str]:
    """Give the run's status and message. A collapse goes before a phase that did not converge."""
    failures: tuple[Status, ...] = "collapsed", "not-converged"
    for status in failures:
        for phase in results.phases:
            if phase.status == status:
                return status, f"Phase '{phase.name}': {phase.message}"
    return "converged", ""


def _value(phase: PhaseResult, quantity: Quantity) -> float | None:
    is_factor = quantity.path[-1] == SAFETY or quantity.path[0] == "safety"
    if phase.status != "converged" and not is_factor:
        return None
    node: Any = phase
    for part in quantity.path:
        if isinstance(node, list):  # the struts of one name along a waling
            node = max(abs(force) for force in node if force is not None)
        else:
            node = node.get(part) if isinstance(node, dict) else getattr(node, part, None)
    return None if node is None else float(node)


def _is_lower_bound(phase: PhaseResult, quantity: Quantity) -> bool:
    if quantity.path[0] == "sections":
        return not phase.sections[quantity.path[1]].levelled_off
    if quantity.overall == DEEP and phase.safety and phase.safety.deep:
        return not phase.safety.deep.levelled_off
    limit = {SAFETY: phase.safety, "limit_load": phase.limit_load}.get(quantity.path[0])
    return limit is not None and not limit.levelled_off
