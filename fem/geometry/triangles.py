"""The geometry of isoparametric triangles: strains from displacements, forces from stresses.

An element's unknowns are ux at all its nodes, then uy. Strains are (εxx, εyy, εzz, γxy),
with εzz = 0.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from fem.geometry.quadrature import triangle_rule
from materials.arrays import Floats, Ints, kernel
from materials.simd import load, store, zeros_like
from materials.soils.base import COLUMNS, EXCESS_PRESSURE
from meshing.lagrange import triangle_basis
from meshing.mesh import Mesh

_WIDTH = 16  # of a vector, which has room for all the nodes of a triangle, or all its points
_BY_NODE, _BY_POINT = (2, 0, 1), (1, 0, 2)

_Geometry = tuple[Floats, Floats, Floats]  # gradients, inverse Jacobians and weights


@cache
def _gradients(order: int) -> Floats:
    """(2, points, nodes): the shape functions' derivatives in ξ and η."""
    points = triangle_rule(order)[0]
    return np.array([triangle_basis(order, points, dx=1), triangle_basis(order, points, dy=1)])


@cache
def _padded(order: int, axes: tuple[int, int, int]) -> Floats:
    """Give the gradients with these axes, and the last one as long as a vector."""
    own = np.ascontiguousarray(_gradients(order).transpose(axes))
    return np.pad(own, [(0, 0), (0, 0), (0, _WIDTH - own.shape[2])])


@dataclass(frozen=True)
class Triangles:
    """The integration points of a set of triangles, and the operators B and Bᵀ at them."""

    order: int
    points: Floats  # (elements, points, 2): where the integration points are
    weights: Floats  # (elements, points): the area that each stands for
    inverse: Floats  # (elements, points, 4): ∂ξ/∂x, ∂η/∂x, ∂ξ/∂y, ∂η/∂y

    @classmethod
    def of(cls, mesh: Mesh) -> "Triangles":
        """Calculate the geometry of every element of a mesh."""
        reference, weights = triangle_rule(mesh.order)
        corner = mesh.nodes[mesh.elements[:, :1]]
        nodes = mesh.nodes[mesh.elements] - corner  # keeps the digits in site coordinates
        (x_xi, y_xi), (x_eta, y_eta) = (
            (gradient @ nodes).transpose(2, 0, 1) for gradient in _gradients(mesh.order)
        )
        determinant = x_xi * y_eta - x_eta * y_xi
        inverse = np.stack([y_eta, -y_xi, -x_eta, x_xi], axis=-1) / determinant[..., None]
        points = corner + triangle_basis(mesh.order, reference) @ nodes
        return cls(mesh.order, points, weights * determinant, inverse)

    def subset(self, elements: Ints) -> "Triangles":
        """Pick some of the elements."""
        return Triangles(
            self.order, self.points[elements], self.weights[elements], self.inverse[elements]
        )

    def strain(self, displacement: Floats, dofs: Ints) -> Floats:
        """Give ε = B u, (elements, points, 4). `dofs` is (elements, unknowns), and u is by DOF."""
        return _strain(displacement, dofs, _padded(self.order, _BY_NODE), self.inverse)

    def add_force(self, stress: Floats, dofs: Ints, force: Floats, scale: float = 1.0) -> Floats:
        """Add `scale` × ∫ Bᵀ(σ − m p) to a force by DOF. `stress` is as soil's state variables."""
        geometry = _padded(self.order, _BY_POINT), self.inverse, self.weights
        _add_force(stress, geometry, dofs, force, scale)
        return force

    def add_pressure(self, pressure: Floats, dofs: Ints, force: Floats) -> Floats:
        """Add ∫ Bᵀ m p to a force by DOF, for a pore pressure (elements, points)."""
        stress = np.zeros((*pressure.shape, COLUMNS))
        stress[..., EXCESS_PRESSURE] = -pressure
        return self.add_force(stress, dofs, force)

    def stiffness(self, matrix: Floats) -> Floats:
        """Give ∫ Bᵀ D B, for D of shape (elements, points, 3, 3)."""
        geometry = _padded(self.order, _BY_POINT), self.inverse, self.weights
        nodes = _gradients(self.order).shape[2]
        return _stiffness(matrix, geometry, nodes).reshape(-1, 2 * nodes, 2 * nodes)

    def integrate_shapes(self, density: Floats) -> Floats:
        """Give ∫ N ρ, (elements, nodes), from a density ρ at the points."""
        return (density * self.weights) @ triangle_basis(self.order, triangle_rule(self.order)[0])

    def volumetric_rows(self) -> Floats:
        """Give mᵀ B, (elements, points, unknowns): the volumetric strain from each unknown."""
        inverse = self.inverse.reshape(*self.weights.shape, 2, 2)
        rows = np.einsum("epca,apn->epcn", inverse, _gradients(self.order))
        return rows.reshape(*self.weights.shape, 2 * rows.shape[-1])


