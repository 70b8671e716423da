"""Work through a pile file."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from spont.calculators.piles.buckling import PileCapacity, shaft_capacity
from spont.calculators.piles.chart import CapacityChart, capacity_chart, draw
from spont.calculators.piles.driving import Driving, driving
from spont.calculators.piles.load_test import TestedCapacity, case_method
from spont.calculators.piles.model import Load, PileModel
from spont.calculators.piles.wave import Wave, hammer_wave, rectangular_wave
from spont.calculators.working import Worked, Working
from spont.model.base.table import checked
from spont.model.io.file import read_toml


@dataclass(frozen=True)
class LoadCheck(Worked):
    design_load: float


@dataclass(frozen=True)
class PileResults:
    """A part is None if the tables that it needs were left out."""

    shaft: PileCapacity | None
    chart: CapacityChart | None
    wave: Wave | None
    toe: Driving | None
    load_test: TestedCapacity | None
    load: LoadCheck | None


def load(path: str | os.PathLike[str]) -> PileModel:
    """Read and check a pile file. Raises `ModelError` for anything that is wrong with it."""
    return read_toml(path, PileModel)


def calculate(model: PileModel | Mapping[str, Any]) -> PileResults:
    """Everything that the tables allow. They may be given as dictionaries, as in the file."""
    model = checked(PileModel, model)
    pile, clay, factors = model.pile, model.clay, model.factors
    shaft = shaft_capacity(pile, clay, factors) if clay else None
    chart = capacity_chart(pile, clay, factors, model.chart) if clay else None
    wave = hammer_wave(pile, model.hammer) if model.hammer else None
    wave = rectangular_wave(pile, model.wave) if model.wave else wave
    toe = driving(pile, wave, model.toe) if wave and model.toe else None
    test = case_method(pile, model.load_test, factors) if model.load_test else None
    check = _check_load(model, model.load, shaft, test) if model.load else None
    return PileResults(shaft, chart, wave, toe, test, check)


def draw_chart(model: PileModel | Mapping[str, Any], path: str | os.PathLike[str]) -> None:
    """Write capacity against su and radius as a PNG. Only a picture by spont is replaced."""
    draw(checked(PileModel, model), path)


def _check_load(
    model: PileModel, load: Load, shaft: PileCapacity | None, test: TestedCapacity | None
) -> LoadCheck:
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
        w.warnings.append("every one of the [factors] is 1, so the shaft has no margin of safety")
    return LoadCheck(design_load, working=w)
