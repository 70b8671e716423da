"""Design effects by each route, and their envelope."""

from collections.abc import Iterator

from spont.design.factors import reduces_strength
from spont.design.records import Effect
from spont.hand.records import HandPhase
from spont.methods import Phases
from spont.model.design import Route
from spont.model.model import Model
from spont.model.waling import WALING
from spont.results.records import SafetyResult
from spont.results.results import PhaseResult

Sizes = dict[tuple[str, str], float]  # by member and quantity


def combined(without: float, with_variable: float, permanent: float, variable: float) -> float:
    """Give Ed = γG E1 + γQ (E2 − E1), from the effects without and with variable loads.

    Variable loads that relieve are left out.
    """
    return permanent * without + variable * max(with_variable - without, 0)


def route_effects(
    model: Model, name: str, route: Route, without: Phases, with_variable: Phases
) -> Iterator[Effect]:
    """Yield one route's design effects, in each phase where both calculations converged."""
    reduced = reduces_strength(route)
    for first, second in zip(without, with_variable, strict=True):
        if first.status != "converged" or second.status != "converged":
            continue
        permanent_sizes = _sizes(first, reduced)
        for (member, quantity), size in _sizes(second, reduced).items():
            factors = route.permanent_effect, route.variable_effect or route.permanent_effect
            if route.strut_effect and quantity == "force" and member not in model.anchors:
                factors = route.strut_effect, route.strut_effect
            value = combined(permanent_sizes.get((member, quantity), 0), size, *factors)
            yield Effect(
                member=member, quantity=quantity, value=value, route=name, phase=first.name
            )


def envelope(effects: list[Effect]) -> list[Effect]:
    """Keep the largest effect for each member and quantity."""
    largest: dict[tuple[str, str], Effect] = {}
    for effect in effects:
        key = effect.member, effect.quantity
        if key not in largest or effect.value > largest[key].value * (1 + 1e-9):
            largest[key] = effect
    return list(largest.values())


def _sizes(phase: HandPhase | PhaseResult, reduced: bool) -> Sizes:
    """Read the size of each effect; after strength reduction, the larger of before and after."""
    found = list(_read(phase))
    if reduced and isinstance(phase, PhaseResult) and phase.safety:
        found += _read(phase.safety)
    sizes: Sizes = {}
    for key, size in found:
        sizes[key] = max(sizes.get(key, 0), abs(size))
    return sizes


def _read(state: HandPhase | PhaseResult | SafetyResult) -> Iterator[tuple[tuple[str, str], float]]:
    for name, plate in state.plates.items():
        for quantity in "MQN":
            yield (name, quantity), getattr(plate, f"{quantity}_abs_max")
    for name, support in state.supports.items():
        yield (name, "force"), support.force
    if isinstance(state, HandPhase):
        for name, slab in state.slabs.items():
            yield (name, "force"), slab.force
    elif state.waling is not None:
        yield (WALING, "M"), state.waling.M_abs_max
        yield (WALING, "Q"), float(abs(state.waling.Q).max())
        for name, forces in state.waling.struts.items():
            yield from (((name, "force"), force) for force in forces if force is not None)
