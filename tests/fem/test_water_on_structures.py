"""Gaps that fill, voids that are dry, floors that float, and wells."""

import math

import numpy as np
import pytest

import spont
from tests.models import CLAY, SAND, attempt, codes, dig, level_ground, pit, run
from verification.equivalence.jobs import draw_job
from verification.equivalence.models import model_tables
from verification.equivalence.reflection import mirrored

WATER = 9.81
CLAY_B = CLAY | {"drainage": "undrained-b", "nu": 0.3, "E": CLAY["E"] * 1.3 / 1.495}
WET_SAND = SAND | {"c": 0, "k": 5}
CONCRETE = {"model": "linear-elastic", "drainage": "non-porous", "gamma": 24, "E": 25e6, "nu": 0.2}


def flood_wall(soil, side, **changes):
    line = [[0, 3.5], [0, 0]] if side == "left" else [[0, 0], [0, 3.5]]
    flood = {"name": "flood", "water": line, **changes}
    model = pit(soil | {"R_inter": 0.7, "K0": 1}, flood, wall={"top": 4, "toe": -6}, water=0)
    model["ground"]["surface"] = [[-15, 0], [15, 0]]
    return model


@pytest.mark.parametrize("side", ["left", "right"])
@pytest.mark.parametrize("soil", [CLAY, CLAY_B, SAND | {"c": 20}], ids=["C", "B", "drained"])
def test_the_river_fills_the_gap_on_its_side_of_a_flood_wall(soil, side):
    seepage = {"seepage": True} if "phi" in soil else {}
    face = run(flood_wall(soil | {"k": 1} if seepage else soil, side, **seepage))[
        "flood"
    ].earth_pressure["wall"][side]
    assert (face.pressure >= 0.999 * WATER * (3.5 - face.y)).all()


def test_a_flood_wall_has_the_factor_of_a_rigid_wall_with_a_full_gap():
    """By statics, with a passive pressure of γ z + Kc su / F and Kc from 2 to 2.46."""
    assert 1.27 < run(flood_wall(CLAY, "left", safety=True))["flood"].safety_factor < 1.56


@pytest.mark.parametrize("interfaces", [True, False])
def test_a_flood_wall_that_can_have_no_gap_is_warned_of(interfaces):
    model = flood_wall(CLAY, "right")
    model["plates"]["wall"]["interfaces"] = interfaces
    assert ("gap-cannot-open" in codes(spont.check(spont.Model(**model)))) != interfaces


def test_a_gap_in_undrained_c_fills_to_the_water_line_as_it_does_in_b():
    walls = [
        run(pit(soil | {"K0": 1, "tension": "none"}, dig(-4, water=[[0, -1], [0, -4]]), water=-1))[
            "dig"
        ].plates["wall"]
        for soil in (CLAY, CLAY_B)
    ]
    assert walls[0].M_abs_max == pytest.approx(walls[1].M_abs_max, rel=0.03)


def box(roof, w, soil=WET_SAND, **changes):
    """Half of a box, 5 m wide, from its roof down to −6, with the water table at the surface."""
    points = [[10, roof], [5, roof], [5, -6], [10, -6]]
    phase = {"name": "box", "activate": "box", "deactivate": "inside", **changes}
    return level_ground(
        soil,
        water=0,
        regions={"inside": {"polygon": points}},
        plates={"box": {"points": points[roof == 0 :], "EA": 1.5e7, "EI": 3e5, "w": w}},
        points={"air": [8, -5]},
        phases=[phase],
    )


@pytest.mark.parametrize(("given", "depth"), [("dry", 0), ({"head": -5}, 1), ("water-line", 4)])
def test_an_emptied_region_holds_the_water_that_it_is_given(given, depth):
    results = run(box(-2, 12, pore_pressure={"inside": given}))
    weight = 20 * (30 * 15 - 5 * 4) + 12 * 14 + WATER * 5 * depth
    assert results["box"].boundary_reaction.Fy == pytest.approx(weight, rel=1e-3)
    assert ("pit-flooded" in codes(results)) == (given == "water-line")


