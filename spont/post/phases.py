"""Choose among the phases of a run, and say how each one ended."""

import math

from spont.model.sequence import steps
from spont.results.records import SectionResult
from spont.results.results import PhaseResult, Results


def status_of(phase: PhaseResult) -> str:
    if phase.status in ("converged", "skipped"):
        return phase.status
    if phase.consolidation is not None:
        return f"{phase.status} on day {phase.time:.3g}"
    return f"{phase.status} at {math.floor(1000 * min(phase.fraction, 0.999)) / 10:.1f}%"


def converged_phases(results: Results) -> list[PhaseResult]:
    """Only these give numbers, so that none is taken from half a phase."""
    return [phase for phase in results.phases if phase.status == "converged"]


def reset_note(results: Results) -> str:
    """Words on where movements start again from zero, if they do."""
    names = [f"'{phase.name}'" for _, phase, _ in steps(results.model) if phase.reset_displacements]
    return f"Movements are counted anew from the start of {', '.join(names)}." if names else ""


def by_section(phase: PhaseResult) -> list[tuple[str | None, PhaseResult | SectionResult]]:
    """The whole wall, with no name, and then each of its sections."""
    return [(None, phase), *phase.sections.items()]
