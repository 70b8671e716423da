"""Each mistake is named by its key and its cause."""

import copy

import pytest

import spont
from tests.models import SAND, WALL, dig, pit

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
    ],
)
def test_what_is_legal_but_doubtful_is_warned_of(path, value, warning):
    warnings = spont.check(spont.Model(**changed(path, value))).warnings
    assert any(given.startswith(warning) for given in warnings), warnings
