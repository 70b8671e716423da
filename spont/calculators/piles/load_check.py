"""The design load on a pile, against the capacities of its shaft and its toe."""

from dataclasses import dataclass

from spont.calculators.piles.buckling import PileCapacity
from spont.calculators.piles.load_test import LoadTestCapacity
from spont.calculators.piles.model import Load, PileModel
from spont.calculators.working import Worked, Working
from spont.diagnostics import Diagnostic


@dataclass(frozen=True)
class LoadCheck(Worked):
    """The check of the pile against its `design_load`, in kN. See `verdict`."""

    design_load: float


def check_load(
    model: PileModel, load: Load, shaft: PileCapacity | None, test: LoadTestCapacity | None
) -> LoadCheck:
    """Check the factored load against the shaft and the load test, where they are given."""
    w = Working("The load")
    G = w.given("Permanent", "G", load.permanent, "kN") * w.given("Factor", "γG", load.gamma_G)
    Q = w.given("Variable", "Q", load.variable, "kN") * w.given("Factor", "γQ", load.gamma_Q)
    design_load = w.step("Design load (3.27)", "S = γG × G + γQ × Q", G + Q, "kN")
    for name, table, result in ("shaft", "clay", shaft), ("toe", "load_test", test):
        if result is None:
            w.unchecked.append(f"the {name}, as there is no [{table}]")
        else:
            w.given(f"The {name}'s capacity", f"R_{name}", result.capacity, "kN")
            w.check(f"The {name} carries the load", "S", f"R_{name}")
    if all(factor == 1 for _, factor in model.factors):
        text = "every one of the [factors] is 1, so the shaft has no margin of safety"
        w.diagnostics.append(Diagnostic("no-safety-margin", "factors", text))
    return LoadCheck(design_load, working=w)
