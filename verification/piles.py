"""Slender piles: the shaft, the stress wave and the toe."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.optimize import brentq, fsolve

from spont import piles
from verification.reference import (
    Comparison,
    Row,
    between,
    case,
    known_miss,
    reported,
    solved,
    within,
)

_REPORT = "The Swedish Commission on Pile Research's report on pipe pile systems"
_TUBE = {"diameter": 0.0761, "thickness": 0.004, "fy": 360e3, "radius": 150}
_DRIVEN = {"diameter": 0.0889, "thickness": 0.0051, "fy": 440e3, "radius": 150}
_MORAINE = {"blows_per_minute": 350, "shear_wave_speed": 500}
_Z = 210e6 * math.pi * 0.0051 * (0.0889 - 0.0051) / 5100


@case(
    "Bent pipe pile in clay",
    f"{_REPORT}: tables 3.2 and 3.4, whose q is 5.5 D su, and the text to figure 3.10",
)
def pile_shaft() -> Iterator[Comparison]:
    printed = {7: 242.8, 10: 260.6, 12: 268.9, 15: 277.2, 20: 285.5, 25: 291.0, 30: 294.7}
    for su, capacity in printed.items():
        ours = piles.pile_capacity(**_TUBE, su=su, limit_factor=5.5).capacity
        yield within(f"su = {su} kPa: capacity, kN", ours, capacity, 0.005)
    for su, length, bow in (7, 2.3613, 7.7), (30, 1.6411, 4.3):
        pile = piles.pile_capacity(**_TUBE, su=su, limit_factor=5.5, residual_stresses="b")
        yield within(f"group b, su = {su} kPa: lk, m", pile.buckling_length, length, 0.001)
        name = f"group b, su = {su} kPa: bow, mm"
        yield between(name, 1000 * pile.bow, bow - 0.1, bow + 0.1, f"{bow}, from two rounded parts")

    def bowed(radius: float) -> piles.PileCapacity:
        return piles.pile_capacity(0.0603, 0.005, 400e3, 10, radius, limit_factor=5.5)

    straight = bowed(math.inf)
    at_5, at_10 = (bowed(straight.buckling_length**2 / (8 * b)).capacity for b in (0.005, 0.01))
    yield known_miss(
        within("60.3 × 5 mm: loss by a bow of 5 mm, kN", straight.capacity - at_5, 117, 0.02),
        pinned=122.6,
        why="Table 1.1 gives this tube I = 35.5 cm⁴, for 33.5; with that, the loss is 116",
    )
    yield known_miss(
        within("and by 5 mm more, kN", at_5 - at_10, 50, 0.02),
        pinned=51.29,
        why="The further loss is of the same tube, and may have the same cause",
    )


def _peak_by_sines(su: float, radius: float) -> float:
    """EI w'''' + P (w + w0)'' + q(w) = 0 over one buckling length, with no secant modulus."""
    EI, k = 210e6 * math.pi * (0.0761**4 - 0.0681**4) / 64, 50 * su
    yields_at, bow = 6 * 0.0761 / 50, math.pi**2 * math.sqrt(EI / k) / (8 * radius)
    n = np.arange(1, 16, 2)
    modes = np.sin(np.outer(n, (np.arange(200) + 0.5) * math.pi / 200))

    def residual(unknowns: np.ndarray, first: float) -> np.ndarray:
        load, amplitudes = unknowns[0], np.r_[first, unknowns[1:]]
        reaction = modes @ np.minimum(amplitudes @ modes, 1) / 100
        return (
            n**4 * amplitudes - load * n**2 * (amplitudes + (n == 1) * bow / yields_at) + reaction
        )

    loads = [fsolve(residual, np.eye(8)[0], (first,))[0] for first in np.arange(1, 5, 0.02)]
    assert max(loads) > loads[-1], "a pile that is held at its nodes may have no peak"
    return max(loads) * math.sqrt(EI * k)


@case(
    "Buckling load once the clay yields",
    "The beam on elastoplastic springs, solved by a sine series without the secant modulus",
)
def pile_secant() -> Iterator[Comparison]:
    for su, radius in (7, 300), (7, 150), (20, 150):
        ours = piles.pile_capacity(0.0761, 0.004, 360e3, su, radius).buckling_load
        name = f"su = {su} kPa, radius {radius} m: peak load, kN"
        yield within(name, ours, _peak_by_sines(su, radius), 0.02)


@case("Stress wave in a pile", f"{_REPORT}: eqs. 2.1 to 2.4, solved in closed form")
def pile_wave() -> Iterator[Comparison]:
    force, duration = 250, 0.0006
    toe = _MORAINE | {"set_per_minute": 0.1, "stiffness": 250e3, "damping": 20}
    tables = {"pile": _DRIVEN, "wave": {"force": force, "duration": duration}}
    found = piles.calculate(tables | {"toe": toe}).toe
    exact = 2 * force - 0.1 * _Z / (350 * duration)
    yield within("plastic toe at 100 mm/min (2.2), kN", found.capacity["plastic"], exact, 0.001)
    stiff = piles.calculate(tables | {"toe": toe | {"stiffness": 1e11, "damping": 0}}).toe
    for name in "elastoplastic", "nonlinear":
        yield within(f"{name} toe, rigid and undamped, kN", stiff.capacity[name], exact, 0.001)
    sliding = duration + (_Z + 20) / 250e3 * math.log(1 - 200 / (2 * force))
    exact = 350_000 * (2 * force - 200) * sliding / (_Z + 20)
    ours = 1000 * found.set_per_minute["elastoplastic"][found.capacities.index(200)]
    yield within("elastoplastic toe of 200 kN: set, mm/min", ours, exact, 0.005)

    hammer = {"impedance": 101, "length": 0.51, "velocity": 10, "cap_mass": 10}
    wave = piles.calculate({"pile": _DRIVEN, "hammer": hammer}).wave
    exact = 101 * _Z * 10 / (101 + _Z) * (1 - math.exp(-(101 + _Z) * 0.0002 / 0.01))
    yield within("peak force under a cap of 10 kg (2.1), kN", max(wave.at_head), exact, 0.002)


@case(
    "Driving with a light hammer",
    f"{_REPORT}: §2.3.5. The cap, the joints and the wave's shape are assumed",
)
def pile_driving() -> Iterator[Row]:
    hammer = {"mass": 12, "length": 0.44, "velocity": 9.8, "cap_mass": 15}

    def driven(joints: int, set_per_minute: float) -> piles.PileResults:
        toe = _MORAINE | {"set_per_minute": set_per_minute}
        return piles.calculate({"pile": _DRIVEN, "hammer": hammer | {"joints": joints}, "toe": toe})

    def spare(set_per_minute: float) -> float:
        toe = driven(11, set_per_minute).toe
        return toe.capacity["nonlinear"] - toe.toe_force["nonlinear"]

    results = driven(11, 0.004)  # a pile of some 24 m, with a joint every 2 m
    yield reported("Kv Fröja: wave at the toe, kN", max(results.wave.at_toe), "250")
    for name in "elastoplastic", "nonlinear":
        yield reported(f"{name}: toe force at 4 mm/min, kN", results.toe.toe_force[name], "338")
    ours = 1000 * brentq(spare, 0.05, 0.8, xtol=1e-3)
    name = "nonlinear: set below which the capacity exceeds that force, mm/min"
    why = "The rebuilt curve sets more than the measured piles, so it overrates their capacity"
    yield known_miss(between(name, ours, 100, 150, "measured"), pinned=382.2, why=why)


@case(
    "Limiting pressure on a pile",
    "Eq. 3.5 of the pile report, as Randolph & Houlsby (1984) give it, against the FE engine. "
    "Its smooth and rough ends are those of the disc pushed through clay",
    slow=True,
)
def pile_limit() -> Iterator[Row]:
    yield within("q/(su D), smooth", piles.plastic_limit_factor(0), 6 + math.pi, 1e-6)
    yield within("q/(su D), rough", piles.plastic_limit_factor(1), 2 * math.pi + 32**0.5, 1e-6)
    su, D = 10, 1
    rim = [
        (round(D / 2 * math.sin(angle), 9), round(-4 - D / 2 * math.cos(angle), 9))
        for angle in np.linspace(0, math.pi, 97)
    ]
    clay = {"drainage": "undrained-c", "gamma": 0, "E": 1e4, "nu": 0.495, "c": su}
    bonded = {"tension": "none"}
    model = {
        "materials": {"clay": clay | bonded | {"interface": bonded | {"c": su / 2}}},
        "ground": {"surface": [(0, 0), (5, 0)], "bottom": -8, "layers": [{"material": "clay"}]},
        "regions": {"bore": {"polygon": rim, "active": False}},
        "plates": {"pile": {"points": rim, "EA": 1e7, "EI": 1e4}},
        "displacements": {"bow": {"line": rim, "ux": 0, "uy": -0.05}},
        "phases": [{"name": "bend", "activate": ["pile", "bow"]}],
    }
    fe = -2 * solved(model)["bend"].reactions["bow"].Fy / (su * D)
    yield within("q/(su D), adhesion 0.5, against FE", piles.plastic_limit_factor(0.5), fe, 0.02)
    yield reported("FE over the long-term 6", fe / 6, "1.5 against creep")
