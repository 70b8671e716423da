"""How large the elements should be, from place to place."""

from dataclasses import dataclass, field

from meshing.triangulation import Floats


@dataclass(frozen=True)
class Focus:
    """A point or a polyline, (points, 2), at which the elements have a given size."""

    points: Floats
    size: float


@dataclass(frozen=True)
class SizeMap:
    """Element sizes in m, (triangles, 3), at the corners (triangles, 3, 2) of some triangles."""

    corners: Floats
    sizes: Floats


@dataclass(frozen=True)
class Sizing:
    """The element sizes that a mesh should have, in m.

    Away from each focus, sizes grow by `growth` m for each m, up to `largest`. They never exceed
    the `ceiling`, which comes from adaptive refinement.
    """

    largest: float
    growth: float
    foci: list[Focus] = field(default_factory=list)
    ceiling: SizeMap | None = None
