"""The two convergence criteria that look within a section: its structures, and each soil node."""

import numpy as np

from fem.elements.base import Variables
from fem.elements.soil import SOIL
from fem.system.section import Section
from materials.arrays import Floats, brief_kernel
from materials.soils.base import YIELDING


@brief_kernel
def norm(forces: Floats) -> float:
    """Give the 1-norm of nodal forces. Unlike the 2-norm, it does not depend on the mesh."""
    total = 0.0
    for i in range(len(forces)):
        total += abs(forces[i])
    return total


class LocalCriteria:
    """Tests a section's residual, by equation and in kN/m. `leeway` widens the tolerances."""

    def __init__(self, section: Section) -> None:
        self._groups, self._settings = section.groups, section.problem.settings.convergence
        self._round_off = self._settings.round_off * (1 + norm(section.external))
        equation, mesh = section.dof_map.equation, section.problem.mesh
        self._soil_equations = equation[section.soil.dofs]
        self._spacing = np.sqrt(mesh.triangulation.areas[section.soil.rows]) / mesh.order
        self._typical_spacing = np.median(self._spacing)
        structural = np.ones(section.dof_map.count + 1, bool)
        structural[self._soil_equations] = False
        for group in section.groups.values():
            structural[equation[group.dofs]] |= group.is_structure
        self._structural = np.flatnonzero(structural[:-1])

    def met_in_structures(
        self, residual: Floats, variables: Variables, change: float, leeway: float
    ) -> bool:
        """Compare the structures' residual with their own forces, or with a little of `change`."""
        scales = [group.force_scale(variables[kind]) for kind, group in self._groups.items()]
        allowed = leeway * self._settings.structures * max(*scales, 1e-3 * change)
        return norm(residual[self._structural]) <= allowed + self._round_off

    def met_in_soil(self, residual: Floats, variables: Variables, leeway: float) -> bool:
        """Compare each soil node's residual with the shear stress around it."""
        stress, settings = variables[SOIL], self._settings
        negligible = settings.cracked * np.abs(stress[..., 1]).max() * self._typical_spacing
        excess = np.abs(residual) / leeway - self._round_off
        excess[self._structural] = 0
        failing = np.append(excess > settings.intact * negligible, False)
        if not failing.any():
            return True
        # A node passes if any element around it allows that much.
        near = np.flatnonzero(failing[self._soil_equations].any(axis=1))
        stress, equations = stress[near], self._soil_equations[near]
        shear = np.hypot((stress[..., 0] - stress[..., 1]) / 2, stress[..., 3]).max(axis=1)
        cracked = (stress[..., YIELDING] == 2).any(axis=1)
        allowed = settings.nodal / leeway**0.5 * shear * self._spacing[near]
        allowed += np.where(cracked, 1.0, settings.intact) * negligible
        failing[equations[np.append(excess, 0)[equations] <= allowed[:, None]]] = False
        return not failing.any()
