"""The geometry of arrows, principal stress crosses and plastic zones, in model coordinates."""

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
    """Round down to 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value))
    return power * max(step for step in (1, 2, 5) if step * power <= value * (1 + 1e-9))


def largest_movement(view: View) -> float:
    """Give the largest displacement of the soil or of a plate, in m."""
    soil = np.linalg.norm(view.fields.point_data["displacement"], axis=1).max()
    return float(max([soil, *(np.hypot(p.ux, p.uy).max() for p in view.plates.values())]))


def exaggeration(movement: float, window: Window) -> float:
    """Choose a round magnification that makes a movement (m) about 4% of the window."""
    size = max(window.width, window.height)
    return 1.0 if movement < STILL else round_down(_LARGEST_DRAWN * size / movement)


def arrows(tails: Floats, tips: Floats, head: float) -> list[Floats]:
    """Make an arrow from each tail to its tip (n, 2) as one line, with a head up to `head` long."""
    shaft = tips - tails
    length = np.maximum(np.hypot(*shaft.T), 1e-30)[:, None]
    back = -shaft / length * np.minimum(head, 0.5 * length)
    side = 0.35 * back[:, ::-1] * [1, -1]
    return list(np.stack([tails, tips, tips + back + side, tips, tips + back - side], axis=1))


def movement_arrows(view: View, source: str, window: Window, longest: float) -> list[Floats]:
    """Make arrows for the movement `source` of the point data, on a grid over the window.

    `longest` is the movement, in m, that fills the space between two arrows.
    """
    points, step = window.lattice(24)
    moved = view.fields.at(points)[source][:, :2] / max(longest, STILL)
    shown = np.hypot(*moved.T) > 0.15
    reach = 0.45 * step * moved[shown]
    return arrows(points[shown] - reach, points[shown] + reach, 0.3 * step)


def plastic_elements(view: View) -> list[tuple[str, str, NDArray[np.bool_]]]:
    """Give the name, the colour and the mask of elements for each kind of plastic state.

    Results hold only each element's share of plastic points, so whole elements are coloured.
    """
    shear, tension = (view.fields.cell_data[name] for name in ("plastic", "tension_cut_off"))
    cracked = (tension > 0) & (tension >= shear)
    return [
        ("shear, some points", "#f6cf8d", ~cracked & (shear > 0) & (shear <= 0.5)),
        ("shear, most points", colours.RED, ~cracked & (shear > 0.5)),
        ("tension", colours.BLUE, cracked),
    ]


def principal_stresses(view: View, window: Window) -> tuple[Floats, Floats, Floats, float]:
    """Sample the principal effective stresses in the plane, on a grid over the window.

    Gives the points (n, 2), the stresses (n, 2) in kPa, their directions (n, 2, 2), and the grid's
    spacing in m.
    """
    points, step = window.lattice(26)
    stress = view.fields.at(points)["effective_stress"]
    inside = np.isfinite(stress[:, 0])
    sizes, directions = np.linalg.eigh(stress[inside][:, [[0, 3], [3, 1]]])
    return points[inside], sizes, directions.transpose(0, 2, 1), step


def principal_crosses(
    view: View, window: Window, longest: float
) -> tuple[list[Floats], list[Floats]]:
    """Make lines for the principal stresses: those of compression, and those of tension.

    `longest` is the stress, in kPa, that fills the grid's spacing.
    """
    points, sizes, directions, step = principal_stresses(view, window)
    reach = directions * sizes[..., None] * (0.48 * step / max(longest, 1e-3))
    lines = np.stack([points[:, None] - reach, points[:, None] + reach], axis=2)
    return list(lines[sizes < 0]), list(lines[sizes > 0])
