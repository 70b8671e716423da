"""The results of a run, phase by phase."""

from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from pydantic import PrivateAttr

from spont.model.base.errors import suggestion
from spont.model.model import Model
from spont.results.fields import Fields
from spont.results.own_files import ResultsError
from spont.results.records import (
    Array,
    ConsolidationResult,
    Diagnosed,
    EmbeddedResult,
    Faces,
    FlowResult,
    GeogridResult,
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
    Void,
    WalingResult,
)
from spont.results.stamps import is_intact
from spont.results.vtu import read_vtu


class PhaseResult(Diagnosed):
    """The results of one phase.

    A phase that failed holds its last state in equilibrium, at `fraction` of its change. With a
    waling, `plates`, `supports` and `points` hold the largest values along the wall.

    Attributes:
        name: The phase's name.
        status: "converged", "collapsed", "not-converged", or "skipped" after a failed phase.
        fraction: The share of the phase's change that was carried, from 0 to 1.
        message: Why it did not converge.
        safety_factor: The factor of safety, if it was asked for; `safety` has the evidence.
        displacement_max: The largest displacement, in m.
        time: Days from the initial phase to the end of this one.
        active: The members, loads and displacements that act.
        water: The water line (points, 2), in m.
        voids: The emptied regions that are dry, or have a water level of their own.
        plates: Movements and forces along each active plate.
        earth_pressure: For each plate, the pressures on its "left" and "right" face.
        supports: The force in each anchor and strut.
        geogrids: Movements and the force along each active geogrid.
        embedded: Movements and forces along each active embedded row, for one member.
        reactions: The force that each prescribed displacement exerts.
        boundary_reaction: The force that the base and the sides exert together.
        points: The values at each of the model's named points.
        flow: The steady seepage, if there is any.
        uplift: The least safety against uplift, where drained soil lies under tight soil.
        consolidation: The course of consolidation, in a phase with `days`.
        sections: With a waling, the results of each section.
        waling: Movements and forces along the waling.
        ultimate: The ultimate state of an open bay, if it was asked for.
        safety: The strength reduction, if it was asked for.
        limit_load: The limit load, if it was asked for.
        collapse: The failure mechanism, if the phase collapsed.
        iterations: The number of equilibrium iterations.
        file: The name of the VTU file of the fields, once they are stored.
        fingerprint: A hash of all that the stored phase depends on.
        warnings: The phase's warnings, as text.
        diagnostics: The same warnings, each with a code and a key.
    """

    name: str
    status: Status
    fraction: float
    message: str = ""
    safety_factor: float | None = None
    displacement_max: float | None = None
    time: float = 0.0
    active: list[str] = []
    water: Array | None = None
    voids: list[Void] = []
    plates: dict[str, PlateResult] = {}
    earth_pressure: dict[str, Faces] = {}
    supports: dict[str, SupportResult] = {}
    geogrids: dict[str, GeogridResult] = {}
    embedded: dict[str, EmbeddedResult] = {}
    reactions: dict[str, Reaction] = {}
    boundary_reaction: Reaction | None = None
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
    file: str | None = None
    fingerprint: str | None = None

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
    """The results of a run. Index it by a phase's name or number; phase 0 is "initial".

    Attributes:
        format: The version of the stored format.
        program: The name and version of the program that calculated them.
        title: The model's title.
        model_hash: A hash of the model's values.
        complete: False while phases are still to come, or if the run was stopped.
        mesh: The size of the mesh.
        geometry: Where each member lies.
        phases: The results of each phase, in the order of calculation.
        model: The model that was run.
        warnings: Warnings about the model, as text. Each phase has its own too.
        diagnostics: The same warnings, each with a code and a key.
    """

    format: Literal[1] = 1
    program: str
    title: str
    model_hash: str
    complete: bool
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
        """Give the content of summary.json, as plain lists and dictionaries."""
        model = self.model.model_dump(mode="json", exclude_none=True)
        return self.model_dump(mode="json", exclude={"model"}) | {"model": model}


class CheckResult(Diagnosed):
    """What `spont.check` finds out about a model without solving it.

    Attributes:
        mesh: The size of the mesh.
        warnings: What is legal but probably wrong, as text.
        diagnostics: The same warnings, each with a code and a key.
    """

    mesh: MeshResult
