"""What must hold whatever the numbers are."""

import copy

import numpy as np
import pytest

from tests.models import CLAY, ELASTIC, SAND, WALL, dig, level_ground, pit, run


@pytest.mark.parametrize("order", [2, 4])
@pytest.mark.parametrize("water", [None, -2.3, 1.5])
def test_a_k0_state_is_in_equilibrium(order, water):
    model = level_ground(SAND, water, phases=[{"name": "nothing"}], mesh={"order": order})
    model["materials"]["clay"] = CLAY
    model["ground"]["layers"].append({"material": "clay", "top": -6})
    initial, nothing = run(model).phases
    assert initial.iterations == nothing.iterations == 0
    assert nothing.displacement_max == 0

    level = -np.inf if water is None else water
    y, data = initial.fields.points[:, 1], initial.fields.point_data
    in_sand = np.maximum(y, -6)
    wet = np.clip(min(level, 0) - in_sand, 0, None)
    total = 9.81 * max(level, 0) - 18 * in_sand + 2 * wet + 17 * (in_sand - y)
    assert -data["total_stress"][:, 1] == pytest.approx(total, abs=1e-6)
    K0 = np.where(y > -6, 1 - np.sin(np.radians(32)), 0.85)
    lateral, vertical = data["effective_stress"][np.abs(y + 6) > 1e-6, :2].T
    assert lateral == pytest.approx(K0[np.abs(y + 6) > 1e-6] * vertical, abs=1e-6)


@pytest.mark.parametrize("soil", [SAND, CLAY, SAND | {"drainage": "undrained-a"}])
@pytest.mark.parametrize("interfaces", [True, False])
def test_fitting_a_weightless_wall_moves_nothing(soil, interfaces):
    fitted = run(pit(soil, wall={"interfaces": interfaces}, water=-2))["wall"]
    assert fitted.displacement_max < 1e-10
    assert fitted.plates["wall"].M_abs_max < 1e-6


@pytest.mark.parametrize(
    "points", [[[0, 0], [0, -8]], [[-3, 1], [-3, -4], [1, -9]], [[-6, -3], [4, -3]]]
)
def test_a_plate_fitted_into_sheared_soil_moves_nothing(points):
    model = pit(ELASTIC, water=-4, wall={"points": points, "x": None, "top": None, "toe": None})
    model["ground"]["surface"] = [[-20, 3], [-9, 3], [-4, 0], [10, 0]]
    assert run(model)["wall"].displacement_max < 1e-9


def test_an_elastic_dig_is_the_same_in_one_phase_or_three():
    phases = dig(-1.5, "a"), dig(-3, "b"), dig(-4, "c"), dig(-4, "at once", after="wall")
    results = run(pit(ELASTIC, *phases, water=-2))
    staged, direct = results["c"], results["at once"]
    assert staged.plates["wall"].ux_abs_max > 1e-3
    assert staged.plates["wall"].M == pytest.approx(direct.plates["wall"].M, abs=1e-5)
    for name in "displacement", "effective_stress":
        assert staged.fields.point_data[name] == pytest.approx(
            direct.fields.point_data[name], abs=1e-6
        )


def anchored_pit():
    grout = {"length": 4, "diameter": 0.15, "E": 30e6, "skin": 120}
    anchor = {"level": -1, "side": "left", "angle": 25, "length": 7, "EA": 2e5, "grout": grout}
    return pit(
        SAND,
        dig(-1.5, "first", activate=["road"]),
        {"name": "stress", "prestress": {"tie": 60}},
        dig(-4.5, water=[[-20, -3], [0, -3], [0, -5], [10, -5]]),
        wall={"w": 1.5},
        water=-3,
        anchors={"tie": anchor},
        loads={"road": {"x": [-9, -1], "q": 15}},
    )


@pytest.fixture(scope="module")
def anchored():
    return run(anchored_pit())


def assert_same_wall(results, reference, sign=1):
    ours, theirs = results["dig"].plates["wall"], reference["dig"].plates["wall"]
    for name, factor in ("ux", sign), ("M", sign), ("Q", sign), ("uy", 1), ("N", 1):
        expected = factor * getattr(theirs, name)
        assert getattr(ours, name) == pytest.approx(expected, abs=5e-3 * np.abs(expected).max())
    force = reference["dig"].supports["tie"].force
    assert results["dig"].supports["tie"].force == pytest.approx(force, rel=2e-3)


def test_a_mirrored_model_gives_mirrored_results(anchored):
    model = anchored_pit()
    model["ground"]["surface"] = [[-10, 0], [20, 0]]
    model["anchors"]["tie"]["side"] = "right"
    model["loads"]["road"]["x"] = [1, 9]
    for phase in model["phases"][1::2]:
        phase["excavate"]["x"] = [-10, 0]
    model["phases"][-1]["water"] = [[-10, -5], [0, -5], [0, -3], [20, -3]]
    assert_same_wall(run(model), anchored, sign=-1)


@pytest.mark.parametrize("points", [[[0, 0], [0, -8]], [[0, -8], [0, 0]]])
def test_signs_do_not_depend_on_how_a_plate_is_drawn(anchored, points):
    model = anchored_pit()
    model["plates"]["wall"] |= {"points": points, "x": None, "top": None, "toe": None}
    assert_same_wall(run(model), anchored)


def test_the_wall_is_in_tension_toward_the_pit_in_its_span_and_q_is_the_slope_of_m(anchored):
    wall = anchored["dig"].plates["wall"]
    assert np.interp(-3.5, wall.y, wall.M) > 0
    integral = np.concatenate([[0], np.cumsum(np.diff(wall.s) * (wall.Q[1:] + wall.Q[:-1]) / 2)])
    assert integral == pytest.approx(wall.M, abs=0.02 * wall.M_abs_max)


def test_site_coordinates_change_nothing():
    east, up = 6_543_210.0, 120.0
    near = pit(SAND, dig(-3))
    far = copy.deepcopy(near)
    far["ground"] |= {"surface": [[east - 20, up], [east + 10, up]], "bottom": up - 15}
    far["plates"]["wall"] = WALL | {"x": east, "top": up, "toe": up - 8}
    far["phases"][1]["excavate"] = {"x": [east, east + 10], "level": up - 3}
    moments = [run(model)["dig"].plates["wall"].M_abs_max for model in (near, far)]
    assert moments[1] == pytest.approx(moments[0], rel=5e-3)


def test_reactions_balance_the_loads():
    model = pit(
        SAND,
        dig(-2, activate=["road", "crane", "push", "pad"]),
        wall={"w": 1.5},
        water=-1,
        loads={
            "road": {"x": [-9, -1], "q": 15},
            "crane": {"point": [0, 0], "Fx": 7, "Fy": -20},
            "push": {"line": [[-12, -2], [-12, -5]], "qx": 4},
        },
        displacements={"pad": {"line": [[-18, 0], [-16, 0]], "ux": 0, "uy": -0.005}},
    )
    phase = run(model)["dig"]
    soil = 20 * (18 * 1 + 20 * 14) + 10 * 20 * 13
    weight = soil + 9.81 * 1 * 10 + 1.5 * 8 + 15 * 8 + 20
    # The pit's water is also held by the right-hand side, which is no part of the soil.
    sideways = 7 + 4 * 3 - 9.81 * 1**2 / 2
    pad, boundary = phase.reactions["pad"], phase.boundary_reaction
    assert pad.Fy < -10
    assert pad.Fy + boundary.Fy == pytest.approx(weight, abs=0.5)
    assert pad.Fx + boundary.Fx == pytest.approx(-sideways, abs=0.5)
