"""What a verdict rests on. verification/design_checks.py has a worked example of each check."""

import json
import tomllib

import pytest

import spont
from spont.design.factors import required_safety
from spont.design.overdig import overdug
from spont.design.procedure import design_by
from spont.methods import calculate
from tests import models
from tests.stored_jobs import command
from verification.design_checks import PLAIN, anchored, checks_of, with_profiles, with_slab
from verification.hand_walls import CLAY, SAND, pit

approx = pytest.approx
EC7 = {"factors": "ec7-da3"}
COARSE = {"size": 2.5, "order": 2}
WALL = """
materials.sand = { gamma = 18, E = 30e3, nu = 0.3, phi = 32, R_inter = 0.67 }
ground = { surface = [[-30, 0], [6, 0]], bottom = -20, layers = [{ material = "sand" }] }
plates.wall = { x = 0, top = 0, toe = TOE, profile = "AZ 18-700" }
struts.prop = { level = -1, side = "right", length = 6, spacing = 3, profile = "CHS 323.9x10" }
design.walings.prop.profile = "HEB 300"
phases = [{ name = "dig", activate = ["wall", "prop"], excavate = { x = [0, 6], level = -5 } }]
"""


def design(model, method="analytic", **keys):
    return design_by(spont.Model(**model, design=keys), method)


def floors(model, **keys):
    phases = overdug(spont.Model(**model, design=EC7 | keys)).model.phases
    return {p.name: [min(y for _, y in dig.floor) for dig in p.excavate] for p in phases}


def test_held_soil_gets_its_factors_too():
    model = models.pit(models.SAND, models.dig(-3), wall={"toe": -5.6}, mesh={"size": 1.5})
    free = design(model, "fe")
    model["regions"] = {"keep": {"polygon": [[0, 0], [10, 0], [10, -8], [0, -8]], "reduce": False}}
    held = design(model, "fe")
    assert free.verdict == held.verdict == "fails" and "'keep' is set aside" in held.notes[0]
    assert held.envelope[0].value == approx(free.envelope[0].value, rel=0.05)


def test_soil_that_is_held_past_a_local_slip_leaves_the_design_incomplete():
    model = with_profiles(pit(SAND | {"c": 1}, 2, toe=-8), "AZ 18-700") | {"mesh": {"size": 2}}
    model["ground"]["surface"] = [(-40, 3), (-30, 3), (-25.5, 0), (40, 0)]
    assert design(model, "fe", **EC7).verdict == "fails"
    bank = {"polygon": [(-40, 3), (-30, 3), (-25.5, 0), (-22, 0), (-22, -3), (-40, -3)]}
    result = design(model | {"regions": {"bank": bank | {"reduce": False}}}, "fe", **EC7)
    assert result.verdict == "incomplete" and "the soil of 'bank'" in result.unchecked[0]


@pytest.mark.parametrize(
    ("soil", "spare", "gamma_m"),
    [
        (SAND, CLAY, 1.3),
        (SAND | {"drainage": "undrained-a"}, SAND, 1.5),
        (CLAY, SAND, 1.5),
    ],
)
def test_the_required_factor_follows_the_soils_in_use(soil, spare, gamma_m):
    model = pit(soil, 3)
    model["materials"]["spare"] = spare
    assert required_safety(spont.Model(**model)) == approx(1.1 * gamma_m)
    model["phases"][0]["materials"] = {"soil": "spare"}
    assert required_safety(spont.Model(**model)) == approx(1.1 * 1.5)


def test_concrete_is_no_clay():
    model = pit(SAND, 3)
    model["materials"]["concrete"] = CLAY | {"drainage": "non-porous", "c": 5e3, "nu": 0.15}
    model["ground"]["layers"].append({"material": "concrete", "top": -30})
    assert required_safety(spont.Model(**model)) == approx(1.1 * 1.3)


def test_the_overdig_counts_from_the_lowest_support_and_can_be_given():
    model = pit(SAND, 7, (1, 4))
    assert floors(model) == {"dig": [approx(-7.3)]}
    assert floors(model, overdig=0.6) == {"dig": [approx(-7.6)]}
    assert floors(model, overdig=0) == floors(model, factors="sponthandboken-2018") == {"dig": [-7]}
    assert "an unplanned excavation" in design(model).not_covered


