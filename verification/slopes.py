"""Factors of safety of slopes, on the default mesh."""

from collections.abc import Iterator
from typing import Any

import spont
from verification.reference import Comparison, between, case, known_miss, shipped, solved, within

_XSLOPE = "as transcribed in xslope 1.0.5"
_GRIFFITHS = f"Griffiths & Lane (1999), {_XSLOPE}"
_ACADS = f"The ACADS referee values, {_XSLOPE}"


def _soil(gamma: float, c: float, phi: float) -> dict[str, Any]:
    return {"gamma": gamma, "E": 1e5, "nu": 0.3, "c": c, "phi": phi, "tension": "none"}


def _factor(
    surface: list[tuple[float, float]],
    bottom: float,
    layers: list[tuple[float | None, dict[str, Any]]],
    water: float | None = None,
    flow: str = "non-associated",
) -> float:
    """A slope that cannot quite stand has a factor too, so its status is not looked at."""
    model = spont.Model(
        materials={f"soil {i}": soil for i, (_, soil) in enumerate(layers)},
        ground={
            "surface": surface,
            "bottom": bottom,
            "water": water,
            "layers": [{"material": f"soil {i}", "top": top} for i, (top, _) in enumerate(layers)],
        },
        initial={"method": "gravity", "safety": {"flow": flow}},
    )
    safety = spont.run(model)["initial"].safety
    assert safety is not None and safety.levelled_off
    return safety.factor


@case(
    "Homogeneous slope",
    f"Example 1 of {_GRIFFITHS}. The band spans a trial program's values for the two flow rules "
    "below",
)
def homogeneous_slope() -> Iterator[Comparison]:
    factor = solved(shipped("slope"))["initial"].safety_factor
    yield between("F", factor, 1.32, 1.38, "1.35 to 1.40")


@case(
    "Homogeneous slope, other flow rules",
    "An unpublished trial program with 15-node elements, written for this project, on a "
    "converged mesh",
)
def flow_rules() -> Iterator[Comparison]:
    for flow, reference in ("davis", 1.328), ("associated", 1.377):
        model = shipped("slope")
        model.initial.safety = {"flow": flow}
        yield within(f"F, {flow}", solved(model)["initial"].safety_factor, reference, 0.03)


@case("Slope on a foundation layer", f"Example 2 of {_GRIFFITHS}; Spencer's method")
def slope_on_foundation() -> Iterator[Comparison]:
    surface = [(0, 10), (12, 10), (32, 0), (52, 0)]
    yield within("F", _factor(surface, -5, [(None, _soil(20, 10, 20))]), 1.37, 0.03)


@case("Undrained slope on a foundation layer", f"Example 4 of {_GRIFFITHS}")
def undrained_slope() -> Iterator[Comparison]:
    surface = [(0, 20), (20, 20), (40, 10), (60, 10)]
    for su, reference in (50, 1.45), (100, 2.03):
        layers = [(None, _soil(20, 50, 0)), (10, _soil(20, su, 0))]
        yield within(
            f"F, su = {su} kPa below the toe", _factor(surface, 0, layers), reference, 0.03
        )


@case("Slope in still water", f"Example 5 of {_GRIFFITHS}; read from a chart to 0.05")
def slope_in_water() -> Iterator[Comparison]:
    for depth, reference in (0, 1.85), (0.4, 1.40), (0.7, 1.30), (1, 1.40):
        layers = [(None, _soil(20, 10, 20))]
        factor = _factor([(0, 10), (12, 10), (32, 0)], 0, layers, water=10 * (1 - depth))
        yield between(
            f"F, L/H = {depth}", factor, reference - 0.05, reference + 0.05, f"{reference}"
        )


@case("ACADS 1(a)", _ACADS)
def acads_simple() -> Iterator[Comparison]:
    surface = [(20, 25), (30, 25), (50, 35), (70, 35)]
    factor = _factor(surface, 20, [(None, _soil(20, 3, 19.6))])
    why = "The referee value assumes associated flow, and ψ = 0 gives about 3% less"
    yield known_miss(within("F", factor, 1.0, 0.03), pinned=0.9699, why=why)


@case("ACADS 3(a), a weak seam", _ACADS)
def acads_weak_seam() -> Iterator[Comparison]:
    surface = [(20, 27.75), (43, 27.75), (67.5, 40), (84, 40)]
    soil, seam = _soil(18.84, 28.5, 20), _soil(18.84, 0, 10)
    factor = _factor(surface, 20, [(None, soil), (27, seam), (26.5, soil)], water=26.5)
    yield between("F", factor, 0.97 * 1.24, 1.03 * 1.27, "1.24 to 1.27")


@case("Steep slope in frictional soil", "Sysala et al., with Davis's approach B")
def steep_slope() -> Iterator[Comparison]:
    surface = [(0, 10), (15, 10), (25, 20), (40, 20)]
    yield within("F", _factor(surface, 0, [(None, _soil(20, 6, 45))], flow="davis"), 1.162, 0.03)
