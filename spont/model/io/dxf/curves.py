"""Follow one curve of a drawing with straight lines."""

import math
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from spont.model.base.values import NEAR

Points = NDArray[np.float64]  # (points, 3)

_SAG = NEAR / 2  # m: how far a chord may stray from its curve
_FINE = 0.05  # of that, for a spline before it is thinned out
_FRAME_VERTEX = 16  # flags a control point of a smoothed polyline, which is not on the line


class UncertainCurve(Exception):
    """The file does not settle the shape of a curve."""


def is_curve(entity: Any) -> bool:
    """Tell whether `flattened` can follow an entity. A POLYLINE may also be a surface."""
    if entity.dxftype() == "POLYLINE":
        return bool(entity.is_2d_polyline or entity.is_3d_polyline)
    return entity.dxftype() in ("LINE", "LWPOLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE")


def flattened(curve: Any, placement: Points) -> Points:
    """Give points along a curve, in m. `placement` (4, 4) takes its own coordinates there."""
    # The curve is followed before it is placed, as a stretched block has no true arcs.
    stretch = float(np.linalg.norm(placement[:3, :3], 2))
    own = _points(curve, 0.99 * _SAG / stretch)
    points = np.array([point.xyz for point in own]).reshape(-1, 3) @ placement[:3, :3]
    points += placement[3, :3]
    if not np.abs(points).max(initial=0) <= 1e8:
        raise ValueError("a coordinate is out of range")
    if curve.dxftype() == "SPLINE" and np.ptp(points[:, 2]) <= NEAR:
        # Each point becomes a node of the mesh, so few are kept.
        line = shapely.simplify(shapely.LineString(points), (1 - 3 * _FINE) * _SAG)
        return shapely.get_coordinates(line, include_z=True)
    return points


def _points(curve: Any, sag: float) -> list[Any]:
    from ezdxf.math import ConstructionEllipse

    match curve.dxftype():
        case "LINE":
            return [curve.dxf.start, curve.dxf.end]
        case "ARC" | "CIRCLE" as kind:
            own = curve.dxf
            angles = (own.start_angle, own.end_angle) if kind == "ARC" else (0, 360)
            arc = ConstructionEllipse.from_arc(own.center, own.radius, own.extrusion, *angles)
            return _ellipse(arc, sag)
        case "ELLIPSE":
            return _ellipse(curve.construction_tool(), sag)
        case "SPLINE":
            return _spline(curve, _FINE * sag)
    return _polyline(curve, sag)


def _steps(radius: float, angle: float, sag: float) -> int:
    from ezdxf.math import arc_segment_count

    if not radius * min(angle, 1) <= 1e7 * sag:  # 50 km
        raise ValueError("a curve is too large")
    return max(arc_segment_count(radius, angle, min(sag, radius / 2)), 1) if radius else 1


def _ellipse(ellipse: Any, sag: float) -> list[Any]:
    """An ellipse is a flattened circle, so that circle's steps are short enough."""
    radius = max(ellipse.major_axis.magnitude, ellipse.minor_axis.magnitude)
    steps = np.linspace(0, ellipse.param_span, _steps(radius, ellipse.param_span, sag) + 1)
    return list(ellipse.vertices(ellipse.start_param + steps))


def _polyline(curve: Any, sag: float) -> list[Any]:
    from ezdxf.math import Vec3, bulge_center

    if curve.dxftype() == "LWPOLYLINE":
        height = curve.dxf.elevation
        corners = [(Vec3(x, y), bulge) for x, y, bulge in curve.get_points("xyb")]
    else:
        drawn = [vertex.dxf for vertex in curve.vertices if not vertex.dxf.flags & _FRAME_VERTEX]
        if curve.vertices and not drawn:
            raise UncertainCurve("a smoothed polyline of which only the frame is saved")
        if curve.is_3d_polyline:
            return [vertex.location for vertex in drawn + drawn[: curve.is_closed]]
        height = curve.dxf.get("elevation", drawn[0].location if drawn else Vec3()).z
        corners = [(Vec3(vertex.location.vec2), vertex.bulge) for vertex in drawn]
    points = [point for point, _ in corners[:1]]
    for (start, bulge), (end, _) in pairwise(corners + corners[: curve.is_closed]):
        if abs(bulge) * start.distance(end) / 2 > sag:
            centre, angle = Vec3(bulge_center(start, end, bulge)), 4 * math.atan(bulge)
            turns = np.linspace(0, angle, _steps(centre.distance(start), abs(angle), sag) + 1)
            points += [centre + (start - centre).rotate(turn) for turn in turns[1:-1]]
        points.append(end)
    return list(curve.ocs().points_to_wcs(point.replace(z=height) for point in points))


def _spline(curve: Any, sag: float) -> list[Any]:
    tangents = curve.dxf.hasattr("start_tangent") + curve.dxf.hasattr("end_tangent")
    if not curve.control_point_count() and (curve.closed or tangents == 1):
        raise UncertainCurve("a spline that is saved without the control points that it needs")
    spline = curve.construction_tool()
    if not np.ptp(np.array(spline.control_points), axis=0).max() <= 1e7 * sag / _FINE:
        raise ValueError("a curve is too large")
    knots, degree = spline.knots(), spline.degree
    if knots[0] == knots[degree] and knots[-1] == knots[-1 - degree]:
        # ezdxf looks only at the middle of a chord, which an S-bend can pass through.
        points = list(spline.flattening(sag, segments=4 * degree))
    else:
        points = _unclamped(spline, sag)
    if curve.closed and points[0].distance(points[-1]) > 2 * sag / _FINE:
        raise UncertainCurve("a spline that is marked as closed, but whose ends do not meet")
    return points


def _unclamped(spline: Any, sag: float) -> list[Any]:
    """ezdxf's own flattening runs on past the ends of such a spline, as of a periodic one."""
    steps = 16 * spline.count
    while steps < 1e6:
        points = list(spline.approximate(steps := 2 * steps))
        if np.linalg.norm(np.diff(np.array(points), 2, axis=0), axis=1).max() <= 2 * sag:
            return points
    raise UncertainCurve("a spline that bends too sharply to be followed")
