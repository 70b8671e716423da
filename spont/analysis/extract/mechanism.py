"""Say what kind a mechanism is, where it is, how deep it goes, and what it involves."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from fem.nonlinear.limit_search import Limit
from fem.system.section import Section
from meshing.triangulation import Bools, Floats
from spont.analysis.extract.member_failure import MOVING, listed, member_failure
from spont.analysis.extract.movement import element_speeds, nodal_speeds
from spont.analysis.phase_system import PhaseSystem
from spont.diagnostics import Diagnostic
from spont.results.records import Mechanism

_SHALLOW = 0.25  # of the height from the lowest ground to the highest


def describe_mechanism(system: PhaseSystem, limit: Limit) -> Mechanism | None:
    """Describe a limit's mechanism, in the strip that moves most. Gives None if all is still."""
    layout, by_strip = system.layout, system.strips.largest(limit.mechanism)
    if not by_strip.any():
        return None
    section, movement = system.fastest(limit.mechanism)
    state = system.strips.states(limit.solution)[by_strip.argmax()]
    mechanism = _slip(section, movement)
    if failure := member_failure(
        section, state, movement, moving_soil(section, movement), system.regions
    ):
        plates = [name for name in failure.members if name in section.problem.plates]
        if not (failure.with_soil and mechanism):
            mechanism = _mechanism("", failure.points, 0.0, plates, False, [])
        words = f"{failure.words} {mechanism.description}".strip()
        changes = {"kind": failure.kind, "members": failure.members, "description": words}
        mechanism = mechanism.model_copy(update=changes | {"shallow": False})
    if mechanism is None or not layout.names:
        return mechanism
    speeds = np.zeros(len(layout.names))
    np.maximum.at(speeds, layout.section_of_strip, by_strip[system.solved_as])
    order = np.argsort(-speeds, kind="stable")
    sections = [layout.names[i] for i in order if speeds[i] > MOVING * speeds.max()]
    first, *others = (f"'{name}'" for name in sections)
    also = "" if not others else f" The movement extends to {', '.join(others)}."
    words = f"In section {first}: {mechanism.description}{also}"
    return mechanism.model_copy(update={"sections": sections, "description": words})


def moving_soil(section: Section, movement: Floats) -> Bools:
    """Mark the elements that take part in a mechanism."""
    return element_speeds(section, movement) > _threshold(section, movement)


def is_local(mechanism: Mechanism, has_plates: bool) -> bool:
    """Say whether a mechanism is a slip that is shallow, or that misses every plate."""
    return mechanism.kind == "slip" and (mechanism.shallow or (has_plates and not mechanism.plates))


def _threshold(section: Section, movement: Floats) -> float:
    """The typical speed is weighted, so that the still ground around does not set it."""
    speeds = element_speeds(section, movement)
    weights = section.problem.mesh.triangulation.areas * speeds**2
    return MOVING * float(np.average(speeds, weights=weights)) if weights.any() else 0.0


def _slip(section: Section, movement: Floats) -> Mechanism | None:
    stage, mesh = section.stage, section.problem.mesh
    speed, threshold = nodal_speeds(section, movement), _threshold(section, movement)
    if not (moving := moving_soil(section, movement)).any():
        return None
    plates = stage.acting(section.problem.plates)
    moving_plates = [
        name for name, own in plates.items() if speed[own.path.nodes].max() > threshold
    ]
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
        words += f" It takes {listed(moving_plates)} with it."
    if passed:
        words += f" It passes around {listed(passed)}."
    if plates and not involved:
        words += f" It does not involve {listed(list(plates), 'or')}."
    return _mechanism(
        words, points, depth, involved, bool(shallow), list(_reached(section, moving))
    )


def mechanism_warnings(
    mechanism: Mechanism | None, has_plates: bool, what: str | None, key: str, advice: str = ""
) -> Iterator[Diagnostic]:
    """Say what to know before relying on `what`, which a mechanism governs. None is a collapse.

    `advice` says how to see past a local slip.
    """
    if mechanism is None:
        return
    if is_local(mechanism, has_plates) and what is None:
        text = "the collapse is local; check the input there, or give that soil more cohesion"
        yield Diagnostic("local-collapse", key, text)
    elif is_local(mechanism, has_plates):
        kind = "a shallow slip" if mechanism.shallow else "a slip"
        (left, right), away = mechanism.x, " that misses the structure" * has_plates
        text = f"{what} is that of {kind}{away}, between x = {left:z.1f} and {right:z.1f}"
        yield Diagnostic("local-slip", key, text + advice)
    for boundary in mechanism.boundaries if what else ():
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
