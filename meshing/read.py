"""Read a user's own Gmsh mesh."""

import numpy as np

from meshing.lagrange import triangle_basis, triangle_nodes
from meshing.msh_format import MshFile
from meshing.triangulation import Floats, Ints, MeshError, Triangulation, anticlockwise, place

_ORDERS = {3: 1, 6: 2, 10: 3, 15: 4}  # by the number of nodes in a triangle


def triangulation_of(file: MshFile) -> Triangulation:
    """Take triangles of order 1 to 4 in the x–y plane, with all physical names, even empty ones."""
    orders = {_ORDERS[block.nodes.shape[1]] for block in file.blocks if block.dimension == 2}
    if not orders:
        raise MeshError(
            "it has no surface elements; mesh it in 2D, and put each surface in a physical group"
        )
    order = orders.pop()
    if orders:
        raise MeshError("it must hold triangles of one order, from 1 to 4, but holds several")
    cells, surfaces = _cells(file, 2)
    lines, curves = _cells(file, 1)
    # Other nodes, such as the centre of an arc, may lie anywhere.
    nodes = file.points[np.union1d(cells, lines)]
    if not np.abs(nodes).max() <= 1e8:
        raise MeshError("it has a node whose coordinates are out of range")
    tolerance = 1e-6 * float(np.ptp(nodes[:, :2], axis=0).max())
    if np.ptp(nodes[:, 2]) > tolerance:
        raise MeshError("it must lie in the x–y plane")

    points = file.points[:, :2]
    flipped = ~anticlockwise(points, cells[:, :3])
    cells[flipped] = cells[flipped][:, _mirror_numbering(order)]
    used = np.unique(np.concatenate([cells[:, :3].ravel(), lines.ravel()]))
    wires = np.searchsorted(used, lines)
    straight = triangle_basis(1, triangle_nodes(order)) @ points[cells[:, :3]]
    result = Triangulation(
        vertices=points[used],
        triangles=np.searchsorted(used, cells[:, :3]),
        wires=wires,
        tolerance=tolerance,
        curved=points[cells] if np.abs(points[cells] - straight).max() > tolerance else None,
        surfaces=surfaces,
        curves={name: wires[rows] for name, rows in curves.items()},
    )
    _check_joined(result)
    return result


def curve_points(triangulation: Triangulation, name: str) -> Floats:
    """Give a physical curve as a polyline (points, 2). It must be one unbranched line."""
    neighbours: dict[int, list[int]] = {}
    for a, b in triangulation.curves[name].tolist():
        neighbours.setdefault(a, []).append(b)
        neighbours.setdefault(b, []).append(a)
    branched = any(len(others) > 2 for others in neighbours.values())
    chain = [min(neighbours, key=lambda vertex: len(neighbours[vertex]))]
    while neighbours[chain[-1]]:
        chain.append(neighbours[chain[-1]].pop())
        neighbours[chain[-1]].remove(chain[-2])
    if branched or any(neighbours.values()):
        raise MeshError(f"the physical curve '{name}' is not one unbranched line")
    return triangulation.vertices[chain]


def _cells(file: MshFile, dimension: int) -> tuple[Ints, dict[str, Ints]]:
    """The cells of one dimension, each once, and their rows by physical name."""
    blocks = [block for block in file.blocks if block.dimension == dimension]
    parts = [block.nodes[:, : 2 if dimension == 1 else None] for block in blocks]
    cells = np.vstack(parts or [np.empty((0, 2), np.int64)])
    owner = np.repeat(np.arange(len(blocks)), [len(part) for part in parts])
    # Format 2.2 repeats a cell for each physical group that it is in.
    _, first, row = np.unique(np.sort(cells), axis=0, return_index=True, return_inverse=True)
    named: dict[str, Ints] = {}
    for (group_dimension, tag), name in file.names.items():
        if group_dimension == dimension:
            members = np.array([tag in block.groups for block in blocks], bool)[owner]
            named[name] = np.union1d(named.get(name, owner[:0]), row.ravel()[members])
    return cells[first], named


def _mirror_numbering(order: int) -> Ints:
    nodes = triangle_nodes(order)
    return np.linalg.norm(nodes[:, None, ::-1] - nodes, axis=2).argmin(axis=1)


def _check_joined(triangulation: Triangulation) -> None:
    from scipy.spatial import KDTree  # slow to import, and most models have no mesh of their own

    twins = KDTree(triangulation.vertices).query_pairs(triangulation.tolerance)
    if twins:
        twice = place(triangulation.vertices[min(twins)[0]])
        raise MeshError(
            f"it has two nodes at {twice}, so its surfaces are not joined there; "
            "use Coherence or BooleanFragments in Gmsh"
        )
    sides, counts = np.unique(triangulation.sides, axis=0, return_counts=True)
    if counts.max() > 1:
        overlap = place(triangulation.vertices[sides[counts.argmax()]].mean(axis=0))
        raise MeshError(f"its triangles overlap at {overlap}")
    if triangulation.quality.min() < 1e-6:
        flattest = triangulation.centroids[triangulation.quality.argmin()]
        raise MeshError(f"it has a flat triangle at {place(flattest)}")
