"""The calculations that a route needs, by one method."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

from spont.analysis.progress import Listener
from spont.design.factors import reduces_strength, required_safety, strength_factors
from spont.design.soils import soils_in_use
from spont.hand.analytic_method import run_analytic
from spont.hand.factoring import loaded, weakened
from spont.hand.spring_method import run_springs
from spont.methods import Phases, calculate
from spont.model.base.errors import ModelError
from spont.model.design import Route
from spont.model.model import Model, supports_of
from spont.model.phases import INITIAL, Phase, Safety
from spont.model.sequence import phase_names, steps
from spont.model.waling import WALING

# Told what an FE run is for, it gives what listens to that run.
Watcher = Callable[[str], AbstractContextManager[Listener | None]]


class RouteCalculations:
    """Calculates a model with the factors of each route, and repeats no calculation."""

    def __init__(self, model: Model, method: str, watch: Watcher | None = None) -> None:
        self._model, self._method = model, method
        self._watch: Watcher = watch or (lambda _: nullcontext())
        self._done: dict[tuple[str, float], Phases] = {}
        self.notes: list[str] = []

    def characteristic(self) -> Phases:
        """Calculate with all loads, and no partial factors."""
        return self.of("characteristic", Route(), with_variable=True)

    def plain(self, model: Model, purpose: str) -> Phases:
        """Calculate another model, with no partial factors and no factor of safety."""
        return self._once(_with_safety(model, None, False), 0, purpose, False)

    @property
    def has_local_slip(self) -> bool:
        """Whether a slip that is shallow, or misses the structure, has stopped any FE run."""
        found = (own for phases in self._done.values() for p in phases for own in p.diagnostics)
        return any(own.code in ("local-slip", "local-collapse") for own in found)

    def of(self, name: str, route: Route, with_variable: bool) -> Phases:
        """Calculate with a route's factors, with or without the variable loads."""
        model = loaded(self._model, route.permanent, route.variable * with_variable)
        purpose = name if with_variable else f"{name}, without variable loads"
        if self._method != "fe":
            model = weakened(model, route.phi, route.c, route.su)
            return self._once(model, route.load_shift, purpose, reduces_strength(route))
        if not reduces_strength(route):
            target = required_safety(model) if model == self._model else None
            return self._once(_with_safety(model, target, True), 0, purpose, False)
        factors = strength_factors(soils_in_use(model), route)
        try:
            return self._once(_reduced_to_target(model, route), 0, purpose, True)
        except ModelError as error:
            if min(factors) == max(factors):
                raise
            # A law may refuse the weaker soil. Other parameters would change its stiffness or K0.
            keys = ", ".join(dict.fromkeys(fault.key for fault in error.faults))
            self.notes.append(
                f"{name} route: the soil cannot start with a lower strength and the same {keys}, "
                f"so all strength is divided by the largest factor, {max(factors):.3g}"
            )
            return self._once(_with_safety(model, max(factors), False), 0, purpose, True)

    def _once(self, model: Model, shift: float, purpose: str, reduced: bool) -> Phases:
        if (key := (model.model_dump_json(), shift)) not in self._done:
            self._done[key] = self._calculate(model, shift, purpose, reduced)
        return self._done[key]

    def _calculate(self, model: Model, shift: float, purpose: str, reduced: bool) -> Phases:
        if self._method == "analytic":
            circles = _changing_ground(model) if reduced else []
            return run_analytic(model, shift, circles, bays=False)
        if self._method == "spring":
            return run_springs(model, shift)
        with self._watch(purpose) as listener:
            return calculate(model, "fe", listener)


def _changing_ground(model: Model) -> list[str]:
    """The phases in which a slip circle can be worse than in the one before."""
    supports = supports_of(model).keys() | model.plates.keys() | {WALING}
    names = [
        phase.name
        for _, phase, _ in steps(model)
        if phase.excavate
        or phase.materials
        or phase.deactivate
        or phase.water is not None
        or phase.pore_pressure
        or set(phase.activate) - supports
    ]
    return [INITIAL] * bool(model.initial.activate) + names or phase_names(model)[-1:]


def _reduced_to_target(model: Model, route: Route) -> Model:
    """Set the model up so that strength reduction reaches the route's factors.

    It divides all strength by one factor, so a soil with a larger one is weakened beforehand.
    """
    target = min(strength_factors(soils_in_use(model), route))
    phi, c, su = (max(factor / target, 1) for factor in (route.phi, route.c, route.su))
    usual, undrained = weakened(model, phi, c, su), weakened(model, su, su, su)
    materials = {
        name: (undrained if soil.drainage == "undrained-a" else usual).materials[name]
        for name, soil in model.materials.items()
    }
    model = model.model_copy(update={"materials": materials})
    return _with_safety(model, target if target > 1 else None, False)


def _with_safety(model: Model, target: float | None, full_where_asked: bool) -> Model:
    def safety(asked: Safety | bool) -> Safety | bool:
        given = asked if isinstance(asked, Safety) else Safety()
        if target is None:
            return False
        if asked and full_where_asked:
            return Safety(flow=given.flow, deep=given.deep)
        # Only the characteristic route reports Davis's factor.
        return Safety(flow=given.flow, target=target, davis=full_where_asked)

    def changed(phase: Phase) -> Phase:
        then = [changed(following) for following in phase.then]
        extras: dict[str, object] = {"ultimate": None, "limit_load": [], "then": then}
        extras["bounds"] = False
        return phase.model_copy(update=extras | {"safety": safety(phase.safety)})

    initial = model.initial
    if initial.safety or initial.activate or not model.phases:
        initial = initial.model_copy(update={"safety": safety(initial.safety), "bounds": False})
    return model.model_copy(update={"initial": initial, "phases": [*map(changed, model.phases)]})
