"""Nonlinear 2.5D, against a beam on the force–movement curves of plain 2D sections.

The reference shares the 2D analysis with `[waling]`, and nothing else: it has no strips, and its
beam is solved here, by finite differences.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import root

from verification.reference import Comparison, Row, bounded, case, reported, solved, within

_TOLERANCE = 0.05
"""Load steps may leave 3%, and 2% is for the path of the force and for the width of the strips."""

_LEVEL, _EI, _MP, _CELL = -0.5, 50e3, 90, 0.125
_LENGTHS = {"shallow": 7, "bay": 5, "deep": 9}
_DEPTHS = {"shallow": 2.5, "bay": 4.5, "deep": 3.0}
_STRUT = {"at": [10.5], "side": "right", "length": 10, "EA": 2e4}
_CLAY = {"drainage": "undrained-c", "gamma": 16, "E": 5e3, "nu": 0.495, "c": 18, "R_inter": 0.7}

Curve = Callable[[np.ndarray], np.ndarray]
"""The force on the wall at the waling, in kN/m and in +x, at a movement since it was fitted."""


def _dig(section: str) -> dict[str, Any]:
    return {"excavate": {"x": (0, 10), "level": -_DEPTHS[section]}}


def _job(phases: list[dict[str, Any]], **tables: Any) -> dict[str, Any]:
    """A cantilever in soft clay, on a coarse mesh."""
    return {
        "materials": {"clay": _CLAY},
        "ground": {"surface": [(-20, 0), (10, 0)], "bottom": -14, "layers": [{"material": "clay"}]},
        "plates": {"wall": {"x": 0, "top": 0, "toe": -8, "EA": 2.8e6, "EI": 60e3}},
        "points": {"waling": (0, _LEVEL)},
        "mesh": {"size": 1.6},
        "phases": [
            {"name": "wall", "activate": ["wall"]},
            {"name": "first dig", **_dig("shallow")},
            *phases,
        ],
        **tables,
    }


def _coupled(**waling: Any) -> Any:
    """The waling's result, when it is fitted after the neighbours are dug and before the bay is."""
    sections = [{"name": name, "length": length} for name, length in _LENGTHS.items()]
    phases = [
        {"name": "deepen", "sections": ["deep"], **_dig("deep")},
        {"name": "fit", "activate": ["waling", *waling.get("struts", [])]},
        {"name": "open", "sections": ["bay"], **_dig("bay")},
    ]
    tables = {"level": _LEVEL, "EI": _EI, "sections": sections, **waling}
    return solved(_job(phases, waling=tables))["open"].waling


def _neighbour_curve(section: str) -> PchipInterpolator:
    """A section that is already dug is moved at the waling, from the same state for each point."""
    movements = np.array([-10, -4, 4, 10, 17, 25, 35]) / 1000
    jacks = {f"{ux}": {"point": (0, _LEVEL), "ux": ux} for ux in movements}
    phases = [{"name": name, "after": "dug", "activate": [name]} for name in jacks]
    results = solved(_job([{"name": "dug", **_dig(section)}, *phases], displacements=jacks))
    forces = [results[name].reactions[name].Fx for name in jacks]
    return PchipInterpolator(np.insert(movements, 2, 0), np.insert(forces, 2, 0))


def _bay_curve() -> PchipInterpolator:
    """The bay is dug anew for each point, against a prop of another stiffness.

    The force then grows with the movement while the bay is dug, as the waling's does. A force that
    came after the dig would find the soil already failed.
    """
    stiffnesses = 6400, 3200, 1600, 1100, 800, 560, 400, 280, 200, 140, 100, 50
    props = {f"{k}": {"level": _LEVEL, "side": "right", "length": 1, "EA": k} for k in stiffnesses}
    phases = [
        {"name": name, "after": "first dig", "activate": [name], **_dig("bay")} for name in props
    ]
    results = solved(_job(phases, struts=props))
    start = results["first dig"].points["waling"].ux
    return PchipInterpolator(
        [results[name].points["waling"].ux - start for name in props],
        [results[name].supports[name].force for name in props],
    )


def _first_chord(curve: PchipInterpolator) -> np.polynomial.Polynomial:
    """The straight line through the curve's first two points, where the soil has yielded least."""
    return np.polynomial.Polynomial.fit(curve.x[:2], curve(curve.x[:2]), 1)


@dataclass(frozen=True)
class _Beam:
    """Values in the middle of each cell, and the strut's force."""

    section: np.ndarray
    s: np.ndarray
    ux: np.ndarray
    transfer: np.ndarray
    M: np.ndarray
    strut: float


