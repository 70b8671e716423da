"""A slab on piles that rake both ways, kept in compression by the soil above it (§4.34)."""

import math
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from spont.calculators.inputs import Factor, Force, in_unit
from spont.calculators.pipes.design_basis import DesignBasis
from spont.calculators.pipes.model import Size
from spont.calculators.working import Worked, Working
from spont.diagnostics import Diagnostic
from spont.model.base.values import Number, Positive, Table


class Yoke(Table):
    """A piled yoke's depth in m, area in m², piles' rake, and allowed load on a pile in kN."""

    base_depth: Size
    rake: Annotated[Number, Field(ge=1, le=20)]
    area: Annotated[Positive, in_unit("m²", 0.1, 1000)] | None = None
    factor: Factor = 1.2
    pile_capacity: Force | None = None


@dataclass(frozen=True)
class YokeForces(Worked):
    """The weight in kN and area in m² that a yoke needs, and the forces in its piles.

    Each force is that of a whole group, in kN. The front group's toes point along the thrust.
    """

    required_weight: float
    required_area: float
    at_rest: float  # in each group, with no pressure in the pipe
    front: float
    back: float
    piles: tuple[int, int] | None  # front and back


def piled_yoke(basis: DesignBasis, yoke: Yoke) -> YokeForces:
    """Find the weight that keeps the piles in compression, and the force in each group."""
    w = Working("Piled yoke")
    T = w.given("Thrust", "T", basis.thrust.force, "kN")
    n = w.given("The piles' rake, down for each one across", "n", yoke.rake)
    factor = w.given("Factor", "F", yoke.factor)
    required = w.step("Weight that keeps tension out", "Qmin = F × T × n", factor * T * n, "kN")
    ground, base = basis.in_backfill, basis.show_base(w, yoke.base_depth)
    vertical = ground.show_stress(w, "H", base)
    least = w.step("Area needed", "Amin = Qmin / σv", required / vertical, "m²")
    area = w.given("Area", "A", yoke.area or least, "m²")
    Q = w.step("Weight", "Q = σv × A", vertical * area, "kN")
    w.check("The piles stay in compression", "Qmin", "Q")
    slant = w.step("Axial over vertical force", "s = √(1 + n²) / n", math.hypot(1, n) / n)
    at_rest = w.step("Each group, without pressure", "P0 = s × Q / 2", slant * Q / 2, "kN")
    front = w.step("Front group", "P1 = s × (Q + n × T) / 2", slant * (Q + n * T) / 2, "kN")
    back = w.step("Back group", "P2 = s × (Q − n × T) / 2", slant * (Q - n * T) / 2, "kN")
    piles = None
    if yoke.pile_capacity:
        each = w.given("Allowed load on a pile", "Pa", yoke.pile_capacity, "kN")
        piles = math.ceil(front / each), math.ceil(at_rest / each)
        w.note("Piles needed: {} in front, for P1, and {} at the back, for P0.".format(*piles))
    else:
        w.unchecked.append("the piles, as yoke.pile_capacity is not given")
    w.note("The two groups' axes must meet on the thrust's line, or the piles will bend.")
    if ground.water_depth < base:
        text = "the piles carry more if the water falls: try its lowest level too"
        w.diagnostics.append(Diagnostic("lowest-water-level-may-govern", "soil.water_depth", text))
    return YokeForces(required, least, at_rest, front, back, piles, working=w)
