"""Steady flow and consolidation."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import ellipk

from verification.reference import Comparison, below, case, solved, within

_GAMMA_WATER = 9.81
_SOIL = {"model": "linear-elastic", "gamma": 20, "E": 5e3, "nu": 0.2}
_CLAY = _SOIL | {"drainage": "undrained-a", "k": 1e-3}
_MODULUS = 5e3 * 0.8 / (1.2 * 0.6)  # constrained
_CV = 1e-3 * _MODULUS / _GAMMA_WATER


def sheet_pile(depth: float, **permeability: float) -> dict[str, Any]:
    """In a layer 10 m thick, with 4 m more water on the left. It is long enough to be endless."""
    reach = 50 * math.sqrt(permeability.get("kx", 1) / permeability.get("ky", 1))
    return {
        "materials": {"sand": _SOIL | permeability},
        "ground": {
            "surface": [(-reach, 0), (reach, 0)],
            "bottom": -10,
            "layers": [{"material": "sand"}],
            "water": 1,
        },
        "plates": {"wall": {"x": 0, "top": 5, "toe": -depth, "EA": 3e6, "EI": 1e5}},
        "phases": [
            {"name": "flow", "activate": "wall", "water": [(0, 5), (0, 1)], "seepage": True}
        ],
    }


@case(
    "Flow under a sheet pile",
    "The conformal map for a pile to depth s in a layer T, with m = sin(πs / 2T): "
    "q / kH = K(m′) / 2K(m), and the exit gradient is πH / (4 T m K(m))",
)
def under_sheet_pile() -> Iterator[Comparison]:
    lost = []
    for depth, k in (5, {"k": 2}), (7.5, {"k": 2}), (5, {"kx": 4, "ky": 1}):
        flow = solved(sheet_pile(depth, **k))["flow"].flow
        name = f"s / T = {depth / 10:g}" + ("" if "k" in k else ", kx = 4 ky")
        m = math.sin(math.pi * depth / 20)
        exact = ellipk(1 - m**2) / (2 * ellipk(m**2))
        yield within(f"{name}: q / kH", flow.discharge / (2 * 4), exact, 0.01)
        gradient = math.pi * 4 / (4 * 10 * m * ellipk(m**2))
        yield within(f"{name}: exit gradient", flow.exit_gradient, gradient, 0.02)
        lost.append(flow.inflow / flow.discharge - 1)
    yield below("most water lost, as a share", np.abs(lost).max(), 1e-6)


def dam(length: float, tail: float, **permeability: float) -> dict[str, Any]:
    """12 m high, with 10 m of water on its left."""
    return {
        "materials": {"fill": _SOIL | permeability},
        "ground": {
            "surface": [(0, 12), (length, 12)],
            "bottom": 0,
            "layers": [{"material": "fill"}],
            "water": [(0, 10), (length, tail)],
        },
        "initial": {"seepage": True},
    }


@case(
    "Free surface in a rectangular dam",
    "q = kx (H₁² − H₂²) / 2L, which is exact with a seepage face (Charny 1951)",
)
def through_dam() -> Iterator[Comparison]:
    lost = []
    for length, tail, k in (5, 2, {"k": 1}), (20, 0, {"k": 1}), (20, 5, {"kx": 1, "ky": 0.1}):
        flow = solved(dam(length, tail, **k))["initial"].flow
        name = f"L = {length}, H₂ = {tail}" + ("" if "k" in k else ", kx = 10 ky")
        yield within(f"{name}: q, m³/day", flow.discharge, (100 - tail**2) / (2 * length), 0.01)
        lost.append(flow.inflow / flow.discharge - 1)
    yield below("most water lost, as a share", np.abs(lost).max(), 1e-6)


def layer(*days: float, width: float = 10, **tables: Any) -> dict[str, Any]:
    """10 m of clay that drains upward, under 100 kPa. Each phase ends at one of these days."""
    waits = [
        {"name": f"{day:g}", "days": wait}
        for day, wait in zip(days, np.diff([0, *days]), strict=True)
    ]
    return {
        "materials": {"clay": dict(_CLAY)},
        "ground": {
            "surface": [(0, 0), (width, 0)],
            "bottom": -10,
            "layers": [{"material": "clay"}],
            "water": 0,
            "closed": ["left", "right", "bottom"],
        },
        "loads": {"fill": {"x": (0, width), "q": 100}},
        "points": {"top": (width / 2, 0), "base": (width / 2, -10)},
        "phases": [{"name": "load", "activate": "fill"}, *waits],
        **tables,
    }


_ROOTS = math.pi * (np.arange(200) + 0.5)


@case(
    "Terzaghi's consolidation",
    "The series for a layer that drains one way. U counts from the undrained settlement, and each "
    "time is reached in one phase",
)
def terzaghi() -> Iterator[Comparison]:
    for Tv, degree in (0.05, 0.2523), (0.2, 0.5041), (0.5, 0.7640), (1, 0.9313):
        _, load, wait = solved(layer(Tv * 10**2 / _CV)).phases
        first, final = load.points["top"].uy, -100 * 10 / _MODULUS
        ours = (wait.points["top"].uy - first) / (final - first)
        yield within(f"Tv = {Tv:g}: U", ours, degree, 0.01)
        if Tv in (0.2, 0.5):
            left = (
                wait.points["base"].excess_pore_pressure / load.points["base"].excess_pore_pressure
            )
            exact = (2 / _ROOTS * np.sin(_ROOTS) * np.exp(-(_ROOTS**2) * Tv)).sum()
            yield within(f"Tv = {Tv:g}: pressure left at the base", left, exact, 0.01)
    drained = wait.consolidation.outflow[-1] / 10
    yield within(
        "water drained over the settlement", drained / (first - wait.points["top"].uy), 1, 0.002
    )


@case(
    "Consolidation under a growing load",
    "Olson's (1977) series for a load that rises evenly until Tv = 0.5",
)
def ramp_load() -> Iterator[Comparison]:
    phase = {"name": "fill", "activate": "fill", "days": 0.5 * 10**2 / _CV, "gradual": True}
    settlement = -solved(layer(phases=[phase]))["fill"].points["top"].uy
    exact = 1 - 2 / 0.5 * ((1 - np.exp(-(_ROOTS**2) * 0.5)) / _ROOTS**4).sum()
    yield within("U", settlement * _MODULUS / (100 * 10), exact, 0.01)


def _mandel(T: float) -> float:
    """The centre's pressure over its first value, for ν = 0.2 and incompressible water."""
    slope = (1 - 0.2) / (0.5 - 0.2)
    brackets = [(math.pi * n + 1e-3, math.pi * (n + 0.5) - 1e-9) for n in range(50)]
    a = np.array([brentq(lambda a: math.tan(a) - slope * a, *ends) for ends in brackets])
    terms = np.sin(a) * (1 - np.cos(a)) / (a - np.sin(a) * np.cos(a)) * np.exp(-(a**2) * T)
    return float(2 * terms.sum())


