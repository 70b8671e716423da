"""Thrust restraints; the worked examples are in verification."""

import math

import numpy as np
import pytest
from pytest import approx

import spont
from spont import pipes

BEND = {"diameter": 0.4, "pressure": 800, "angle": 45, "depth": 1.8, "length": 6}
N = 800 * math.pi * 0.04
T = 2 * N * math.sin(math.pi / 8)
SAND = {"gamma": 18, "phi": 30, "k0": 22e3}
CLAY = {"gamma": 18, "su": 40, "liquid_limit": 0.6}


def calculate(pipe=None, soil=SAND, **tables):
    pipe = {key: value for key, value in (BEND | (pipe or {})).items() if value is not None}
    return pipes.calculate({"pipe": pipe, "soil": soil, **tables})


@pytest.mark.parametrize("angle", [0, 11.25, 60, 90, 180])
def test_a_bends_thrust_is_the_sum_of_its_two_axial_forces(angle):
    exact = abs(N - N * np.exp(1j * math.radians(angle)))
    assert spont.bend_thrust(0.4, 800, angle) == approx(exact)


def test_the_file_and_the_functions_agree_for_each_fitting():
    for pipe, function, exact in (
        ({"fitting": "branch", "angle": 30}, pipes.branch_thrust(0.4, 800, 30), N / 2),
        ({"fitting": "reducer", "outlet": 0.2}, pipes.reducer_thrust(0.4, 800, 0.2), 0.75 * N),
        ({"fitting": "end"}, pipes.end_thrust(0.4, 800), N),
    ):
        assert [calculate({"angle": None} | pipe).thrust.force, function] == approx([exact] * 2)


def test_a_skew_branch_warns_of_the_force_along_the_main_and_a_tee_does_not():
    skew, tee = (calculate({"fitting": "branch", "angle": angle}).thrust for angle in (60, 90))
    assert skew.along_main == approx(N / 2)
    assert (len(skew.warnings), tee.warnings) == (1, [])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((400, 800, 45), "diameter: looks like mm"),
        ((0, 800, 45), "diameter: must be greater than 0"),
        ((0.4, 8e5, 45), "pressure: looks like Pa"),
        ((0.4, -800, 45), "pressure: must be at least 0"),
        ((0.4, 800, 200), "angle: must be at most 180"),
        ((0.4, 800, math.nan), "angle: must be"),
        ((0.4, None, 45), "pressure: must be a number"),
    ],
)
def test_bad_arguments_name_their_cause(arguments, cause):
    with pytest.raises(spont.ModelError, match=cause):
        spont.bend_thrust(*arguments)


def test_a_pressure_that_may_be_in_bar_is_used_with_a_warning():
    with pytest.warns(UserWarning, match="1 bar is 100 kPa"):
        assert spont.bend_thrust(0.4, 8, 45) == approx(T / 100)
    assert "1 bar is 100 kPa" in calculate({"pressure": 8}).thrust.warnings[0]
    (record,) = calculate({"pressure": 8}).thrust.diagnostics
    assert (record.code, record.key) == ("low-pipe-pressure", "pipe.pressure")


@pytest.mark.parametrize("angle", [2, 22.5, 90])
@pytest.mark.parametrize("rotation", [0.5, 15])
def test_the_allowed_movement_brings_a_joint_to_one_of_its_limits(angle, rotation):
    joint = {"pull_out": 0.015, "rotation": rotation}
    movement = calculate({"angle": angle, "length": 2}, joint=joint).joint.allowed_movement
    end = 2 + movement * np.exp(1j * math.radians(90 - angle / 2))
    used = max((abs(end) - 2) / 0.015, np.angle(end, deg=True) / rotation)
    assert 0.99 < used < 1 + 1e-9


