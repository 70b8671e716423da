"""A thrust block cast against the trench's wall: what is the same in sand and in clay (§4.31)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Literal

from scipy.optimize import brentq

from spont.calculators.inputs import Factor, in_unit
from spont.calculators.pipes.model import Movement, Size
from spont.calculators.pipes.site import Site
from spont.calculators.working import Worked, Working
from spont.model.base.errors import ModelError
from spont.model.base.values import Positive, Table

_SHORTEST, _LONGEST = 0.05, 40.0


class Block(Table):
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
    length: float  # as given, or else the least that meets every check
    area: float
    resistance: float  # kN, after the factor
    pressure: float
    movement: float | None  # before its factor


Trial = Callable[[Site, Block, float], ThrustBlock]


def thrust_block(site: Site, block: Block, trial: Trial) -> ThrustBlock:
    if block.height > 2 * site.depth:
        cause = (
            f"is centred on the pipe, so above {2 * site.depth:g} m it would stand out of the soil"
        )
        raise ModelError.at("block.height", cause)

    found = _sized(site, block, trial)
    if block.height < (site.pipe.diameter or 0):
        found.working.warnings.append("the block is lower than the pipe, so it cannot cover it")
    return found


def _sized(site: Site, block: Block, trial: Trial) -> ThrustBlock:
    def excess(length: float) -> float:
        return max(trial(site, block, length).working.utilisation.values()) - 1

    if block.length:
        return trial(site, block, block.length)
    shortest = max(site.pipe.diameter or 0, _SHORTEST)
    if excess(_LONGEST) > 0:
        length, words = _LONGEST, f"No block of this height is enough, even at {_LONGEST:g} m."
    elif excess(shortest) <= 0:
        length, words = shortest, "The shortest block that covers the pipe is enough."
    else:
        length = brentq(lambda L: min(excess(L), 1e9), shortest, _LONGEST, xtol=1e-12)
        words = "L is the least length that meets every check."
    result = trial(site, block, length)
    result.working.note(words)
    return result


def show_sizes(w: Working, site: Site, block: Block, length: float) -> tuple[float, float]:
    """Gives the depth of the block's underside, and the pressure on its face."""
    thrust = w.given("Thrust", "T", site.thrust.force, "kN")
    depth = w.given("Depth of the centre", "D", site.depth, "m")
    area = w.given("Height", "B", block.height, "m") * w.given("Length", "L", length, "m")
    bottom = w.step("Depth of the underside", "H = D + B / 2", depth + block.height / 2, "m")
    return bottom, w.step("Pressure on the soil", "Δσ = T / (B × L)", thrust / area, "kPa")


def nomogram_resistance(w: Working, site: Site, block: Block, length: float) -> float | None:
    """The resistance of a square block, from the area that the user has read for this thrust."""
    if block.nomogram_area is None:
        return None
    if block.length is None or abs(length / block.height - 1) > 0.1:
        raise ModelError.at("block.nomogram_area", "is for a square block: give length = height")
    area = w.given("Area needed, as read from a nomogram", "An", block.nomogram_area, "m²")
    resistance = site.thrust.force * block.height * length / area
    return w.step("Resistance, with the nomogram's factor", "R = T × B × L / An", resistance, "kN")


def check_movement(w: Working, site: Site, block: Block, movement: float, factor: float) -> None:
    """`w` knows the movement as δ."""
    limits = [limit for limit in (block.allowed_movement, site.allowed_movement) if limit]
    if not limits:
        w.unchecked.append("the movement, as there is no [joint] and no block.allowed_movement")
        return
    factor = w.given("Factor on the movement", "Fδ", block.movement_factor or factor)
    w.step("Design movement", "δd = Fδ × δ", factor * movement, "m")
    w.given("Allowed movement", "δa", min(limits), "m")
    w.check("The joints take the movement", "δd", "δa")


def refuse_keys(block: Block, keys: tuple[str, ...], soil: str) -> None:
    for key in keys:
        if getattr(block, key) is not None:
            raise ModelError.at(f"block.{key}", f"must be left out, as the soil is {soil}")
