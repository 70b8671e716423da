import numpy as np
import pytest

from tests.models import ELASTIC, SAND, attempt, dig, pit, run
from verification.groundwater import layer

CLAY = {"drainage": "undrained-a", "gamma": 20, "E": 15e3, "nu": 0.25, "c": 9, "phi": 25, "k": 1e-4}


def propped(soil, *later):
    strut = {"level": -1, "side": "right", "length": 10, "EA": 1e6}
    first = dig(-3, activate=["prop"], water=[[0, 0], [0, -3]])
    return pit(soil, first, *later, water=0, struts={"prop": strut}, points={"p": [3, -6]})


def cut(c, *later, **first):
    """6 m deep at 1:2."""
    digging = {"surface": [[0, 0], [12, -6], [20, -6]]}
    water = [[0, 0], [12, -6]]
    return {
        "materials": {"clay": CLAY | {"c": c, "K0": 0.8}},
        "ground": {
            "surface": [[-20, 0], [20, 0]],
            "bottom": -12,
            "layers": [{"material": "clay"}],
            "water": 0,
        },
        "mesh": {"size": 2},
        "phases": [{"name": "dig", "excavate": digging, "water": water, **first}, *later],
    }


def test_a_very_short_wait_is_the_undrained_result():
    results = run(propped(CLAY, {"name": "wait", "days": 1e-6}))
    before, after = results["dig"], results["wait"]
    assert after.plates["wall"].M == pytest.approx(before.plates["wall"].M, abs=0.05)
    assert after.displacement_max == pytest.approx(before.displacement_max, rel=1e-3)
    excess = before.points["p"].excess_pore_pressure
    assert after.points["p"].excess_pore_pressure == pytest.approx(excess, rel=0.01)
    assert excess < -10


def test_a_very_long_wait_is_the_drained_result_in_elastic_soil():
    soil = ELASTIC | {"drainage": "undrained-a", "k": 1e-4}
    results, drained = run(propped(soil, {"name": "wait", "days": 1e9})), run(propped(ELASTIC))[-1]
    assert results["wait"].plates["wall"].M == pytest.approx(drained.plates["wall"].M, abs=0.1)
    assert results["wait"].points["p"].uy == pytest.approx(drained.points["p"].uy, rel=2e-3)
    assert results["dig"].points["p"].uy < 0.8 * drained.points["p"].uy
    assert results["wait"].time == results["wait"].points["p"].history.time[-1] == 1e9


def test_the_water_that_leaves_is_the_volume_that_the_soil_loses():
    fill = {"name": "fill", "activate": "fill"}, {"name": "wait", "days": 200}
    model = layer(phases=fill, loads={"fill": {"x": (0, 3), "q": 70}})
    model["materials"]["clay"] = CLAY
    _, loaded, phase = run(model).phases
    x, y, _ = phase.fields.points.T
    top = np.flatnonzero(y == 0)[np.argsort(x[y == 0])]
    sunk = -np.trapezoid(phase.fields.point_data["phase_displacement"][top, 1], x[top])
    assert loaded.fields.cell_data["plastic"].any()
    assert phase.consolidation.outflow[-1] == pytest.approx(sunk, rel=0.01)
    assert phase.consolidation.outflow == pytest.approx(phase.consolidation.squeezed, rel=1e-6)


@pytest.mark.parametrize("order", [2, 4])
@pytest.mark.parametrize("days", [1e-7, 1e-3, 0.02, 0.2])
def test_the_pressure_does_not_oscillate_at_small_steps(order, days):
    _, load, wait = run(layer(days, mesh={"order": order})).phases
    share = (
        wait.fields.point_data["excess_pore_pressure"] / load.points["base"].excess_pore_pressure
    )
    assert share.min() >= 0 and share.max() < 1.01


def test_a_wait_in_drained_soil_is_warned_of():
    model = layer(10)
    model["materials"]["clay"] |= {"drainage": "drained", "k": 0.1}
    assert any("nothing consolidates" in warning for warning in run(model).warnings)


def test_one_wait_or_several_end_alike_and_time_adds_up():
    once, often = run(layer(50))[-1], run(layer(1, 5, 20, 50))[-1]
    assert often.time == pytest.approx(50) and often.points["top"].history.time[0] == 20
    assert often.points["top"].uy == pytest.approx(once.points["top"].uy, rel=3e-3)


@pytest.mark.parametrize("sand", [{}, {"k": 100}])
def test_sand_that_is_open_to_a_side_drains_the_clay_from_below(sand):
    """So a layer twice as thick takes the same time."""
    model = layer(35)
    model["materials"]["sand"] = {"model": "linear-elastic", "gamma": 20, "E": 1e9, "nu": 0} | sand
    model["ground"] |= {"bottom": -22, "closed": ["left", "right"]}
    model["ground"]["layers"].append({"material": "sand", "top": -20})
    single = run(layer(35))[-1].points["top"].uy
    assert run(model)[-1].points["top"].uy == pytest.approx(2 * single, rel=0.01)


def test_sand_that_is_shut_in_does_not_drain_the_clay():
    model = layer(1, 2)
    model["materials"]["sand"] = SAND | {"k": 10}
    model["ground"]["layers"].append({"material": "sand", "top": -9.5})
    assert [p.points["base"].excess_pore_pressure > 80 for p in run(model).phases[2:]] == [True] * 2


def test_a_cut_grows_less_safe_until_it_has_the_drained_factor():
    waits = [{"name": f"{days}", "days": days, "safety": True} for days in (1e-6, 30, 1e6)]
    undrained, *factors = (p.safety_factor for p in run(cut(12, *waits, safety=True)).phases[1:])
    drained = cut(12, safety=True)
    drained["materials"]["clay"]["drainage"] = "drained"
    assert factors[0] == pytest.approx(undrained, rel=0.01)
    assert factors[0] > 1.05 * factors[1] > 1.1 * factors[2]
    assert factors[2] == pytest.approx(run(drained)[1].safety_factor, rel=0.02)


def test_a_cut_that_cannot_stand_drained_collapses_after_a_time():
    waits = [{"name": f"{days}", "days": days, "after": "dig"} for days in (300, 1e6)]
    _, digging, short, long = attempt(cut(4, *waits)).phases
    assert (digging.status, short.status, long.status) == ("converged", "collapsed", "collapsed")
    assert short.time == pytest.approx(300 * short.fraction) == pytest.approx(long.time, rel=0.2)
    assert "days into the phase" in short.message and short.displacement_max < 0.2
    before = run(cut(4, {"name": "wait", "days": 0.7 * short.time, "safety": True}))["wait"]
    assert 1 < before.safety.drained < 1.1
    assert any("stands only by" in warning for warning in before.warnings)


def test_all_the_bays_of_a_sequence_wait():
    model = propped(ELASTIC | {"drainage": "undrained-a", "k": 1e-3})
    sections = [{"name": name, "length": 3} for name in "ab"]
    model["waling"] = {"level": -1, "spring": 1e-3, "sections": sections}
    model["phases"][0]["activate"].append("waling")
    model["phases"][1] |= {"each": ["a", "b"], "days": 5}
    results = run(model)
    alone = run(propped(model["materials"]["soil"], *({"name": n, "days": 5} for n in "12")))
    a, b = (section.points["p"] for section in results["dig b"].sections.values())
    for point, phase in (a, "2"), (b, "1"):
        expected = alone[phase].points["p"]
        assert point.uy == pytest.approx(expected.uy, rel=0.01)
        assert point.excess_pore_pressure == pytest.approx(expected.excess_pore_pressure, abs=0.3)
    assert results["dig b"].time == 10
