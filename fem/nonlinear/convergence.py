"""The criteria for equilibrium.

No single norm is enough. The model's weight grows with its size and hides a small slide, and the
soil hides a flexible wall. So the residual r must be small on three scales at once:

    overall          ‖r‖₁ ≤ tolerance × ‖the change of load‖₁
    in structures    ‖r‖₁ ≤ tolerance × their largest shear force
    at each node     |r|  ≤ tolerance × the shear stress around it × the node spacing
"""

from collections.abc import Iterator
from copy import copy

import numpy as np

from fem.strips.coupled_strips import CoupledStrips
from fem.strips.solution import Solution
from fem.system.local_criteria import LocalCriteria, norm


class ConvergenceCriteria:
    """Decides whether a solution is in equilibrium.

    New criteria allow only round-off. `for_load` gives them a load to measure the residual against.
    """

    def __init__(self, system: CoupledStrips) -> None:
        self._system, self._settings = system, system.settings.convergence
        self._load, self._leeway = 0.0, 1.0
        self.round_off = self._settings.round_off * (1 + norm(system.external))
        self._length = system.widths.sum()
        self._local = {section: LocalCriteria(section) for section in set(system.sections)}

    def for_load(self, load: float, leeway: float = 1.0) -> "ConvergenceCriteria":
        """Give the criteria for a load of that norm. `leeway` widens the two local ones."""
        scaled = copy(self)
        scaled._load, scaled._leeway = load, leeway
        return scaled

    def within(self, some: CoupledStrips) -> "ConvergenceCriteria":
        """Give the same criteria for some of the strips."""
        part = copy(self)
        part._system = some
        return part

    def widened(self, times: float) -> "ConvergenceCriteria":
        """Give criteria with the overall tolerance multiplied."""
        return self.for_load(times * self._load, self._leeway)

    def allowing(self, start: Solution) -> "ConvergenceCriteria":
        """Give criteria that also allow, overall, the residual that was there at the start."""
        inherited = norm(start.residual) / self._settings.overall
        return self.for_load(self._load + inherited, self._leeway)

    @property
    def allowed(self) -> float:
        """The largest norm of the residual that meets the overall criterion."""
        return self._settings.overall * self._load + self.round_off

    def met_overall(self, solution: Solution) -> bool:
        """Test the first criterion alone, which is cheap."""
        return norm(solution.residual) <= self.allowed

    def met(self, solution: Solution) -> bool:
        """Test all the criteria."""
        overall = self.met_overall(solution)
        return overall and all(self.met_by_strip(solution)) and self._met_in_waling(solution)

    def met_by_strip(self, solution: Solution) -> Iterator[bool]:
        """Test the two local criteria in each strip."""
        system, leeway = self._system, self._leeway
        load = self._load / self._length
        for i, variables in enumerate(solution.variables.strips):
            local = self._local[system.sections[i]]
            residual = solution.residual[system.numbering.spans[i]] / system.widths[i]
            in_structures = local.met_in_structures(residual, variables, load, leeway)
            yield in_structures and local.met_in_soil(residual, variables, leeway)

    def _met_in_waling(self, solution: Solution) -> bool:
        """Test the waling's own nodes. Its other nodes are the wall's too."""
        waling, variables = self._system.waling, solution.variables.waling
        if waling is None or variables is None:
            return True
        largest = np.abs(waling.beam_force(variables)).max()
        residual = solution.residual[self._system.numbering.spans[-1].stop :]
        return norm(residual) <= self._leeway * self._settings.structures * largest + self.round_off