def test_a_dig_behind_the_wall_is_never_made_deeper_and_a_berm_is_lowered_whole():
    model = pit(SAND, 4)
    berm = {"surface": [(0, -2), (1, -2), (5, -4), (40, -4)]}
    model["phases"][0]["excavate"] = [berm, {"x": (-40, 0), "level": -1}]
    front, behind = overdug(spont.Model(**model, design=EC7)).model.phases[0].excavate
    assert [y for _, y in front.floor] == approx([-2.4, -2.4, -4.4, -4.4]) and behind.level == -1


@pytest.mark.parametrize(("inside", "expected"), [(-4, -4.4), (-5, -5), (-3, -3)])
def test_a_pit_that_is_pumped_dry_stays_dry(inside, expected):
    model = pit(SAND, 4)
    model["ground"]["water"] = -1
    model["phases"][0]["water"] = [(0, -1), (0, inside)]
    water = overdug(spont.Model(**model, design=EC7)).model.phases[0].water
    assert water[0] == (0, -1) and water[1] == approx((0, expected))


def test_a_floor_that_a_slab_is_cast_on_is_lowered_in_a_phase_of_its_own():
    model = with_slab(8)
    assert floors(model) == {"dig": [-4], "slab": [], "dig, overdug": [approx(-4.3)]}
    assert "dig, overdug" in {effect.phase for effect in design(model, **EC7).effects}
    model["loads"] = {"rig": {"line": [(9, -4), (12, -4)], "qy": -20}}
    model["phases"][0]["activate"].append("rig")
    assert any("whose floor is built on" in text for text in design(model, **EC7).unchecked)


def test_a_wall_that_stands_as_planned_but_not_when_overdug_fails_and_stands():
    result = design(pit(SAND, 4, toe=-8.2), "spring", overdig=1)
    assert result.stands and result.verdict == "fails"


def test_movement_is_checked_with_the_planned_floor():
    model = pit(SAND, 3, toe=-9)
    found = [checks_of(model, "spring", max_deflection=0.01, overdig=own) for own in (0, 0.5)]
    assert found[0]["deflection"] == found[1]["deflection"]
    assert "the settlement, which" in design(model, max_settlement=0.01).unchecked[-1]


def test_a_settlement_in_mohr_coulomb_soil_cannot_pass():
    result = design(pit(SAND, 2) | {"mesh": COARSE}, "fe", factors=PLAIN, max_settlement=1)
    assert any("rises too much" in text for text in result.unchecked)


def test_a_slab_that_reaches_the_side_cannot_slide():
    assert "slab sliding" not in checks_of(with_slab(40))
    assert "'slab' as a strut" in design(with_slab(40)).unchecked_subjects


def test_fe_checks_a_blinding_slab_too():
    slabs = {"slab": {"thickness": 0.1, "fck": 25e3}}
    checks = checks_of(with_slab(8) | {"mesh": COARSE}, "fe", slabs=slabs)
    assert 0 < checks["slab force"].demand == checks["slab sliding"].demand < 120


def test_a_toe_on_rock_takes_the_bearing_that_is_given():
    model = with_profiles(anchored(CLAY | {"c": 40, "R_inter": 0.01}, 60), "AZ 18-700")
    assert checks_of(model)["vertical bearing"].utilisation > 1
    on_rock = checks_of(model, plates={"wall": {"bearing": 900}})["vertical bearing"]
    assert on_rock.resistance == approx(900 + 2 * 4 * 0.4)


def test_a_strut_to_the_plane_of_symmetry_buckles_over_twice_its_length():
    model = with_profiles(pit(SAND, 5, (1,), toe=-9), "AZ 18-700", "HEB 300")
    assert "L = 10 m" in checks_of(model)["buckling"].working
    model["struts"]["prop 1"]["length"] = 40
    assert "L = 80 m" in checks_of(model)["buckling"].working


def test_what_cannot_be_checked_stops_the_design():
    model = with_profiles(pit(SAND, 5, (1,), toe=-9), "AZ 18-700", "CHS 1016x8")
    assert any("section class 4" in text for text in design(model).unchecked)
    typed = {"wall": {"W": 2e-3, "area": 0.016, "shear_area": 0.006, "fy": 355e3}}
    assert "the corrosion of 'wall'" in design(pit(SAND, 3), plates=typed, life=50).unchecked[0]
    typed["wall"]["thickness"] = 0.01
    resistance = checks_of(pit(SAND, 3), plates=typed, life=50)["bending with N"].resistance
    assert resistance == approx(710 * 0.88)


