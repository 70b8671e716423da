import math

import numpy as np
import pytest

from tests.models import ELASTIC, SAND, WALL, attempt, dig, level_ground, pit, run
from verification.structures import beam, pulled_anchor

STRUT = {"level": -1, "side": "right", "length": 10, "EA": 1e6, "spacing": 4}


def ux_at(phase, level, plate="wall"):
    return np.interp(level, phase.plates[plate].y, phase.plates[plate].ux)


@pytest.mark.parametrize("given", [120, -120])
def test_prestress_ends_its_phase_exactly_and_is_a_spring_afterwards(given):
    phases = dig(-1.5, "first"), {"name": "jack", "prestress": {"prop": given}}, dig(-4)
    results = run(pit(SAND, *phases, struts={"prop": STRUT}))
    assert "prop" not in results["first"].supports
    assert results["jack"].supports["prop"].force == -120
    shortening = ux_at(results["dig"], -1) - ux_at(results["jack"], -1)
    assert results["dig"].supports["prop"].force == pytest.approx(-120 - 1e6 / 10 * shortening)


def test_a_strut_makes_the_shear_jump_by_its_force_per_metre():
    phase = run(pit(SAND, dig(-4, activate=["prop"]), struts={"prop": STRUT}))["dig"]
    wall = phase.plates["wall"]
    below, above = wall.Q[np.isclose(wall.y, -1)]
    assert above - below == pytest.approx(-phase.supports["prop"].force / 4, rel=0.03)


def test_a_strut_takes_no_tension_and_an_anchor_no_compression():
    behind = STRUT | {"side": "left"}
    tables = {"struts": {"prop": behind}, "anchors": {"tie": STRUT}}
    results = run(
        pit(SAND, dig(-2.5, activate=["prop", "tie"]), dig(-2.5, "free", after="wall"), **tables)
    )
    assert [support.force for support in results["dig"].supports.values()] == [0, 0]
    assert "'prop' is slack, as a strut takes no tension" in results["dig"].warnings
    assert ux_at(results["dig"], 0) == pytest.approx(ux_at(results["free"], 0), rel=0.03)


def test_an_anchor_yields_at_its_capacity():
    tie = STRUT | {"side": "left", "capacity": 30}
    phase = run(pit(SAND, dig(-3.5, activate=["tie"]), anchors={"tie": tie}))["dig"]
    assert phase.supports["tie"].force == 30
    assert "'tie' has reached its capacity" in phase.warnings


def test_a_prestress_that_the_grout_cannot_hold_is_a_collapse():
    model = pulled_anchor(0.0)
    model["materials"] = {"rock": ELASTIC}
    model["phases"].append({"name": "stress", "prestress": {"anchor": 600}})
    phase = attempt(model)["stress"]
    assert phase.status == "collapsed"
    assert phase.fraction == pytest.approx(480 / 600, rel=0.01)
    assert phase.supports["anchor"].force == pytest.approx(480, rel=0.01)
    assert "'anchor'" in phase.message


def test_a_strut_across_the_pit_equals_half_of_one_to_the_plane_of_symmetry():
    half = run(pit(SAND, dig(-4, activate=["prop"]), struts={"prop": STRUT}))["dig"]
    across = {
        "plate": "wall",
        "level": -1,
        "to": {"plate": "far", "level": -1},
        "EA": 1e6,
        "spacing": 4,
    }
    model = pit(SAND, dig(-4, activate=["prop"]), struts={"prop": across})
    model["ground"]["surface"][1][0] = 40
    model["plates"]["far"] = WALL | {"x": 20}
    model["phases"][0]["activate"].append("far")
    model["phases"][1]["excavate"]["x"] = [0, 20]
    whole = run(model)["dig"]
    assert whole.supports["prop"].force == pytest.approx(half.supports["prop"].force, rel=0.03)
    assert whole.plates["far"].M.min() == pytest.approx(-half.plates["wall"].M.max(), rel=0.03)


def test_removing_a_strut_and_a_wall_from_elastic_soil_leaves_no_trace():
    remove = {"name": "remove", "deactivate": ["prop", "wall"]}
    phases = dig(-3, activate=["prop"]), remove, dig(-3, "bare", after="initial")
    model = pit(ELASTIC, *phases, wall={"interfaces": False}, struts={"prop": STRUT})
    results = run(model)
    assert not results["remove"].plates and not results["remove"].supports
    moved, bare = (results[name].fields.point_data["displacement"] for name in ("remove", "bare"))
    assert moved == pytest.approx(bare, abs=1e-8)


