"""Read a user's own Gmsh mesh."""

import contextlib
import io
from pathlib import Path
from typing import Any

import numpy as np

from meshing.lagrange import triangle_basis, triangle_nodes
from meshing.triangulation import Floats, Ints, MeshError, Triangulation, anticlockwise, place

_TRIANGLE_ORDERS = {"triangle": 1, "triangle6": 2, "triangle10": 3, "triangle15": 4}


def read_msh(path: Path) -> Triangulation:
    """Read triangles of order 1 to 4 in the x–y plane, with their physical names."""
    file = _parse(path)
    kinds = {block.type for block in file.cells if block.dim >= 2}
    if len(kinds) != 1 or not kinds <= _TRIANGLE_ORDERS.keys():
        found = ", ".join(sorted(kinds)) or "no surface elements"
        raise MeshError(f"it must hold triangles of one order, from 1 to 4, but holds {found}")
    order = _TRIANGLE_ORDERS[kinds.pop()]
    points = np.asarray(file.points[:, :2], dtype=float)
    if not np.abs(points).max() <= 1e8:
        raise MeshError("it has a node whose coordinates are out of range")
    tolerance = 1e-6 * float(np.ptp(points, axis=0).max())
    if file.points.shape[1] == 3 and np.ptp(file.points[:, 2]) > tolerance:
        raise MeshError("it must lie in the x–y plane")

    cells, surfaces = _cells(file, 2)
    lines, curves = _cells(file, 1)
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


def _parse(path: Path) -> Any:
    import meshio

    try:
        with contextlib.redirect_stderr(io.StringIO()):
            return meshio.gmsh.read(path)
    except OSError as error:
        raise MeshError(f"it cannot be read: {error.strerror}") from error
    except Exception as error:  # a damaged file fails anywhere in meshio's parser
        detail = f" ({error})" if str(error) else ""
        raise MeshError(
            f"it cannot be read as a Gmsh mesh{detail}; "
            "save it in format 2.2 or 4.1, without Mesh.SaveAll"
        ) from error


def _cells(file: Any, dimension: int) -> tuple[Ints, dict[str, Ints]]:
    """The cells of one dimension, each once, and their rows by physical name."""
    blocks = [i for i, block in enumerate(file.cells) if block.dim == dimension]
    if not blocks:
        return np.empty((0, 2), dtype=np.int64), {}
    width = 2 if dimension == 1 else None
    cells = np.vstack([file.cells[i].data[:, :width] for i in blocks]).astype(np.int64)
    starts = np.cumsum([0] + [len(file.cells[i].data) for i in blocks])
    # Format 2.2 repeats a cell for each physical group that it is in.
    _, first, row = np.unique(np.sort(cells), axis=0, return_index=True, return_inverse=True)
    named = {}
    for name, (tag, group_dimension) in file.field_data.items():
        if group_dimension != dimension:
            continue
        if name in file.cell_sets:
            members = [np.asarray(file.cell_sets[name][i], dtype=np.int64) for i in blocks]
        else:
            members = [np.flatnonzero(file.cell_data["gmsh:physical"][i] == tag) for i in blocks]
        rows = np.concatenate([start + m for start, m in zip(starts, members, strict=False)])
        if len(rows):
            named[name] = np.unique(row[rows])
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