def _beam(curves: dict[str, Curve], strut: float = 0.0, Mp: float = np.inf) -> _Beam:
    """EI u'''' + p(u) = 0 with free ends, a strut of that stiffness, and at most one hinge."""
    names = np.repeat(list(_LENGTHS), [round(length / _CELL) for length in _LENGTHS.values()])
    s = (np.arange(len(names)) + 0.5) * _CELL
    curvature = np.diff(np.eye(len(s)), 2, axis=0) / _CELL**2
    at_strut = np.maximum(1 - np.abs(s - _STRUT["at"][0]) / _CELL, 0)
    hinge = np.zeros(len(s) - 2, bool)

    def state(u: np.ndarray) -> _Beam:
        transfer = np.select([names == name for name in curves], [p(u) for p in curves.values()])
        M = np.where(hinge, Mp, -_EI * curvature @ u)
        return _Beam(names, s, u, transfer, M, -strut * max(at_strut @ u, 0))

    def unbalanced(u: np.ndarray) -> np.ndarray:
        beam = state(u)
        return curvature.T @ beam.M - beam.transfer + beam.strut * at_strut / _CELL

    def equilibrium() -> _Beam:
        u = root(unbalanced, np.full(len(s), 0.02), tol=1e-12).x
        assert np.abs(unbalanced(u)).max() < 1e-3, "the beam is not in equilibrium"
        return state(u)

    beam = equilibrium()
    for _ in range(10):  # the hinge goes to where the moment is largest
        if np.abs(beam.M).max() <= 1.001 * Mp:
            return beam
        hinge[:] = np.arange(len(hinge)) == beam.M.argmax()
        beam = equilibrium()
    raise AssertionError("one hinge is not enough")


def _compared(name: str, ours: Any, beam: _Beam) -> Iterator[Comparison]:
    def row(quantity: str, value: float, reference: float) -> Comparison:
        return within(f"{name}: {quantity}", value, reference, _TOLERANCE)

    yield row("largest movement, mm", 1000 * ours.ux.max(), 1000 * beam.ux.max())
    yield row("largest moment, kNm", ours.M.max(), beam.M.max())
    start, end = np.cumsum(list(_LENGTHS.values()))[:2]
    middle = (start + end) / 2
    transfers = np.interp(middle, ours.s, ours.transfer), np.interp(middle, beam.s, beam.transfer)
    yield row("transfer in the middle of the bay, kN/m", *transfers)
    for side, shear in (
        ("shallow", np.interp(start, ours.s, ours.Q)),
        ("deep", -np.interp(end, ours.s, ours.Q)),
    ):
        force = beam.transfer[beam.section == side].sum() * _CELL
        yield row(f"force on the {side} side, kN", shear, force)


@case(
    "A bay in plastic clay, between two neighbours",
    "A beam on springs, whose curves come from plain 2D analyses of the three sections, as in "
    "Kullingsjö & Tornborg (2020), §5.7. The band allows 3% for load steps, and 2% for the path "
    "of the force and the width of the strips",
    slow=True,
)
def plastic_bay() -> Iterator[Row]:
    curves = {
        "shallow": _neighbour_curve("shallow"),
        "bay": _bay_curve(),
        "deep": _neighbour_curve("deep"),
    }
    beam = _beam(curves)
    propped = _beam(curves, strut=_STRUT["EA"] / _STRUT["length"])
    hinged = _beam(curves, Mp=_MP)
    for found in beam, propped, hinged:
        for name, curve in curves.items():
            moved = found.ux[found.section == name]
            assert curve.x[0] <= moved.min() <= moved.max() <= curve.x[-1], f"{name}: off its curve"

    yield from _compared("elastic waling", _coupled(), beam)
    ours = _coupled(struts={"strut": _STRUT})
    yield from _compared("with a strut", ours, propped)
    yield within("with a strut: its force, kN", ours.struts["strut"][0], propped.strut, _TOLERANCE)
    yield from _compared("with a hinge", _coupled(Mp=_MP), hinged)

    # The rows above say nothing of plasticity unless straight curves would miss them clearly.
    straight = {name: _first_chord(curve) for name, curve in curves.items()}
    share = _beam(straight).ux.max() / beam.ux.max()
    name = "movement on straight springs, of that on the curves"
    yield bounded(name, share, 1 - 3 * _TOLERANCE, "1 in linear soil")
    for name, curve in curves.items():
        softened = curve(beam.ux[beam.section == name].max(), 1) / straight[name].deriv()(0)
        yield reported(f"{name}: stiffness at the end, of the first", softened, "1 in linear soil")
