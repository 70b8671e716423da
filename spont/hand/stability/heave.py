"""Base heave in clay (Kullingsjö & Tornborg 2020, §2.1). Ncb here is never the wall's Nc."""

import math
from dataclasses import dataclass

import numpy as np

from spont.hand.ground.end_state import HAIR
from spont.hand.ground.surcharge import mean_load
from spont.hand.records import Stability
from spont.hand.walls.situation import Situation
from spont.hand.walls.statics import Loading, cell_edges
from spont.model.hand import Hand

# Skempton's (1951) factor for a strip, by depth over width.
_DEPTHS = 0, 0.25, 0.5, 0.75, 1, 1.5, 2, 2.5, 3, 4
_STRIP = 5.14, 5.6, 5.9, 6.2, 6.4, 6.8, 7.0, 7.2, 7.4, 7.5
_REACH = 1 / math.sqrt(2)  # the depth of a mechanism, over its width


def bearing_factor(depth: float, width: float, length: float | None) -> float:
    shape = 1 + 0.2 * min(width / length, 1) if length else 1
    return float(np.interp(depth / width, _DEPTHS, _STRIP)) * shape


@dataclass(frozen=True)
class Base:
    """The clay under a pit. A berm is left out."""

    found: Situation
    floor: float
    firm: float  # the level where the clay ends

    @classmethod
    def of(cls, found: Situation) -> "Base | None":
        front = found.front
        floor = float(front.surface[front.distance <= found.pit_width].min())
        firm = floor
        for stratum in front.between(floor, -math.inf):
            if not stratum.soil.is_clay:
                break
            firm = stratum.bottom
        dug = found.behind.level > floor + 5 * HAIR
        return cls(found, floor, firm) if dug and firm < floor - 0.1 else None

    @property
    def height(self) -> float:
        return self.found.behind.level - self.floor

    @property
    def embedment(self) -> float:
        return self.floor - self.found.wall.toe

    def load(self, width: float) -> float:
        """γH + q beside a mechanism of that width, less the water in the pit."""
        behind, front, floor = self.found.behind, self.found.front, np.array([self.floor])
        water = front.hydrostatic(floor)[0] if front.water > front.level else 0.0
        return float(behind.overburden(floor)[0] - water) + mean_load(behind.strips, width * _REACH)

    def strength(self, top: float, depth: float) -> float:
        return self.found.front.mean_cohesion(top, max(top - depth, self.firm))

    def widths(self, top: float) -> list[float]:
        """Of the mechanisms under that level that fit within the pit and the clay."""
        widest = min(self.found.pit_width, (top - self.firm) / _REACH)
        return np.linspace(widest / 40, widest, 40).tolist() if widest > 0 else []

    def terzaghi(self, width: float) -> float:
        """F = 5.7 su / (γH + q − su H / B1), with B1 = B / √2."""
        sides = self.found.behind.mean_cohesion(self.found.behind.level, self.floor) * self.height
        resistance = 5.7 * self.strength(self.floor, width * _REACH)
        return _ratio(resistance, self.load(width) - sides / (width * _REACH))

    def bjerrum_eide(self, width: float, length: float | None) -> float:
        """F = Ncb su / (γH + q)."""
        Ncb = bearing_factor(self.height, width, length)
        return _ratio(Ncb * self.strength(self.floor, width * _REACH), self.load(width))

    def embedded(self, width: float, length: float | None) -> float:
        """F = (Ncb su + 2 suT zT / B) / (γH + q), under a wall that does not yield."""
        toe = self.found.wall.toe
        y = np.linspace(toe, self.floor, 101)[1:] - self.embedment / 200
        adhesion = self.found.front.each(
            y,
            lambda soil, y: (
                soil.material.R_inter * soil.cohesion(y)
                if soil.material.interface.c is None
                else soil.material.interface.c
            ),
        )
        Ncb = bearing_factor(self.height + self.embedment, width, length)
        along_wall = 2 * float(adhesion.mean()) * self.embedment / width
        return _ratio(Ncb * self.strength(toe, width * _REACH) + along_wall, self.load(width))

    def wall_pressure(self, capacity: float, support: float) -> float:
        """pMy = (2 My − σha zs²) / (zT² + 2 zs zT): what the wall can hold below the floor."""
        edges, above, below = cell_edges(self.found), max(support - self.floor, 0), self.embedment
        active = Loading(edges, self.found.pressures(edges)[0].active)
        thrust = active.at(active.shear, self.floor) - active.at(active.shear, support)
        return max(2 * capacity - thrust * above, 0) / (below**2 + 2 * above * below)

    def wall_capacity(self, width: float, length: float | None, held: float) -> float:
        """F = 0.94 Ncb su / (γH + q − pMy zT / zcr)."""
        Ncb, depth = bearing_factor(self.height, width, length), width * _REACH
        load = self.load(width) - held * min(self.embedment / depth, 1)
        return _ratio(0.94 * Ncb * self.strength(self.floor, depth), load)

    def given(self, Ncb: float) -> float:
        """Sponthandboken 1996: su is the mean down to the lesser of 2d and d + 2B/3."""
        depth = self.embedment + min(self.embedment, 2 * self.found.pit_width / 3)
        return _ratio(Ncb * self.strength(self.floor, depth), self.load(self.found.pit_width))


def base_heave(found: Situation, hand: Hand, lowest_support: float | None) -> Stability:
    """Each factor is the least over all widths."""
    if (base := Base.of(found)) is None:
        return Stability()
    widths, length, plate = base.widths(base.floor), hand.pit_length, found.wall.plate
    factors = [base.bjerrum_eide(width, length) for width in widths]
    result = Stability(
        heave_terzaghi=_least([base.terzaghi(width) for width in widths]),
        heave_bjerrum_eide=_least(factors),
        heave_width=widths[int(np.argmin(factors))],
    )
    if base.embedment <= 0:
        return result
    if hand.Ncb is not None:
        result.heave_given_Ncb = _least([base.given(hand.Ncb)])
    if lowest_support is not None:
        result.heave_embedded = _least(
            [base.embedded(w, length) for w in base.widths(found.wall.toe)]
        )
        if plate.Mp is not None:
            held = base.wall_pressure(plate.Mp, lowest_support)
            result.heave_wall_capacity = _least(
                [base.wall_capacity(w, length, held) for w in widths]
            )
    return result


def _ratio(resistance: float, load: float) -> float:
    return resistance / load if load > 0 else math.inf


def _least(factors: list[float]) -> float | None:
    return min((factor for factor in factors if math.isfinite(factor)), default=None)
