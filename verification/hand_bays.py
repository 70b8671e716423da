"""Excavation in bays by hand."""

from collections.abc import Iterator

from spont.hand.analytic_method import run_analytic
from spont.hand.bays.equilibrium import help_needed
from spont.hand.hand_problem import HandProblem
from verification.hand_walls import APPENDICES
from verification.reference import Comparison, case, shipped, within


@case("A cantilever dug in bays, by hand", APPENDICES)
def hand_cantilever_bay() -> Iterator[Comparison]:
    problem = HandProblem(shipped("soft-clay-cantilever"))
    bay = run_analytic(problem.model)[-1].bays[0].cantilever
    yield within("waling alone: help needed, kN/m", bay.waling_alone.help, 46.6, 0.01)
    yield within("waling alone: spare beside it, kN/m", bay.waling_alone.spare, 56.4, 0.01)
    yield within("arching: pressure, kPa", bay.arching_pressure, 18.5, 0.01)
    yield within("arching: help needed, kN/m", bay.arching.help, 32.2, 0.01)
    ahead = problem.situation(problem.walls[0], problem.end_states["open bay"]["ahead"])
    spare = -help_needed(ahead, -0.5, -8, -bay.arching_pressure, below=-3.5)
    yield within("arching: spare before the iteration, kN/m", spare, 37.4, 0.01)
    yield within("arching: waling moment after it, kNm", bay.arching.M, 326.1, 0.01)
    yield within("shape factor", bay.shape_factor, 1.14, 0.01)
    yield within("shape factor: help needed, kN/m (37 is printed)", bay.shape.help, 40.4, 0.01)
    yield within("depth that stands unaided, m", bay.unaided_depth, 2.45, 0.01)
    yield within("shape factor: length on each side, m", bay.shape.length, 3.6, 0.01)


@case("A short propped wall dug in bays, by hand", APPENDICES)
def hand_propped_bay() -> Iterator[Comparison]:
    bay = run_analytic(shipped("soft-clay-propped"))[-1].bays[0].propped
    yield within("moment about the waling in the bay, kNm/m", bay.moment, -91.4, 0.01)
    yield within("and at the berm, kNm/m", bay.neighbour_moment, 618, 0.01)
    yield within("Nc needed", bay.Nc_needed, 5.87, 0.01)
    yield within("prop then, kN/m", bay.support, 41.1, 0.01)
    yield within("moment then, kNm/m", bay.M, 58.7, 0.01)
    yield within("mean depth, m", bay.mean_depth, 3.24, 0.01)
    yield within("prop at that depth, kN/m", bay.mean_support, 36.9, 0.01)
    yield within("moment at that depth, kNm/m", bay.mean_M, 49.0, 0.01)
