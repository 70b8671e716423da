"""A wall on several supports, by Sponthandboken as Agorelius & Noberius (2018, §3.1.3) give it."""

from itertools import pairwise

import numpy as np

from spont.hand.ground.end_state import Floats
from spont.hand.walls.statics import PressureDiagram, Span


def redistributed(edges: Floats, thrust: float, top: float, floor: float, end: float) -> Floats:
    """Spread a thrust in kN/m as a pressure in kPa on each cell: σi = PA / (0.9 H + d).

    It rises over the top 0.2 H, and has carried the whole thrust at the level `end`.
    """
    y = (edges[:-1] + edges[1:]) / 2
    shape = PressureDiagram(edges, np.clip((top - y) / max(0.2 * (top - floor), 1e-6), 0, 1))
    return shape.pressure * thrust / max(shape.at(shape.shear, end), 1e-6)


def support_loads(diagram: PressureDiagram, levels: list[float], end: float) -> list[float]:
    """Give each support the pressure halfway to its neighbours, and the last down to `end`."""
    divides = [diagram.edges[0], *((a + b) / 2 for a, b in pairwise(levels)), end]
    return np.diff([diagram.at(diagram.shear, level) for level in divides]).tolist()


def upper_spans(diagram: PressureDiagram, levels: list[float]) -> list[Span]:
    """Solve a cantilever above the first support, and a fixed-end beam between each pair."""
    spans = [diagram.between(diagram.edges[0], levels[0]).span()]
    for upper, lower in pairwise(levels):
        part, length = diagram.between(upper, lower), upper - lower
        a = upper - (part.edges[:-1] + part.edges[1:]) / 2
        b, forces = length - a, np.diff(part.shear)
        reaction = float(forces @ (b**2 * (3 * a + b))) / length**3
        spans.append(part.span(-reaction, float(forces @ (a * b**2)) / length**2))
    return spans


def simply_supported(part: PressureDiagram) -> Span:
    """Solve a part of the wall as a beam with a hinge at each end."""
    return part.span(-part.moment[-1] / max(part.edges[0] - part.edges[-1], 1e-9))


def hanging(part: PressureDiagram) -> Span:
    """Solve a part of the wall as a cantilever that hangs below its support."""
    return part.span(-part.shear[-1], part.about(part.edges[0])[-1])
