"""Areas and levels in the cross-section."""

import numpy as np
import shapely
from numpy.typing import NDArray

Level = float | list[tuple[float, float]]


def level_at(level: Level | None, x: NDArray[np.float64]) -> NDArray[np.float64]:
    """Evaluate a constant level or a polyline at each x. None gives −inf."""
    if isinstance(level, list):
        return np.interp(x, *np.array(level).T)
    return np.full(np.shape(x), -np.inf if level is None else level)


def closed_at(line: list[tuple[float, float]], level: float) -> shapely.Geometry:
    """Give the area between a line and a level."""
    polygon = shapely.Polygon([*line, (line[-1][0], level), (line[0][0], level)])
    return areas(shapely.make_valid(polygon))


def areas(geometry: shapely.Geometry) -> shapely.Geometry:
    """Keep the polygons, and drop the lines and points that cutting can leave."""
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return shapely.MultiPolygon([part for part in parts if part.area > 1e-9])
