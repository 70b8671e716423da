"""A section whose pore water drains while its soil moves."""

from functools import cached_property

import numpy as np

from fem.elements.drainage import Draining
from fem.linear.elimination import factorise
from fem.linear.fronts import Fronts
from fem.linear.substitution import Factor
from fem.system.section import System
from materials.arrays import Floats


class CoupledSystem(System):
    """The nodes' pressures follow from the displacements, so the iteration never sees them.

    Only the factor has them as unknowns, after all the others.
    """

    def __init__(self, undrained: System) -> None:
        super().__init__(undrained.problem, undrained.stage)
        self.water = self.soil.water = Draining(self.problem, self.stage, self.soil.rows)
        self.factored_span = np.inf  # the time step of the latest factor

    def dilation(self, displacement: Floats) -> Floats:
        strain = self.soil.triangles.strain(displacement[self.soil.dofs])
        return strain[..., 0] + strain[..., 1]

    def factor_of(self, blocks: list[Floats]) -> Factor:
        (solid, *others), self.factored_span = blocks, self.water.span
        coupling = -self.water.coupling(self._dilation_rows)
        coupled = np.block([[solid, coupling], [coupling.swapaxes(1, 2), -self.water.flow_blocks]])
        pressures = slice(self.freedom.count, self.freedom.count + self.water.count)
        return factorise(self.fronts, [coupled, *others], pressures)

    @cached_property
    def fronts(self) -> Fronts:
        moving, count = self.freedom.count, self.freedom.count + self.water.count
        solid, *others = (np.where(own < moving, own, count) for own in self.equations)
        return Fronts(count, [np.hstack([solid, moving + self.water.equations]), *others])

    @cached_property
    def _dilation_rows(self) -> Floats:
        return self.soil.triangles.dilation_rows()
