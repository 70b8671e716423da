"""Each mistake is named by its key and its cause."""

import copy

import pytest

import spont
from tests.models import CLAY, SAND, WALL, dig, pit

GROUT = {"length": 4, "diameter": 0.15, "E": 30e6, "skin": 120}
GOOD = pit(
    SAND,
    dig(-3, activate=["road"], prestress={"tie": 50}),
    anchors={
        "tie": {
            "level": -1,
            "side": "left",
            "length": 7,
            "EA": 2e5,
            "capacity": 300,
            "grout": GROUT,
        }
    },
    loads={"road": {"x": [-9, -1], "q": 15}},
)
GONE = object()
ISLAND = {"polygon": [[-5, 1], [-3, 1], [-3, 2], [-5, 2]], "material": "soil"}
BANK = {"polygon": [[-15, 0], [-12, 0], [-12, 1], [-15, 1]], "material": "soil"}
CAVE = {"polygon": [[-15, -4], [-12, -4], [-12, -2], [-15, -2]], "active": False}

MISTAKES = [
    ("materials.soil.fi", 30, "materials.soil.fi", "not a known key"),
    ("materials.soil.gama", 18, "materials.soil.gama", "did you mean 'gamma'"),
    ("materials.soil.Gamma", 18, "materials.soil.Gamma", "same key as 'gamma'"),
    ("materials.soil.su", 18, "materials.soil.su", "did you mean 'c'"),
    ("materials.soil.e", 0.8, "materials.soil.e", "case of this symbol"),
    ("materials.soil.K", 2e4, "materials.soil.K", "case of this symbol"),
    ("plates.wall.W", 1.8e-3, "plates.wall.W", "case of this symbol"),
    ("materials.soil.E", GONE, "materials.soil.E", "is missing"),
    ("materials.soil.E", -5, "materials.soil.E", "greater than 0"),
    ("materials.soil.E", "30e3", "materials.soil.E", "must be a number"),
    ("materials.soil.E", True, "materials.soil.E", "must be a number"),
    ("materials.soil.E", float("nan"), "materials.soil.E", "finite"),
    ("materials.soil.nu", 0.5, "materials.soil.nu", "less than 0.5"),
    ("materials.soil.phi", 90, "materials.soil.phi", "less than 90"),
    ("materials.soil.psi", 40, "materials.soil.psi", "exceed phi"),
    ("materials.soil.drainage", "undrained", "materials.soil.drainage", "'undrained-a'"),
    ("materials.soil.drainage", "undrained-b", "materials.soil.phi", "must be 0"),
    ("materials.soil.tension", "no", "materials.soil.tension", "'none'"),
    ("materials.soil", {"gamma": 18, "E": 1e4, "nu": 0.3}, "materials.soil.c", "no strength"),
    ("ground", GONE, "ground.surface", "is missing"),
    ("ground.bottom", 2, "ground.bottom", "below the surface"),
    ("ground.surface", [[0, 0], [5, 0], [3, 1], [9, 0]], "ground.surface", "left to right"),
    ("ground.surface", [[0, 0], [5]], "ground.surface[2]", "pair of numbers"),
    ("ground.layers.0.material", "soyl", "ground.layers[1].material", "did you mean 'soil'"),
    ("ground.layers", [{"material": "soil"}] * 2, "ground.layers[2].top", "is missing"),
    ("ground.water", "high", "ground.water", "must be a number"),
    ("plates.wall.toe", 3, "plates.wall.toe", "below the top"),
    ("plates.wall.toe", -40, "plates.wall.toe", "below the ground's bottom"),
    ("plates.wall.x", 50, "plates.wall", "outside the ground"),
    ("plates.wall.top", GONE, "plates.wall.top", "is missing"),
    ("plates.twin", WALL, "anchors.tie.plate", "2 plates"),
    ("plates.road", WALL, "loads.road", "already used in plates"),
    ("anchors.tie.level", 2, "anchors.tie.level", "not on 'wall'"),
    ("anchors.tie.side", GONE, "anchors.tie.side", "is missing"),
    ("anchors.tie.length", 19, "anchors.tie.grout", "outside the ground"),
    ("loads.road.x", [30, 40], "loads.road", "no ground surface"),
    ("loads.road.x", [2, 4], "loads.road", "no soil or plate to act on"),
    ("loads.road", {"point": [3, 4], "Fy": -1}, "loads.road", "outside the ground"),
    ("materials.soil.R_inter", 0, "materials.soil.R_inter", "smooth wall"),
    ("loads.road.Fy", 1, "loads.road", "give one of"),
    ("points", {"far": [0, 30]}, "points.far", "outside"),
    (
        "regions",
        {"bow": {"polygon": [[0, 0], [1, 1], [1, 0], [0, 1]]}},
        "regions.bow.polygon",
        "cross",
    ),
    ("regions", {"fill": {"polygon": ISLAND["polygon"]}}, "regions.fill.material", "is missing"),
    ("regions", {"island": ISLAND}, "initial", "nothing holds the soil"),
    ("mesh.order", 3, "mesh.order", "2 or 4"),
    ("mesh.size", 1e-3, "mesh.size", "elements"),
    ("mesh", {"file": "absent.msh"}, "mesh.file", "cannot be read"),
    ("phases.0.activate", ["wal"], "phases[1].activate", "did you mean 'wall'"),
    ("phases.0.activate", [], "phases[2]", "its plate 'wall' is not"),
    ("phases.0.deactivate", ["road"], "phases[1].deactivate", "not active"),
    ("phases.0.after", "dig", "phases[1].after", "no earlier phase"),
    ("phases.1.name", "wall", "phases[2].name", "already named"),
    ("phases.1.prestress.tie", 400, "phases[2].prestress.tie", "capacity"),
    ("phases.1.prestress.tie", -50, "phases[2].prestress.tie", "tension"),
    ("phases.1.excavate.level", -30, "phases[2].excavate", "below the ground's bottom"),
    ("phases.1.excavate.level", GONE, "phases[2].excavate[1].level", "is missing"),
    ("phases.1.safety", {"flow": "davies"}, "phases[2].safety.flow", "'davis'"),
]


