"""The water in a phase: its flow, how near it is to lifting the soil, and its draining."""

from collections.abc import Iterator

import numpy as np

from fem.ground.uplift import piping_factor, uplift_factor
from fem.groundwater.pumping import pumped
from fem.groundwater.seepage import steady_flow
from fem.problem import Problem, Stage
from fem.procedures.consolidation import Moment
from fem.strips.coupled_strips import Assembly
from meshing.triangulation import Floats
from spont.results.records import ConsolidationResult, Faces, FlowResult, LiftResult

_SAFE_PIPING, _SAFE_UPLIFT = 1.5, 1.1
_NOTABLE_LIFT = 5.0  # kPa
_NOTABLE_DRAWDOWN = 0.5  # m


def flow_result(problem: Problem, stage: Stage) -> FlowResult | None:
    if not stage.seepage:
        return None
    flow = steady_flow(problem, stage)
    gradient, point = flow.steepest_exit()
    piping = piping_factor(problem, stage)
    return FlowResult(
        discharge=flow.discharge,
        inflow=np.maximum(-flow.exchanges, 0).sum(),
        exit_gradient=gradient,
        exit_point=None if point is None else tuple(point),
        piping=None if piping is None else LiftResult(factor=piping[0], point=tuple(piping[1])),
        pumped=_stretches(problem.mesh.nodes[problem.mesh.elements[pumped(problem, stage), :3], 0]),
    )


def _stretches(corners: Floats) -> list[tuple[float, float]]:
    stretches: list[tuple[float, float]] = []
    for left, _, right in sorted(np.sort(corners).tolist()):
        if stretches and left <= stretches[-1][1]:
            left, right = stretches[-1][0], max(right, stretches.pop()[1])
        stretches.append((left, right))
    return stretches


def uplift_result(problem: Problem, stage: Stage) -> LiftResult | None:
    found = uplift_factor(problem, stage)
    return None if found is None else LiftResult(factor=found[0], point=tuple(found[1]))


def lift_warnings(flow: FlowResult | None, uplift: LiftResult | None) -> Iterator[str]:
    piping = None if flow is None else flow.piping
    for what, found, safe in ("piping", piping, _SAFE_PIPING), ("uplift", uplift, _SAFE_UPLIFT):
        if found is not None and found.factor < safe:
            x, y = found.point
            yield f"the factor against {what} is only {found.factor:.2f}, at ({x:z.1f}, {y:z.1f})"


def drawdown_warnings(problem: Problem, stage: Stage) -> Iterator[str]:
    """A water table that sinks relieves a wall or a slope, and by more the wider the model is."""
    if not stage.seepage or stage.water.line is None:
        return
    flow, highest = steady_flow(problem, stage), stage.water.line[:, 1].max()
    x, y = flow.grid.points.T
    dry = (flow.pressure_head < 0) & (stage.water.level(x) == highest)
    sunk = np.where(dry, highest - y, 0.0)
    if sunk.max(initial=0) > _NOTABLE_DRAWDOWN:
        yield (
            f"seepage leaves soil dry down to {sunk.max():.1f} m below the water line, at "
            f"x = {x[sunk.argmax()]:z.1f}. That counts on no rain, and on the distance to the "
            "model's side; to keep the water up, put its line on the ground"
        )


def slab_warnings(problem: Problem, stage: Stage, pressures: dict[str, Faces]) -> Iterator[str]:
    """A slab has no factor against uplift, as walls or anchors may be meant to hold it."""
    for name, faces in pressures.items():
        weight, under = problem.plates[name].weight, faces.get("right")
        if (
            under is not None
            and np.ptp(under.x) > np.ptp(under.y)
            and len(faces) == 1
            and (stage.seepage or stage.zones)
        ):
            above = stage.water.pressure(np.column_stack([under.x, under.y]))
            if (lift := np.mean(under.pore_pressure - above)) > weight + _NOTABLE_LIFT:
                yield (
                    f"water pushes '{name}' up with about {lift:.0f} kPa, and it weighs "
                    f"{weight:g}; check what holds it down"
                )


class WaitLog:
    """Each moment of a wait, for the whole model."""

    def __init__(self, assembly: Assembly, began: float) -> None:
        self._assembly, self._began = assembly, began
        self._rows: list[list[float]] = []

    def record(self, moment: Moment) -> None:
        if moment.time == 0:
            self._rows.clear()
        extremes = [value for own in moment.pressures for value in (own.min(), own.max())]
        moved = self._assembly.largest(moment.point.displacement).max()
        time = self._began + moment.time
        self._rows.append([time, moved, max(extremes, key=abs), moment.outflow, moment.squeezed])

    def result(self) -> ConsolidationResult | None:
        columns = zip(ConsolidationResult.model_fields, np.array(self._rows).T, strict=False)
        return ConsolidationResult(**dict(columns)) if self._rows else None
