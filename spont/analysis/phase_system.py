"""The whole length of wall in one phase: what must be solved, and how to read it."""

from dataclasses import dataclass, replace

import numpy as np

from fem.problem import Stage
from fem.procedures.k0 import at_rest
from fem.procedures.stage_transfer import carry_over
from fem.state import State
from fem.strips.coupled_strips import Assembly, Point
from fem.strips.waling import FittedWaling, WalingHistory
from fem.system.section import System
from meshing.triangulation import Floats
from spont.analysis.extract.mechanism import describe
from spont.analysis.extract.structures import plate_results, support_results
from spont.analysis.extract.waling import waling_result
from spont.analysis.setup import Setup
from spont.model.phases import Phase
from spont.model.waling import WALING
from spont.results.records import Mechanism, PlateResult, SupportResult, WalingResult

_MOVING = 0.2  # of the movement of the strip that moves most


@dataclass(frozen=True)
class Site:
    """What a phase leaves. Strips that have had the same history hold the very same state."""

    strips: list[State]
    waling: WalingHistory | None = None
    time: float = 0.0  # days


class Wall:
    """Strips with one history are solved once, unless the waling can make them differ.

    Lists are by the assembly's strips, and `solved_as` gives the one for each strip of the lineup.
    """

    def __init__(self, setup: Setup, phase: Phase, before: Site | None) -> None:
        self.problem, self.lineup = setup.problem, setup.lineup
        stages, self.time = setup.stages[phase.name], 0.0 if before is None else before.time
        systems = {stage: System(setup.problem, stage) for stage in dict.fromkeys(stages)}
        earlier = [None] * len(self.lineup.section_of_strip) if before is None else before.strips
        strips = [
            (state, stages[i])
            for state, i in zip(earlier, self.lineup.section_of_strip, strict=True)
        ]
        starts = {
            (state, stage): _starting_state(setup, systems[stage], phase, state)
            for state, stage in dict.fromkeys(strips)
        }
        self._fitted = fitted = self._fit_waling(stages)
        coupled = fitted is not None and (
            len(starts) > 1 or fitted.acting.any() or fitted.waling.held.any()
        )
        solved = strips if coupled else list(starts)
        self.solved_as = (
            list(range(len(strips))) if coupled else [solved.index(strip) for strip in strips]
        )
        self.middles = [self.solved_as[strip] for strip in self.lineup.middle_strips]
        self.assembly = Assembly(
            [systems[stage] for _, stage in solved],
            np.diff(fitted.waling.edges) if fitted and coupled else None,
            fitted if coupled else None,
        )
        self.earlier = [None if state is None else state.stage for state, _ in solved]
        self.starts = [starts[strip] for strip in solved]
        self._waling_before = None if before is None else before.waling
        self.handed: Point = self.assembly.point(self.starts, self._waling_before, 0.0)

    def movement(self) -> Floats | None:
        """What the prescribed displacements that are new in this phase impose."""
        movement = self.assembly.joined(
            [
                strip.movement(frozenset() if stage is None else stage.members)
                for strip, stage in zip(self.assembly.strips, self.earlier, strict=True)
            ]
        )
        return movement if movement.any() else None

    def site(self, states: list[State], point: Point, time: float) -> Site:
        return Site([states[index] for index in self.solved_as], self._waling_history(point), time)

    def plates(self, states: list[State]) -> dict[str, PlateResult]:
        return plate_results(list(zip(self.assembly.strips, states, strict=True)))

    def supports(self, states: list[State]) -> dict[str, SupportResult]:
        """Each in the strip where it carries the most."""
        found = [support_results(self.problem, state) for state in states]
        return {
            name: max((f[name] for f in found if name in f), key=lambda support: abs(support.force))
            for name in self.problem.supports
            if any(name in f for f in found)
        }

    def waling_result(self, point: Point) -> WalingResult | None:
        history = self._waling_history(point)
        if self._fitted is None or history is None:
            return None
        return waling_result(self.lineup, self._fitted, history)

    def fastest(self, movement: Floats) -> tuple[System, Floats]:
        """The strip that moves most, and its part of the movement."""
        index = self.assembly.largest(movement).argmax()
        return self.assembly.strips[index], self.assembly.split(movement)[index]

    def describe(self, movement: Floats) -> Mechanism | None:
        mechanism = describe(*self.fastest(movement))
        if mechanism is None or not self.lineup.names:
            return mechanism
        speeds = np.zeros(len(self.lineup.names))
        np.maximum.at(
            speeds, self.lineup.section_of_strip, self.assembly.largest(movement)[self.solved_as]
        )
        order = np.argsort(-speeds, kind="stable")
        mechanism.sections = [
            self.lineup.names[i] for i in order if speeds[i] > _MOVING * speeds.max()
        ]
        first, *others = (f"'{name}'" for name in mechanism.sections)
        also = "" if not others else f" The movement extends to {', '.join(others)}."
        mechanism.description = f"In section {first}: {mechanism.description}{also}"
        return mechanism

    def _fit_waling(self, stages: list[Stage]) -> FittedWaling | None:
        lineup = self.lineup
        if lineup.waling is None or WALING not in stages[0].members:
            return None
        acting = [
            any(name in stages[section].members for section in lineup.sections_at(strut.s))
            for name, strut in zip(lineup.strut_names, lineup.waling.struts, strict=True)
        ]
        return FittedWaling(lineup.waling, np.array(acting, bool))

    def _waling_history(self, point: Point) -> WalingHistory | None:
        if self._fitted is None or point.histories.waling is not None:
            return point.histories.waling
        # All strips are alike, so the waling goes along without bending.
        history = self._fitted.fitted(self._waling_before)
        moved = (point.displacement - self.handed.displacement)[2 * self._fitted.waling.wall_node]
        return replace(history, movement=history.movement + moved)


def _starting_state(setup: Setup, system: System, phase: Phase, before: State | None) -> State:
    if before is None:
        return (at_rest if setup.at_rest else State.unstressed)(setup.problem, system.stage)
    state = carry_over(setup.problem, before, system.stage, system.freedom)
    return unmoved(state) if phase.reset_displacements else state


def unmoved(state: State) -> State:
    return replace(state, displacement=np.zeros_like(state.displacement))
