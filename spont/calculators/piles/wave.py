"""The stress wave on its way from the piston, through the cap and the joints, to the toe."""

import math
from dataclasses import dataclass, field
from itertools import accumulate

from spont.calculators.piles.model import Hammer, Pile, Pulse
from spont.calculators.working import Worked, Working
from spont.diagnostics import Diagnostic
from spont.model.base.errors import ModelError

WAVE_SPEED = 5100.0
_STEPS = 200  # in the time that a wave takes up the piston and back
_MOST_STEPS = 200_000
_FADED = 1e-4


@dataclass(frozen=True)
class Wave(Worked):
    """The stress wave from one blow: the downward force in kN, over each `time_step` in s."""

    impedance: float  # the pile's, in kNs/m
    time_step: float
    at_head: list[float] = field(repr=False)
    at_toe: list[float] = field(repr=False)


def impedance_of(w: Working, pile: Pile) -> float:
    """Write down and return the pile's impedance Z = E A / c, in kNs/m."""
    w.given("Modulus", "E", pile.E, "kPa")
    w.given("Steel area", "A", pile.area, "m²")
    w.given("Wave speed", "c", WAVE_SPEED, "m/s")
    return w.step("The pile's impedance", "Z = E × A / c", pile.E * pile.area / WAVE_SPEED, "kNs/m")


def rectangular_wave(pile: Pile, pulse: Pulse) -> Wave:
    """Make the wave from a given force and duration, and check the steel under it."""
    w = Working("The stress wave")
    impedance = impedance_of(w, pile)
    force = [w.given("A rectangular wave at the toe", "Fi", pulse.force, "kN")] * (5 * _STEPS)
    w.given("Its duration", "t0", pulse.duration, "s")
    _check_stress(w, pile, "Fi")
    return Wave(impedance, pulse.duration / len(force), force, force, working=w)


def hammer_wave(pile: Pile, hammer: Hammer) -> Wave:
    """Follow a blow from the piston to the toe, and check the steel under it."""
    w = Working("The stress wave")
    Z = impedance_of(w, pile)
    v0 = w.given("The piston's speed", "v0", hammer.velocity, "m/s")
    length = w.given("The piston's length", "Lh", hammer.length, "m")
    if hammer.mass is None:
        Zh = w.given("Its impedance", "Zh", hammer.impedance or 0, "kNs/m")
    else:
        mass = w.given("Its mass", "mh", hammer.mass / 1000, "t")
        Zh = w.step("Its impedance", "Zh = mh × c / Lh", mass * WAVE_SPEED / length, "kNs/m")
    cap = w.given("The cap's mass", "m", hammer.cap_mass / 1000, "t")
    period = w.step("Time up the piston and back", "T = 2 × Lh / c", 2 * length / WAVE_SPEED, "s")
    force = Z * Zh * v0 / (Z + Zh)
    w.step("Force without a cap", "F0 = Z × Zh × v0 / (Z + Zh)", force, "kN")
    if cap:
        force *= -math.expm1(-(Z + Zh) * period / cap)
        w.step("Under the cap, at T (2.1)", "F1 = F0 × (1 − exp(−(Z + Zh) × T / m))", force, "kN")
    step = period / _STEPS
    at_head = at_toe = [Z * speed for speed in _cap_speeds(Zh, Z, cap, v0, step)]
    w.given("Peak at the head, by steps in time", "Fmax", max(at_head), "kN")
    if hammer.joints:
        spring = w.given("A joint's stiffness", "kj", hammer.joint_stiffness, "kN/m")
        lag = w.step("Lag at each joint", "τ = Z / (2 × kj)", Z / (2 * spring), "s")
        for _ in range(hammer.joints):
            at_toe = _through_joint(at_toe, step / lag)
    w.given(f"Peak at the toe, after {hammer.joints} joint(s)", "Fi", max(at_toe), "kN")
    w.given("Energy at the toe", "Ei", sum(f * f for f in at_toe) * step / Z, "kNm")
    _check_stress(w, pile, "Fmax")
    if not 3 <= v0 <= 10.5 or not 2 <= 1000 * Zh * length / WAVE_SPEED <= 60:
        text = "the source covers pistons of 2.5 to 55 kg, at 3 to 10 m/s"
        w.diagnostics.append(Diagnostic("outside-source-range", "hammer", text))
    return Wave(Z, step, at_head, at_toe, working=w)


def _check_stress(w: Working, pile: Pile, peak: str) -> None:
    w.given("Yield stress", "fy", pile.fy, "kPa")
    w.step("Squash load", "Ny = fy × A", pile.fy * pile.area, "kN")
    w.check("The steel stays elastic under the wave", peak, "Ny")


def _cap_speeds(Zh: float, Z: float, cap: float, v0: float, step: float) -> list[float]:
    """Eq. 2.1, Zh (v − ẋ) = Z ẋ + m ẍ, for as long as the piston presses on the cap.

    v is the speed that the piston's end would have if it were free. What leaves that end comes
    back from the other one, `_STEPS` later.
    """

    def advance(target: float, impedance: float) -> tuple[float, float]:
        """The cap's mean and final speeds in a step, as it tends towards `target`."""
        rate = impedance * step / cap if cap else math.inf
        excess = speed - target
        return target - excess * math.expm1(-rate) / rate, target + excess * math.exp(-rate)

    free, means, speed, gap, peak = [v0] * _STEPS, [], 0.0, 0.0, 0.0
    last_strong = 0
    for now in range(_MOST_STEPS):
        mean, final = advance(0, Z)
        gap += (mean - free[now]) * step
        if gap < 0:
            pushing = mean - gap / step  # less than v in a step that begins by closing a gap
            mean, final = advance(Zh * pushing / (Zh + Z), Zh + Z)
            free.append(free[now] - 2 * (pushing - mean))
            gap = 0
        else:
            free.append(free[now])
        means.append(mean)
        speed, peak = final, max(peak, mean)
        if mean > _FADED * peak:
            last_strong = now
        elif now > last_strong + _STEPS:
            return means[: last_strong + 1]
    raise ModelError.at("hammer", "its piston or cap is far too heavy for this pile")


def _through_joint(force: list[float], rate: float) -> list[float]:
    """Give the force F that passes a joint, as a spring: F + τ dF/dt is what arrives."""
    kept, mean_kept = math.exp(-rate), -math.expm1(-rate) / rate
    arriving = force + [0.0] * min(math.ceil(-math.log(_FADED) / rate), _MOST_STEPS)
    starts = accumulate(arriving, lambda start, f: f + (start - f) * kept, initial=0.0)
    passed = [f + (start - f) * mean_kept for f, start in zip(arriving, starts, strict=False)]
    least = _FADED * max(passed)
    while passed[-1] < least:
        passed.pop()
    return passed
