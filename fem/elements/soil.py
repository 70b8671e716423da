"""Soil elements: triangles with a law for each material, and their pore water.

The internal force is ∫ Bᵀ (σ′ − m p), with m = (1, 1, 0) and the excess pore pressure p. In
undrained soil Δp = −(Kw/n) Δεv. The steady pore pressure is a load, and is not counted here.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

import numpy as np

from fem.dofs.dof_map import DofMap
from fem.elements.base import ElementGroup, ElementKind, Variables
from fem.ground.properties import Ground
from fem.problem import Problem, Stage
from fem.threads import parallel_map
from materials.arrays import Floats, Ints, kernel
from materials.soils.base import COLUMNS, EXCESS_PRESSURE, SoilLaw, SoilMaterial, SoilPoints, hooke
from materials.strength import Conditions

_LEAST_SPAN, _MOST_SPANS = 128, 8  # elements, and spans of one material


class PoreWater(Protocol):
    """How the excess pore pressure answers a change of volume. Arrays are (elements, points)."""

    @property
    def stiffness(self) -> Floats:
        """The bulk stiffness in kPa at one point, with the pressure around it held."""

    def update(self, old: Floats, strain: Floats, new: Floats) -> None:
        """Write the excess pore pressure of the state variables `new`, after a strain."""


@dataclass(frozen=True)
class _Undrained:
    stiffness: Floats  # which is zero in drained soil

    def update(self, old: Floats, strain: Floats, new: Floats) -> None:
        _compress(old, strain, self.stiffness, new)


@kernel
def _compress(old: Floats, strain: Floats, stiffness: Floats, new: Floats) -> None:
    for e in range(old.shape[0]):
        for p in range(old.shape[1]):
            rise = -stiffness[e, p] * (strain[e, p, 0] + strain[e, p, 1])
            new[e, p, EXCESS_PRESSURE] = old[e, p, EXCESS_PRESSURE] + rise


def active_rows(stage: Stage) -> Ints:
    """List the active elements by material, so that each law works on one slice."""
    active = np.flatnonzero(stage.active)
    return active[np.argsort(stage.material[active], kind="stable")]


def _spans(problem: Problem, material: Ints) -> Iterator[tuple[slice, SoilMaterial]]:
    """Yield the rows of each material. Soil that hardens is slow, and is cut up for the threads."""
    for index, start, count in zip(*np.unique(material, True, return_counts=True), strict=True):
        soil = problem.materials[index]
        pieces = int(np.clip(count // _LEAST_SPAN, 1, _MOST_SPANS)) if soil.columns else 1
        for first, end in pairwise(start + count * np.arange(pieces + 1) // pieces):
            yield slice(first, end), soil


class Soil(ElementGroup):
    """The active soil elements."""

    def __init__(self, problem: Problem, stage: Stage, dof_map: DofMap) -> None:
        self.rows = rows = active_rows(stage)
        self.dofs = dof_map.layout.translation(problem.mesh.elements[rows])
        self.triangles = triangles = problem.triangles.subset(rows)
        ground = Ground(problem, stage)
        self.water: PoreWater = _Undrained(ground.water_stiffness(rows, triangles.points))
        depth, fixed = stage.depth(rows, triangles.points), stage.fixed_factor[rows]
        self._full_laws: list[tuple[slice, SoilLaw]] = []
        self._laws: list[tuple[slice, SoilLaw]] = []  # in the form that this stage asks for
        for span, soil in (spans := list(_spans(problem, stage.material[rows]))):
            points = SoilPoints(depth[span], fixed[span], ground.typical_stress(rows[span]))
            self._full_laws.append((span, law := soil.law(points)))
            if stage.soil_form != "full" and soil.columns:
                law = soil.perfectly_plastic(points, at_rest=stage.soil_form == "at rest")
            self._laws.append((span, law))
        self.hardens = any(law.columns for _, law in self._laws)
        self.creeps = self.hardens and any(soil.creeps for _, soil in spans)

    def update(
        self, old: Floats, step: Floats, conditions: Conditions, updated: Variables
    ) -> Floats:
        """Give the state variables after a step."""
        strain, new = self.strain(step), np.empty_like(old)

        def update_span(own: tuple[slice, SoilLaw]) -> None:
            span, law = own
            law.update(old[span], strain[span], conditions, new[span])
            if (unused := COLUMNS + law.columns) < old.shape[2]:
                new[span, :, unused:] = old[span, :, unused:]

        if self.hardens:
            parallel_map(update_span, self._laws)
        else:  # it is done sooner than another thread could wake
            for own in self._laws:
                update_span(own)
        self.water.update(old, strain, new)
        return new

    def add_force(self, variables: Floats, force: Floats, width: float) -> None:
        """Add ∫ Bᵀ (σ′ − m p)."""
        self.triangles.add_force(variables, self.dofs, force, width)

    def moduli(self, variables: Floats) -> Floats | None:
        """Give G at each point, if any soil hardens."""
        if not self.hardens:
            return None
        return np.concatenate([law.shear_modulus(variables[span]) for span, law in self._laws])

    def stiffness(self, variables: Floats, scale: Floats | None) -> Floats:
        """Give ∫ Bᵀ (D + m mᵀ Kw/n) B. The scale is on D alone."""
        laws = self._laws
        matrix = np.concatenate([hooke(law.shear_modulus(variables[s]), law.nu) for s, law in laws])
        if scale is not None:
            matrix *= scale[..., None, None]
        matrix[..., :2, :2] += self.water.stiffness[..., None, None]
        return self.triangles.stiffness(matrix)

    def start(self, variables: Floats) -> None:
        """Write the laws' own state variables, for soil that begins at these stresses."""
        for span, law in self._full_laws:
            law.start(variables[span])

    def reset_small_strain(self, variables: Floats) -> None:
        """Let the laws forget the recent strain."""
        for span, law in self._full_laws:
            law.reset_small_strain(variables[span])

    def at_strength(self, variables: Floats) -> Floats:
        """Mark each point with 1 at its shear strength, 2 at its tensile strength, or else 0."""
        return np.concatenate([law.at_strength(variables[span]) for span, law in self._laws])

    def creep_time(self, variables: Floats) -> Floats:
        """Give the days in which creep would change each point's state notably."""
        return np.concatenate([law.creep_time(variables[span]) for span, law in self._laws])

    def mobilised(self, variables: Floats) -> Floats:
        """Give each point's shear stress as a share of its strength."""
        return np.concatenate([law.mobilised(variables[span]) for span, law in self._laws])

    def fields(self, variables: Floats) -> dict[str, Floats]:
        """Give what the laws show of each point's state, with NaN where a law has no such field."""
        found: dict[str, Floats] = {}
        for span, law in self._full_laws:
            for name, values in law.fields(variables[span]).items():
                found.setdefault(name, np.full(variables.shape[:2], np.nan))[span] = values
        return found

    def strain(self, displacement: Floats) -> Floats:
        """Give the strains (elements, points, 4) from a displacement by DOF."""
        return self.triangles.strain(displacement, self.dofs)


def _shape(problem: Problem) -> tuple[int, ...]:
    own = max(soil.columns for soil in problem.materials)
    return *problem.triangles.weights.shape, COLUMNS + own


SOIL = ElementKind("soil", _shape, Soil)
