"""Choose among the phases of a run, and say how each one ended."""

import math

from spont.model.sequence import steps
from spont.results.records import Mechanism, SectionResult
from spont.results.results import PhaseResult, Results


def status_of(phase: PhaseResult) -> str:
    """Write a phase's status, with how far it came if it failed."""
    if phase.status in ("converged", "skipped"):
        return phase.status
    if phase.consolidation is not None:
        return f"{phase.status} on day {phase.time:.3g}"
    return f"{phase.status} at {math.floor(1000 * min(phase.fraction, 0.999)) / 10:.1f}%"


def converged_phases(results: Results) -> list[PhaseResult]:
    """List the converged phases. Only these give numbers, so that none is from half a phase."""
    return [phase for phase in results.phases if phase.status == "converged"]


def reset_note(results: Results) -> str:
    """Say in which phases the movements start again from zero, or give "" if in none."""
    names = [f"'{phase.name}'" for _, phase, _ in steps(results.model) if phase.reset_displacements]
    return f"Movements are counted anew from the start of {', '.join(names)}." if names else ""


def mechanisms_of(phase: PhaseResult) -> dict[str, Mechanism]:
    """Give the mechanisms that a phase has, by the names of their fields."""
    deep = phase.safety.deep if phase.safety else None
    found = {
        "collapse_mechanism": phase.collapse,
        "safety_mechanism": phase.safety.mechanism if phase.safety else None,
        "deep_mechanism": deep.mechanism if deep else None,
        "limit_load_mechanism": phase.limit_load.mechanism if phase.limit_load else None,
    }
    return {name: mechanism for name, mechanism in found.items() if mechanism is not None}


def by_section(phase: PhaseResult) -> list[tuple[str | None, PhaseResult | SectionResult]]:
    """List a phase's results for the whole wall, named None, and then for each section."""
    return [(None, phase), *phase.sections.items()]