def test_a_head_for_a_material_does_not_flood_a_dry_void():
    model = box(-2, 12, pore_pressure={"inside": "dry", "soil": {"head": 0}})
    weight = 20 * (30 * 15 - 5 * 4) + 12 * 14
    assert run(model)["box"].boundary_reaction.Fy == pytest.approx(weight, rel=1e-3)


def test_a_dry_region_that_free_water_can_reach_is_warned_of():
    model = box(0, 30, pore_pressure={"inside": "dry"}, water=1)
    assert "water-step-unsupported" in codes(spont.check(spont.Model(**model)))


def dry_pit(**changes):
    prop = {"level": -1, "side": "right", "length": 10, "EA": 3e5}
    model = pit(WET_SAND, dig(-4, activate="prop", **changes), water=0, struts={"prop": prop})
    return model | {"regions": {"pit": {"polygon": [[0, 0], [10, 0], [10, -4], [0, -4]]}}}


def test_water_seeps_into_a_dry_region_as_into_a_pumped_pit():
    ways = {"pore_pressure": {"pit": "dry"}}, {"water": [[0, 0], [0, -4]]}
    models = [dry_pit(seepage=True, **way) for way in ways]
    for model in models:
        model["ground"]["closed"] = ["right", "bottom"]
    dry, pumped = (run(model)["dig"].flow for model in models)
    assert dry.discharge == pytest.approx(pumped.discharge, rel=0.01)
    assert dry.piping.factor == pytest.approx(pumped.piping.factor, rel=0.01)


def test_a_dry_pit_in_sand_without_seepage_is_warned_of():
    found = codes(spont.check(spont.Model(**dry_pit(pore_pressure={"pit": "dry"}))))
    assert f"{4 * WATER:.0f} kPa" in found["pressure-on-open-face"].text


@pytest.mark.parametrize("soil", [WET_SAND, CLAY, CLAY_B], ids=["sand", "C", "B"])
def test_a_water_line_that_hides_the_uplift_gives_the_factor(soil):
    model = box(0, 8, soil, water=[[5, 0], [5, -6]])
    factor = 8 * (6 + 5) / (WATER * 6 * 5)
    assert (
        f"uplift is {factor:.2f}" in codes(spont.check(spont.Model(**model)))["uplift-hidden"].text
    )


def test_a_box_in_a_flooded_pit_hides_nothing():
    assert "uplift-hidden" not in codes(spont.check(spont.Model(**box(0, 8))))


def test_a_light_box_floats_when_it_is_emptied():
    model = box(0, 8, WET_SAND | {"interface": {"c": 0, "phi": 0}})
    model["phases"].append({"name": "empty", "pore_pressure": {"inside": "dry"}})
    phase = attempt(model)["empty"]
    assert (phase.status, phase.collapse.kind, phase.collapse.members) == (
        "collapsed",
        "flotation",
        ["box"],
    )
    assert phase.fraction == pytest.approx(8 * 11 / (WATER * 6 * 5), abs=0.02)


def slab_between_walls(**changes):
    cast = {"name": "cast", "activate": "slab", "materials": {"slab": "concrete"}}
    pump = {"name": "pump", "water": [[0, 0], [0, -5]], **changes}
    model = pit(WET_SAND, dig(-5, activate="prop"), cast, pump, water=0, wall={"toe": -7})
    model["materials"]["concrete"] = CONCRETE
    model["ground"]["closed"] = ["right", "bottom"]
    model["regions"] = {"slab": {"polygon": [[0, -4], [10, -4], [10, -5], [0, -5]]}}
    return model | {"struts": {"prop": {"level": -0.5, "side": "right", "length": 10, "EA": 5e5}}}