def changed(path, value):
    model = table = copy.deepcopy(GOOD)
    *parents, last = [int(part) if part.isdigit() else part for part in path.split(".")]
    for part in parents:
        table = table[part]
    if value is GONE:
        del table[last]
    else:
        table[last] = value
    return model


def test_the_model_that_is_spoilt_below_is_good():
    assert spont.check(spont.Model(**GOOD)).warnings == []


@pytest.mark.parametrize(("path", "value", "key", "cause"), MISTAKES)
def test_a_mistake_is_named(path, value, key, cause):
    with pytest.raises(spont.ModelError) as error:
        spont.check(spont.Model(**changed(path, value)))
    assert any(f.key == key and cause in f.cause for f in error.value.faults), str(error.value)


def test_mistakes_in_several_tables_come_together():
    model = changed("materials.soil.nu", 2) | {"titel": "x", "mesh": {"order": 1}}
    with pytest.raises(spont.ModelError) as error:
        spont.Model(**model)
    assert {f.key for f in error.value.faults} == {"titel", "materials.soil.nu", "mesh.order"}


def keys_at_fault(model):
    with pytest.raises(spont.ModelError) as error:
        spont.check(spont.Model(**model))
    return sorted(fault.key for fault in error.value.faults)


def test_a_bad_value_hides_no_misspelt_name_and_brings_no_false_fault():
    model = changed("materials.soil.E", "stiff")
    model["plates"]["wall"] |= {"EA": -1, "toe": 3}
    model["ground"]["layers"][0]["material"] = "soyl"
    model["phases"][0] = {"activate": ["wal"], "days": -1}
    model["phases"][1]["prestress"] = {"tei": 50}
    assert keys_at_fault(model) == [
        "ground.layers[1].material",
        "materials.soil.E",
        "phases[1].activate",
        "phases[1].days",
        "phases[1].name",
        "phases[2].prestress",
        "plates.wall.EA",
        "plates.wall.toe",
    ]


def test_a_misspelt_key_is_one_fault_whatever_depends_on_it():
    model = changed("plates", GONE) | {"plate": {"wall": WALL}}
    model["materials"]["soil"] = {"gama": 18, "E": 3e4, "nu": 0.3, "fi": 30, "psi": 2}
    assert keys_at_fault(model) == ["materials.soil.fi", "materials.soil.gama", "plate"]


def test_mistakes_in_the_geometry_come_together():
    model = changed("anchors.tie.level", 2) | {"points": {"far": [0, 30]}}
    model["plates"]["wall"]["toe"] = -40
    model["loads"]["road"]["x"] = [30, 40]
    model["regions"] = {"fill": {"polygon": ISLAND["polygon"]}}
    assert keys_at_fault(model) == [
        "anchors.tie.level",
        "loads.road",
        "plates.wall.toe",
        "points.far",
        "regions.fill.material",
    ]


def test_a_side_close_behind_the_wall_is_warned_of():
    model = pit(SAND, dig(-3))
    model["ground"]["surface"][0] = [-5, 0]
    (warning,) = spont.check(spont.Model(**model)).warnings
    assert warning.startswith("ground.surface: the model ends 5 m behind 'wall', which holds up 3")