def test_a_wall_that_has_rusted_through_fails():
    model = with_profiles(pit(SAND, 3), "AZ 18-700")
    assert design(model, life=100, exposure="splash-zone").verdict == "fails"


def test_fe_takes_the_most_loaded_strut_off_the_waling():
    model = pit(CLAY, 4, toe=-8) | {"mesh": COARSE}
    struts = {"S": {"at": [0, 4, 8], "side": "right", "length": 5, "profile": "HEB 300"}}
    model["waling"] = {"level": -1, "profile": "HEB 400", "ends": "symmetric", "strip": 2}
    model["waling"] |= {"sections": [{"name": "A", "length": 8}], "struts": struts}
    model["phases"][0]["activate"] += ["waling", "S"]
    effects = design(model, "fe", factors=PLAIN).effects
    moments = {e.route: e.value for e in effects if (e.member, e.quantity) == ("waling", "M")}
    assert 2 * moments["plain"] < moments["support-loss"] < 4.5 * moments["plain"]
    result = design(model, "analytic", support_loss=False)
    assert "the loss of a support" in result.not_covered
    assert "support-loss" not in {effect.route for effect in result.effects}


@pytest.mark.parametrize(
    ("toe", "methods", "verdict"),
    [(-9, "analytic,spring", "passes"), (-9, "spring", "incomplete"), (-6, "analytic", "fails")],
)
def test_strict_exits_with_4_unless_the_design_passes(tmp_path, capsys, toe, methods, verdict):
    (path := tmp_path / "wall.toml").write_text(WALL.replace("TOE", str(toe)))
    status = command("design", path, "--methods", methods, "--strict")
    assert status == (0 if verdict == "passes" else 4)
    assert json.loads((tmp_path / "wall-results/design.json").read_bytes())["verdict"] == verdict
    told = " ".join(capsys.readouterr().out.split())
    assert f"Verdict: {verdict}." in told and "connections" in told.split("Verdict:")[1]


def test_the_report_has_every_check_with_its_rule_and_its_numbers(tmp_path):
    (path := tmp_path / "wall.toml").write_text(WALL.replace("TOE", "-9"))
    model = spont.load(path)
    path.write_text(path.read_text() + "mesh = { size = 2.5, order = 2 }\n")
    assert command("design", path, "--methods", "analytic") == 0
    assert command("run", path, "--report") == 0
    page = (tmp_path / "wall-results/report.html").read_text(encoding="utf-8")
    for check in design_by(model, "analytic").checks:
        assert check.rule and check.working and check.working in page
    assert "Left to you to check" in page and "ArcelorMittal" in page


def test_a_walls_own_lower_capacity_counts_in_buckling_too():
    def used(**own):
        model = spont.Model(**tomllib.loads(WALL.replace("TOE", "-9")))
        for key, value in ({"w": 5.0} | own).items():
            setattr(model.plates["wall"], key, value)
        model.loads["top"] = spont.Load(point=(0, 0), Fy=-300)
        model.phases[0].activate.append("top")
        checks = design_by(model, "analytic").checks
        return next(check.utilisation for check in checks if check.check == "wall buckling")

    # The load alone is 300 kN/m, so it uses at least 300 / 400 of that Np.
    assert used() < 0.75 < used(Np=400.0)


@pytest.mark.parametrize("method", ["analytic", "spring"])
@pytest.mark.parametrize(("length", "share"), [(1, "40%"), (2.1, None)])
def test_by_hand_a_grout_body_in_the_active_wedge_is_left_unchecked(method, length, share):
    """The wedge is 4 tan 30° wide at the anchor, and 4 m above the floor. At 30° the anchor leaves
    it after 2 m.
    """
    tables = tomllib.loads(WALL.replace("TOE", "-10").replace('"prop"]', '"tie"]'))
    del tables["struts"], tables["design"]
    tables["materials"]["sand"]["phi"] = 30
    grout = {"length": 2.5, "diameter": 0.15, "E": 30e6, "skin": 300}
    tie = {"level": -1, "side": "left", "angle": 30, "EA": 1e5, "spacing": 2, "grout": grout}
    tables["anchors"] = {"tie": tie | {"length": length}}
    found = calculate(spont.Model(**tables), method)[-1].diagnostics
    shares = [own.text.split()[0] for own in found if own.code == "hand-grout-in-wedge"]
    unchecked = design(tables, method, overdig=0).unchecked
    assert shares == [share] * bool(share)
    assert any("active wedge" in text for text in unchecked) == bool(share)
