"""Walls by the analytic and the spring method, against closed forms and worked examples."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.optimize import brentq

import spont
from spont.hand.analytic_method import run_analytic
from spont.hand.hand_problem import HandProblem
from spont.hand.records import HandPhase
from spont.hand.spring_method import run_springs
from spont.hand.walls import redistribution
from spont.hand.walls.statics import PressureDiagram, cell_edges
from verification.reference import Comparison, Row, case, reported, shipped, within

APPENDICES = (
    "Kullingsjö & Tornborg (2020), appendices 1 and 2, recomputed from their formulas by a trial "
    "program. The factor of 0.75 on the passive strength is inferred from their results"
)
SAND = {"gamma": 18, "gamma_sat": 20, "E": 30e3, "nu": 0.3, "phi": 30}
CLAY = {"drainage": "undrained-c", "gamma": 18, "E": 10e3, "nu": 0.495, "c": 30}


def pit(
    soil: dict[str, Any], depth: float, props: tuple[float, ...] = (), toe: float = -14
) -> dict[str, Any]:
    """A wall at x = 0, dug on its right in one phase, with a strut at each of those depths."""
    strut = {"side": "right", "length": 10, "EA": 1e6}
    struts = {f"prop {index + 1}": {"level": -at, **strut} for index, at in enumerate(props)}
    dig = {"x": (0, 40), "level": -depth}
    return {
        "materials": {"soil": soil},
        "ground": {"surface": [(-40, 0), (40, 0)], "bottom": -40, "layers": [{"material": "soil"}]},
        "plates": {"wall": {"x": 0, "top": 0, "toe": toe, "EA": 3e6, "EI": 60e3}},
        "struts": struts,
        "phases": [{"name": "dig", "activate": ["wall", *struts], "excavate": dig}],
    }


def analytic(model: dict[str, Any]) -> HandPhase:
    return run_analytic(spont.Model(**model))[-1]


def by_name(phases: list[HandPhase]) -> dict[str, HandPhase]:
    return {phase.name: phase for phase in phases}


@case("Cantilevers by hand", "Rankine pressures and moments about the pivot, in closed form")
def hand_cantilever() -> Iterator[Comparison]:
    wall = analytic(pit(SAND, 4)).plates["wall"]
    below = 4 / (9 ** (1 / 3) - 1)
    yield within("sand: pivot below the floor, m", -wall.pivot - 4, below, 0.001)
    yield within("sand: length with 20% added, m", -wall.required_toe, 4 + 1.2 * below, 0.001)
    yield within("sand: moment, kNm/m", wall.M_abs_max, 6**3 - 9 * 2**3, 0.001)

    wall = analytic(pit(CLAY, 5)).plates["wall"]
    loaded, resisting = 5 - 60 / 18, 120 - 90
    thrust = 18 * loaded**2 / 2
    moment = thrust * loaded / 3 + thrust**2 / (2 * resisting)
    yield within("clay with a dry crack: moment, kNm/m", wall.M_abs_max, moment, 0.001)


@case("Free earth support with water and a surcharge", "The pressure blocks, summed in closed form")
def hand_free_earth() -> Iterator[Comparison]:
    model = pit(SAND, 6, (1,))
    model["ground"] |= {"water": -6, "gamma_water": 10}
    model["loads"] = {"yard": {"x": (-40, 0), "q": 15}}
    model["phases"][0]["activate"].append("yard")

    def blocks(d: float) -> list[tuple[float, float]]:
        """Each force, and its depth below the prop."""
        return [(30, 2), (108, 3), (41 * d, 5 + d / 2), (-40 / 3 * d**2, 5 + 2 * d / 3)]

    embedment = brentq(lambda d: sum(force * arm for force, arm in blocks(d)), 1, 10)
    prop = sum(force for force, _ in blocks(embedment))
    z = (math.sqrt(25 + 12 * prop) - 5) / 6
    result = analytic(model)
    yield within("embedment, m", -result.required_toe - 6, embedment, 0.001)
    yield within("prop, kN/m", result.supports["prop 1"].force, -prop, 0.001)
    moment = prop * (z - 1) - 2.5 * z**2 - z**3
    yield within("moment, kNm/m", result.plates["wall"].M_abs_max, moment, 0.001)


@case("Propped wall in soft clay, by hand", APPENDICES)
def hand_soft_clay() -> Iterator[Comparison]:
    problem = HandProblem(shipped("soft-clay-cantilever"))
    found = problem.situation(problem.walls[0], problem.end_states["propped"]["bay"])
    edges = cell_edges(found)
    depth = -(edges[:-1] + edges[1:]) / 2
    by_water = np.isclose(found.pressures(edges)[0].active, 9.81 * depth)
    yield within("water governs down to, m", depth[by_water].max(), 5.54, 0.01)
    phases = by_name(run_analytic(problem.model))
    propped, struck = phases["propped"], phases["prop removed"]
    yield within("length, m", -propped.required_toe, 9.90, 0.01)
    yield within("prop, kN/m", propped.supports["prop"].force, -47.5, 0.01)
    yield within("moment, kNm/m", propped.plates["wall"].M_abs_max, 74.9, 0.01)
    yield within("prop removed: slab, kN/m", struck.supports["slab"].force, -120.2, 0.01)
    yield within("prop removed: moment, kNm/m", struck.plates["wall"].M_abs_max, 70.1, 0.01)


@case(
    "Redistributed pressure on two struts",
    "Västlänken, Station Centralen (2017), §4.7 and §4.8; σi is taken from its upper strut",
)
def hand_redistribution() -> Iterator[Comparison]:
    edges, thrust = np.linspace(0, -32, 3201), 814.45 / 6.5 * (0.9 * 15 + 17)
    loading = PressureDiagram(edges, redistribution.redistributed(edges, thrust, 0, -15, -32))
    yield within(
        "lower strut, kN/m", redistribution.support_loads(loading, [-4, -12], -32)[1], 3007.2, 0.001
    )
    moment = np.abs(redistribution.hanging(loading.between(-12, -32)).moment).max()
    yield within("moment, kNm/m", moment, 25060, 0.001)


@case(
    "Dingersjö by hand",
    "Agorelius & Noberius (2018), tables 5.5 to 5.7. The prestress of 600 kN governs there, so "
    "the analytic forces check the rule for prestress but not the earth pressure",
)
def hand_dingersjo() -> Iterator[Row]:
    model, anchors = shipped("dingersjo"), ("upper", "middle", "lower")
    by_hand, by_springs = by_name(run_analytic(model)), by_name(run_springs(model))
    for fitted, phase in enumerate(("dig 2", "dig 3", "dig 4"), start=1):
        for name in anchors[:fitted]:
            force = by_hand[phase].supports[name].force
            yield within(f"analytic, {phase}: {name} anchor, kN", force, 600, 0.01)
    for name in anchors:
        support = by_springs["dig 4"].supports[name]
        reference = "600, by the analytic rule for prestress"
        yield reported(f"springs, dig 4: {name} anchor, kN", support.force, reference)


@case("Long beam on springs, pushed at its end", "Hetényi (1946)")
def springs_elastic() -> Iterator[Comparison]:
    model = _pushed(CLAY | {"c": 500}, 20, toe=-16) | {"hand": {"bed": {"soil": {"k": 5000}}}}
    model["loads"]["ballast"] = {"x": (-40, 40), "q": 200}  # so that the back never lets go
    model["phases"][0]["activate"].append("ballast")
    wall, k = run_springs(spont.Model(**model))[-1].plates["wall"], 2 * 5000
    beta = (k / (4 * 60e3)) ** 0.25
    yield within("movement, mm", 1000 * wall.ux[-1], 1000 * 2 * 20 * beta / k, 0.005)
    moment = -20 / beta * math.exp(-math.pi / 4) * math.sin(math.pi / 4)
    yield within("moment, kNm/m", min(wall.M), moment, 0.005)


@case(
    "Springs that stiffen with depth",
    "Matlock & Reese (1960), quoted from memory: 2.435 P T³/EI and 0.772 P T",
)
def springs_by_nh() -> Iterator[Comparison]:
    model = _pushed(SAND | {"K0": 1}, 1, toe=-12) | {"hand": {"bed": {"soil": {"nh": 3000}}}}
    wall, T = run_springs(spont.Model(**model))[-1].plates["wall"], (60e3 / 6000) ** 0.2
    yield within("movement, mm", 1000 * wall.ux[-1], 1000 * 2.435 * T**3 / 60e3, 0.01)
    yield within("moment, kNm/m", wall.M_abs_max, 0.772 * T, 0.01)


@case("Collapse on plastic springs", "A rigid wall in uniform soil carries (√2 − 1) p L at its top")
def springs_plastic() -> Iterator[Comparison]:
    low, high = 0.0, 400.0
    for _ in range(12):
        force = (low + high) / 2
        model = spont.Model(**_pushed(CLAY | {"gamma": 0}, force, toe=-5))
        stands = run_springs(model)[-1].status == "converged"
        low, high = (force, high) if stands else (low, force)
    yield within("collapse load, kN/m", low, (math.sqrt(2) - 1) * 60 * 5, 0.005)


def _pushed(soil: dict[str, Any], force: float, toe: float) -> dict[str, Any]:
    phases = [{"name": "push", "activate": ["wall", "push"]}]
    loads = {"push": {"point": (0, 0), "Fx": force}}
    return pit(soil, 0, toe=toe) | {"loads": loads, "phases": phases}
