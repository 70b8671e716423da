"""A phase's own result, before any side branch."""

from collections.abc import Iterator

import numpy as np

from fem.procedures.consolidation import Moment
from fem.procedures.static_phase import Outcome
from fem.state import State
from fem.strips.coupled_strips import Point
from materials.soils import base as soil
from materials.strength import FULL_STRENGTH
from meshing.triangulation import Floats
from spont.analysis.extract.earth_pressure import earth_pressures
from spont.analysis.extract.mechanism import hints
from spont.analysis.extract.points import PointFollower
from spont.analysis.extract.result_warnings import AT_CAPACITY, at_capacity, cautions
from spont.analysis.extract.structures import plate_results, reactions, support_results
from spont.analysis.extract.water import (
    WaitLog,
    drawdown_warnings,
    flow_result,
    lift_warnings,
    slab_warnings,
    uplift_result,
)
from spont.analysis.phase_system import Wall
from spont.analysis.setup import Setup
from spont.results.records import FlowResult, Reaction, SectionResult
from spont.results.results import PhaseResult


class PhaseReader:
    def __init__(self, setup: Setup, wall: Wall) -> None:
        self._setup, self._wall = setup, wall
        strips = wall.assembly.strips
        self._followers = {i: PointFollower(strips[i], setup.model.points) for i in wall.middles}
        self._wait, self._waited = WaitLog(wall.assembly, wall.time), 0.0
        self._margin: float | None = None
        self.follow(wall.handed)

    def follow(self, point: Point) -> None:
        for index, follower in self._followers.items():
            follower.record(point.level, self._wall.assembly.split(point.displacement)[index])

    def follow_time(self, moment: Moment) -> None:
        self._wait.record(moment)
        self._margin = moment.margin
        self._waited, moved = moment.time, self._wall.assembly.split(moment.point.displacement)
        for i, follower in self._followers.items():
            follower.record_time(self._wall.time + moment.time, moved[i], moment.pressures[i])

    def result(self, name: str, outcome: Outcome, states: list[State]) -> PhaseResult:
        wall, strips = self._wall, self._wall.assembly.strips
        moved = max(
            np.hypot(*strips[0].slots.nodal(state.displacement).T).max() for state in states
        )
        stages = dict.fromkeys(state.stage for state in states)
        flows = {stage: flow_result(wall.problem, stage) for stage in stages}
        uplifts = {stage: uplift_result(wall.problem, stage) for stage in stages}
        sections = [
            SectionResult(
                plates=plate_results([(strips[i], states[i])]),
                supports=support_results(wall.problem, states[i]),
                points=self._followers[i].results(outcome.fraction, states[i]),
                earth_pressure=earth_pressures(wall.problem, states[i]),
                active=sorted(states[i].stage.members),
                water=states[i].stage.water.line,
                flow=flows[states[i].stage],
                uplift=uplifts[states[i].stage],
            )
            for i in wall.middles
        ]
        points = [point for section in sections for point in section.points.items()]
        named, boundary = self._mean_reactions(states)
        result = PhaseResult(
            name=name,
            status=outcome.status,
            fraction=outcome.fraction,
            displacement_max=moved,
            time=wall.time + self._waited,
            flow=max(filter(None, flows.values()), key=_danger, default=None),
            uplift=min(filter(None, uplifts.values()), key=lambda own: own.factor, default=None),
            consolidation=self._wait.result(),
            active=sorted({name for section in sections for name in section.active}),
            water=sections[0].water,
            earth_pressure={} if wall.lineup.names else sections[0].earth_pressure,
            plates=wall.plates(states),
            supports=wall.supports(states),
            reactions=named,
            boundary_reaction=boundary,
            points=dict(points) | dict(sorted(points, key=lambda p: np.hypot(p[1].ux, p[1].uy))),
            sections=dict(zip(wall.lineup.names, sections, strict=False)),
            waling=wall.waling_result(outcome.point),
        )
        carried = f"{np.floor(1000 * outcome.fraction) / 10:.1f}% of the phase's change"
        if result.consolidation is not None:
            carried = f"about {self._waited:.2g} days into the phase"
        result.warnings += lift_warnings(result.flow, result.uplift)
        if outcome.collapse is not None:
            result.collapse = wall.describe(outcome.collapse.mechanism)
            where = "" if result.collapse is None else f" {result.collapse.description}"
            result.message = f"It collapses at {carried}.{where}"
            spent = dict.fromkeys(w for state in states for w in at_capacity(wall.problem, state))
            result.warnings += spent or hints(result.collapse, bool(result.plates), None)
        elif outcome.status == "not-converged":
            result.message = (
                f"No equilibrium was found beyond {carried}, and no collapse either. This is a "
                "failure of the calculation, and says nothing about safety. Try smaller phases or "
                "another mesh."
            )
        else:
            result.warnings += dict.fromkeys(self._warnings(outcome.point, states, moved))
            for index, own in zip(wall.middles, sections, strict=True):
                found = slab_warnings(wall.problem, states[index].stage, own.earth_pressure)
                result.warnings += [words for words in found if words not in result.warnings]
        return result

    def _mean_reactions(self, states: list[State]) -> tuple[dict[str, Reaction], Reaction]:
        """Per metre of the whole wall."""
        wall, lineup, boundary = self._wall, self._wall.lineup, np.zeros(2)
        named: dict[str, Floats] = {}
        counts = np.bincount(lineup.section_of_strip)
        widths = (np.diff(lineup.borders) / counts)[lineup.section_of_strip]
        shares = np.bincount(wall.solved_as, widths) / widths.sum()
        for strip, state, share in zip(wall.assembly.strips, states, shares, strict=True):
            own, held = reactions(strip, state)
            named |= {name: named.get(name, 0.0) + share * force for name, force in own.items()}
            boundary += share * held
        return {n: Reaction(Fx=x, Fy=y) for n, (x, y) in named.items()}, Reaction(
            Fx=boundary[0], Fy=boundary[1]
        )

    def _warnings(self, end: Point, states: list[State], moved: float) -> Iterator[str]:
        wall = self._wall
        if wall.earlier[0] is None and self._setup.at_rest:
            yield from self._at_rest_warnings()
        if self._margin is not None:
            yield (
                "the ground stands only by its excess pore pressure, and fails once about "
                f"{self._margin:.0%} of that has faded"
            )
        for stage in dict.fromkeys(state.stage for state in states):
            yield from drawdown_warnings(wall.problem, stage)
        for state, earlier in zip(states, wall.earlier, strict=True):
            yield from cautions(wall.problem, state, earlier, moved)
        waling, history = wall.lineup.waling, end.histories.waling
        if waling is not None and history is not None:
            if np.abs(history.moments).max(initial=0) >= AT_CAPACITY * waling.Mp:
                yield "the waling has reached its plastic moment"
            for name, strut, own in zip(
                wall.lineup.strut_names, waling.struts, history.struts, strict=True
            ):
                if -own[0, 0] >= AT_CAPACITY * strut.capacity:
                    yield f"'{name}' has reached its capacity"

    def _at_rest_warnings(self) -> Iterator[str]:
        assembly, handed = self._wall.assembly, self._wall.handed
        returned = assembly.respond(handed.histories, 0 * handed.displacement, FULL_STRENGTH)[1]
        given, kept = (h.strips[0]["soil"][..., soil.STRESS] for h in (handed.histories, returned))
        failing = np.abs(given - kept).max(axis=(1, 2)) > 0.01 * np.abs(given).max(axis=(1, 2))
        strip = assembly.strips[0]
        for index in np.unique(strip.stage.material[strip.parts["soil"].rows[failing]]):
            name = list(self._setup.model.materials)[index]
            yield f"K0 stresses exceed the strength of '{name}', and are brought within it"


def _danger(flow: FlowResult) -> tuple[float, float]:
    return -np.inf if flow.piping is None else -flow.piping.factor, flow.exit_gradient
