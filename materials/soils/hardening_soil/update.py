"""Hardening Soil's stress update (Schanz, Vermeer & Bonnier 1999). Compression is positive.

With a = c cot φ, every stiffness is its reference value times F = ((σ3 + a) / (p_ref + a))^m.

    shear    2q / (Ei (1 − q/qa)) − 2q / Eur ≤ γp,   q ≤ qf = Rf qa,   dεv = −sin ψm dγp
    cap      (q̃ / M)² + p² ≤ pp²,   associated,   dpp = H dεv

For a given γp the cap's return is one monotonic equation, and the search for γp is another, so the
return always ends. The moduli and ψm are those at the start of a substep. Substeps have a set size
and the last takes the rest, which keeps the stress continuous in the strain.
"""

import math
from typing import NamedTuple

from materials.arrays import Floats, kernel
from materials.simd import load, store
from materials.soils.base import COLUMNS, ELASTIC, SHEAR, TENSION, YIELDING
from materials.soils.hardening_soil.bricks import BRICKS, deviator, drag
from materials.soils.principal import (
    FACE,
    Principal,
    cap_direction,
    cut_off,
    dot,
    from_principal,
    next_guess,
    on_part,
    part_reached,
    to_principal,
)

STRESS_FACTOR, PLASTIC_SHEAR, CAP = range(COLUMNS, COLUMNS + 3)  # F, γp and pp
SOFTEST, STRINGS = CAP + 1, CAP + 2  # with small strain: the lowest G / Gur so far, and the bricks

LEAST_STRESS = 0.01  # of p_ref, for σ3 + a in F and for pp. It gives stiffness, and no strength
_SUBSTEP = 0.2  # of σ3 + a: the elastic change of stress in the first substep
_BRICK_SUBSTEP = 0.25  # of γ0.7, while the soil still softens with strain
_SUBSTEP_GROWTH = 1.5  # so that the large strains of a shear band take few substeps
_TOLERANCE = (
    1e-8  # of the stress. Yield begins at a few times this, so a second return does nothing
)


class Parameters(NamedTuple):
    """The constants of one material. Moduli are in kPa, at the reference stress."""

    Ei: float
    Eur: float
    nu: float
    m: float
    p_ref: float
    Rf: float
    M: float
    H: float
    sin_phi: float
    sin_critical: float  # of the friction at constant volume
    tension: float
    small_strain_ratio: float  # G0 / Gur
    gamma07: float  # 0 without small-strain stiffness
    hardening_power: float  # of the lowest G / Gur, by which both surfaces harden faster


class _Step(NamedTuple):
    """What is fixed during one return."""

    G: float
    K: float
    apex: float  # a
    tension: float
    slope: float  # of qf against σ3 + a
    reduced_slope: float  # the same in a strength reduction
    plastic_shear: float
    cap: float
    shear_hardening: float  # dγp for a unit of flow
    cap_hardening: float  # dpp / dεv
    sin_psi: float


@kernel
def _stress_factor(k: Parameters, s3: float, apex: float) -> float:
    ratio = max(s3 + apex, LEAST_STRESS * k.p_ref) / (k.p_ref + apex)
    return math.sqrt(ratio) if k.m == 0.5 else ratio if k.m == 1 else ratio**k.m


@kernel
def _dilatancy(k: Parameters, s: Principal, apex: float) -> float:
    """Give sin ψm: Rowe's, or with small-strain stiffness Li and Dafalias's slight contraction."""
    mobilised = min((s[0] - s[2]) / max(s[0] + s[2] + 2 * apex, 1e-12), k.sin_phi)
    critical = k.sin_critical
    if mobilised >= critical or not k.gamma07:
        rowe = max((mobilised - critical) / (1 - mobilised * critical), 0.0)
        return rowe if mobilised >= 0.75 * k.sin_phi else 0.0
    sin = max(mobilised, k.sin_phi / (2 - k.sin_phi))
    Md, Mc = 6 * sin / (3 - sin), 6 * critical / (3 - critical)
    eta = sin * (1 - critical) / ((1 - sin) * critical)
    return min((Md - Mc * (eta * Mc / Md) ** (1 / 15)) / 10, 0.0)


@kernel
def _is_elastic(k: Parameters, step: _Step, s: Principal, F: float) -> bool:
    """Say whether a stress lies within all the surfaces. Most do, so this is kept cheap."""
    q = s[0] - s[2] - 4 * _TOLERANCE * (abs(s[0]) + abs(s[2]))
    confinement = s[2] + step.apex
    if s[2] < -step.tension or q > step.reduced_slope * confinement:
        return False
    qa = step.slope * confinement / k.Rf
    if q > 0 and 2 * q * qa > k.Ei * (qa - q) * (step.plastic_shear * F + 2 * q / k.Eur):
        return False
    p, deviator = max(s[0] + s[1] + s[2], 0.0) / 3, dot(cap_direction(k.sin_phi, FACE), s)
    return (deviator / k.M) ** 2 + p**2 <= step.cap**2 * (1 + 8 * _TOLERANCE)


