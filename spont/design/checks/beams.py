"""Bending and shear in walls and walings."""

import math

from spont.design.checks.base import Findings, check, with_value
from spont.design.records import Effect, NotCovered, Unchecked
from spont.design.steel import Steel, plate_resistances, plate_steel, waling_steel
from spont.design.support_loss import NEIGHBOUR
from spont.model.base.errors import key_of
from spont.model.design import SUPPORT_LOSS
from spont.model.model import Model
from spont.model.waling import WALING

# Of force × spacing, and of force: three equal spans; and a long beam that has lost one support.
_WALING, _BRIDGING = (0.1, 0.6), (0.28, 1.0)


def after_loss(effect: Effect) -> str:
    """Give the end of a check's name, which tells the accidental route from the others."""
    return ", support lost" * (effect.route == SUPPORT_LOSS)


def plate_checks(model: Model, gamma: float, M: Effect, Q: Effect, N: Effect) -> Findings:
    """Check a plate, with its largest N and M together, wherever and whenever each arises."""
    name, plate = M.member, model.plates[M.member]
    key = key_of("design", "plates", name)
    if steel := plate_steel(model, name):
        bending, axial = plate_resistances(plate, steel)
        words = f"{steel.words}: {_modulus(steel)}, A = {1e4 * steel.area:.1f} cm²; "
        if bending < steel.W * steel.fy or axial < steel.area * steel.fy:
            words += "its own Mp or Np is lower; "
        yield from steel.gaps
        yield from _shear(steel, gamma, Q, "shear", "kN/m", key)
    elif plate.Mp is not None:
        bending, axial, words = plate.Mp, plate.Np or math.inf, "its own Mp and Np; "
        yield Unchecked(f"'{name}' in shear{'' if plate.Np else ' and N'}", f"give {key}")
    else:
        yield Unchecked(f"'{name}'", f"give it a profile, or give {key}")
        return
    left = bending / gamma * max(1 - N.value * gamma / axial, 0)
    with_N = "" if math.isinf(axial) else f" × (1 − {N.value:.1f} / {axial / gamma:.0f})"
    yield check(
        M,
        "bending" + " with N" * bool(with_N) + after_loss(M),
        left,
        "kNm/m",
        "M ≤ W fy / γM × (1 − N γM / A fy)",
        f"{words}{M.value:.1f} ≤ {bending:.1f} / {gamma:g}{with_N}",
    )


def row_waling_checks(model: Model, gamma: float, force: Effect, spacing: float) -> Findings:
    """Check the waling between the members of a row, from the force in one of them."""
    moment, shear = _WALING
    if force.route == SUPPORT_LOSS:
        (moment, shear), force = _BRIDGING, with_value(force, force.value / NEIGHBOUR)
    M, Q = with_value(force, moment * spacing * force.value), with_value(force, shear * force.value)
    words = f"M = {moment:.3g} × {force.value:.1f} kN × {spacing:g} m; "
    return waling_checks(model, gamma, M, Q, words)


def waling_checks(model: Model, gamma: float, M: Effect, Q: Effect, words: str = "") -> Findings:
    """Check the waling that `M` names: the model's own, or that at a support."""
    key = key_of("design", "walings", M.member)
    if (steel := waling_steel(model, M.member)) is None:
        place = "" if M.member == WALING else f" at {M.member!r}"
        yield Unchecked(f"the waling{place}", f"give {key}")
        return
    bending = steel.W * steel.fy
    if M.member == WALING and model.waling and (Mp := model.waling.Mp) and Mp < bending:
        bending, words = Mp, f"{words}its own Mp is lower; "
    working = f"{steel.words}: {_modulus(steel)}; {words}{M.value:.1f} ≤ {bending:.1f} / {gamma:g}"
    name = f"waling, bending{after_loss(M)}"
    yield check(M, name, bending / gamma, "kNm", "M ≤ W fy / γM", working)
    yield from _shear(steel, gamma, Q, "waling, shear", "kN", key)
    yield from steel.gaps
    yield NotCovered("axial force, vertical load and sideways buckling in walings")


def _modulus(steel: Steel) -> str:
    return f"W = {1e6 * steel.W:.0f} cm³, fy = {steel.fy / 1e3:.0f} MPa"


def _shear(steel: Steel, gamma: float, Q: Effect, what: str, unit: str, key: str) -> Findings:
    if steel.shear_area is None:
        yield Unchecked(f"'{Q.member}', {what}", f"give {key}.shear_area")
        return
    resistance = steel.shear_area * steel.fy / math.sqrt(3) / gamma
    numbers = f"{1e4 * steel.shear_area:.1f} cm² × {steel.fy / 1e3:.0f} MPa / √3 / {gamma:g}"
    rule, working = "Q ≤ Av fy / √3 / γM", f"{Q.value:.1f} ≤ {numbers}"
    yield (found := check(Q, what + after_loss(Q), resistance, unit, rule, working))
    if found.utilisation > 0.5:
        cause = "over half of the shear resistance is used"
        yield Unchecked(f"'{Q.member}', {what} with bending, as {cause}")
