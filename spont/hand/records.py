"""The results of the hand methods, as they stand in compare.json."""

from typing import Literal

from spont.results.records import Diagnosed, Record, SupportResult

Status = Literal["converged", "collapsed", "not-converged", "skipped", "not-applicable"]


class WallForces(Record):
    """Diagrams along a wall, from the bottom up, with the keys and signs of `PlateResult`.

    Lengths are in m, M in kNm/m, and Q and N in kN/m. `required_toe` and `pivot` are levels. A
    value is None if the method does not give it.
    """

    s: list[float]
    x: list[float]
    y: list[float]
    ux: list[float] | None
    uy: None = None
    M: list[float]
    Q: list[float]
    N: list[float]
    M_abs_max: float
    Q_abs_max: float
    N_abs_max: float
    ux_abs_max: float | None
    required_toe: float | None = None
    pivot: float | None = None


class Stability(Record):
    """Factors of safety, with None for a check that does not apply."""

    heave_terzaghi: float | None = None
    heave_bjerrum_eide: float | None = None
    heave_embedded: float | None = None
    heave_wall_capacity: float | None = None
    heave_given_Ncb: float | None = None
    heave_width: float | None = None  # the critical one of Bjerrum & Eide
    uplift: float | None = None
    piping: float | None = None


class SlipCircle(Record):
    """A slip circle with its factor of safety, by Bishop's simplified method. Lengths are in m."""

    factor: float
    centre: tuple[float, float]
    radius: float


class HandOver(Record):
    """The load that an open bay passes through the waling to its neighbours."""

    help: float  # kN/m
    spare: float | None = None  # kN/m
    length: float | None = None  # on the longer side; None if the neighbours cannot give enough
    M: float | None = None  # kNm


class CantileverBay(Record):
    """The load transfer from a bay with no support, by three methods.

    They count the waling alone, arching in the clay, or a shape factor on Nc. `pivot` is a level,
    `arching_pressure` is in kPa, and `unaided_depth` is how deep a long pit can be dug, in m.
    """

    pivot: float
    waling_alone: HandOver
    arching: HandOver | None = None
    arching_pressure: float | None = None
    shape: HandOver | None = None
    shape_factor: float | None = None
    unaided_depth: float | None = None


class ProppedBay(Record):
    """The balance of a bay with one level of supports.

    `moment` and `neighbour_moment` are about the support in kNm/m, and positive where there is
    resistance to spare. `widest` is the widest bay, in m, whose shape factor gives `Nc_needed`. The
    `mean_` values are for the depth at which a long pit is just in balance.
    """

    moment: float
    neighbour_moment: float
    Nc_needed: float | None = None
    widest: float | None = None
    support: float | None = None  # kN/m, with the Nc that is needed
    M: float | None = None
    mean_depth: float | None = None
    mean_support: float | None = None
    mean_M: float | None = None


class Bay(Record):
    """The hand calculation of adjoining sections that are open together, over `width` m."""

    sections: list[str]
    width: float
    strength_factor: float
    cantilever: CantileverBay | None = None
    propped: ProppedBay | None = None


class Outcome(Diagnosed):
    """What a hand method finds for one wall, or for one section without help from the waling."""

    status: Status = "converged"
    plates: dict[str, WallForces] = {}
    supports: dict[str, SupportResult] = {}
    slabs: dict[str, SupportResult] = {}  # kN/m
    required_toe: float | None = None
    stability: Stability | None = None
    slip_circle: SlipCircle | None = None
    slip_circle_under_wall: SlipCircle | None = None
    notes: list[str] = []  # how the model was simplified


class HandPhase(Outcome):
    """The result of one phase by a hand method. With a waling, the worst along the wall."""

    name: str
    sections: dict[str, Outcome] = {}
    bays: list[Bay] = []