@kernel
def _shear_limit(k: Parameters, step: _Step, s3: float, flow: float) -> tuple[float, float, float]:
    """Give q on the shear surface after some flow, and its rates with that flow and with σ3."""
    confinement, F = max(s3 + step.apex, 1e-100), _stress_factor(k, s3, step.apex)
    qa, g = step.slope * confinement / k.Rf, (step.plastic_shear + step.shear_hardening * flow) * F
    b = (2 / k.Ei - 2 / k.Eur) * qa + g
    root = math.sqrt(b * b + 8 * g * qa / k.Eur)
    q = 2 * g * qa / (b + root)
    if q >= step.reduced_slope * confinement:
        return step.reduced_slope * confinement, 0.0, step.reduced_slope
    by_g = (qa - q) / root
    return q, by_g * F * step.shear_hardening, (q - (1 - k.m) * g * by_g) / confinement


@kernel
def _after_flow(
    k: Parameters, step: _Step, trial: Principal, part: int, flow: float, x: float
) -> tuple[Principal, float, float]:
    """Take off the shear flow, and return what is left to the cap. Give the stress, pp and x.

    The cap's plastic strain is x (q̃ d / M² + p I / 3), and the `x` that is given is a guess.
    """
    n = on_part(((1 - step.sin_psi) / 2, 0.0, -(1 + step.sin_psi) / 2), part)
    lame_term, shear = -flow * step.sin_psi * (step.K - 2 * step.G / 3), 2 * step.G * flow
    s1, s2 = trial[0] - lame_term - shear * n[0], trial[1] - lame_term - shear * n[1]
    uncut, d = (s1, s2, trial[2] - lame_term - shear * n[2]), cap_direction(k.sin_phi, part)
    # The cap must not see the tension across a crack, or it would take away the stress along it.
    s1, s2, s3 = cut_off(uncut, step.tension, k.nu)
    p0, q0 = max((s1 + s2 + s3) / 3, 0.0), dot(d, (s1, s2, s3))
    if (q0 / k.M) ** 2 + p0**2 <= step.cap**2 * (1 + 8 * _TOLERANCE):
        return uncut, step.cap, 0.0

    # Newton's method on pp over the size of the stress, which is nearly linear in x.
    p, q, cap, stiffness = p0, q0, step.cap, 2 * step.G * dot(d, d) / k.M**2
    for _ in range(50):
        by_p, by_q = 1 / (1 + step.K * x), 1 / (1 + stiffness * x)
        p, q = p0 * by_p, q0 * by_q
        cap, size = step.cap + step.cap_hardening * x * p, math.sqrt((q / k.M) ** 2 + p**2)
        if abs(size - cap) <= _TOLERANCE * cap:
            break
        shrinking = ((q / k.M) ** 2 * stiffness * by_q + p**2 * step.K * by_p) / size**2
        x = max(x + (size - cap) / (step.cap_hardening * p * by_p + cap * shrinking), x / 10)
    along, mean = (q - q0) / dot(d, d), p - p0
    return (s1 + mean + along * d[0], s2 + mean + along * d[1], s3 + mean + along * d[2]), cap, x


@kernel
def _return_to(
    k: Parameters, step: _Step, trial: Principal, part: int
) -> tuple[Principal, float, float, bool]:
    """Return to a face or an edge. Give the stress before the cut-off, the flow, pp and failure."""
    n = on_part(((1 - step.sin_psi) / 2, 0.0, -(1 + step.sin_psi) / 2), part)
    stiffness = 2 * step.G * (n[0] - n[2])
    confining = step.sin_psi * (step.K - 2 * step.G / 3) - 2 * step.G * n[2]  # the rate of σ3
    low, high = 0.0, (trial[0] - trial[2]) / stiffness  # there no deviator is left
    allowed = _TOLERANCE * (abs(trial[0]) + abs(trial[2]))
    flow, before, excess_before, x = 0.0, 0.0, 0.0, 0.0
    for count in range(60):
        s, cap, x = _after_flow(k, step, trial, part, flow, x)
        r = cut_off(s, step.tension, k.nu)
        limit, by_flow, by_confinement = _shear_limit(k, step, r[2], flow)
        excess = r[0] - r[2] - limit
        if abs(excess) <= allowed or (count == 0 and excess <= 4 * allowed):
            break
        low, high = (flow, high) if excess > 0 else (low, flow)
        if high - low <= _TOLERANCE * high or count == 59:
            break
        # Newton's step knows nothing of the cap or the cut-off, so with them the secant is better.
        guess = flow + excess / (stiffness + by_flow + by_confinement * confining)
        if count and (cap > step.cap or r[2] > s[2] or count > 4 or not low < guess < high):
            guess = next_guess(flow, excess, before, excess_before, low, high)
        before, excess_before, flow = flow, excess, min(guess, high)
    return s, flow, cap, by_flow == 0 and flow > 0