@pytest.mark.parametrize(
    ("pipe", "soil", "verdict"),
    [
        ({}, SAND, "passes"),
        ({"angle": 12}, SAND, "fails"),
        ({"length": 3}, SAND, "fails"),
        ({"depth": 1.1}, SAND, "fails"),
        ({"depth": 0.2}, SAND, "fails"),
        ({"fitting": "reducer", "angle": None, "outlet": 0.39}, SAND, "fails"),
        ({}, CLAY | {"su": 15}, "fails"),
        ({}, CLAY, "incomplete"),
        ({"length": None}, SAND, "incomplete"),
        ({}, None, "incomplete"),
    ],
)
def test_no_restraint_is_needed_only_if_every_condition_is_known_to_hold(pipe, soil, verdict):
    rule = calculate({"angle": 11} | pipe, soil).rule
    assert (rule.verdict, rule.restraint_needed) == (verdict, verdict != "passes")


def test_an_unrestrained_pipe_is_a_beam_in_balance_about_its_far_joint():
    table = {"allowed_pressure": 30, "thickness": 0.008, "allowed_stress": 150e3}
    result = calculate({"angle": 10}, unrestrained=table).unrestrained
    x = np.linspace(0, 6, 2001)
    reaction = result.soil_pressure * 0.4 * x / 6
    assert np.trapezoid(reaction * x, x) == approx(N * math.tan(math.radians(5)) * 6, rel=1e-5)
    moment = max(result.joint_shear / 2 * x - reaction * x**2 / 6)
    assert result.moment == approx(moment, rel=1e-5)
    assert result.stress == approx(moment / (math.pi * 0.196**2 * 0.008), rel=0.03)


@pytest.mark.parametrize(
    ("height", "water", "summed"),
    [
        (0.8, None, 18 * 1.8 * 0.8),
        (0.8, 0, 10 * 1.8 * 0.8),
        (0.8, 1.8, 18 * 1.6 * 0.4 + (18 * 1.8 + 10 * 0.2) * 0.4),
        (1.6, None, 18 * 2.6**2 / 2),
        (1.6, 1, 9 + 18 * 1.6 + 10 * 1.6**2 / 2),
    ],
)
def test_passive_resistance_follows_the_effective_stress(height, water, summed):
    soil = SAND | {"gamma_sat": 19.81, "water_depth": water}
    block = calculate(soil=soil, block={"height": height, "length": 2, "factor": 1}).block
    assert block.resistance == approx(3 * summed * 2)


@pytest.mark.parametrize(
    ("pipe", "soil", "block", "governs"),
    [
        ({}, SAND, {}, "highest pressure"),
        ({"working_pressure": 790}, SAND, {}, "working pressure"),
        ({}, SAND, {"allowed_movement": 0.008}, "movement"),
        ({}, CLAY, {"allowed_movement": 0.008}, "movement"),
        ({}, CLAY | {"preconsolidation": 60}, {}, "overconsolidated"),
    ],
)
def test_a_block_is_sized_by_the_check_that_governs(pipe, soil, block, governs):
    used = calculate(pipe, soil, block={"height": 0.8} | block).block.working.utilisation
    assert governs in max(used, key=used.get)
    assert max(used.values()) == approx(1)


def test_a_block_that_no_length_can_save_fails():
    block = calculate(soil=CLAY | {"preconsolidation": 20}, block={"height": 0.8}).block
    assert block.verdict == "fails"
    assert "No block of this height is enough" in str(block.working)


def test_a_deep_square_in_clay_moves_by_its_pressure_times_its_side_over_the_modulus():
    square = {"height": 0.2, "length": 0.2}
    block = calculate({"depth": 40}, CLAY | {"E": 8000}, block=square).block
    assert block.movement == approx(T / 0.2 / 8000, rel=0.002)


def test_soft_clay_consolidates_under_the_working_pressure():
    soil = {"gamma": 16, "su": 15, "compression_index": 0.08}
    block = calculate({"working_pressure": 400}, soil, block={"height": 1, "length": 2}).block
    z = np.geomspace(1e-7, 1e6, 40001)
    stress = T / 2 / ((1 + z / 2 + np.minimum(z / 2, 1.3)) * (2 + z))
    assert block.movement == approx(np.trapezoid(0.08 * np.log2(1 + stress / 14.4), z), rel=1e-3)