def test_a_concrete_slab_is_not_pumped_through_and_floats():
    phase = attempt(slab_between_walls(seepage=True))["pump"]
    assert (phase.status, phase.collapse.kind, phase.collapse.members) == (
        "collapsed",
        "flotation",
        ["slab"],
    )
    assert phase.flow.discharge < 1e-6


def test_a_concrete_slab_whose_uplift_is_hidden_gives_the_factor():
    warning = codes(spont.check(spont.Model(**slab_between_walls())))["uplift-hidden"]
    assert f"{24 / (5 * WATER):.2f} of the uplift" in warning.text


@pytest.mark.parametrize("target", ["well", "gravel"])
def test_a_head_inside_the_model_draws_dupuits_discharge(target):
    model = level_ground(
        WET_SAND,
        water=-1,
        phases=[{"name": "pump", "seepage": True, "pore_pressure": {target: {"head": -6}}}],
    )
    model["materials"]["gravel"] = WET_SAND | {"k": 50}
    model["ground"] |= {"surface": [[-30, 0], [40, 0]], "bottom": -10}
    polygon = [[0, 0], [0.3, 0], [0.3, -10], [0, -10]]
    model["regions"] = {"well": {"polygon": polygon, "material": "gravel"}}
    dupuit = 5 * (9**2 - 4**2) / 2 * (1 / 30 + 1 / 39.7)
    assert run(model)["pump"].flow.discharge == pytest.approx(dupuit, rel=0.02)


def test_a_sudden_head_spreads_through_an_aquifer_as_ferris_has_it():
    """His solution is for a thin layer, which is compressed only vertically."""
    elastic = {"model": "linear-elastic", "gamma": 20, "nu": 0, "K0": 0.5}
    places = {"near": 3.0, "middle": 9.0, "far": 15.0, "end": 29.0}
    model = {
        "materials": {
            "roof": elastic | {"E": 10, "drainage": "non-porous"},
            "aquifer": elastic | {"E": 1e4, "drainage": "undrained-a", "k": 1.4e-3},
        },
        "ground": {
            "surface": [[0, 5], [30, 5]],
            "bottom": 0,
            "water": 3,
            "closed": ["right", "bottom"],
            "layers": [{"material": "roof"}, {"material": "aquifer", "top": 0.5}],
        },
        "points": {name: [x, 0.25] for name, x in places.items()},
        "phases": [{"name": "step", "water": 4.5, "days": 25}],
    }
    points, spread = run(model)["step"].points, math.sqrt(4 * 1.4e-3 * 1e4 / WATER * 25)
    risen = np.array([points[name].pore_pressure / WATER - 2.75 for name in places])
    assert risen == pytest.approx([1.5 * math.erfc(x / spread) for x in places.values()], abs=0.01)


@pytest.mark.parametrize("wait", [{}, {"days": 1e-9}])
def test_soil_that_can_consolidate_puts_a_sudden_load_wholly_on_its_water(wait):
    soil = {
        "drainage": "undrained-a",
        "gamma": 18,
        "E": 5e3,
        "nu": 0.3,
        "c": 50,
        "phi": 25,
        "k": 1e-4,
    }
    phases = [{"name": "load", "activate": "q", **wait}]
    model = level_ground(
        soil, 0, loads={"q": {"x": [-20, 10], "q": 100}}, points={"p": [0, -8]}, phases=phases
    )
    assert run(model)["load"].points["p"].excess_pore_pressure == pytest.approx(100, rel=0.002)


def test_a_box_that_runs_away_before_its_load_levels_off_has_floated():
    model = model_tables(draw_job(1195))
    one, other = (attempt(own)["empty"] for own in (model, mirrored(model)))
    assert (one.collapse.kind, other.collapse.kind) == ("flotation", "flotation")
    assert one.fraction == pytest.approx(other.fraction, abs=0.03) and other.displacement_max < 1