@kernel
def _strain(displacement: Floats, dofs: Ints, by_node: Floats, inverse: Floats) -> Floats:
    elements, points, nodes = inverse.shape[0], inverse.shape[1], len(by_node)
    strain, slopes = np.empty((elements, points, 4)), np.zeros((2, 2, _WIDTH))
    for e in range(elements):
        for component in range(2):
            by_xi = by_eta = zeros_like(load(slopes, 0, _WIDTH))
            for n in range(nodes):
                moved = displacement[np.uint64(dofs[e, component * nodes + n])]
                by_xi = by_xi + moved * load(by_node, 2 * n * _WIDTH, _WIDTH)
                by_eta = by_eta + moved * load(by_node, (2 * n + 1) * _WIDTH, _WIDTH)
            store(slopes, 2 * component * _WIDTH, by_xi)
            store(slopes, (2 * component + 1) * _WIDTH, by_eta)
        for p in range(points):
            a, b, c, d = inverse[e, p, 0], inverse[e, p, 1], inverse[e, p, 2], inverse[e, p, 3]
            ux_xi, ux_eta = slopes[0, 0, p], slopes[0, 1, p]
            uy_xi, uy_eta = slopes[1, 0, p], slopes[1, 1, p]
            strain[e, p, 0], strain[e, p, 1] = a * ux_xi + b * ux_eta, c * uy_xi + d * uy_eta
            strain[e, p, 2], strain[e, p, 3] = 0.0, c * ux_xi + d * ux_eta + a * uy_xi + b * uy_eta
    return strain


@kernel
def _add_force(
    stress: Floats, geometry: _Geometry, dofs: Ints, force: Floats, scale: float
) -> None:
    by_point, inverse, weights = geometry
    nodes, own = dofs.shape[1] // 2, np.zeros((2, _WIDTH))
    for e in range(len(weights)):
        fx = fy = zeros_like(load(by_point, 0, _WIDTH))
        for p in range(weights.shape[1]):
            a, b, c, d = inverse[e, p, 0], inverse[e, p, 1], inverse[e, p, 2], inverse[e, p, 3]
            xx = weights[e, p] * (stress[e, p, 0] - stress[e, p, EXCESS_PRESSURE])
            yy = weights[e, p] * (stress[e, p, 1] - stress[e, p, EXCESS_PRESSURE])
            xy = weights[e, p] * stress[e, p, 3]
            xi = load(by_point, 2 * p * _WIDTH, _WIDTH)
            eta = load(by_point, (2 * p + 1) * _WIDTH, _WIDTH)
            fx = fx + xi * (a * xx + c * xy) + eta * (b * xx + d * xy)
            fy = fy + xi * (a * xy + c * yy) + eta * (b * xy + d * yy)
        store(own, 0, scale * fx)
        store(own, _WIDTH, scale * fy)
        for n in range(nodes):
            force[np.uint64(dofs[e, n])] += own[0, n]
            force[np.uint64(dofs[e, nodes + n])] += own[1, n]


@kernel
def _stiffness(matrix: Floats, geometry: _Geometry, nodes: int) -> Floats:
    by_point, inverse, weights = geometry
    blocks, points = np.empty(4 * nodes**2 * len(weights) + _WIDTH), weights.shape[1]
    gradients = np.empty((points, 2, _WIDTH))  # of the shape functions, in x and in y
    stresses = np.empty((points, 3, 2, _WIDTH))  # w D B: from a unit ux at each node, and a unit uy
    at = 0  # each vector runs over into what comes next, so they are written in order
    for e in range(len(weights)):
        for p in range(points):
            xi = load(by_point, 2 * p * _WIDTH, _WIDTH)
            eta = load(by_point, (2 * p + 1) * _WIDTH, _WIDTH)
            x = inverse[e, p, 0] * xi + inverse[e, p, 1] * eta
            y = inverse[e, p, 2] * xi + inverse[e, p, 3] * eta
            store(gradients, 2 * p * _WIDTH, x)
            store(gradients, (2 * p + 1) * _WIDTH, y)
            for i in range(3):
                first, (xx, yy, xy) = 2 * (3 * p + i) * _WIDTH, matrix[e, p, i]
                store(stresses, first, weights[e, p] * (xx * x + xy * y))
                store(stresses, first + _WIDTH, weights[e, p] * (yy * y + xy * x))
        for axis in range(2):
            for n in range(nodes):
                by_x = by_y = zeros_like(load(by_point, 0, _WIDTH))
                for p in range(points):
                    # A movement stretches along its own axis, and shears across it.
                    along, across = gradients[p, axis, n], gradients[p, 1 - axis, n]
                    direct, shear = 2 * (3 * p + axis) * _WIDTH, 2 * (3 * p + 2) * _WIDTH
                    by_x = by_x + along * load(stresses, direct, _WIDTH)
                    by_x = by_x + across * load(stresses, shear, _WIDTH)
                    by_y = by_y + along * load(stresses, direct + _WIDTH, _WIDTH)
                    by_y = by_y + across * load(stresses, shear + _WIDTH, _WIDTH)
                store(blocks, at, by_x)
                store(blocks, at + nodes, by_y)
                at += 2 * nodes
    return blocks[:at]
