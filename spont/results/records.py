"""The numbers of a result, as they stand in summary.json.

Units are kN, m and kPa. Plates are per metre of wall, and supports per member.
"""

from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    computed_field,
    model_validator,
)

from spont.diagnostics import Diagnostic

Array = Annotated[
    NDArray[np.float64],
    PlainValidator(lambda values: np.asarray(values, dtype=float)),
    PlainSerializer(lambda array: np.where(np.isnan(array), None, array).tolist()),
]
Status = Literal["converged", "collapsed", "not-converged", "skipped"]


class Record(BaseModel):
    model_config = ConfigDict(defer_build=True)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self.model_dump() == other.model_dump()


class Diagnosed(Record):
    """A result with warnings: as text in `warnings`, and as records in `diagnostics`.

    Give it the records. Results that were stored with the text alone get the code "unclassified".
    """

    warnings: list[str] = Field(default_factory=list)
    diagnostics: list[Diagnostic] = Field(default_factory=list)

    @model_validator(mode="after")
    def _complete_warnings(self) -> Self:
        self.warnings = self.warnings or [record.text for record in self.diagnostics]
        self.diagnostics = self.diagnostics or [
            Diagnostic("unclassified", "", text) for text in self.warnings
        ]
        return self


class PlateResult(Record):
    """Values along a plate, upward if it is steep and otherwise to the right.

    M is positive when the face to the right of that direction is in tension: a wall's +x face, or a
    slab's underside. Q = dM/ds. A point stands twice where a force makes N or Q jump.
    """

    s: Array
    x: Array
    y: Array
    ux: Array
    uy: Array
    M: Array
    Q: Array
    N: Array

    @computed_field  # type: ignore[prop-decorator]
    @property
    def M_abs_max(self) -> float:
        return float(np.abs(self.M).max())

    @computed_field  # type: ignore[prop-decorator]
    @property
    def Q_abs_max(self) -> float:
        return float(np.abs(self.Q).max())

    @computed_field  # type: ignore[prop-decorator]
    @property
    def N_abs_max(self) -> float:
        return float(np.abs(self.N).max())

    @computed_field  # type: ignore[prop-decorator]
    @property
    def ux_abs_max(self) -> float:
        return float(np.abs(self.ux).max())


class SupportResult(Record):
    force: float


class Reaction(Record):
    """A force on the soil, in kN/m."""

    Fx: float
    Fy: float


class PointSteps(Record):
    """A point's way through a phase. Only the last step is iterated to the full tolerance."""

    fraction: Array
    ux: Array
    uy: Array


class PointHistory(Record):
    """A point's way through a consolidation time. `time` is in days since the initial phase."""

    time: Array
    ux: Array
    uy: Array
    pore_pressure: Array
    excess_pore_pressure: Array


class PointResult(Record):
    ux: float
    uy: float
    pore_pressure: float
    excess_pore_pressure: float
    steps: PointSteps
    history: PointHistory | None = None


class LiftResult(Record):
    """A factor of safety against the water lifting the soil, where it is least."""

    factor: float
    point: tuple[float, float]


class FlowResult(Record):
    """Steady flow, in m³/day for each metre of wall."""

    discharge: float  # out of the model
    inflow: float
    exit_gradient: float  # the greatest, out of the ground's surface
    exit_point: tuple[float, float] | None
    piping: LiftResult | None
    pumped: list[tuple[float, float]]  # from and to x, where the water is held down at its line


class ConsolidationResult(Record):
    """At each time step. The volumes are since the phase began, in m³ for each metre of wall."""

    time: Array  # days since the initial phase
    displacement_max: Array
    excess_max: Array  # the excess pore pressure that is largest in size
    outflow: Array  # through the drained boundaries
    squeezed: Array  # out of the soil


