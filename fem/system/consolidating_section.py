"""A section whose pore water drains while its soil moves.

The nodal pressures P follow from the displacements, so the iteration never sees them. Only the
factorisation has them as unknowns, after all the others:

    [  K   −Q ] [ δu ]   [ r ]
    [ −Qᵀ  −H ] [ δP ] = [ 0 ]
"""

from functools import cached_property

import numpy as np

from fem.elements.drainage import DrainingWater
from fem.linear.solver import Factorisation, MultifrontalSolver
from fem.system.section import Section
from materials.arrays import Floats


class ConsolidatingSection(Section):
    """A section with draining water in place of undrained water, and the same unknowns."""

    def __init__(self, undrained: Section) -> None:
        super().__init__(undrained.problem, undrained.stage)
        self.water = self.soil.water = DrainingWater(self.problem, self.stage, self.soil.rows)
        self.factorised_span = np.inf  # the time step of the latest factorisation
        self._volumetric_rows = self.soil.triangles.volumetric_rows()

    def volumetric_strain(self, displacement: Floats) -> Floats:
        """Give εv, (elements, points), from a displacement by DOF."""
        strain = self.soil.strain(displacement)
        return strain[..., 0] + strain[..., 1]

    def factorise(self, blocks: list[Floats]) -> Factorisation:
        """Factorise the coupled matrix for the present time step."""
        (solid, *others), self.factorised_span = blocks, self.water.span
        coupling = -self.water.coupling(self._volumetric_rows)
        coupled = np.block([[solid, coupling], [coupling.swapaxes(1, 2), -self.water.flow_blocks]])
        pressures = slice(self.dof_map.count, self.dof_map.count + self.water.count)
        return self._solver.factorise([coupled, *others], pressures)

    @cached_property
    def _solver(self) -> MultifrontalSolver:
        moving, count = self.dof_map.count, self.dof_map.count + self.water.count
        solid, *others = (np.where(own < moving, own, count) for own in self.equations)
        coupled = np.hstack([solid, moving + self.water.equations])
        return MultifrontalSolver(count, [coupled, *others], self.problem.settings.matrix)
