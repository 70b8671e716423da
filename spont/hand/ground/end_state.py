"""The ground, the water and the members as they stand at the end of each phase."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from spont.model.groundwater import PorePressure
from spont.model.model import Model
from spont.model.phases import INITIAL, Phase
from spont.model.sequence import members_by_phase, section_names, steps
from spont.model.soil import Material

Floats = NDArray[np.float64]
Level = float | list[tuple[float, float]]

TOLERANCE = 0.011  # m; lines that are closer than this are meant to meet


@dataclass(frozen=True)
class Soil:
    """A material as it lies in one layer or region."""

    name: str
    material: Material
    top: float  # of its layer or region
    pore_pressure: PorePressure | None = None

    @property
    def is_clay(self) -> bool:
        """Whether its strength is independent of stress."""
        return self.material.phi == 0 and not self.is_elastic

    @property
    def is_elastic(self) -> bool:
        """Whether it is linear elastic, and so has no strength to calculate with."""
        return self.material.model == "linear-elastic"

    @property
    def has_pore_pressure(self) -> bool:
        """Whether it is calculated in effective stress."""
        return self.material.drainage not in ("undrained-c", "non-porous")

    @property
    def gamma_sat(self) -> float:
        """The unit weight below the water table, in kN/m³."""
        return self.material.gamma if self.material.gamma_sat is None else self.material.gamma_sat

    def below_reference(self, y: Floats) -> Floats:
        """Give the depth in m below the level from which strength and stiffness increase."""
        return np.maximum((self.top if self.material.y_ref is None else self.material.y_ref) - y, 0)

    def cohesion(self, y: Floats) -> Floats:
        """Give c' or su in kPa at the levels `y`."""
        return (self.material.c or 0.0) + self.material.c_inc * self.below_reference(y)


@dataclass(frozen=True, eq=False)
class Body:
    """An area of the cross-section that is filled with one soil."""

    area: shapely.Geometry
    soil: Soil

    @cached_property
    def edges(self) -> Floats:
        """Its edges as (edges, 4): x0, y0, x1, y1, with the soil on the left. None is vertical."""
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(self.area)))
        lines = [shapely.get_coordinates(ring) for ring in rings]
        edges = np.vstack([np.empty((0, 4)), *(np.hstack([p[:-1], p[1:]]) for p in lines)])
        return edges[edges[:, 0] != edges[:, 2]]

    def crossings(self, x: Floats) -> Floats:
        """Find the level of each edge at each x, as (edges, x), or −inf where it does not reach."""
        x0, y0, x1, y1 = self.edges.T[:, :, None]
        return np.where((x0 <= x) != (x1 <= x), y0 + (y1 - y0) * (x - x0) / (x1 - x0), -np.inf)


@dataclass(frozen=True, eq=False)
class EndState:
    """The ground, the water line and the active members at the end of a phase, in one section."""

    layout: tuple[Body, ...]  # wherever soil may be
    ground: shapely.Geometry  # where it is
    water: Level | None
    members: frozenset[str] = frozenset()
    prestress: dict[str, float] = field(default_factory=dict)  # the last that each was given
    jacked: frozenset[str] = frozenset()  # in this phase

    @cached_property
    def bodies(self) -> list[Body]:
        """The bodies of soil that are present."""
        bodies = [Body(_areas(body.area & self.ground), body.soil) for body in self.layout]
        return [body for body in bodies if not body.area.is_empty]

    def surface(self, x: Floats) -> Floats:
        """Find the ground level at each x, or −inf where there is no soil."""
        levels = [body.crossings(x) for body in self.bodies]
        return np.vstack([np.full((1, len(x)), -np.inf), *levels]).max(axis=0)

    def water_level(self, x: Floats) -> Floats:
        """Find the level of the water line at each x, or −inf if there is none."""
        return level_at(self.water, x)


def level_at(level: Level | None, x: Floats) -> Floats:
    """Evaluate a constant level or a polyline at each x. None gives −inf."""
    if isinstance(level, list):
        return np.interp(x, *np.array(level).T)
    return np.full(len(x), -np.inf if level is None else level)


