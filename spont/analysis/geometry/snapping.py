"""Keep level ground level, and say what was moved."""

from collections.abc import Iterable

import numpy as np

from meshing.sketch import Snap
from meshing.triangulation import Floats
from spont.diagnostics import Diagnostic
from spont.model.base.values import point_text

_NOTABLE = 1e-4  # m


class Levels:
    """The level stretches of the ground, onto which points that nearly lie on them are moved.

    Otherwise a stretch would tilt to meet such a point, and the ground would not count as level.
    """

    def __init__(self, ground: Iterable[Floats], tolerance: float) -> None:
        self._tolerance = tolerance
        self._stretches: Floats = np.empty((0, 3))  # from, to and level; the earlier one wins
        for line in map(self.snap, ground):
            (x0, y0), (x1, y1) = line[:-1].T, line[1:].T
            found = np.column_stack([np.minimum(x0, x1), np.maximum(x0, x1), y0])
            self._stretches = np.vstack([self._stretches, found[y0 == y1]])

    def snap(self, line: Floats) -> Floats:
        """Copy a line, with its points moved onto any level stretch within the tolerance."""
        snapped, near = line.astype(float), self._tolerance
        start, end, level = self._stretches.T
        for point in snapped:
            x, y = point
            close = level[(np.abs(level - y) <= near) & (start - near <= x) & (x <= end + near)]
            if len(close) and y not in close:
                point[1] = close[0]
        return snapped


def moves(label: str, given: Floats, moved: Floats) -> list[Snap]:
    """List the points of a line that were moved."""
    distances = np.linalg.norm(moved - given, axis=1)
    return [Snap(label, given[i], distances[i]) for i in np.flatnonzero(distances)]


def snap_warnings(snaps: Iterable[Snap]) -> list[Diagnostic]:
    """Warn of the largest move for each key."""
    largest = {snap.label: snap for snap in sorted(snaps, key=lambda snap: snap.distance)}
    return [
        Diagnostic.at(
            "point-moved",
            key,
            f"{point_text(*snap.point)} was moved {1000 * snap.distance:.1f} mm, "
            "onto a line that passes that close",
        )
        for key, snap in largest.items()
        if snap.distance > _NOTABLE
    ]
