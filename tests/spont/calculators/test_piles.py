"""Slender piles; the published values are in verification."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.special import gammainc

import spont
from spont import piles

TUBE = {"diameter": 0.0761, "thickness": 0.004, "fy": 360e3, "radius": 150}
AREA = math.pi * (0.0761**2 - 0.0681**2) / 4
EI = 210e6 * math.pi * (0.0761**4 - 0.0681**4) / 64
Z = 210e6 * AREA / 5100
HAMMER = {"mass": 12, "length": 0.44, "velocity": 8, "cap_mass": 15}
TOE = {"blows_per_minute": 600, "shear_wave_speed": 500}
PULSE = {"force": 100, "duration": 5e-4}


def by_scanning(D, t, fy, su, radius):
    """The greatest load on a fine grid of deflections, with the secant found by integration."""
    area, inertia = (
        math.pi * (D**2 - (D - 2 * t) ** 2) / 4,
        math.pi * (D**4 - (D - 2 * t) ** 4) / 64,
    )
    k, q, stiffness = 50 * su, 6 * D * su, 210e6 * inertia
    bow = math.pi**2 * math.sqrt(stiffness / k) / (8 * radius)
    y = np.geomspace(1e-6, 3, 6000)
    shape = np.outer(y, np.cos((np.arange(100) + 0.5) * math.pi / 200))
    secant = np.minimum(k * shape, q).sum(axis=1) / shape.sum(axis=1)
    load = 2 * np.sqrt(stiffness * secant) * y / (y + bow)
    stress = load / area + load * (y + bow) * D / (4 * inertia)
    return load[np.maximum.accumulate(stress) <= fy].max()


@settings(max_examples=40)
@given(
    st.floats(0.05, 0.3), st.floats(0.03, 0.5), st.floats(220e3, 900e3), st.floats(2, 100),
    st.floats(20, 2000),
)  # fmt: skip
def test_capacity_is_the_greatest_load_before_the_steel_yields(D, share, fy, su, radius):
    pile = D, share * D, fy, su, radius
    assert spont.pile_capacity(*pile).capacity == approx(by_scanning(*pile), rel=3e-3)


@pytest.mark.parametrize("radius", [math.inf, 1e12, 1e30])
@pytest.mark.parametrize(
    ("su", "governs", "exact"),
    [(3, "buckling", 2 * (EI * 150) ** 0.5), (30, "yield", 360e3 * AREA)],
)
def test_a_straight_pile_buckles_or_squashes(radius, su, governs, exact):
    pile = spont.pile_capacity(**TUBE | {"radius": radius}, su=su)
    assert (pile.governs, pile.capacity) == (governs, approx(exact, rel=1e-4))


def test_factors_act_as_design_values():
    factors = {"gamma_n": 1.2, "gamma_m": 1.1, "gamma_k": 1.5, "gamma_delta": 2}
    design = TUBE | {"fy": 360e3 / 1.32, "E": 210e6 / 1.32, "su": 12 / 1.8, "radius": 75}
    factored = spont.pile_capacity(**TUBE, su=12, **factors)
    assert factored.capacity == approx(spont.pile_capacity(**design).capacity)


@pytest.mark.parametrize(("group", "share"), [("a", 3e-4), ("b", 13e-4), ("c", 25e-4)])
def test_residual_stresses_soften_the_pile_and_add_to_its_bow(group, share):
    length = math.pi * (0.9 * EI / 500) ** 0.25
    radius = length**2 / (8 * (length**2 / 1200 + share * length))
    same = spont.pile_capacity(**TUBE | {"radius": radius}, su=10, E=189e6).capacity
    assert spont.pile_capacity(**TUBE, su=10, residual_stresses=group).capacity == approx(same)


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        ("diameter", 76.1, "looks like mm"),
        ("thickness", 4, "looks like mm"),
        ("thickness", 0.04, "half the diameter"),
        ("fy", 360, "looks like MPa"),
        ("fy", 360e6, "looks like Pa"),
        ("su", 0.01, "looks like MPa"),
        ("su", 0, "greater than 0"),
        ("su", math.nan, "must be"),
        ("su", "10", "must be a number"),
        ("radius", 1 / 150, "curvature"),
        ("radius", math.nan, "greater than 0"),
        ("radius", -150, "greater than 0"),
        ("E", 210e3, "looks like MPa"),
        ("gamma_k", 0.5, "at least 1"),
        ("residual_stresses", "d", "'a', 'b' or 'c'"),
    ],
)
def test_bad_input_names_its_cause(key, value, cause):
    with pytest.raises(spont.ModelError, match=f"^{key}: .*{cause}"):
        spont.pile_capacity(**TUBE | {"su": 10, key: value})


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"su": 4}, "covers 7 to 30 kPa"),
        ({"radius": 80}, "above 150 m"),
        ({"radius": 150e3}, "this straight"),
        ({"bed_factor": 175}, "short-term"),
        ({"thickness": 0.001}, "buckle locally"),
    ],
)
def test_what_lies_outside_the_source_is_said(change, words):
    assert not spont.pile_capacity(**TUBE, su=10).warnings
    (warning,) = spont.pile_capacity(**TUBE | {"su": 10} | change).warnings
    assert words in warning


def test_the_chart_holds_the_capacity_at_each_su_and_radius():
    tables = {"pile": TUBE, "clay": {"su": 9}, "chart": {"su": [20, 5], "radius": [math.inf, 90]}}
    chart = piles.calculate(tables).chart
    assert (chart.su, chart.radius) == ([5, 20], [90, math.inf])
    assert chart.capacity[1][0] == approx(by_scanning(0.0761, 0.004, 360e3, 20, 90), rel=3e-3)
    assert chart.buckling_length[0] == approx(math.pi * (EI / 250) ** 0.25)


def wave_of(**hammer):
    return piles.calculate({"pile": TUBE, "hammer": hammer}).wave


def test_a_piston_without_a_cap_gives_saint_venants_steps():
    wave = wave_of(impedance=3 * Z, length=0.51, velocity=4, cap_mass=0)
    steps = [wave.at_head[round(time / wave.time_step)] for time in (1e-4, 3e-4, 5e-4)]
    assert steps == approx([3 * Z, 1.5 * Z, 0.75 * Z])


@pytest.mark.parametrize(("mass", "cap"), [(12, 0), (12, 5), (12, 15), (55, 20), (2.5, 30)])
def test_the_blow_keeps_its_energy_and_momentum(mass, cap):
    wave = wave_of(**HAMMER | {"mass": mass, "cap_mass": cap})
    force, brought = np.array(wave.at_head), mass / 1000 * 8
    rebound = force.sum() * wave.time_step - brought
    energy = (force**2).sum() * wave.time_step / Z + rebound**2 / (2 * mass / 1000)
    assert force.min() >= 0
    assert rebound > -0.02 * brought
    assert 0.8 < energy / (brought * 8 / 2) <= 1.001, "the rest rings in the piston"


def test_joints_smooth_a_step_into_a_gamma_distribution():
    hammer = {"impedance": Z, "length": 2.55, "velocity": 4, "cap_mass": 0}
    wave = wave_of(**hammer, joints=3, joint_stiffness=2e5)
    times = (np.arange(200) + 0.5) * wave.time_step
    assert wave.at_toe[:200] == approx(2 * Z * gammainc(3, times * 4e5 / Z), abs=0.05)
    assert sum(wave.at_toe) == approx(sum(wave.at_head), rel=1e-3)


def test_a_slow_wave_follows_the_static_hyperbola():
    wave, toe = {"force": 50, "duration": 0.05}, TOE | {"stiffness": 2e5}
    found = piles.calculate({"pile": TUBE, "wave": wave, "toe": toe}).toe
    at_200 = found.set_per_minute["nonlinear"][found.capacities.index(200)]
    assert at_200 == approx(600 * (0.4 * 100) ** 2 / (2e5 * (200 - 100)), rel=1e-3)


@pytest.mark.parametrize("model", ["plastic", "elastoplastic", "nonlinear"])
def test_the_set_falls_with_capacity_and_gives_that_capacity_back(model):
    tables = {"pile": TUBE, "hammer": HAMMER | {"joints": 4}}
    curve = piles.calculate(tables | {"toe": TOE}).toe
    sets, index = curve.set_per_minute[model], curve.capacities.index(200)
    assert sets == sorted(sets, reverse=True)
    found = piles.calculate(tables | {"toe": TOE | {"set_per_minute": sets[index]}}).toe
    assert found.capacity[model] == approx(200, rel=1e-4)


def test_no_set_gives_twice_the_wave_or_the_squash_load_and_a_free_run_nothing():
    def capacity(set_per_minute, pulse):
        toe = TOE | {"set_per_minute": set_per_minute}
        return piles.calculate({"pile": TUBE, "wave": pulse, "toe": toe}).toe.capacity

    assert capacity(0, PULSE)["plastic"] == approx(200, rel=1e-4)
    assert capacity(0, PULSE)["nonlinear"] == approx(360e3 * AREA)
    assert set(capacity(0.8, PULSE | {"force": 10}).values()) == {0}


def test_case_recovers_the_static_part_of_a_damped_plastic_toe():
    down, static, Jc = 250, 300, 0.3
    toe_speed = (2 * down - static) / (Z * (1 + Jc))
    up = down - Z * toe_speed
    test = {"force": [down, up + 40], "velocity": [down / Z, (40 - up) / Z], "Jc": Jc, "factor": 2}
    results = piles.calculate({"pile": TUBE, "load_test": test, "load": {"permanent": 200}})
    assert results.load_test.static_resistance == approx(static)
    assert results.load.working.utilisation == {"The toe carries the load": approx(200 / 150)}
    assert results.load.verdict == "fails"


def test_a_load_is_not_passed_on_the_shaft_alone():
    load = piles.calculate({"pile": TUBE, "clay": {"su": 10}, "load": {"permanent": 50}}).load
    assert load.verdict == "incomplete"
    assert "no margin of safety" in load.warnings[0]
    assert [record.code for record in load.diagnostics] == ["no-safety-margin"]


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({}, "nothing to calculate"),
        ({"toe": TOE}, "toe: needs a"),
        ({"hammer": HAMMER | {"impedance": 100}}, "either the piston's mass or"),
        ({"hammer": HAMMER | {"mass": 0.012}}, "hammer.mass: looks like tonnes"),
        ({"hammer": HAMMER | {"joint_stiffness": 1000}}, "looks like MN/m"),
        ({"hammer": HAMMER | {"cap_mass": 2e4}}, "far too heavy"),
        ({"wave": PULSE | {"duration": 0.5}, "toe": TOE}, "looks like ms"),
        ({"wave": PULSE, "toe": TOE | {"set_per_minute": 5}}, "looks like mm"),
        ({"load_test": {"force": [200, 300], "velocity": [5, -5], "Jc": 0.2}}, "check their signs"),
    ],
)
def test_bad_tables_name_their_cause(tables, cause):
    with pytest.raises(spont.ModelError, match=cause):
        piles.calculate({"pile": TUBE} | tables)
