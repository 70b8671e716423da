"""Strip loads on the ground, and the vertical stress that they give at the wall."""

import math
from dataclasses import dataclass

import numpy as np

from spont.hand.ground.end_state import Floats


@dataclass(frozen=True)
class Strip:
    """A strip load of `q` kPa that runs along the wall."""

    near: float  # distances from the wall; `far` may be infinite
    far: float
    level: float
    q: float


def boussinesq(strips: tuple[Strip, ...], y: Floats, factor: float) -> Floats:
    """Give the vertical stress in kPa that strip loads add at the wall, at the levels `y`.

    Δσv = m q / π [β + sin β cos β], between the angles from the vertical to the strip's edges. m is
    `factor`, and m = 2 adds the strip's mirror image. An endless load always has m = 2, as one that
    starts at the wall must give q.
    """
    stress = np.zeros_like(y)
    for strip in strips:
        depth = np.maximum(strip.level - y, 1e-12)
        near, far = np.arctan2(strip.near, depth), np.arctan2(strip.far, depth)
        share = (far - near + (np.sin(2 * far) - np.sin(2 * near)) / 2) / math.pi
        stress += (y < strip.level) * (2 if math.isinf(strip.far) else factor) * strip.q * share
    return stress


def mean_load(strips: tuple[Strip, ...], width: float) -> float:
    """Average the strip loads, in kPa, over a width next to the wall."""
    return sum(s.q * max(min(s.far, width) - s.near, 0) for s in strips) / width
