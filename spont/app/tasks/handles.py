"""What can be clicked and dragged in the section."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from spont.analysis.geometry.outline import Outline
from spont.app.editing.toml_text import value_at
from spont.app.tasks.drawing import Bar, Handle, Target
from spont.model.base.keys import Location, location_of
from spont.model.model import key_of_member, plate_of, supports_of
from spont.model.sequence import steps
from spont.post.drawing import symbols
from spont.post.drawing.soil_shape import lines_of
from spont.post.drawing.view import View
from spont.post.drawing.window import Window

_MOST_POINTS = 40  # of a line; with more, its handles would hide it


def targets(view: View, window: Window) -> Iterator[Target]:
    """Yield them from the back to the front."""
    site, model = view.site, view.site.model
    seen = shapely.box(*window)

    def area(location: Location, shape: shapely.Geometry, waits: bool = False) -> Target:
        return Target(location, [own.tolist() for own in lines_of(shape & seen)], True, waits)

    def line(location: Location, points: Any, waits: bool = False) -> Target:
        shape = shapely.LineString(points) if len(points) > 1 else shapely.Point(points[0])
        own = lines_of(shape & seen) or [np.array([points[0]] * 2)] * seen.intersects(shape)
        return Target(location, [part.tolist() for part in own], False, waits)

    if model.mesh.file is None:
        outline = Outline(model)
        for index, layer in enumerate(outline.layers()):
            yield area(("ground", "layers", index), layer & view.soil.outline)
        if (phase := _phase_location(view)) is not None:
            yield area(phase, site.ground - view.soil.outline)
        for name, polygon in outline.regions.items():
            yield area(("regions", name), polygon, not view.soil.outline.intersects(polygon))
    for points in symbols.water_lines(view):
        yield line(_water_location(view)[:-1], points)
    geometry = site.geometry
    members = geometry.loads | geometry.displacements | site.lines | geometry.supports
    for name, points in (members | geometry.plates).items():
        if name in model.loads:  # where its arrows are
            points = points + np.array([0, window.height / 60]) * (model.loads[name].x is not None)
        yield line(location_of(key_of_member(model, name)), points, name not in view.active)
    for name, point in model.points.items():
        yield line(("points", name), [point])


def handles(view: View, window: Window, tables: dict[str, Any]) -> list[Handle]:
    """Give those of the values that the file has as plain numbers."""
    return [own for own in _handles(view, window, tables) if window.holds(np.array(own.point))]


def _handles(view: View, window: Window, tables: dict[str, Any]) -> Iterator[Handle]:
    model, geometry = view.site.model, view.site.geometry

    def number(location: Location) -> float | None:
        value = value_at(tables, location)
        return float(value) if type(value) in (int, float) else None

    def level(location: Location, x: float) -> Iterator[Handle]:
        if (y := number(location)) is not None:
            yield Handle(location, "y", (x, y))
        yield from points(location)

    def place(location: Location, y: float) -> Iterator[Handle]:
        if (x := number(location)) is not None:
            yield Handle(location, "x", (x, y))

    def point(location: Location) -> Iterator[Handle]:
        x, y = number((*location, 0)), number((*location, 1))
        if x is not None and y is not None:
            yield Handle(location, "xy", (x, y))

    def points(location: Location) -> Iterator[Handle]:
        if isinstance(line := value_at(tables, location), list) and len(line) <= _MOST_POINTS:
            for index in range(len(line)):
                yield from point((*location, index))

    yield from points(("ground", "surface"))
    yield from level(("ground", "bottom"), window.left + 0.3 * window.width)
    for index, layer in enumerate(model.ground.layers):
        x = window.left + 0.16 * window.width
        if isinstance(y := layer.top, float):  # where there is soil at that level, if anywhere
            line = shapely.LineString([(window.left, y), (window.right, y)]) & view.site.ground
            x = (
                x
                if line.is_empty
                else shapely.shortest_line(line, shapely.Point(x, y)).coords[0][0]
            )
        yield from level(("ground", "layers", index, "top"), x)
    # A water line holds on in later phases, but a drag there would seem to change only those.
    if (water := _water_location(view))[:-1] == (_phase_location(view) or ("ground",)):
        yield from level(water, window.left + 0.3 * window.width)
    for name in model.regions:
        yield from points(("regions", name, "polygon"))
    for name in geometry.plates | view.site.lines:
        yield from points((*location_of(key_of_member(model, name)), "points"))
    for name, line in geometry.plates.items():
        yield from level(("plates", name, "top"), line[0, 0])
        yield from level(("plates", name, "toe"), line[0, 0])
        yield from place(("plates", name, "x"), 0.75 * line[0, 1] + 0.25 * line[-1, 1])
    for name, line in geometry.supports.items():
        at, support = location_of(key_of_member(model, name)), supports_of(model)[name]
        yield from level((*at, "level"), line[0, 0])
        yield from point((*at, "to"))
        head, tip, *grout = ((x, y) for x, y in line.tolist())
        side = -1 if support.side == "left" else 1
        if number((*at, "length")) is not None:
            yield Handle((*at, "length"), "polar", tip, Bar(*head, side, support.angle))
        if number(body := (*at, "grout", "length")) is not None:
            yield Handle(body, "along", grout[0], Bar(*tip, side, support.angle))
    if model.waling is not None:
        yield from level(("waling", "level"), geometry.plates[plate_of(model, model.waling)][0, 0])
    for name, line in geometry.loads.items():
        for end in 0, 1:
            if (edge := number(("loads", name, "x", end))) is not None:
                yield from place(
                    ("loads", name, "x", end), line[np.abs(line[:, 0] - edge).argmin(), 1]
                )
        yield from points(("loads", name, "line"))
        yield from point(("loads", name, "point"))
    for name in model.points:
        yield from point(("points", name))
    if (phase := _phase_location(view)) is not None:
        digs = value_at(tables, (*phase, "excavate"))
        for own in [(i,) for i in range(len(digs))] if isinstance(digs, list) else [()]:
            dig = (*phase, "excavate", *own)
            ends, floor = [number((*dig, "x", end)) for end in (0, 1)], number((*dig, "level"))
            if floor is not None and None not in ends:
                yield from level((*dig, "level"), np.clip(np.array(ends), *window[::2]).mean())
                for end in 0, 1:
                    yield from place((*dig, "x", end), floor)
            yield from points((*dig, "surface"))


def _phase_location(view: View) -> Location | None:
    own = (step.key for step in steps(view.site.model) if step.phase.name == view.phase)
    return None if (key := next(own, None)) is None else location_of(key)


def _water_location(view: View) -> Location:
    """Give the key of the water line that holds in the view's phase."""
    by_name, name = {step.phase.name: step for step in steps(view.site.model)}, view.phase
    while (step := by_name.get(name)) is not None:
        if step.phase.water is not None and step.changes(view.section):
            return (*location_of(step.key), "water")
        name = step.parent
    return "ground", "water"