def end_states(model: Model) -> dict[str, dict[str | None, EndState]]:
    """Work out the end states, by phase and then by section.

    States that are alike are the very same object, so that each is solved only once.
    """
    members = {section: members_by_phase(model, section) for section in section_names(model)}
    found = {INITIAL: dict.fromkeys(members, _initial(model))}
    known: dict[object, EndState] = {}
    for step in steps(model):
        after: dict[object, EndState] = {}
        found[step.phase.name] = {}
        for section, before in found[step.parent].items():
            acting, changes = members[section][step.phase.name], step.changes(section)
            if (key := (before, acting, changes)) not in after:
                state = replace(before, members=acting, jacked=frozenset())
                state = _next(model, state, step.phase) if changes else state
                content = state.layout, state.ground.wkb, str(state.water), acting, state.jacked
                after[key] = known.setdefault((*content, *state.prestress.items()), state)
            found[step.phase.name][section] = after[key]
    return found


def _initial(model: Model) -> EndState:
    surface, bottom = model.ground.surface, model.ground.bottom
    assert surface is not None and bottom is not None
    ground = rest = _closed_at(surface, bottom)
    layout: tuple[Body, ...] = ()
    for layer in reversed(model.ground.layers):
        area = rest
        if layer.top is not None:
            line = layer.top if isinstance(layer.top, list) else [(0.0, layer.top)]
            line = [(-2e8, line[0][1]), *line, (2e8, line[-1][1])]
            area = _areas(rest & _closed_at(line, min(bottom, *(y for _, y in line)) - 1))
        if not area.is_empty:
            soil = Soil(layer.material, model.materials[layer.material], area.bounds[3])
            layout += (Body(area, replace(soil, pore_pressure=layer.pore_pressure)),)
        rest = _areas(rest - area)
    for region in model.regions.values():
        area = shapely.Polygon(region.polygon)
        ground = _areas(ground | area if region.active else ground - area)
        if region.material is not None:
            layout = _filled(model, layout, area, region.material)
        if region.pore_pressure is not None:
            layout = _changed(layout, area, pore_pressure=region.pore_pressure)
    return EndState(layout, ground, model.ground.water)


def _next(model: Model, state: EndState, phase: Phase) -> EndState:
    ground, layout = state.ground, state.layout
    regions = {name: shapely.Polygon(region.polygon) for name, region in model.regions.items()}
    for excavation in phase.excavate:
        ground = _areas(ground - _closed_at(excavation.floor, 2e8))
    for name in regions.keys() & phase.deactivate:
        ground = _areas(ground - regions[name])
    for name in regions.keys() & phase.activate:
        ground = _areas(ground | regions[name])
    for target, name in phase.materials.items():
        if target in regions:
            layout = _filled(model, layout, regions[target], name)
        else:
            layout = _changed(layout, target, name=name, material=model.materials[name])
    for target, given in phase.pore_pressure.items():
        layout = _changed(layout, regions.get(target, target), pore_pressure=given)
    prestress = state.prestress | {name: abs(force) for name, force in phase.prestress.items()}
    return EndState(
        layout,
        ground,
        state.water if phase.water is None else phase.water,
        state.members,
        {name: force for name, force in prestress.items() if name in state.members},
        frozenset(phase.prestress),
    )


def _filled(
    model: Model, layout: tuple[Body, ...], area: shapely.Geometry, name: str
) -> tuple[Body, ...]:
    """Fill an area with a material. Soil that is replaced keeps any pore pressure of its own."""
    soil = Soil(name, model.materials[name], area.bounds[3])
    own = tuple(body for body in layout if body.soil.pore_pressure is not None)
    layout = (*(Body(_areas(body.area - area), body.soil) for body in layout), Body(area, soil))
    for body in own:
        layout = _changed(layout, _areas(body.area & area), pore_pressure=body.soil.pore_pressure)
    return layout


def _changed(
    layout: tuple[Body, ...], where: str | shapely.Geometry, **changes: Any
) -> tuple[Body, ...]:
    """Change the soil in `where`, which is an area or the name of a material."""
    bodies = []
    for body in layout:
        changed = replace(body.soil, **changes)
        if isinstance(where, str):
            bodies.append(Body(body.area, changed) if body.soil.name == where else body)
        else:
            bodies.append(Body(_areas(body.area - where), body.soil))
            bodies.append(Body(_areas(body.area & where), changed))
    return tuple(body for body in bodies if not body.area.is_empty)


def _closed_at(line: list[tuple[float, float]], level: float) -> shapely.Geometry:
    polygon = shapely.Polygon([*line, (line[-1][0], level), (line[0][0], level)])
    return _areas(shapely.make_valid(polygon))


def _areas(geometry: shapely.Geometry) -> shapely.Geometry:
    """Keep the polygons, and drop the lines and points that cutting can leave."""
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return shapely.MultiPolygon([part for part in parts if part.area > 1e-9])