def test_a_nomograms_reading_stands_for_the_resistance():
    square = {"height": 0.7, "length": 0.7, "nomogram_area": 0.45}
    assert calculate(block=square).block.resistance == approx(T * 0.49 / 0.45)


def test_weak_clay_round_the_trench_lengthens_a_restraint():
    tables = {"backfill": {"gamma": 16, "phi": 30}, "restrained": {"trench_width": 1, "length": 14}}
    result = calculate(soil={"gamma": 15, "su": 5}, **tables).restrained
    assert (result.required_length, result.verdict) == (approx(N / (1.25 * 4.6)), "fails")


def test_a_slab_gets_more_bars_where_the_joints_allow_little_stretch():
    slab = calculate(slab={"width": 0.5}, joint={"pull_out": 0.003}).slab
    length = 1.5 * N / (18 * 1.8 * math.tan(math.pi / 6))
    assert slab.bars == math.ceil(N * length / (2 * 210e6 * 0.0015) / (math.pi * 0.008**2))


def test_a_gravity_block_far_below_the_pipe_is_sized_against_overturning():
    block = calculate(gravity_block={"base_depth": 4}).gravity_block
    assert T * 2.2 == approx(18 * 4 * block.length**3 / 6)


def test_ties_and_piles_balance_the_thrust():
    ties = {"inclination": 30, "splay": 20, "ties": 4, "tie_EA": 1e5, "tie_length": 10}
    yoke = {"base_depth": 3, "rake": 3, "area": 10, "pile_capacity": 200}
    results = calculate(tied_wall=ties, yoke=yoke)
    wall, yoke = results.tied_wall, results.yoke
    in_plan = math.hypot(T, T * math.tan(math.radians(20)))
    assert 4 * wall.tie_force == approx(math.hypot(in_plan, wall.vertical_force))
    assert T * wall.movement == approx(4 * wall.tie_force**2 * 10 / 1e5), "equal work"
    assert (yoke.front - yoke.back) / 10**0.5 == approx(T)
    assert (yoke.front + yoke.back) * 3 / 10**0.5 == approx(540)
    assert yoke.piles == (3, 2)


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"pipe": {"angle": None}}, "pipe.angle: is missing"),
        ({"pipe": {"fitting": "end"}}, "pipe.angle: must be left out"),
        ({"pipe": {"thrust": 50}}, "either the thrust or the pressure"),
        ({"pipe": {"working_pressure": 900}}, "at least as high"),
        ({"pipe": {"depth": None}, "block": {"height": 1}}, r"pipe.depth: .*\[block\] needs it"),
        ({"soil": None, "block": {"height": 1}}, "soil: is missing"),
        ({"soil": SAND | {"su": 20}}, "either phi, for sand, or su"),
        ({"soil": SAND | {"k0": 22}}, "looks like MN/m³"),
        ({"soil": CLAY | {"liquid_limit": 60}}, "looks like per cent"),
        ({"soil": SAND | {"gamma_sat": 10, "water_depth": 0}, "restrained": {}}, "pore water"),
        ({"soil": CLAY, "restrained": {}}, "backfill: is missing"),
        ({"joint": {"pull_out": 15}}, "looks like mm"),
        ({"block": {"height": 4}}, "out of the soil"),
        ({"block": {"height": 1, "method": "embedded"}}, "the soil is sand"),
        ({"block": {"height": 1, "nomogram_area": 0.5}}, "square block"),
        ({"block": {"hieght": 1}}, "did you mean 'height'"),
        ({"gravity_block": {"base_depth": 0.55}}, "below the pipe"),
    ],
)
def test_bad_tables_name_their_cause(tables, cause):
    with pytest.raises(spont.ModelError, match=cause):
        calculate(**tables)
