"""Base heave, berms and slip circles by hand."""

import math
from collections.abc import Iterator

import numpy as np

import spont
from spont.design.procedure import design_by
from spont.hand.analytic_method import run_analytic
from spont.hand.hand_problem import HandProblem
from verification.hand_walls import CLAY, SAND, analytic, pit
from verification.reference import Comparison, between, case, shipped, within


@case(
    "Base heave at Västlänken",
    "Västlänken, Station Centralen (2017), table 4.1. The clay's strength is fitted to that "
    "table, so the rows check the formula but not its input",
)
def hand_vastlanken() -> Iterator[Comparison]:
    model = shipped("vastlanken")
    for length, printed in (20, 189.81), (25, 222.12), (31, 260.89), (32, 267.35):
        model.plates["wall"].toe = -length
        check = next(c for c in design_by(model, "analytic").checks if c.check == "base heave")
        yield within(
            f"{length} m: resistance against 266 kPa", 266 / check.utilisation, printed, 0.002
        )


@case("Base heave in uniform clay", "The formulas in Kullingsjö & Tornborg (2020), §2.1")
def hand_heave() -> Iterator[Comparison]:
    model = pit(CLAY, 8, (1, 6), toe=-12) | {"hand": {"pit_length": 16}}
    model["phases"][0]["excavate"]["x"] = (0, 8)
    model["plates"]["wall"]["Mp"] = 400
    found, reach, shape = analytic(model).stability, 8 / math.sqrt(2), 1.1
    yield within("Terzaghi", found.heave_terzaghi, 5.7 * 30 / (8 * (18 - 30 / reach)), 0.005)
    yield within("Bjerrum & Eide", found.heave_bjerrum_eide, 6.4 * shape * 30 / 144, 0.005)
    yield within("rigid wall", found.heave_embedded, (6.8 * shape * 30 + 30) / 144, 0.005)
    held = (2 * 400 - (18 * 7 - 60) * 2**2) / (4**2 + 2 * 2 * 4)
    factor = 0.94 * 6.4 * shape * 30 / (144 - held * 4 / reach)
    yield within("wall of limited capacity", found.heave_wall_capacity, factor, 0.005)


@case(
    "Passive thrust of sand that falls away, by the berm rule", "Coulomb's wedge on a smooth wall"
)
def hand_berm() -> Iterator[Comparison]:
    for slope in 10, 20, 25:
        model, beta, phi = pit(SAND, 0), math.radians(slope), math.radians(30)
        model["phases"][0]["excavate"] = {"surface": [(0, 0), (40, -40 * math.tan(beta))]}
        problem, edges = HandProblem(spont.Model(**model)), np.linspace(0, -5, 501)
        situation = problem.situation(problem.walls[0], problem.end_states["dig"][None])
        passive = situation.pressures(edges)[1].passive
        root = math.sqrt(math.sin(phi) * math.sin(phi - beta) / math.cos(beta))
        exact = (math.cos(phi) / (1 - root)) ** 2
        yield within(f"Kp at {slope}°", passive.mean() / (18 * 2.5), exact, 0.1)


@case(
    "Slip circles",
    "Bishop & Morgenstern's 1.38 in Griffiths & Lane (1999), and Taylor (1937); both are "
    "quoted from memory",
)
def hand_slip_circle() -> Iterator[Comparison]:
    yield within("2:1 slope", run_analytic(shipped("slope"))[0].slip_circle.factor, 1.38, 0.01)
    ground = {"surface": [(-15, 5), (0, 5), (0, 0), (10, 0)], "bottom": -5}
    cut = {"materials": {"soil": CLAY}, "ground": ground | {"layers": [{"material": "soil"}]}}
    number = analytic(cut).slip_circle.factor * 18 * 5 / 30
    yield between("vertical cut, γH/su", number, 3.75, 3.91, "3.83")
