"""Geometry as it is drawn gives the results of tidy geometry."""

import numpy as np
import pytest

import spont
from spont.analysis.setup import set_up
from tests.models import ELASTIC, SAND, dig, level_ground, pit, run

SITE = 6_543_210.987, 123.456


def anchored(east=0.0, up=0.0, direction=1):
    def line(*points):
        return [[east + x, up + y] for x, y in points][::direction]

    grout = {"length": 4, "diameter": 0.15, "E": 30e6, "skin": 120}
    tie = {"level": up - 1, "side": "left", "angle": 25, "length": 6, "EA": 2e5, "grout": grout}
    return {
        "materials": {"fill": SAND | {"c": 5}, "sand": SAND | {"E": 50e3, "E_inc": 2e3}},
        "ground": {
            "surface": line((-22, 1), (-9, 1), (-4.3, 0), (8, 0)),
            "bottom": up - 13,
            "water": up - 2.6,
            "layers": [{"material": "fill"}, {"material": "sand", "top": line((-22, -2), (8, -5))}],
        },
        "plates": {"wall": {"points": line((0, 0), (0, -8.5)), "EA": 3e6, "EI": 40e3}},
        "anchors": {"tie": tie},
        "loads": {"road": {"x": [east - 4, east - 1][::direction], "q": 10}},
        "points": {"road": line((-2, 0))[0]},
        "mesh": {"size": 1.7},
        "phases": [
            {"name": "wall", "activate": ["wall", "road"], "prestress": {"tie": 40}},
            {
                "name": "dig",
                "excavate": {"surface": line((0, -3.5), (8, -3.5))},
                "water": line((-22, -2.6), (0, -2.6), (0, -3.5), (8, -3.5)),
            },
        ],
    }


def figures(tables):
    phase = run(tables)["dig"]
    wall = phase.plates["wall"]
    return wall.M_abs_max, wall.ux_abs_max, phase.supports["tie"].force, phase.points["road"].uy


def test_site_coordinates_and_the_direction_of_lines_change_nothing():
    expected = pytest.approx(figures(anchored()), rel=1e-4, abs=1e-6)  # or a micrometre
    assert figures(anchored(*SITE)) == expected
    assert figures(anchored(*SITE[::-1], direction=-1)) == expected


def test_a_message_keeps_the_digits_of_site_coordinates():
    model = anchored(*SITE)
    model["plates"]["wall"]["points"] = [[0, 123], [0, 115]]
    with pytest.raises(spont.ModelError, match=r"x = 6543188\.987 to 6543218\.987"):
        spont.check(spont.Model(**model))


def layered(top=0.0, toe=-8.0, floor=-3.0, prop=-3.0):
    strut = {"level": prop, "side": "right", "length": 10, "EA": 1e6}
    model = pit(
        ELASTIC | {"K0": 0.9},
        dig(floor, activate=["prop"]),
        wall={"top": top, "toe": toe},
        struts={"prop": strut},
    )
    model["materials"]["heavy"] = ELASTIC | {"gamma": 21, "E": 60e3}
    model["ground"]["layers"] += [{"material": "heavy", "top": -3}, {"material": "soil", "top": -8}]
    return model


@pytest.fixture(scope="module")
def tidy():
    results = run(layered())
    assert results.warnings == []
    return results["dig"].plates["wall"].M_abs_max


@pytest.mark.parametrize(
    ("change", "key"),
    [
        ({"top": 0.003}, "plates.wall"),
        ({"top": -0.003}, "plates.wall"),
        ({"toe": -8.003}, "plates.wall"),
        ({"toe": -7.997}, "plates.wall"),
        ({"floor": -3.003}, "phases[2].excavate"),
        ({"prop": -2.997}, "struts.prop"),
    ],
)
def test_a_level_that_is_a_hair_off_is_snapped_and_the_ground_stays_level(tidy, change, key):
    """Ground that tilted to meet it would start from gravity, and lose its K0."""
    results = run(layered(**change))
    (warning,) = results.warnings
    assert warning.startswith(key) and "was moved 3.0 mm" in warning
    assert results["dig"].plates["wall"].M_abs_max == pytest.approx(tidy, rel=0.02)


def test_a_line_that_bends_to_meet_a_point_is_told():
    model = pit(ELASTIC, wall={"toe": -6.005})
    model["ground"]["layers"].append({"material": "soil", "top": [[-20, -4], [10, -7]]})
    (warning,) = spont.check(spont.Model(**model)).warnings
    assert warning.startswith("ground.layers[2].top: (0, -6) was moved 5.0 mm")


def lens(rock):
    """The top of the lens ends on the rock's, at (-5, -5)."""
    model = level_ground(ELASTIC)
    model["materials"] = dict.fromkeys(("soil", "lens", "rock"), SAND)
    model["ground"]["layers"] += [
        {"material": "lens", "top": [[-20, -3], [-5, -5]]},
        {"material": "rock", "top": [[-20, -8], [-5, -5], [10, rock]]},
    ]
    return set_up(spont.Model(**model))


def test_a_layer_that_pinches_out_ends_there_or_is_warned_of():
    setup = lens(rock=-2)
    areas = np.bincount(setup.stages["initial"][0].material, setup.problem.mesh.triangulation.areas)
    assert areas[1] == pytest.approx(15 * 5 / 2) and setup.diagnostics == []
    (warning,) = lens(rock=-9).diagnostics
    assert warning.text.startswith("ground.layers[2].top: ends on another line at (-5, -5)")