def test_a_model_that_is_edited_in_code_is_checked_again():
    model = spont.Model(**GOOD)
    model.materials["soil"].phi = -3
    with pytest.raises(spont.ModelError, match=r"materials\.soil\.phi: must be at least 0"):
        spont.run(model)


@pytest.mark.parametrize(
    ("path", "value", "warning"),
    [
        ("phases.1.activate", [], "loads.road: no phase activates it"),
        ("phases.1.excavate.level", 3, "phases[2].excavate: there is no soil to dig"),
        ("loads.road.x", [-5, 5], "loads.road: from phase 'dig', 50% of it"),
        ("ground.water", -3.003, "ground.water: ("),
        ("materials.soil.gamma_sat", 8, "materials.soil.gamma_sat: is less"),
        ("phases.1.excavate.x", [0.05, 10], "phases[2].excavate: ends 0.05 m from a wall"),
        ("phases.1.water", [[0, -0.5], [0.1, -3]], "phases[2]: a thin wedge of free water"),
        (
            "anchors.tie.grout.skin",
            10,
            "phases[2].prestress: the grout body of 'tie' holds only 40",
        ),
        ("struts", {"raker": {"level": -1, "to": [3, -3], "EA": 1e6}}, "struts.raker.to: bears on"),
        ("plates.wall.toe", -15, "plates.wall: is clamped"),
        ("materials.soil.E", 30, "materials.soil.E: is only 30 kPa; if it was given in MPa"),
        ("materials.soil.E", 30e6, "materials.soil.E: is 30 GPa"),
        ("materials.soil.gamma", 1.8, "materials.soil.gamma: is 1.8 kN/m³; was it given as a dens"),
        ("materials.soil.phi", 0.56, "materials.soil.phi: is only 0.56°"),
        ("materials.soil.k", 1e-9, "materials.soil.k: is only 1e-09 m/day; if it was given in m/s"),
        ("plates.wall.EI", 40, "plates.wall.EI: with this EA, the plate acts as 0.013 m thick"),
        ("plates.wall", WALL | {"EA": 3e3, "EI": 40}, "plates.wall.EA: is only 3000"),
        ("anchors.tie.EA", 200, "anchors.tie.EA: is only 200 kN"),
        ("anchors.tie.grout.E", 30e3, "anchors.tie.grout.E: is only 30000 kPa"),
        ("measured", {"dig": {"ux": {"wall": [[0, 47]]}}}, "measured.dig.ux.wall: reaches 47 m"),
        # Rankine's limits at 30° are 1/3 and 3.
        (
            "materials.soil",
            SAND | {"c": 0, "phi": 30, "K0": 0.3},
            "materials.soil.K0: 0.3 lies outside the failure limits, 0.33 to 3.00",
        ),
        ("materials.soil.K0", 4, "materials.soil.K0: 4 lies outside"),
        ("materials.soil", CLAY | {"K0": 0.5}, "materials.soil.K0: 0.5 lies outside"),
        ("regions", {"fill": BANK | {"active": False}}, "regions.fill: no phase activates it"),
        # The wedge is 2 tan 29° = 1.11 m wide at the anchor, which takes in 0.61 m of its 4 m.
        ("anchors.tie.length", 0.5, "anchors.tie.length: in phase 'dig', 15% of the grout body"),
        ("anchors.tie.length", 15, "anchors.tie.grout: ends only 1 m from the model's left side"),
        ("plates.wall.toe", -14, "ground.bottom: the base is only 1 m under the toe"),
        ("phases.1.excavate.x", [0, 9.9], "phases[2].excavate: ends only 0.1 m from the model's"),
        ("regions", {"cave": CAVE}, "initial: the soil at ("),
        ("anchors.tie.level", 0.004, "anchors.tie.level: (0, 0.004) was moved 4.0 mm"),
        ("phases.1.water", [[0.005, -4], [0.005, -5]], "phases[2].water: (0.005, -"),
    ],
)
def test_what_is_legal_but_doubtful_is_warned_of(path, value, warning):
    warnings = spont.check(spont.Model(**changed(path, value))).warnings
    assert any(given.startswith(warning) for given in warnings), warnings


@pytest.mark.parametrize(
    ("load", "key"), [({}, "loads.a"), ({"q": 5}, "loads.a.x"), ({"qy": -5}, "loads.a.line")]
)
def test_a_load_without_a_place_is_asked_only_for_the_place_of_its_own_form(load, key):
    with pytest.raises(spont.ModelError) as raised:
        spont.Model(**GOOD | {"loads": GOOD["loads"] | {"a": load}})
    assert [fault.key for fault in raised.value.faults] == [key]
