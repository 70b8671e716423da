"""Tell when ground that drains is held up by nothing but the suction of its own sliding.

Such a slide finds an equilibrium in every time step, and goes on as fast as water reaches it.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from fem.ground.properties import Ground
from fem.nonlinear.convergence import Balance
from fem.nonlinear.limit_search import Limit, find_limit
from fem.nonlinear.load_path import Loading
from fem.strips.coupled_strips import Assembly, Point
from fem.system.section import System
from materials.arrays import Floats
from materials.soils import base as soil

_FLOWING = 0.1  # of the elastic stiffness, below which a step may be a slide
_NO_MARGIN = 0.05  # of the excess pressure


class SlideWatch:
    def __init__(self, undrained: Assembly) -> None:
        self._undrained = undrained
        self._moduli = {strip: _shear_moduli(strip) for strip in set(undrained.strips)}
        self.margin: float | None = None  # the share of its excess that the ground can lose
        self._due = 0.0  # the time of the next test

    @cached_property
    def _drained(self) -> Assembly:
        return self._undrained.restaged(lambda stage: replace(stage, undrained=False))

    def slide(
        self, start: Point, end: Point, time: float, external: Floats, last: bool
    ) -> Limit | None:
        """The mechanism, if the ground fails as soon as any of its excess pressure is taken away.

        The test is dear, so it is made only as the soil flows, and seldom while there is a margin.
        """
        if not (last and self.margin is not None) and not (
            time >= self._due and self._flows(start, end)
        ):
            return None
        limit = self._without_excess(end, external)
        self.margin = max(limit.point.level, 0.0) if limit.ending == "limit" else None
        self._due = time * (1 + 2 * (1.0 if self.margin is None else self.margin))
        if limit.ending == "ceiling" and np.allclose(external, self._undrained.external):
            self._due = np.inf
        return limit if self.margin is not None and self.margin < _NO_MARGIN else None

    def _flows(self, start: Point, end: Point) -> bool:
        """Whether the soil of any strip was sheared with hardly any gain in stress."""
        moved = self._undrained.split(end.displacement - start.displacement)
        for strip, row, old, new in zip(
            self._undrained.strips, moved, start.histories.strips, end.histories.strips, strict=True
        ):
            strain = strip.soil.triangles.strain(row[strip.soil.dofs])
            stress, weights = new["soil"] - old["soil"], strip.soil.triangles.weights
            pure, simple = strain[..., 0] - strain[..., 1], strain[..., 2]
            work = pure * (stress[..., 0] - stress[..., 1]) / 2 + simple * stress[..., 3]
            elastic = self._moduli[strip] * (pure**2 + simple**2)
            if (weights * work).sum() < _FLOWING * (weights * elastic).sum():
                return True
        return False

    def _without_excess(self, point: Point, external: Floats) -> Limit:
        excess = [-strip["soil"][..., soil.EXCESS_PRESSURE] for strip in point.histories.strips]
        loading = Loading(self._drained, external, np.zeros_like(external), drainage=excess)
        strict = Balance(self._drained).at(loading.carried(point)).beyond(point)
        limit = find_limit(loading, replace(point, level=0.0), 1.0, lambda _: None, strict)
        self._undrained.iterations += self._drained.iterations
        self._drained.iterations = 0
        return limit


def _shear_moduli(strip: System) -> Floats:
    ground, part = Ground(strip.problem, strip.stage), strip.soil
    return ground.varying(
        lambda own, depth: own.shear_modulus(depth), part.rows, part.triangles.points
    )
