"""What is drawn over the soil other than contours, as lines and sets of elements."""

import math

import numpy as np
from numpy.typing import NDArray

from spont.post.drawing import colours
from spont.post.drawing.view import View
from spont.post.drawing.window import Window
from spont.results.interpolation import Floats

STILL = 1e-6  # m
_LARGEST_DRAWN = 0.04  # of the picture's size


def round_down(value: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value))
    return power * max(step for step in (1, 2, 5) if step * power <= value * (1 + 1e-9))


def largest_movement(view: View) -> float:
    soil = np.linalg.norm(view.fields.point_data["displacement"], axis=1).max()
    return float(max([soil, *(np.hypot(p.ux, p.uy).max() for p in view.plates.values())]))


def exaggeration(movement: float, window: Window) -> float:
    size = max(window.width, window.height)
    return 1.0 if movement < STILL else round_down(_LARGEST_DRAWN * size / movement)


def arrows(tails: Floats, tips: Floats, head: float) -> list[Floats]:
    """Each as one line, with a head no longer than `head`."""
    shaft = tips - tails
    length = np.maximum(np.hypot(*shaft.T), 1e-30)[:, None]
    back = -shaft / length * np.minimum(head, 0.5 * length)
    side = 0.35 * back[:, ::-1] * [1, -1]
    return list(np.stack([tails, tips, tips + back + side, tips, tips + back - side], axis=1))


def movement_arrows(view: View, source: str, window: Window, longest: float) -> list[Floats]:
    """`longest` is the movement that fills the space between two arrows."""
    points, step = window.lattice(24)
    moved = view.fields.at(points)[source][:, :2] / max(longest, STILL)
    shown = np.hypot(*moved.T) > 0.15
    reach = 0.45 * step * moved[shown]
    return arrows(points[shown] - reach, points[shown] + reach, 0.3 * step)


def plastic_elements(view: View) -> list[tuple[str, str, NDArray[np.bool_]]]:
    """Words, a colour and the elements. Results hold each element's share of plastic points."""
    shear, tension = (view.fields.cell_data[name] for name in ("plastic", "tension_cut_off"))
    cracked = (tension > 0) & (tension >= shear)
    return [
        ("shear, some points", "#f6cf8d", ~cracked & (shear > 0) & (shear <= 0.5)),
        ("shear, most points", colours.RED, ~cracked & (shear > 0.5)),
        ("tension", colours.BLUE, cracked),
    ]


def principal_stresses(view: View, window: Window) -> tuple[Floats, Floats, Floats, float]:
    """Points, their two effective stresses in the plane, the directions, and the spacing."""
    points, step = window.lattice(26)
    stress = view.fields.at(points)["effective_stress"]
    inside = np.isfinite(stress[:, 0])
    sizes, directions = np.linalg.eigh(stress[inside][:, [[0, 3], [3, 1]]])
    return points[inside], sizes, directions.transpose(0, 2, 1), step


def principal_crosses(
    view: View, window: Window, longest: float
) -> tuple[list[Floats], list[Floats]]:
    """Compression and tension as lines. `longest` is the stress that fills the spacing."""
    points, sizes, directions, step = principal_stresses(view, window)
    reach = directions * sizes[..., None] * (0.48 * step / max(longest, 1e-3))
    lines = np.stack([points[:, None] - reach, points[:, None] + reach], axis=2)
    return list(lines[sizes < 0]), list(lines[sizes > 0])
