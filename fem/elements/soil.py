"""Soil elements: triangles with a law for each material, and their pore water.

The internal force is ∫ Bᵀ (σ′ − m p), with m = (1, 1, 0) and the excess pore pressure p. In
undrained soil Δp = −(Kw/n) Δεv. The steady pore pressure is a load, and is not counted here.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from fem.dofs.dof_map import DofMap
from fem.elements.base import ElementGroup, ElementKind, Variables
from fem.ground.properties import Ground
from fem.problem import Problem, Stage
from materials.arrays import Floats, Ints
from materials.soils.base import COLUMNS, EXCESS_PRESSURE, SoilLaw
from materials.strength import Reduction


class PoreWater(Protocol):
    """How the excess pore pressure answers a change of volume. Arrays are (elements, points)."""

    @property
    def stiffness(self) -> Floats:
        """The bulk stiffness in kPa at one point, with the pressure around it held."""

    def rise(self, compression: Floats) -> Floats:
        """Give the rise of pressure in kPa from a volumetric compression."""


@dataclass(frozen=True)
class _Undrained:
    stiffness: Floats

    def rise(self, compression: Floats) -> Floats:
        return self.stiffness * compression


def active_rows(stage: Stage) -> Ints:
    """List the active elements by material, so that each law works on one slice."""
    active = np.flatnonzero(stage.active)
    return active[np.argsort(stage.material[active], kind="stable")]


class Soil(ElementGroup):
    """The active soil elements. `water` is None where all of them are drained."""

    def __init__(self, problem: Problem, stage: Stage, dof_map: DofMap) -> None:
        self.rows = active_rows(stage)
        self.dofs = dof_map.layout.translation(problem.mesh.elements[self.rows])
        self.triangles = triangles = problem.triangles.subset(self.rows)
        stiffness = Ground(problem, stage).water_stiffness(self.rows, triangles.points)
        self.water: PoreWater | None = _Undrained(stiffness) if stiffness.any() else None
        depth, fixed = stage.depth(self.rows, triangles.points), stage.fixed_factor[self.rows]
        self._laws: list[tuple[slice, SoilLaw]] = []
        materials = np.unique(stage.material[self.rows], return_index=True, return_counts=True)
        for index, start, count in zip(*materials, strict=True):
            span = slice(start, start + count)
            self._laws.append((span, problem.materials[index].law(depth[span], fixed[span])))

    def internal_force(
        self, old: Floats, step: Floats, reduction: Reduction, updated: Variables
    ) -> tuple[Floats, Floats]:
        """Give ∫ Bᵀ (σ′ − m p) and the state variables after a step."""
        strain = self.triangles.strain(step)
        new = np.empty_like(old)
        for span, law in self._laws:
            law.update(old[span], strain[span], reduction, new[span])
        pressure = old[..., EXCESS_PRESSURE].copy()
        if self.water is not None:
            pressure -= self.water.rise(strain[..., 0] + strain[..., 1])
        new[..., EXCESS_PRESSURE] = pressure
        return self.triangles.force(new, pressure), new

    def stiffness(self, variables: Floats, scale: Floats | None) -> Floats:
        """Give ∫ Bᵀ (D + m mᵀ Kw/n) B."""
        matrix = np.concatenate([law.stiffness(variables[span]) for span, law in self._laws])
        if self.water is not None:
            matrix[..., :2, :2] += self.water.stiffness[..., None, None]
        return self.triangles.stiffness(matrix)

    def at_strength(self, variables: Floats) -> Floats:
        """Mark each point with 1 at its shear strength, 2 at its tensile strength, or else 0."""
        return np.concatenate([law.at_strength(variables[span]) for span, law in self._laws])

    def strain(self, displacement: Floats) -> Floats:
        """Give the strains (elements, points, 3) from a displacement by DOF."""
        return self.triangles.strain(displacement[self.dofs])


SOIL = ElementKind("soil", lambda problem: (*problem.triangles.weights.shape, COLUMNS), Soil)
