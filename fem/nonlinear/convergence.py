"""When is a state in equilibrium?

No single norm can say. The model's weight grows with its box and hides a small slide, and the soil
hides a flexible wall. So the imbalance must be small on three scales at once: the change that is
being carried, the structures' own forces, and the shear stress around each node.
"""

from collections.abc import Iterator
from copy import copy

import numpy as np

from fem.strips.coupled_strips import Assembly, Point
from fem.system.section import PartHistories, System
from materials.arrays import Floats
from materials.soils import base as soil
from materials.structural import plate_section

_OF_CHANGE = 1e-2
_OF_STRUCTURE = 3e-3
_OF_LOCAL_SHEAR = 1e-2
_OF_PEAK_STRESS = 1e-3  # over a typical node spacing: the force that is too small to matter
_OF_INTACT = 0.3  # of that force, where the soil is not cracked and a slide must not hide
_ROUND_OFF = 1e-9


def size(forces: Floats) -> float:
    """The sum of the nodal forces' sizes, which does not depend on the mesh."""
    return float(np.abs(forces).sum())


class Balance:
    """As it is made, it allows round-off alone."""

    def __init__(self, system: Assembly) -> None:
        self._system, self._change, self._leeway = system, 0.0, 1.0
        self.round_off = _ROUND_OFF * (1 + size(system.external))
        self._strips = {strip: _StripBalance(strip) for strip in set(system.strips)}

    def at(self, change: float, leeway: float = 1.0) -> "Balance":
        """`change` is the size of the forces at stake. `leeway` widens the two local limits."""
        scaled = copy(self)
        scaled._change, scaled._leeway = change, leeway
        return scaled

    def widened(self, times: float) -> "Balance":
        return self.at(times * self._change, self._leeway)

    def beyond(self, start: Point) -> "Balance":
        """Overall, also allow what was left unbalanced at the start."""
        return self.at(self._change + size(start.residual) / _OF_CHANGE, self._leeway)

    def holds_overall(self, point: Point) -> bool:
        return size(point.residual) <= _OF_CHANGE * self._change + self.round_off

    def holds(self, point: Point) -> bool:
        return self.holds_overall(point) and all(self.by_strip(point)) and self._in_waling(point)

    def by_strip(self, point: Point) -> Iterator[bool]:
        """Whether each strip is within the two local limits."""
        system = self._system
        change = self._change / system.widths.sum()
        for strip, width, span, histories in zip(
            system.strips, system.widths, system.spans, point.histories.strips, strict=True
        ):
            residual, balance = point.residual[span] / width, self._strips[strip]
            in_structures = balance.in_structures(residual, histories, change, self._leeway)
            yield in_structures and balance.locally(residual, histories, self._leeway)

    def _in_waling(self, point: Point) -> bool:
        """At its own nodes; the others are the wall's too."""
        fitted, history = self._system.waling, point.histories.waling
        if fitted is None or history is None:
            return True
        allowed = self._leeway * _OF_STRUCTURE * np.abs(fitted.beam_force(history)).max()
        return size(point.residual[self._system.spans[-1].stop :]) <= allowed + self.round_off


class _StripBalance:
    """Forces are per metre."""

    def __init__(self, system: System) -> None:
        self._round_off = _ROUND_OFF * (1 + size(system.external))
        part, freedom, mesh = system.parts["soil"], system.freedom, system.problem.mesh
        self._soil_equations = freedom.equation[part.dofs]
        self._spacing = np.sqrt(mesh.triangulation.areas[part.rows]) / mesh.order
        self._typical_spacing = np.median(self._spacing)
        structural = np.ones(freedom.count + 1, bool)
        structural[self._soil_equations] = False
        if "plates" in system.parts:
            structural[freedom.equation[system.parts["plates"].dofs]] = True
        self._structural = np.flatnonzero(structural[:-1])

    def in_structures(
        self, residual: Floats, histories: PartHistories, change: float, leeway: float
    ) -> bool:
        if not len(self._structural):
            return True
        forces = np.abs(histories["plates"]).max(axis=(0, 1))
        scale = max(forces[plate_section.SHEAR], forces[plate_section.AXIAL] / 10, 1e-3 * change)
        return size(residual[self._structural]) <= leeway * _OF_STRUCTURE * scale + self._round_off

    def locally(self, residual: Floats, histories: PartHistories, leeway: float) -> bool:
        stress = histories["soil"]
        negligible = _OF_PEAK_STRESS * np.abs(stress[..., 1]).max() * self._typical_spacing
        excess = np.abs(residual) / leeway - self._round_off
        excess[self._structural] = 0
        failing = np.append(excess > _OF_INTACT * negligible, False)
        if not failing.any():
            return True
        # A node passes if any element around it allows that much.
        near = np.flatnonzero(failing[self._soil_equations].any(axis=1))
        stress, equations = stress[near], self._soil_equations[near]
        shear = np.hypot((stress[..., 0] - stress[..., 1]) / 2, stress[..., 3]).max(axis=1)
        cracked = (stress[..., soil.YIELDING] == 2).any(axis=1)
        allowed = _OF_LOCAL_SHEAR / leeway**0.5 * shear * self._spacing[near]
        allowed += np.where(cracked, 1.0, _OF_INTACT) * negligible
        failing[equations[np.append(excess, 0)[equations] <= allowed[:, None]]] = False
        return not failing.any()
