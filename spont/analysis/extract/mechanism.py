"""Say where a mechanism is, how deep it goes, and what it involves."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from fem.elements.grout import grout_bodies
from fem.system.section import Section
from meshing.triangulation import Bools, Floats
from spont.analysis.phase_system import PhaseSystem
from spont.diagnostics import Diagnostic
from spont.results.records import Mechanism

_MOVING = 0.2  # of the typical movement
_SHALLOW = 0.25  # of the height from the lowest ground to the highest


def describe_mechanism(system: PhaseSystem, movement: Floats) -> Mechanism | None:
    """Describe a movement, by DOF, in the strip where it is largest. Gives None if all is still."""
    mechanism, layout = _in_section(*system.fastest(movement)), system.layout
    if mechanism is None or not layout.names:
        return mechanism
    speeds = np.zeros(len(layout.names))
    np.maximum.at(
        speeds, layout.section_of_strip, system.strips.largest(movement)[system.solved_as]
    )
    order = np.argsort(-speeds, kind="stable")
    sections = [layout.names[i] for i in order if speeds[i] > _MOVING * speeds.max()]
    first, *others = (f"'{name}'" for name in sections)
    also = "" if not others else f" The movement extends to {', '.join(others)}."
    words = f"In section {first}: {mechanism.description}{also}"
    return mechanism.model_copy(update={"sections": sections, "description": words})


def _in_section(section: Section, movement: Floats) -> Mechanism | None:
    problem, stage, mesh = section.problem, section.stage, section.problem.mesh
    speed = np.hypot(*section.layout.nodal(movement).T)
    mean = speed[mesh.elements].mean(axis=1) * stage.active
    for name, body in stage.acting(grout_bodies(problem)).items():
        around = speed[section.dof_map.connectivity.soil_along(body.path)[1]].max()
        if np.abs(movement[section.layout.grout[name]]).max() > max(
            around / _MOVING, _MOVING * speed.max()
        ):
            points = mesh.nodes[body.path.nodes.ravel()]
            return _mechanism(f"The grout body of '{name}' pulls out.", points, 0.0, [], False, [])
    if not speed.any():
        return None
    # Weighted so that neither one loose node nor the still ground around sets the scale.
    weights = mesh.triangulation.areas * mean**2
    threshold = _MOVING * (np.average(mean, weights=weights) if weights.any() else speed.max())
    plates = stage.acting(problem.plates)
    plate_speed = {name: speed[plate.path.nodes].max() for name, plate in plates.items()}
    moving_plates = [name for name in plates if plate_speed[name] > threshold]
    if mean.max() < _MOVING**2 * max(plate_speed.values(), default=0):
        points = np.vstack([mesh.nodes[plates[name].path.nodes.ravel()] for name in moving_plates])
        words = f"{_listed(moving_plates)} gives way, and the soil hardly moves."
        return _mechanism(words, points, 0.0, moving_plates, False, [])

    moving: Bools = mean > threshold
    nodes = mesh.elements[moving]
    points = mesh.nodes[nodes[speed[nodes] > threshold]]
    ground = mesh.surface(stage.active)
    inward = 1e-6 * np.sign(mesh.triangulation.centroids[moving, :1] - mesh.nodes[nodes, 0])
    above = np.interp((mesh.nodes[nodes, 0] + inward)[speed[nodes] > threshold], *ground.T)
    depth = max(float((above - points[:, 1]).max()), 0.0)
    passed = [
        name
        for name, plate in plates.items()
        if name not in moving_plates
        and all(edge_side.within(moving).any() for edge_side in plate.path.both_sides)
    ]
    involved = moving_plates + passed
    shallow = not involved and depth < _SHALLOW * np.ptp(ground[:, 1])

    (left, low), (right, high) = points.min(axis=0), points.max(axis=0)
    subject = "A shallow slip" if shallow else "Soil moves"
    words = (
        f"{subject} between x = {left:z.1f} and {right:z.1f}, "
        f"from level {high:z.1f} down to {low:z.1f}, at most {depth:z.1f} m below the ground."
    )
    if moving_plates:
        words += f" It takes {_listed(moving_plates)} with it."
    if passed:
        words += f" It passes around {_listed(passed)}."
    if plates and not involved:
        words += f" It does not involve {_listed(list(plates), 'or')}."
    return _mechanism(
        words, points, depth, involved, bool(shallow), list(_reached(section, moving))
    )


def mechanism_warnings(
    mechanism: Mechanism | None, has_plates: bool, what: str | None, key: str
) -> Iterator[Diagnostic]:
    """Say what to know before relying on `what`, which a mechanism governs. None is a collapse."""
    if mechanism is None:
        return
    misses = has_plates and not mechanism.plates and mechanism.depth > 0
    if what is None:
        if mechanism.shallow or misses:
            text = "the collapse is local; check the input there, or give that soil more cohesion"
            yield Diagnostic("local-collapse", key, text)
        return
    if mechanism.shallow or misses:
        kind = "a shallow slip" if mechanism.shallow else "a slip"
        (left, right), away = mechanism.x, " that misses the structure" if misses else ""
        yield Diagnostic(
            "local-slip",
            key,
            f"{what} is that of {kind}{away}, between x = {left:z.1f} and {right:z.1f}; to see "
            "past it, put that soil in a region with reduce = false",
        )
    for boundary in mechanism.boundaries:
        real = "the base is firm" if boundary == "bottom" else "that is a plane of symmetry"
        yield Diagnostic(
            "mechanism-at-boundary",
            key,
            f"the mechanism reaches the model's {boundary} boundary; unless {real}, "
            f"make the model larger, or {what} may be too high",
        )


def _reached(section: Section, moving: Bools) -> Iterator[Literal["left", "right", "bottom"]]:
    problem = section.problem
    edges = problem.mesh.every_edge
    touched = edges.left.within(moving) | edges.right.within(moving)
    to_the_left = problem.mesh.nodes[edges.nodes[:, 0], 0] < problem.mesh.bounds[:, 0].mean()
    if (touched & problem.sides & to_the_left).any():
        yield "left"
    if (touched & problem.sides & ~to_the_left).any():
        yield "right"
    if (touched & problem.base).any():
        yield "bottom"


def _listed(names: list[str], joint: str = "and") -> str:
    return f" {joint} ".join(f"'{name}'" for name in names)


def _mechanism(
    words: str,
    points: Floats,
    depth: float,
    plates: list[str],
    shallow: bool,
    boundaries: list[Literal["left", "right", "bottom"]],
) -> Mechanism:
    (left, low), (right, high) = points.min(axis=0), points.max(axis=0)
    return Mechanism(
        description=words,
        x=(left, right),
        y=(low, high),
        depth=depth,
        plates=plates,
        shallow=shallow,
        boundaries=boundaries,
    )
