"""The results of a run, phase by phase."""

from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from pydantic import PrivateAttr

from spont.model.base.errors import suggestion
from spont.model.model import Model
from spont.results.fields import Fields, read_vtu
from spont.results.own_files import ResultsError
from spont.results.records import (
    Array,
    ConsolidationResult,
    Diagnosed,
    Faces,
    FlowResult,
    Geometry,
    LiftResult,
    LimitLoadResult,
    Mechanism,
    MeshResult,
    PlateResult,
    PointResult,
    Reaction,
    SafetyResult,
    SectionResult,
    Status,
    SupportResult,
    UltimateResult,
    WalingResult,
)
from spont.results.stamps import is_intact


class PhaseResult(Diagnosed):
    """A phase that failed holds its last state in equilibrium, at `fraction` of its change.

    With a waling, `plates`, `supports` and `points` hold the largest values along the wall.
    """

    name: str
    status: Status
    fraction: float
    message: str = ""  # why it did not converge
    safety_factor: float | None = None
    displacement_max: float | None = None
    time: float = 0.0  # days since the initial phase, at the end of this one
    active: list[str] = []  # the plates, supports, loads and displacements that act
    water: Array | None = None  # the water line, as (points, 2)
    plates: dict[str, PlateResult] = {}
    earth_pressure: dict[str, Faces] = {}
    supports: dict[str, SupportResult] = {}
    reactions: dict[str, Reaction] = {}
    boundary_reaction: Reaction | None = None  # of the base and the sides together
    points: dict[str, PointResult] = {}
    flow: FlowResult | None = None
    uplift: LiftResult | None = None
    consolidation: ConsolidationResult | None = None
    sections: dict[str, SectionResult] = {}
    waling: WalingResult | None = None
    ultimate: UltimateResult | None = None
    safety: SafetyResult | None = None
    limit_load: LimitLoadResult | None = None
    collapse: Mechanism | None = None
    iterations: int = 0
    file: str | None = None  # of the fields, once they are stored
    fingerprint: str | None = None  # of all that the stored phase depends on

    _fields: Fields | Path | None = PrivateAttr(None)

    @property
    def fields(self) -> Fields:
        """Displacements, stresses and pore pressures throughout the soil."""
        if self._fields is None:
            raise LookupError(f"phase '{self.name}' was {self.status}, and has no fields")
        if isinstance(self._fields, Path):
            if not is_intact(self._fields, self.fingerprint):
                raise ResultsError(f"{self._fields} is missing, damaged or from another run")
            self._fields = read_vtu(self._fields)
        return replace(self._fields, section_names=tuple(self.sections))


class Results(Diagnosed):
    """Index it by a phase's name or number; phase 0 is "initial"."""

    format: Literal[1] = 1
    program: str
    title: str
    model_hash: str
    complete: bool  # false while phases are still to come, or if the run was stopped
    mesh: MeshResult
    geometry: Geometry
    phases: list[PhaseResult]
    model: Model

    @property
    def converged(self) -> bool:
        """Whether every phase of the model reached equilibrium."""
        return self.complete and all(phase.status == "converged" for phase in self.phases)

    def __getitem__(self, phase: str | int) -> PhaseResult:
        if not isinstance(phase, str):
            return self.phases[phase]
        named = {result.name: result for result in self.phases}
        if phase not in named:
            raise KeyError(f"there is no phase named '{phase}'" + suggestion(phase, named))
        return named[phase]

    def summary(self) -> dict[str, Any]:
        """What summary.json holds."""
        model = self.model.model_dump(mode="json", exclude_none=True)
        return self.model_dump(mode="json", exclude={"model"}) | {"model": model}


class CheckResult(Diagnosed):
    mesh: MeshResult
