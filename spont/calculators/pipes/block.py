"""A thrust block cast against the trench's wall: what is the same in sand and in clay (§4.31)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Literal

from scipy.optimize import brentq

from spont.calculators.inputs import Factor, in_unit
from spont.calculators.pipes.design_basis import DesignBasis
from spont.calculators.pipes.model import Movement, Size
from spont.calculators.working import Worked, Working
from spont.diagnostics import Diagnostic
from spont.model.base.errors import ModelError
from spont.model.base.values import Positive, Table

_SHORTEST, _LONGEST = 0.05, 40.0


class Block(Table):
    """A thrust block's sizes in m and its factors. With no `length`, the least is found."""

    height: Size
    length: Size | None = None
    factor: Factor | None = None
    working_factor: Factor | None = None
    movement_factor: Factor | None = None
    allowed_movement: Movement | None = None
    method: Literal["shallow", "embedded"] | None = None
    nomogram_area: Annotated[Positive, in_unit("m²", 0.01, 2)] | None = None


@dataclass(frozen=True)
class ThrustBlock(Worked):
    """A thrust block's size, resistance and movement, in m, m², kN and kPa."""

    length: float  # as given, or else the least that meets every check
    area: float
    resistance: float  # kN, after the factor
    pressure: float
    movement: float | None  # before its factor


class TrialBlock:
    """A block of one length in "sand" or "clay", with the steps that both soils share."""

    def __init__(self, basis: DesignBasis, block: Block, length: float, soil: str) -> None:
        self.basis, self.block, self.length = basis, block, length
        self.working = w = Working(f"Thrust block in {soil}")
        unused = "working_factor" if soil == "clay" else "method"
        if getattr(block, unused) is not None:
            raise ModelError.at(f"block.{unused}", f"must be left out, as the soil is {soil}")
        thrust = w.given("Thrust", "T", basis.thrust.force, "kN")
        depth = w.given("Depth of the centre", "D", basis.depth, "m")
        self.area = w.given("Height", "B", block.height, "m") * w.given("Length", "L", length, "m")
        self.bottom, self.pressure = depth + block.height / 2, thrust / self.area
        w.step("Depth of the underside", "H = D + B / 2", self.bottom, "m")
        w.step("Pressure on the soil", "Δσ = T / (B × L)", self.pressure, "kPa")

    def nomogram_resistance(self) -> float | None:
        """Give a square block's resistance in kN, if the user has read a nomogram's area."""
        w, block = self.working, self.block
        if block.nomogram_area is None:
            return None
        if block.length is None or abs(self.length / block.height - 1) > 0.1:
            cause = "is for a square block: give length = height"
            raise ModelError.at("block.nomogram_area", cause)
        area = w.given("Area needed, as read from a nomogram", "An", block.nomogram_area, "m²")
        R = self.basis.thrust.force * block.height * self.length / area
        return w.step("Resistance, with the nomogram's factor", "R = T × B × L / An", R, "kN")

    def check_movement(self, movement: float, factor: float) -> None:
        """Check the movement δ, in m, against the joints. `factor` is the soil's default."""
        w, block = self.working, self.block
        limits = [limit for limit in (block.allowed_movement, self.basis.allowed_movement) if limit]
        if not limits:
            w.unchecked.append("the movement, as there is no [joint] and no block.allowed_movement")
            return
        factor = w.given("Factor on the movement", "Fδ", block.movement_factor or factor)
        w.step("Design movement", "δd = Fδ × δ", factor * movement, "m")
        w.given("Allowed movement", "δa", min(limits), "m")
        w.check("The joints take the movement", "δd", "δa")

    def result(self, resistance: float, movement: float | None) -> ThrustBlock:
        """Finish the calculation, with the resistance in kN and the movement in m."""
        w = self.working
        if self.block.height < (self.basis.pipe.diameter or 0):
            text = "the block is lower than the pipe, so it cannot cover it"
            w.diagnostics.append(Diagnostic("block-lower-than-pipe", "block.height", text))
        return ThrustBlock(self.length, self.area, resistance, self.pressure, movement, working=w)


def thrust_block(
    basis: DesignBasis, block: Block, check: Callable[[DesignBasis, Block, float], ThrustBlock]
) -> ThrustBlock:
    """Check a block of the given length, or find the least length that passes.

    `check` is `block_in_sand` or `block_in_clay`.
    """

    def excess(length: float) -> float:
        return max(check(basis, block, length).working.utilisation.values()) - 1

    if block.height > (most := 2 * basis.depth):
        cause = f"is centred on the pipe, so above {most:g} m it would stand out of the soil"
        raise ModelError.at("block.height", cause)
    if block.length:
        return check(basis, block, block.length)
    shortest = max(basis.pipe.diameter or 0, _SHORTEST)
    if excess(_LONGEST) > 0:
        length, words = _LONGEST, f"No block of this height is enough, even at {_LONGEST:g} m."
    elif excess(shortest) <= 0:
        length, words = shortest, "The shortest block that covers the pipe is enough."
    else:
        length = brentq(lambda L: min(excess(L), 1e9), shortest, _LONGEST, xtol=1e-12)
        words = "L is the least length that meets every check."
    result = check(basis, block, length)
    result.working.note(words)
    return result