@case(
    "Mandel's effect",
    "The series for a block between rigid, smooth and tight platens, with ν = 0.2. The pressure at "
    "its centre peaks at 1.107 times its first value, at T = 0.071",
)
def mandel() -> Iterator[Comparison]:
    """A quarter of the block."""
    times = 0.071, 0.25, 0.5
    waits = [
        {"name": f"{T}", "days": t / _CV} for T, t in zip(times, np.diff([0, *times]), strict=True)
    ]
    results = solved(
        {
            "materials": {
                "clay": _CLAY | {"gamma": 0, "interface": {"c": 0, "phi": 0, "tension": "none"}}
            },
            "ground": {
                "surface": [(0, 1), (1, 1), (1, 0), (2, 0)],
                "bottom": 0,
                "layers": [{"material": "clay"}],
                "closed": ["left", "bottom"],
            },
            "plates": {"platen": {"points": [(0, 1), (1, 1)], "EA": 1e10, "EI": 1e9}},
            "displacements": {"mirror": {"line": [(0, 0), (1, 0)], "uy": 0}},
            "loads": {"press": {"line": [(0, 1), (1, 1)], "qy": -10}},
            "points": {"centre": (0, 0)},
            "phases": [{"name": "load", "activate": ["platen", "mirror", "press"]}, *waits],
        }
    )
    first = results["load"].points["centre"].excess_pore_pressure
    for T in times:
        ours = results[f"{T}"].points["centre"].excess_pore_pressure / first
        yield within(f"T = {T}: pressure at the centre", ours, _mandel(T), 0.01)