def test_a_wall_whose_top_is_dug_free_parts_the_soil_there():
    """Buried at first, its top must not go on joining the two sides."""

    def moment(model):
        return run(model)["dig"].plates["wall"].M_abs_max

    strip = {"name": "strip", "excavate": {"x": [-20, 10], "level": -1}}
    buried = pit(SAND, strip, dig(-3.5), wall={"top": -1})
    assert moment(buried) == pytest.approx(moment(pit(SAND, strip, dig(-3.5))), rel=0.03)


@pytest.mark.parametrize("order", [2, 4])
def test_a_sagging_beam_has_positive_moment_and_falling_shear(order):
    model = beam([0, 4], {"line": [(0, 1), (4, 1)], "qy": -10}) | {"mesh": {"order": order}}
    plate = run(model)["load"].plates["beam"]
    assert plate.M == pytest.approx(
        10 * plate.x * (4 - plate.x) / 2, abs=0.01 if order == 4 else 0.2
    )
    assert plate.Q == pytest.approx(10 * (2 - plate.x), abs=0.01)


def test_a_beam_loaded_past_its_plastic_moment_collapses():
    phase = attempt(beam([0, 4], {"point": (2, 1), "Fy": -100}, Mp=60))["load"]
    assert phase.status == "collapsed"
    assert phase.fraction == pytest.approx(4 * 60 / 4 / 100, rel=0.005)
    assert phase.collapse.plates == ["beam"]


@pytest.mark.parametrize(("base", "clamped"), [("fixed", True), ("pinned", False)])
def test_a_toe_in_the_base_is_clamped_or_pinned(base, clamped):
    wall = run(pit(ELASTIC, dig(-12), wall={"toe": -15, "base": base}))["dig"].plates["wall"]
    assert wall.ux[0] == 0
    assert (abs(wall.M[0]) > 0.1 * wall.M_abs_max) == clamped


def test_a_prescribed_displacement_is_imposed_once_and_then_held():
    model = level_ground(
        ELASTIC,
        displacements={"pad": {"line": [[-2, 0], [2, 0]], "uy": -0.01}},
        loads={"road": {"x": [3, 8], "q": 30}},
        points={"pad": [0, 0]},
        phases=[{"name": "push", "activate": ["pad"]}, {"name": "road", "activate": ["road"]}],
    )
    _, push, road = run(model).phases
    assert [phase.points["pad"].uy for phase in (push, road)] == pytest.approx([-0.01, -0.01])
    assert push.reactions["pad"].Fy < road.reactions["pad"].Fy
    assert math.isclose(push.reactions["pad"].Fx, 0, abs_tol=1e-12)


def test_a_tiny_r_inter_is_a_smooth_wall_and_not_a_soft_one():
    tiny, smooth = (
        run(pit(SAND | contact, dig(-4, activate=["prop"]), struts={"prop": STRUT}))["dig"].plates[
            "wall"
        ]
        for contact in ({"R_inter": 0.01}, {"interface": {"c": 0, "phi": 0}})
    )
    assert tiny.M_abs_max == pytest.approx(smooth.M_abs_max, rel=0.05)


def test_a_wall_on_the_models_side_takes_over_what_the_rollers_carried():
    model = pit(
        SAND, wall={"x": -20}, displacements={"hold": {"line": [[-20, 0], [-20, -8]], "ux": 0}}
    )
    model["phases"][0]["activate"].append("hold")
    phase = run(model)["wall"]
    assert phase.displacement_max < 1e-9
    at_rest = (1 - math.sin(math.radians(32))) * 18 * 8**2 / 2
    assert phase.reactions["hold"].Fx == pytest.approx(at_rest, rel=0.02)


@pytest.mark.parametrize("movement", [0.03, 0.3, 3])
@pytest.mark.slow
def test_a_body_that_is_dragged_is_at_its_limit_however_far_it_goes(movement):
    """An iteration that runs ahead of the movement would leave it unloaded."""
    force = run(pulled_anchor(movement))["pull"].supports["anchor"].force
    assert force == pytest.approx(80 * 6, rel=0.002)
