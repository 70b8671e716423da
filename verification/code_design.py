"""Design to Sponthandboken 2018."""

from collections.abc import Iterator

from spont.design.factors import required_safety, routes_of
from spont.design.procedure import design_by
from spont.design.resistance import buckling_reduction
from verification.reference import Comparison, Row, case, reported, shipped, within


@case("Design at Dingersjö", "Agorelius & Noberius (2018), §4.2.3 and chapter 5")
def design_dingersjo() -> Iterator[Row]:
    model = shipped("dingersjo")
    yield within("γS,d", routes_of(model.design)["characteristic"].permanent_effect, 1.404, 0.001)
    yield within("Fnum", required_safety(model), 1.29, 0.001)
    result = design_by(model, "analytic")
    checks = {check.check: check for check in result.checks if check.member == "upper"}
    yield within("anchor steel, kN", checks["steel"].resistance, 1210, 0.001)
    yield within("pull-out, kN", checks["pull-out"].resistance, 685, 0.001)
    forces = {e.member: e.value for e in result.envelope if e.quantity == "force"}
    for name in "upper", "middle", "lower":
        yield within(f"analytic: {name} anchor, kN", forces[name], 842, 0.01)
    for phase, printed in ("dig 1", 206), ("dig 2", 234), ("dig 3", 57), ("dig 4", 91):
        moment = max(e.value for e in result.effects if (e.phase, e.quantity) == (phase, "M"))
        reference = f"{printed}, with loads whose place is not published"
        yield reported(f"analytic, {phase}: moment, kNm/m", moment, reference)


@case("Buckling of struts", "The tabulated buckling curves of EN 1993-1-1, quoted from memory")
def design_buckling() -> Iterator[Comparison]:
    for curve, reduction in ("a", 0.6656), ("b", 0.5970), ("c", 0.5399), ("d", 0.4671):
        yield within(f"χ at λ = 1, curve {curve}", buckling_reduction(1, curve), reduction, 0.001)
