"""Where the soil and the water are in each phase, from a job's tables and shapely alone."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely
from numpy.typing import NDArray

from verification.equivalence.jobs import GAMMA_WATER
from verification.random_excavations import Table

Level = float | list[list[float]] | None
_FAR = 1e3  # m


@dataclass(frozen=True)
class Scene:
    """One phase of a model whose soils all weigh the same, and have the same head."""

    model: Table
    name: str
    soil: shapely.Geometry
    water: Level
    head: Level  # the soil's own, if it has one
    dry: shapely.Geometry
    members: frozenset[str]

    def acting(self, kind: str) -> dict[str, Table]:
        return {name: own for name, own in self.model.get(kind, {}).items() if name in self.members}

    @property
    def sides(self) -> tuple[float, float]:
        surface = self.model["ground"]["surface"]
        return surface[0][0], surface[-1][0]

    @property
    def free_water(self) -> shapely.Geometry:
        left, right = self.sides
        room = shapely.box(left, self.model["ground"]["bottom"], right, _FAR)
        return (_under(self.water) & room) - self.soil - self.dry

    @property
    def saturated(self) -> shapely.Geometry:
        return self.soil & _under(self.water if self.head is None else self.head)

    def free_pressure(self, points: NDArray) -> NDArray:
        """Give the pressure of free water at points (n, 2), which is zero in soil and in air."""
        x, y = points.T
        level = np.interp(x, *np.transpose(_line(self.water)))
        return GAMMA_WATER * (level - y) * shapely.contains_xy(self.free_water, x, y)


def scenes(model: Table) -> Iterator[Scene]:
    """Yield the initial phase, and then each of the others."""
    ground = model["ground"]
    surface, bottom = ground["surface"], ground["bottom"]
    soil = shapely.Polygon([*surface, (surface[-1][0], bottom), (surface[0][0], bottom)])
    head = ground["layers"][0].get("pore_pressure", {}).get("head")
    scene = Scene(model, "initial", soil, ground.get("water"), head, shapely.Polygon(), frozenset())
    yield scene
    for phase in model["phases"]:
        soil, head, dry = scene.soil, scene.head, scene.dry
        if dig := phase.get("excavate"):
            soil -= shapely.box(dig["x"][0], dig["level"], dig["x"][1], _FAR)
        for name in phase.get("deactivate", []):
            soil -= shapely.Polygon(model["regions"][name]["polygon"])
        for name, given in phase.get("pore_pressure", {}).items():
            if given == "dry":
                dry |= shapely.Polygon(model["regions"][name]["polygon"])
            else:
                head = given["head"]
        members = scene.members | {*phase.get("activate", []), *phase.get("prestress", {})}
        scene = replace(scene, name=phase["name"], soil=soil, head=head, dry=dry, members=members)
        scene = replace(scene, water=phase.get("water", scene.water))
        yield scene


def _line(level: Level) -> list[list[float]]:
    points = level if isinstance(level, list) else [[0, -_FAR if level is None else level]]
    return [[-_FAR, points[0][1]], *points, [_FAR, points[-1][1]]]


def _under(level: Level) -> shapely.Geometry:
    return shapely.Polygon([*_line(level), (_FAR, -2 * _FAR), (-_FAR, -2 * _FAR)])
