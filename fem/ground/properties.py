"""The soil's properties in a stage, looked up by element."""

from collections.abc import Callable

import numpy as np

from fem.groundwater.given import given_head
from fem.groundwater.seepage import flow_of
from fem.problem import Problem, Stage
from materials.arrays import Bools, Floats, Ints
from materials.soils.base import SoilMaterial


class Ground:
    """Looks up the soil's properties and its steady pore pressure in one stage.

    Points are (elements, points, 2), within those elements. Where a water line steps, a small shift
    in x, `side`, picks the level.
    """

    def __init__(self, problem: Problem, stage: Stage) -> None:
        self._problem, self._materials, self._stage = problem, problem.materials, stage
        self.porous: Bools = self.constant(lambda soil: soil.drainage != "total") > 0
        self.undrained: Bools = self.constant(lambda soil: soil.drainage == "undrained") > 0

    def constant(self, read: Callable[[SoilMaterial], float]) -> Floats:
        """Read one value of the material for each element of the mesh."""
        return np.array([read(soil) for soil in self._materials], float)[self._stage.material]

    def varying(
        self, read: Callable[[SoilMaterial, Floats], Floats], elements: Ints, points: Floats
    ) -> Floats:
        """Read a value that depends on the depth below the reference level, at points."""
        depth, material = self._stage.depth(elements, points), self._stage.material[elements]
        values = np.empty_like(depth)
        for index in np.unique(material):
            values[material == index] = read(self._materials[index], depth[material == index])
        return values

    def water_stiffness(self, elements: Ints, points: Floats) -> Floats:
        """Give Kw/n in kPa, which is zero where the soil drains."""
        stiffness = self.varying(lambda soil, depth: soil.water_stiffness(depth), elements, points)
        return stiffness * self._stage.undrained

    def head(self, elements: Ints, points: Floats, side: Floats | float = 0.0) -> Floats:
        """Give the steady head in m."""
        head = given_head(self._problem, self._stage, elements, points, side)
        if self._stage.seepage:
            passed, found = flow_of(self._stage).head(self._problem.mesh, elements, points)
            head[passed] = found
        return head

    def water_pressure(self, elements: Ints, points: Floats, side: Floats | float = 0.0) -> Floats:
        """Give the pressure of that head in kPa, whether or not the soil has pores for it."""
        depth = self.head(elements, points, side) - points[..., 1]
        return self._stage.water.gamma * np.maximum(depth, 0.0)

    def steady_pressure(self, elements: Ints, points: Floats, side: Floats | float = 0.0) -> Floats:
        """Give the steady pore pressure in kPa, which is zero in soil without pore water."""
        return self.water_pressure(elements, points, side) * self.porous[elements, None]

    def unit_weight(self, elements: Ints, points: Floats) -> Floats:
        """Give the total unit weight in kN/m³."""
        return np.where(
            points[..., 1] < self.head(elements, points) - 1e-5,
            self.constant(lambda soil: soil.gamma_sat)[elements, None],
            self.constant(lambda soil: soil.gamma)[elements, None],
        )
