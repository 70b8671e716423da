"""A slab under the fitting, which holds by friction on its underside (§4.32.2)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from spont.calculators.inputs import Factor
from spont.calculators.pipes.design_basis import DesignBasis
from spont.calculators.pipes.model import Size
from spont.calculators.working import Worked, Working
from spont.model.base.errors import Fault
from spont.model.base.values import Table


class GravityBlock(Table):
    """A gravity block's sizes in m. With no length and width, the least square is found."""

    base_depth: Size
    length: Size | None = None
    width: Size | None = None
    factor: Factor = 1.5

    def _faults(self) -> Iterator[Fault]:
        if (self.length is None) != (self.width is None):
            yield Fault("", "give both length and width, or neither")


@dataclass(frozen=True)
class Sliding(Worked):
    """A gravity block's check against sliding and tilting, in m, m² and kPa."""

    friction: float  # kPa, after the factor
    required_area: float  # against sliding
    length: float  # along the thrust: as given, or of the least square that meets the checks
    eccentricity: float


def gravity_block(basis: DesignBasis, block: GravityBlock) -> Sliding:
    """Check that the block does not slide, and that all of its base stays in contact."""
    w = Working("Gravity block")
    T = w.given("Thrust", "T", basis.thrust.force, "kN")
    depth = w.given("Depth of the pipe's centre", "D", basis.depth, "m")
    base = basis.show_base(w, block.base_depth)
    vertical = basis.in_backfill.show_stress(w, "H", base)
    phi = min(basis.backfill_phi, basis.soil.phi or 90)
    w.given("Friction angle under the block", "φ", phi, "°")
    friction = vertical * math.tan(math.radians(phi)) / w.given("Factor", "F", block.factor)
    w.step("Friction", "τ = σv × tan(φ) / F", friction, "kPa")
    required = w.step("Area needed", "Amin = T / τ", T / friction, "m²")
    moment = T * (base - depth)
    side = max(math.sqrt(required), math.cbrt(6 * moment / vertical))
    if block.length is None:
        w.note("L and B are those of the least square that meets the checks.")
    length = w.given("Length, along the thrust", "L", block.length or side, "m")
    width = w.given("Width", "B", block.width or side, "m")
    area = w.step("Area", "A = L × B", length * width, "m²")
    w.check("It does not slide", "Amin", "A")
    offset = w.step("Eccentricity", "e = T × (H − D) / (σv × A)", moment / (vertical * area), "m")
    w.step("Edge of the middle third", "emax = L / 6", length / 6, "m")
    w.check("All of the base stays in contact", "e", "emax")
    if basis.soil.su:
        w.unchecked.append("that the clay under the block is dug out, down to frictional soil")
    return Sliding(friction, required, length, offset, working=w)
