"""The nodes through which water moves in a stage, and the faces where it can leave."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from fem.dofs.connectivity import components, paired
from fem.groundwater.lattice import small_triangles
from fem.problem import Problem, Stage
from materials.arrays import Bools, Floats, Ints
from meshing.mesh import Path
from meshing.triangulation import cross

if TYPE_CHECKING:
    from scipy.sparse import csr_array


@dataclass(frozen=True)
class OpenFaces:
    """The element sides through which water can enter or leave."""

    elements: Ints
    beyond: Ints  # the element on the other side, or −1
    nodes: Ints  # (faces, order + 1) of the grid, with the soil to their left
    cut: Bools  # on a side or the base, where the ground goes on


def permeability(problem: Problem, stage: Stage) -> Floats:
    """Give kx and ky in m/day, (elements, 2), or zero where there is no soil or it has none."""
    by_material = np.array([soil.permeability or (0.0, 0.0) for soil in problem.materials])
    return by_material[stage.material] * stage.active[:, None]


class FlowGrid:
    """The mesh for flow: linear triangles between the soil's nodes, cut at tight plates."""

    def __init__(self, problem: Problem, stage: Stage, elements: Ints, drains: Bools) -> None:
        """Water flows in `elements`, and leaves freely into those that are `drains`."""
        mesh, self.elements = problem.mesh, elements
        self.k: Floats = permeability(problem, stage)[elements]
        conducting = np.isin(np.arange(len(stage.active)), elements)
        tight = np.zeros(len(mesh.every_edge), bool)
        for plate in stage.acting(problem.plates).values():
            tight[plate.path.edges] |= plate.tight
        group = _groups(problem, stage, conducting, tight)
        used, first, numbers = np.unique(
            group[mesh.elements[elements]], return_index=True, return_inverse=True
        )
        self.count = len(used)
        self.nodes: Ints = numbers.reshape(len(elements), mesh.elements.shape[1])
        self._conducting, self._number = conducting, np.searchsorted(used, group)
        self.points: Floats = mesh.nodes[mesh.elements[elements].ravel()[first]]
        self._lattice = small_triangles(mesh.order)
        self.small: Ints = self.nodes[:, self._lattice]  # (elements, small, 3)
        corners = self.points[self.small]
        opposite = np.roll(corners, 1, axis=2) - np.roll(corners, -1, axis=2)
        self.areas: Floats = cross(opposite[..., 0, :], opposite[..., 1, :]) / 2
        # (elements, small, 3, 2): of each corner's shape function
        self.gradients: Floats = opposite[..., ::-1] * [-1, 1] / (2 * self.areas[..., None, None])

        edges, faces = mesh.every_edge, []
        for edge_side, other, direction in (
            (edges.left, edges.right, 1),
            (edges.right, edges.left, -1),
        ):
            bare = other.within(drains) | ~other.within(stage.active)
            chosen = edge_side.within(conducting) & bare & ~tight & ~problem.closed
            nodes = self._number[edge_side.nodes[chosen, ::direction]]
            cut = (problem.base | problem.sides)[chosen]
            faces.append((edge_side.elements[chosen], other.elements[chosen], nodes, cut))
        self.faces = OpenFaces(*(np.concatenate(column) for column in zip(*faces, strict=True)))

    def along(self, path: Path) -> Ints:
        """Give the nodes of a path's edges, (edges, order + 1), once for each side with flow."""
        sides = [side.nodes[side.within(self._conducting)] for side in path.both_sides]
        return self._number[np.vstack(sides)]

    def conductance(self, k: Floats) -> Floats:
        """Give ∫ ∇Nᵀ k ∇N on each small triangle, for k of shape (elements, 2)."""
        weighted = self.gradients * (k[:, None, None] * self.areas[..., None, None])
        return weighted @ self.gradients.swapaxes(2, 3)

    def by_element(self, blocks: Floats) -> Floats:
        """Sum matrices (elements, small, 3, 3) into (elements, nodes, nodes)."""
        nodes = self.nodes.shape[1]
        local = np.eye(nodes)[self._lattice]
        spread = np.einsum("sai,sbj->sabij", local, local).reshape(-1, nodes**2)
        return (blocks.reshape(len(blocks), len(spread)) @ spread).reshape(-1, nodes, nodes)

    def assembled(self, blocks: Floats) -> "csr_array":
        """Sum matrices (elements, small, 3, 3) into one sparse matrix."""
        from scipy.sparse import coo_array  # slow to import, and only seepage needs it

        rows, columns = np.repeat(self.small, 3, axis=2), np.tile(self.small, 3)
        entries = blocks.ravel(), (rows.ravel(), columns.ravel())
        return coo_array(entries, shape=(self.count, self.count)).tocsr()

    def bodies(self) -> Ints:
        """Label the nodes, so that all which water can pass between have the same label."""
        return components(self.count, [paired(self.nodes[:, 1:], self.nodes[:, :-1])])


def _groups(problem: Problem, stage: Stage, conducting: Bools, tight: Bools) -> Ints:
    """Label the mesh's split nodes, so that those with one head have the same label."""
    edges, mesh = problem.mesh.every_edge, problem.mesh
    whole = edges.left.within(conducting) & edges.right.within(conducting) & ~tight
    joined = np.repeat(whole[:, None], mesh.order + 1, axis=1)
    # A toe that just reaches a tight layer would leak through the one node at its tip.
    k = np.sqrt(permeability(problem, stage).prod(axis=1))
    left, right = k[edges.left.elements], k[edges.right.elements]
    for plate in stage.acting(problem.plates).values():
        for end in (0, -1) if plate.tight else ():
            sealing = (
                min(k[edge_side.elements[end]] for edge_side in plate.path.both_sides)
                / problem.settings.seepage.seal
            )
            crossing = (left < sealing) != (right < sealing)
            joined &= ~(crossing[:, None] & (edges.nodes == plate.path.nodes[end, end]))
    return components(
        len(mesh.nodes), [paired(edges.left.nodes[joined], edges.right.nodes[joined])]
    )
