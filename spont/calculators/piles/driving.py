"""Set per minute against the toe's static capacity."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from scipy.optimize import brentq

from spont.calculators.piles.model import Pile, Toe
from spont.calculators.piles.toe import Blow, ToeSoil
from spont.calculators.piles.wave import Wave
from spont.calculators.working import Worked, Working
from spont.diagnostics import Diagnostic


@dataclass(frozen=True)
class Driving(Worked):
    """The set against the toe's static capacity, by three models of the toe.

    The dictionaries have the keys "plastic", "elastoplastic" and "nonlinear". `capacity` and
    `toe_force` are in kN, and are empty unless a set was given.
    """

    capacities: list[float]  # kN
    set_per_minute: dict[str, list[float]]  # m, at each of the capacities
    capacity: dict[str, float]  # at the set that was given, and at most fy A
    toe_force: dict[str, float]  # during a blow, at that capacity


def driving(pile: Pile, wave: Wave, toe: Toe) -> Driving:
    """Tabulate the set against the capacity, and find the capacity at any given set."""
    w = Working("Set against the toe's static capacity")
    soil = _soil(w, pile, wave, toe)
    rate = w.given("Blows per minute", "f", toe.blows_per_minute)
    squash = w.given("Most that may be counted, fy A (2.8)", "Ny", pile.fy * pile.area, "kN")
    models = {
        "plastic": soil.plastic,
        "elastoplastic": soil.elastoplastic,
        "nonlinear": soil.nonlinear,
    }
    capacities = _round_steps(squash)
    sets = {name: [rate * blow(R).set for R in capacities] for name, blow in models.items()}
    w.note("Set in mm per minute, from 2 Fi − Z dy/dt = the soil's reaction, by steps in time:")
    rows = zip(capacities, *sets.values(), strict=True)
    cells = [[f"{R:g}", *(f"{1000 * each:.1f}" for each in row)] for R, *row in rows]
    w.table(["Capacity, kN", *models], cells)
    found, forces = {}, {}
    if toe.set_per_minute is not None:
        per_blow = w.given("Set per minute", "s", toe.set_per_minute, "m") / rate
        found = {name: _capacity_at(blow, per_blow, squash) for name, blow in models.items()}
        forces = {name: models[name](R).force if R else 0.0 for name, R in found.items()}
        cells = [
            [name, f"{R:.0f}" + " (Ny)" * (R == squash), f"{forces[name]:.0f}"]
            for name, R in found.items()
        ]
        w.table(["Toe model", "Capacity at that set, kN", "Toe force in a blow, kN"], cells)
        w.given("Until a load test shows more, count on the least", "R", min(found.values()), "kN")
        if toe.set_per_minute > 0.3:
            text = "the source covers sets of up to 300 mm per minute"
            w.diagnostics.append(Diagnostic("outside-source-range", "toe.set_per_minute", text))
    text = "these are for a shaft that takes nothing from the wave: confirm them by load tests"
    w.diagnostics.append(Diagnostic("shaft-friction-left-out", "toe", text))
    text = "the nonlinear toe is rebuilt from the source's words, and gives more than it measured"
    w.diagnostics.append(Diagnostic("nonlinear-toe-overestimates", "toe", text))
    return Driving(capacities, sets, found, forces, working=w)


def _soil(w: Working, pile: Pile, wave: Wave, toe: Toe) -> ToeSoil:
    r = w.given("The toe's radius", "r", pile.diameter / 2, "m")
    speed = w.given("Shear wave speed", "Vs", toe.shear_wave_speed, "m/s")
    if toe.stiffness is None:
        density = w.given("Density", "ρ", toe.density / 1000, "t/m³")
        k = w.step("Spring (2.5)", "k = 11.4 × r × ρ × Vs²", 11.4 * r * density * speed**2, "kN/m")
    else:
        k = w.given("Spring", "k", toe.stiffness, "kN/m")
    if toe.damping is None:
        name = "Dashpot, by Lysmer & Richart's ratio to the spring"
        c = w.step(name, "c = 0.85 × k × r / Vs", 0.85 * k * r / speed, "kNs/m")
    else:
        c = w.given("Dashpot", "c", toe.damping, "kNs/m")
    w.note(f"The nonlinear toe reloads linearly to {toe.linear_share:.0%} of the last blow's load.")
    return ToeSoil(wave, k, c, toe.linear_share)


def _round_steps(highest: float) -> list[float]:
    """List from 6 to 15 evenly spaced round values, up to `highest`."""
    decade = 10.0 ** math.floor(math.log10(highest / 15))
    step = next(size * decade for size in (1, 2, 5, 10) if highest <= 15 * size * decade)
    return [count * step for count in range(1, int(highest / step) + 1)]


def _capacity_at(blow: Callable[[float], Blow], per_blow: float, most: float) -> float:
    """The least capacity that gives no more than this set."""

    def excess(capacity: float) -> float:
        return blow(capacity).set - max(per_blow, 1e-13)

    least = 1e-6 * most
    if excess(most) >= 0:
        return most
    return brentq(excess, least, most, xtol=least) if excess(least) > 0 else 0.0
