"""Uplift and piping of a pit's floor, under the head of the water behind the wall."""

from itertools import pairwise

import numpy as np

from spont.hand.ground.end_state import Soil
from spont.hand.ground.side import Side
from spont.hand.walls.situation import Situation

_CONTRAST = 100  # in permeability, from which a layer seals the one below


def uplift(situation: Situation) -> float | None:
    """Give the factor of safety against uplift, or None if no layer is sealed.

    It is the weight above a sealed permeable layer, over the water pressure in that layer.
    """
    front, factors = _level_pit(situation), []
    for upper, lower in pairwise(front.strata):
        level = np.array([lower.top])
        # Pumping in the pit does not relieve a sealed layer, unless that has a head of its own.
        by_line = front.gamma_water * (situation.behind.line - lower.top)
        pressure = by_line if lower.follows_line else front.water_pressure(level)[0]
        if pressure > 0 and _seals(upper.soil, lower.soil):
            factors.append(float(front.overburden(level)[0] / pressure))
    return min(factors, default=None)


def piping(situation: Situation) -> float | None:
    """Give the factor of safety against piping, or None if no water rises in the pit.

    It is the critical gradient γ'/γw over the mean gradient along the front of the wall. Half of
    the head is lost there in a wide pit in uniform soil, and otherwise all is taken to be.
    """
    front, toe = _level_pit(situation), situation.wall.toe
    strata, exit_level = front.between(front.level, toe), min(front.level, front.water)
    level = np.array([toe])
    outside = toe + situation.behind.water_pressure(level)[0] / front.gamma_water
    head = outside - max(front.water, toe)
    if not head > 0.01 or not strata or not all(_permeable(s.soil) for s in strata):
        return None
    if exit_level <= toe:  # the pit is drained below the toe, so no water rises in it
        return None
    path = situation.behind.between(situation.behind.water, toe)
    uniform = len({stratum.soil.name for stratum in (*strata, *path)}) == 1
    uniform &= all(stratum.follows_line for stratum in strata)
    share = 0.5 if uniform and situation.pit_width >= 4 * (front.level - toe) else 1.0
    weight = (front.overburden(level) - front.hydrostatic(level))[0]
    return float(weight / (share * head * front.gamma_water))


def _level_pit(situation: Situation) -> Side:
    """Return the ground in front of the wall, without any berm."""
    front = situation.front
    return front.dug_to(max(min(situation.pit_bottom, front.level), front.bottom + 1e-3))


def _permeable(soil: Soil) -> bool:
    return soil.material.drainage == "drained"


def _seals(upper: Soil, lower: Soil) -> bool:
    above, below = (soil.material.k or soil.material.ky for soil in (upper, lower))
    tighter = above is not None and below is not None and above * _CONTRAST <= below
    return _permeable(lower) and (tighter or not _permeable(upper))
