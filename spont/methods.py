"""One model by any of the three methods. The engine is imported only if it is asked for."""

from collections.abc import Sequence
from typing import Any

from spont.analysis.progress import Listener
from spont.hand.records import HandPhase
from spont.hand.running import run_analytic, run_springs
from spont.model.model import Model
from spont.results.results import PhaseResult

Phases = Sequence[HandPhase | PhaseResult]

_FE_KEYS = {"name", "status", "fraction", "message", "warnings", "safety_factor"}
_FE_KEYS |= {"plates", "supports", "sections", "waling", "ultimate", "flow", "uplift", "time"}
_ANALYTIC_KEYS = {"required_toe", "stability", "slip_circle", "slip_circle_under_wall", "bays"}


def calculate(model: Model, method: str, progress: Listener | None = None) -> Phases:
    if method == "analytic":
        return run_analytic(model)
    if method == "spring":
        return run_springs(model)
    from spont.analysis.run.model_run import run

    results = run(model, progress=progress)
    results.phases[0].warnings[:0] = results.warnings
    return results.phases


def has_failed(phases: Phases) -> bool:
    return any(phase.status in ("collapsed", "not-converged") for phase in phases)


def comparison(model: Model, results: dict[str, Phases]) -> dict[str, Any]:
    """What compare.json holds."""
    document: dict[str, Any] = {
        method: {"phases": [_dump(phase, method) for phase in phases]}
        for method, phases in results.items()
    }
    if model.measured:
        document["measured"] = {
            "phases": [
                {
                    "name": name,
                    "plates": {
                        plate: {"y": [y for y, _ in points], "ux": [ux for _, ux in points]}
                        for plate, points in measured.ux.items()
                    },
                    "supports": {key: {"force": force} for key, force in measured.supports.items()},
                }
                for name, measured in model.measured.items()
            ]
        }
    return document


def _dump(phase: HandPhase | PhaseResult, method: str) -> dict[str, Any]:
    if isinstance(phase, PhaseResult):
        return phase.model_dump(mode="json", include=_FE_KEYS)
    left_out = _ANALYTIC_KEYS if method == "spring" else set()
    return {"name": phase.name} | phase.model_dump(mode="json", exclude=left_out)