@kernel
def update(
    old: Floats,
    strain: Floats,
    k: Parameters,
    strength: tuple[Floats, Floats],
    strings: Floats,
    new: Floats,
) -> None:
    """Write the new state. `strength` has a at each point, and each element's reduced tan φ."""
    apexes, reduced = strength
    slope = 2 * k.sin_phi / (1 - k.sin_phi)
    bulk = 2 * (1 + k.nu) / (3 * (1 - 2 * k.nu))  # in units of G
    for e in range(old.shape[0]):
        reduced_slope = 2 * reduced[e] * (reduced[e] + math.sqrt(1 + reduced[e] ** 2))
        for p in range(old.shape[1]):
            apex, stress = apexes[e, p], (old[e, p, 0], old[e, p, 1], old[e, p, 2], old[e, p, 3])
            xx, yy, zz, xy = strain[e, p, 0], strain[e, p, 1], strain[e, p, 2], strain[e, p, 3]
            F, shear, cap = old[e, p, STRESS_FACTOR], old[e, p, PLASTIC_SHEAR], old[e, p, CAP]
            softest = old[e, p, SOFTEST] if k.gamma07 else 1.0
            at = (e * old.shape[1] + p) * old.shape[2] + STRINGS
            for i in range(at, at + 3 * BRICKS * (k.gamma07 > 0), BRICKS):
                store(new, i, load(old, i, BRICKS))
            (a, b, c), volume = deviator(xx, yy, zz, xy), xx + yy + zz
            gamma, s = math.sqrt(a * a + b * b + c * c), to_principal(stress)[0]
            left, growth, yielding = 1.0, 1.0, ELASTIC
            while left > 0:
                G = F * k.Eur / (2 * (1 + k.nu))
                room = _SUBSTEP * max(s[2] + apex, LEAST_STRESS * k.p_ref)
                share = growth * room / (G * (gamma + bulk * abs(volume)) + 1e-300)
                if softest > 1.001:
                    share = min(share, growth * _BRICK_SUBSTEP * k.gamma07 / (gamma + 1e-300))
                share = share if 0 < share < left and growth < 1e9 else left
                left, growth = left - share, growth * _SUBSTEP_GROWTH
                if k.gamma07 and gamma + abs(volume) > 0:
                    dragged = drag(new, at, strings, (share * a, share * b, share * c))
                    ratio = k.small_strain_ratio - (k.small_strain_ratio - 1) * dragged
                    G, softest = ratio * G, min(softest, ratio)
                normal = share * G * (bulk - 2 / 3) * volume
                stress = (
                    stress[0] + normal + 2 * G * share * xx,
                    stress[1] + normal + 2 * G * share * yy,
                    stress[2] + normal + 2 * G * share * zz,
                    stress[3] + G * share * xy,
                )
                trial, axes = to_principal(stress)
                fixed = G, bulk * G, apex, min(k.tension, apex), slope, reduced_slope, shear, cap
                at_trial = _stress_factor(k, trial[2], apex)
                if _is_elastic(k, _Step(*fixed, 0.0, 0.0, 0.0), trial, at_trial):
                    s, F, yielding = trial, at_trial, ELASTIC
                    continue
                faster = softest**k.hardening_power if softest > 1 else 1.0
                step = _Step(*fixed, faster, faster * F * k.H, _dilatancy(k, s, apex))
                part = FACE
                for _ in range(2):
                    s, flow, cap, failed = _return_to(k, step, on_part(trial, part), part)
                    part = part_reached(s)
                    if part == FACE:
                        break
                yielding = TENSION if s[2] < -step.tension else SHEAR if failed else ELASTIC
                s = cut_off(s, step.tension, k.nu)
                stress, F = from_principal(s, axes), _stress_factor(k, s[2], apex)
                shear += faster * flow
            new[e, p, 0], new[e, p, 1], new[e, p, 2], new[e, p, 3] = stress
            new[e, p, YIELDING], new[e, p, STRESS_FACTOR] = yielding, F
            new[e, p, PLASTIC_SHEAR], new[e, p, CAP] = shear, cap
            if k.gamma07:
                new[e, p, SOFTEST] = softest