class FaceResult(Record):
    """What acts on one face of a plate where there is soil, in kPa and positive in compression.

    The three lines are total pressures by Rankine, from the weight that stands above each point.
    Elastic soil has no active or passive one, and gives NaN.
    """

    x: Array
    y: Array
    pressure: Array  # total, normal to the plate
    pore_pressure: Array
    shear: Array  # on the plate, in the direction in which it is listed
    active: Array
    at_rest: Array
    passive: Array


Faces = dict[Literal["left", "right"], FaceResult]


class SectionResult(Record):
    """At the section's middle. The factor of safety is its own, with no help from the waling."""

    plates: dict[str, PlateResult]
    supports: dict[str, SupportResult]
    points: dict[str, PointResult] = {}
    earth_pressure: dict[str, Faces] = {}
    active: list[str] = []
    water: Array | None = None
    flow: FlowResult | None = None
    uplift: LiftResult | None = None
    safety_factor: float | None = None
    levelled_off: bool | None = None


class WalingResult(Record):
    """Values along the waling. M is positive when its +x face is in tension, and Q = dM/ds."""

    s: Array
    ux: Array  # since it was fitted
    M: Array  # kNm
    Q: Array  # kN
    transfer: Array  # kN/m on the wall, in +x
    struts: dict[str, list[float | None]]  # the force at each place; None where there is no strut
    equivalent_springs: list[float | None]  # kN/m, from each section to the next

    @computed_field  # type: ignore[prop-decorator]
    @property
    def M_abs_max(self) -> float:
        return float(np.abs(self.M).max())


class NeighbourResult(Record):
    section: str
    spare: float | None  # kN/m; None if it cannot stand at the target even when it is held
    levelled_off: bool  # if not, it can give at least that
    length: float | None = None  # of waling that it must bear on


class UltimateResult(Record):
    """What an open bay needs from the waling to reach a factor of safety, and what that takes."""

    section: str
    target: float
    safety_factor: float | None  # the bay's own, with no help
    help: float | None  # kN/m; None if no force at the waling is enough
    neighbours: list[NeighbourResult]
    length: float | None  # of waling that is mobilised in all
    M: float | None  # kNm
    description: str


class Mechanism(Record):
    """The body of soil that moves at a limit."""

    description: str
    x: tuple[float, float]
    y: tuple[float, float]
    depth: float  # the most that it reaches below the ground above it
    plates: list[str]  # that move with it, or that it passes under
    shallow: bool
    sections: list[str] = []  # that move, the one described first
    boundaries: list[Literal["left", "right", "bottom"]]  # that it reaches


class LimitResult(Record):
    """The evidence for a limit. Unless it `levelled_off`, the value is a lower bound."""

    levelled_off: bool
    displacement: Array  # the largest in the model, at each step
    displacement_needed: float  # to come within 1% of the value
    mechanism: Mechanism | None
    plates: dict[str, PlateResult]
    supports: dict[str, SupportResult]
    waling: WalingResult | None = None
    passes: list[float] = []  # with mesh.refine: the value on each mesh in turn
    mesh_error: float | None = None  # and an estimate of the error that is left


class SafetyResult(LimitResult):
    factor: float
    curve: Array  # F at each step
    flow: str
    target: float | None
    target_reached: bool | None
    # After consolidation the factor is the lower of these: with no drainage as the soil weakens,
    # and with its pore pressures held.
    undrained: float | None = None
    drained: float | None = None


class LimitLoadResult(LimitResult):
    multiplier: float
    curve: Array  # the multiplier at each step
    loads: list[str]


class Geometry(Record):
    """Where each member lies, as (points, 2)."""

    plates: dict[str, Array] = {}
    supports: dict[str, Array] = {}  # the head, the far end, and the end of any grout body
    loads: dict[str, Array] = {}
    displacements: dict[str, Array] = {}


class MeshResult(Record):
    elements: int
    dofs: int  # the most in any phase
    order: int
    strips: int = 1  # of wall, each with this mesh
