"""The toe's static capacity from a blow of a heavy hammer, by the CASE formula."""

from dataclasses import dataclass

from spont.calculators.piles.model import Factors, LoadTest, Pile
from spont.calculators.piles.wave import impedance_of
from spont.calculators.working import Worked, Working
from spont.diagnostics import Diagnostic
from spont.model.base.errors import ModelError


@dataclass(frozen=True)
class LoadTestCapacity(Worked):
    """The toe's capacity from a dynamic load test. Forces are in kN, and the velocity in m/s."""

    total_resistance: float
    toe_velocity: float
    static_resistance: float
    capacity: float  # at most fy A, and after the factors


def case_method(pile: Pile, test: LoadTest, factors: Factors) -> LoadTestCapacity:
    """Take the damping from the measured resistance, to find the toe's static capacity."""
    w = Working("The toe by a dynamic load test (CASE)")
    Z = impedance_of(w, pile)
    F1 = w.given("Force as the wave peaks", "F1", test.force[0], "kN")
    v1 = w.given("Velocity then", "v1", test.velocity[0], "m/s")
    F2 = w.given("Force 2 L / c later", "F2", test.force[1], "kN")
    v2 = w.given("Velocity then", "v2", test.velocity[1], "m/s")
    w.given("Damping factor", "Jc", test.Jc)
    total = (F1 + F2) / 2 + Z * (v1 - v2) / 2
    w.step("Total resistance", "Rt = (F1 + F2) / 2 + Z × (v1 − v2) / 2", total, "kN")
    speed = w.step("The toe's velocity", "vt = v1 + (F1 − Rt) / Z", v1 + (F1 - total) / Z, "m/s")
    if speed < -1e-9 or total <= 0:
        found = "the toe moves up against the blow" if total > 0 else "the soil pulls the pile down"
        raise ModelError.at("load_test", f"by these readings {found}; check their signs and times")
    static = max(total - test.Jc * Z * speed, 0)
    w.step("Static resistance (2.7)", "Rs = max(Rt − Jc × Z × vt, 0)", static, "kN")
    w.given("Yield stress", "fy", pile.fy, "kPa")
    factor = w.given("Factor for the safety class", "γn", factors.gamma_n)
    factor *= w.given("Factor on the test", "γt", test.factor)
    capacity = min(static, pile.fy * pile.area) / factor
    w.step("Capacity (2.8)", "R = min(Rs, fy × A) / (γn × γt)", capacity, "kN")
    w.note("If the blow left little set, the toe did not fail, and it can carry more.")
    if not 0.8 <= Z * v1 / F1 <= 1.25:
        text = (
            f"F1 should be close to Z v1 = {Z * v1:.0f} kN; check the gauges and the pile's section"
        )
        w.diagnostics.append(Diagnostic("load-test-readings-disagree", "load_test", text))
    return LoadTestCapacity(total, speed, static, capacity, working=w)
