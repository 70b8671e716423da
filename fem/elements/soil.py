"""The active soil: a law for each material, and its pore water."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from fem.dofs.layout import Slots
from fem.ground.properties import Ground
from fem.problem import Problem, Stage
from materials.arrays import Bools, Floats, Ints
from materials.soils.base import EXCESS_PRESSURE, SoilLaw
from materials.strength import Reduction


class PoreWater(Protocol):
    """Arrays are (elements, points)."""

    @property
    def stiffness(self) -> Floats:
        """Against compression at one point, with the pressure around it held."""

    def rise(self, compression: Floats) -> Floats: ...


@dataclass(frozen=True)
class _Trapped:
    stiffness: Floats

    def rise(self, compression: Floats) -> Floats:
        return self.stiffness * compression


class Soil:
    def __init__(self, problem: Problem, stage: Stage) -> None:
        active = np.flatnonzero(stage.active)
        self.rows: Ints = active[np.argsort(stage.material[active], kind="stable")]
        self.dofs: Ints = Slots.translation(problem.mesh.elements[self.rows])
        self.triangles = triangles = problem.triangles.subset(self.rows)
        stiffness = Ground(problem, stage).water_stiffness(self.rows, triangles.points)
        self.water: PoreWater | None = _Trapped(stiffness) if stiffness.any() else None
        depth, reducible = stage.depth(self.rows, triangles.points), stage.reducible[self.rows]
        self._laws: list[tuple[slice, SoilLaw]] = []
        kinds = np.unique(stage.material[self.rows], return_index=True, return_counts=True)
        for index, start, count in zip(*kinds, strict=True):
            span = slice(start, start + count)
            self._laws.append((span, problem.materials[index].law(depth[span], reducible[span])))

    def respond(self, old: Floats, step: Floats, reduction: Reduction) -> tuple[Floats, Floats]:
        strain = self.triangles.strain(step)
        new = np.empty_like(old)
        for span, law in self._laws:
            law.update(old[span], strain[span], reduction, new[span])
        pressure = old[..., EXCESS_PRESSURE].copy()
        if self.water is not None:
            pressure -= self.water.rise(strain[..., 0] + strain[..., 1])
        new[..., EXCESS_PRESSURE] = pressure
        return self.triangles.force(new, pressure), new

    def clearance(self, history: Floats) -> None:
        return None

    def stiffness(self, history: Floats, soft: Bools | None) -> Floats:
        matrix = np.concatenate([law.stiffness(history[span]) for span, law in self._laws])
        if self.water is not None:
            matrix[..., :2, :2] += self.water.stiffness[..., None, None]
        return self.triangles.stiffness(matrix)
