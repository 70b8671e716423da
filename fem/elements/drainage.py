"""Excess pore pressure that drains during one time step (Biot).

Each integration point is a cell of water with the pressure p, as in an undrained phase. It leaks to
the lattice of nodes around it, which stores nothing and has the pressure P:

    Δεv + S Δp + V = 0,    V = V₀ + τ a (p − N P),    H P = Nᵀ w a (p − N P).

V is the water that the cell loses in the step. With no time nothing leaks, so a short wait is the
undrained state exactly, and no front can be too steep. With a of about k / h² the leak's lag is as
small as the lattice's own error.
"""

from functools import cached_property

import numpy as np

from fem.dofs.scatter import IndexMap
from fem.geometry.quadrature import triangle_rule
from fem.ground.properties import Ground
from fem.groundwater.grid import FlowGrid, permeability
from fem.groundwater.lattice import linear_basis
from fem.groundwater.pumping import held_heads, pumped
from fem.linear.solver import Factorisation, MultifrontalSolver
from fem.problem import Problem, Stage
from materials.arrays import Floats, Ints, totals
from materials.soils.base import EXCESS_PRESSURE, WATER_STIFFNESS


class DrainingWater:
    """The pore water in consolidation. Arrays are (rows, points), for the elements in `rows`."""

    def __init__(self, problem: Problem, stage: Stage, rows: Ints) -> None:
        ground, order, k = Ground(problem, stage), problem.mesh.order, permeability(problem, stage)
        settings = problem.settings.consolidation
        wells = held_heads(problem, stage) & ~ground.undrained
        drains = stage.active & ground.porous & (~k.all(axis=1) | pumped(problem, stage) | wells)
        self._flows = (ground.porous & ~drains)[rows]
        self.grid = grid = FlowGrid(problem, stage, rows[self._flows], drains)
        free = ~np.isin(np.arange(grid.count), grid.faces.nodes)
        for drain in stage.acting(problem.drains).values():
            free[grid.along(drain.path)] = False
        self.count = int(free.sum())
        self.equations: Ints = np.full((len(rows), grid.nodes.shape[1]), self.count)
        self.equations[self._flows] = np.where(free, np.cumsum(free) - 1, self.count)[grid.nodes]
        self._indices = IndexMap(self.equations)
        self._solver = MultifrontalSolver(self.count, [self.equations], problem.settings.matrix)
        self._basis = linear_basis(order, triangle_rule(order)[0])
        self._products = np.einsum("pi,pj->pij", self._basis, self._basis)

        triangles = problem.triangles.subset(rows)
        self.weights: Floats = triangles.weights * self._flows[:, None]
        modulus = ground.constrained_modulus(rows, triangles.points)
        self.storage: Floats = 1 / (WATER_STIFFNESS * modulus)
        mean = np.maximum(np.sqrt(k[rows].prod(axis=1)), k[rows].max(axis=1) / 10)
        conductivity = mean[:, None] / stage.water.gamma
        cell = 2 * triangles.weights.sum(axis=1, keepdims=True) / order**2
        self._leak = settings.leak * conductivity / cell * self._flows[:, None]
        self._conductance = np.zeros((len(rows), *self._products.shape[1:]))
        self._conductance[self._flows] = grid.by_element(
            grid.conductance(grid.k / stage.water.gamma)
        )

        # The times in which the quickest cell drains, a twentieth of the soil, and all of it.
        diffusion = k[rows, None] / stage.water.gamma * modulus[..., None]
        slow = self._flows & (ground.undrained[rows] | ~ground.undrained[grid.elements].any())
        self.cell_time = float((cell[slow, None] / diffusion[slow]).min(initial=np.inf))
        self.early_time, self.whole_time = np.inf, 0.0
        if slow.any():
            extents = np.ptp(triangles.points[slow], axis=(0, 1))
            self.early_time = 2e-3 * (extents**2 / np.median(diffusion[slow], axis=(0, 1))).min()
            self.whole_time = (
                5 * np.ptp(grid.points, axis=0).sum() ** 2 / diffusion[self._flows].min()
            )
        self.span = 0.0
        self.stiffness: Floats = np.zeros_like(self.storage)

    def start_step(self, span: float) -> None:
        """Prepare for a time step. `span` is τ, in days."""
        self.span = span
        self.stiffness = self._flows[:, None] / (self.storage + span * self._leak)
        self._follows = span * self._leak * self.stiffness  # how much of P a cell takes on
        self.flow_blocks = span * self._conductance + self._mass(self._follows * self.storage)
        self._matrix = self._solver.factorise([self.flow_blocks], exact=True)

    def rise(self, compression: Floats) -> Floats:
        """Give the pressure at the end of the step, from that much water too many in each cell."""
        nodal = self._solve(self._matrix, self._follows * compression)
        return self.stiffness * compression + self._follows * (nodal @ self._basis.T)

    def update(self, old: Floats, strain: Floats, new: Floats) -> None:
        """Write the excess pore pressure of the state variables `new`, after a strain."""
        rise = self.rise(-strain[..., 0] - strain[..., 1])
        new[..., EXCESS_PRESSURE] = old[..., EXCESS_PRESSURE] + rise

    def coupling(self, volumetric_rows: Floats) -> Floats:
        """Give the nodal forces from a unit of P, (rows, displacements, nodes)."""
        return (volumetric_rows * (self.weights * self._follows)[..., None]).swapaxes(
            1, 2
        ) @ self._basis

    def at_nodes(self, pressure: Floats) -> Floats:
        """Give P, (rows, nodes), from the pressure p in the cells."""
        return self._solve(self._instant, self._leak * pressure)

    def outflow(self, pressure: Floats, nodal: Floats) -> float:
        """Give the flow through the open faces and the drains, in m³/day per metre."""
        arriving = (self.weights * self._leak * (pressure - nodal @ self._basis.T)) @ self._basis
        arriving -= (self._conductance @ nodal[..., None])[..., 0]
        return float(totals(self.equations, arriving, self.count + 1)[-1])

    def _mass(self, density: Floats) -> Floats:
        return np.tensordot(self.weights * density, self._products, 1)

    def _solve(self, matrix: Factorisation, density: Floats) -> Floats:
        source = self._indices.scatter_add(
            (self.weights * density) @ self._basis, np.zeros(self.count)
        )
        return self._indices.gather(matrix.solve(source))

    @cached_property
    def _instant(self) -> Factorisation:
        return self._solver.factorise([self._conductance + self._mass(self._leak)], exact=True)
