"""What every restraint starts from: the forces, the ground, and what the joints can take."""

from dataclasses import dataclass

from spont.calculators.inputs import needed
from spont.calculators.pipes.model import GAMMA_WATER, Backfill, Fill, Pipe, Soil
from spont.calculators.pipes.thrust import Thrust
from spont.calculators.working import Working
from spont.model.base.errors import ModelError


@dataclass(frozen=True)
class Overburden:
    """The effective weight of a soil with a water table. Units are kN/m³, and m of depth."""

    gamma: float
    submerged: float
    water_depth: float

    def stress(self, depth: float) -> float:
        """Give the effective vertical stress at a depth, in kPa."""
        below = max(depth - self.water_depth, 0)
        return self.gamma * (depth - below) + self.submerged * below

    def force(self, top: float, bottom: float) -> float:
        """Integrate the effective vertical stress between two depths, in kN/m."""
        kink = min(max(self.water_depth, top), bottom)
        spans = (top, kink), (kink, bottom)
        return sum((b - a) * self.stress((a + b) / 2) for a, b in spans)

    def show_stress(self, w: Working, symbol: str, depth: float) -> float:
        """Write down σv at a depth that `w` already knows as `symbol`."""
        w.given("Unit weight", "γ", self.gamma, "kN/m³")
        equation = f"σv = γ × {symbol}"
        if depth > self.water_depth:
            w.given("Unit weight under water", "γ'", self.submerged, "kN/m³")
            w.given("Depth of the water table", "zw", self.water_depth, "m")
            equation = f"σv = γ × zw + γ' × ({symbol} − zw)"
        return w.step("Effective vertical stress", equation, self.stress(depth), "kPa")


@dataclass(frozen=True)
class DesignBasis:
    """The inputs that every restraint shares. The allowed movements are in m.

    A property raises `ModelError` if its key is missing, and names `table` as what needs it.
    """

    table: str
    pipe: Pipe
    thrust: Thrust
    given_soil: Soil | None
    given_backfill: Backfill | None
    allowed_movement: float | None
    allowed_pull_out: float | None

    @property
    def depth(self) -> float:
        """The depth of the pipe's centre, in m."""
        return needed(self.pipe.depth, "pipe.depth", self.table)

    @property
    def diameter(self) -> float:
        """The pipe's diameter at the seal, in m."""
        return needed(self.pipe.diameter, "pipe.diameter", self.table)

    @property
    def axial_force(self) -> float:
        """The force along the pipe that restrained joints must carry, in kN."""
        return needed(self.thrust.axial_force, "pipe.pressure", self.table)

    @property
    def soil(self) -> Soil:
        """The natural ground at the pipe's level."""
        return needed(self.given_soil, "soil", self.table)

    @property
    def backfill_phi(self) -> float:
        """The friction angle of the backfill, or else of the soil, in degrees."""
        phi = self.given_backfill.phi if self.given_backfill else self.soil.phi
        return needed(phi, "backfill", self.table)

    @property
    def in_soil(self) -> Overburden:
        """The overburden in the natural ground."""
        return self._overburden(self.soil, "soil")

    @property
    def in_backfill(self) -> Overburden:
        """The overburden in the trench."""
        fill = self.given_backfill
        return self._overburden(fill, "backfill") if fill else self.in_soil

    def _overburden(self, fill: Fill, table: str) -> Overburden:
        water, submerged = self.soil.water_depth, (fill.gamma_sat or fill.gamma) - GAMMA_WATER
        if water is None:
            return Overburden(fill.gamma, submerged, float("inf"))
        if submerged <= 0.2 or submerged + GAMMA_WATER < fill.gamma - 1e-9:
            cause = "must be above 10 and at least gamma: it is the weight with the pore water"
            raise ModelError.at(f"{table}.gamma_sat", cause)
        return Overburden(fill.gamma, submerged, water)

    def show_base(self, w: Working, base_depth: float) -> float:
        """Write down and return the depth of a slab's underside, which must be below the pipe."""
        underside = self.depth + (self.pipe.diameter or 0) / 2
        if base_depth <= underside:
            cause = f"is from the ground surface, and must be below the pipe at {underside:g} m"
            raise ModelError.at(f"{self.table}.base_depth", cause)
        return w.given("Depth of the underside", "H", base_depth, "m")
