"""Join the pieces of a drawn line, in any order and direction, into one."""

import math
from collections import Counter
from itertools import pairwise

import shapely

from spont.diagnostics import Diagnostic
from spont.model.base.marks import Content
from spont.model.base.values import NEAR, point_text

Point = tuple[float, float]
Line = list[Point]


def joined(pieces: list[Line], content: Content) -> tuple[Line, list[Diagnostic]]:
    """Join pieces into a line, with a warning if a point was moved. Raise ValueError on failure."""
    moves = _close_gaps(pieces)
    edges = {(min(edge), max(edge)) for piece in pieces for edge in pairwise(piece)}
    if not (edges := {(a, b) for a, b in edges if a != b}):
        raise ValueError("has no length")
    meetings = Counter(point for edge in edges for point in edge)
    if forks := sorted(point for point, count in meetings.items() if count > 2):
        raise ValueError(f"branches at {point_text(*forks[0])}; it must be one line")
    parts = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(sorted(edges))))
    ends = sorted(point for point, count in meetings.items() if count == 1)
    if len(parts) > 1:
        where = ", ".join(point_text(*end) for end in ends[:6])
        raise ValueError(f"is {len(parts)} separate lines" + f", which end at {where}" * bool(ends))
    line: Line = list(parts[0].coords)
    if content == "polygon" and ends:
        raise ValueError(f"is open between {point_text(*ends[0])} and {point_text(*ends[1])}")
    if content == "profile" and not ends:
        raise ValueError("is a closed outline; draw the top alone, or make it a region's polygon")
    line = min(line, line[::-1])
    if content == "profile":
        moves += _make_upright(line)
    distance, point = max(moves, default=(0.0, line[0]))
    moved = f"{point_text(*point)} was moved {1000 * distance:.1f} mm"
    warning = Diagnostic("drawing-point-moved", "", f"{moved}, to make one line of the drawing")
    return line[:-1] if content == "polygon" else line, [warning] * (distance > 1e-4)


def _close_gaps(pieces: list[Line]) -> list[tuple[float, Point]]:
    """Move each end that meets nothing onto the nearest other such end, if that is close."""
    distinct = {min(tuple(piece), tuple(piece[::-1])) for piece in pieces if len(set(piece)) > 1}
    meetings = Counter(end for piece in distinct for end in (piece[0], piece[-1]))
    loose = sorted(end for end, count in meetings.items() if count == 1)
    if not loose:
        return []
    points = shapely.points(loose)
    near = shapely.STRtree(points).query(points, "dwithin", NEAR).T.tolist()
    own = {(piece[0], piece[-1]) for piece in distinct if len(piece) == 2}
    target: dict[Point, Point] = {}
    for _, a, b in sorted((math.dist(loose[i], loose[j]), loose[i], loose[j]) for i, j in near):
        if a < b and a not in target and b not in target and (a, b) not in own:
            target[a] = target[b] = a
    for piece in pieces:
        piece[0], piece[-1] = (target.get(end, end) for end in (piece[0], piece[-1]))
    return [(math.dist(end, goal), end) for end, goal in target.items()]


def _make_upright(line: Line) -> list[tuple[float, Point]]:
    """A step that overhangs by a hair was meant to be vertical."""
    moves = []
    for index, (x, y) in enumerate(line[1:], 1):
        if 0 < (overhang := line[index - 1][0] - x) <= NEAR:
            line[index] = line[index - 1][0], y
            moves.append((overhang, (x, y)))
    return moves
