"""Whole excavations, against other programs."""

from collections.abc import Iterator

import numpy as np

import spont
from verification.reference import Comparison, between, case, shipped, solved, within

_THESIS = "PLAXIS 2D, in Agorelius & Noberius (2018), tables 5.5 to 5.10"
_ANCHOR_FORCES = {
    "dig 2": {"upper": 671},
    "dig 3": {"upper": 483, "middle": 658},
    "dig 4": {"upper": 475, "middle": 520, "lower": 648},
}
_FACTORS = {"dig 1": 1.29, "dig 2": 1.33, "dig 3": 1.33, "dig 4": 1.34}


def _anchor_forces(results: spont.Results) -> Iterator[Comparison]:
    for phase, forces in _ANCHOR_FORCES.items():
        for name, force in forces.items():
            ours = results[phase].supports[name].force
            yield within(f"{phase}: {name} anchor, kN", ours, force, 0.07)


@case(
    "Dingersjö anchored wall",
    f"{_THESIS}. The moment is their design value over 1.404. The outline is assumed, so "
    "the bands are wide; they were chosen with a trial program",
    slow=True,
)
def dingersjo() -> Iterator[Comparison]:
    results = solved(shipped("dingersjo"))
    yield from _anchor_forces(results)
    yield within("dig 2: moment, kNm/m", results["dig 2"].plates["wall"].M_abs_max, 89, 0.2)
    for phase, factor in _FACTORS.items():
        yield between(f"{phase}: F", results[phase].safety_factor, 1.18, 1.42, f"{factor}")


@case("Dingersjö on six other meshes: the anchor force that differs most", _THESIS, slow=True)
def dingersjo_meshes() -> Iterator[Comparison]:
    for order, size in (4, 2.0), (4, 1.5), (4, 1.2), (4, 0.7), (2, 0.8), (2, 0.5):
        results = solved(shipped("dingersjo"), order=order, size=size)
        rows = list(_anchor_forces(results))
        # argmax picks a NaN, which max would pass over.
        worst = rows[np.argmax([abs(row.ours / float(row.reference) - 1) for row in rows])]
        mesh = f"order {order}, size {size} m"
        yield within(f"{mesh}; {worst.quantity}", worst.ours, float(worst.reference), 0.07)


@case(
    "CROW propped wall",
    "Deltares' comparison data in the Kratos GeoMechanics validation set. The bands were "
    "chosen with a trial program",
)
def crow() -> Iterator[Comparison]:
    results = solved(shipped("crow"))
    for phase, moment, movement, force in [
        ("wall", 31.7, 9.4, None),
        ("dig 1", 41.7, 81.5, None),
        ("dig 2", 101.7, 81.1, -77.8),
        ("dig 3", 339.0, 107.3, -142.2),
    ]:
        wall, band = results[phase].plates["wall"], 0.08 if phase == "dig 1" else 0.03
        yield within(f"{phase}: moment, kNm/m", wall.M_abs_max, moment, band)
        yield within(f"{phase}: movement, mm", 1000 * wall.ux_abs_max, movement, 0.03)
        if force is not None:
            yield within(f"{phase}: prop, kN/m", results[phase].supports["prop"].force, force, 0.03)
