"""Slender steel pipe piles: the shaft's capacity in clay, driving, and load tests.

`calculate(load("pile.toml"))` works through a file. docs/piles.md has the keys and the methods.
"""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from spont.calculators.piles.buckling import (
    PileCapacity,
    pile_capacity,
    plastic_limit_factor,
    shaft_capacity,
)
from spont.calculators.piles.chart import CapacityChart, capacity_chart, draw_chart
from spont.calculators.piles.driving import Driving, driving
from spont.calculators.piles.load_check import LoadCheck, check_load
from spont.calculators.piles.load_test import LoadTestCapacity, case_method
from spont.calculators.piles.model import PileModel
from spont.calculators.piles.wave import Wave, hammer_wave, rectangular_wave
from spont.model.base.table import checked
from spont.model.io.file import read_toml

__all__ = [
    "PileCapacity",
    "PileModel",
    "PileResults",
    "calculate",
    "draw_chart",
    "load",
    "pile_capacity",
    "plastic_limit_factor",
]


@dataclass(frozen=True)
class PileResults:
    """The parts of a pile's calculation. A part is None if its tables were left out.

    Each has `working`, `verdict`, `warnings` and `diagnostics`. Units are kN, m, kPa and s.

    Attributes:
        shaft: The shaft's capacity in the clay.
        chart: That capacity for other strengths and radii of curvature.
        wave: The stress wave from a blow.
        toe: The set against the toe's capacity.
        load_test: The toe's capacity from a dynamic load test.
        load: The design load, checked against the shaft and the load test.
    """

    shaft: PileCapacity | None
    chart: CapacityChart | None
    wave: Wave | None
    toe: Driving | None
    load_test: LoadTestCapacity | None
    load: LoadCheck | None


def load(path: str | os.PathLike[str]) -> PileModel:
    """Read and check a pile file. Raises `ModelError` for anything that is wrong with it."""
    return read_toml(path, PileModel)


def calculate(model: PileModel | Mapping[str, Any]) -> PileResults:
    """Calculate every part that the model has the tables for.

    `model` is a `PileModel`, or a dictionary of the file's tables. Raises `ModelError` for bad
    input. For this pile, the Swedish Commission on Pile Research tabulates 260.6 kN:

    >>> pile = {"diameter": 0.0761, "thickness": 0.004, "fy": 360e3, "radius": 150}
    >>> clay = {"su": 10, "limit_factor": 5.5}
    >>> results = calculate({"pile": pile, "clay": clay})
    >>> round(results.shaft.capacity), results.shaft.governs
    (261, 'yield')
    """
    model = checked(PileModel, model)
    pile, clay, factors = model.pile, model.clay, model.factors
    shaft = shaft_capacity(pile, clay, factors) if clay else None
    chart = capacity_chart(pile, clay, factors, model.chart) if clay else None
    wave = hammer_wave(pile, model.hammer) if model.hammer else None
    wave = rectangular_wave(pile, model.wave) if model.wave else wave
    toe = driving(pile, wave, model.toe) if wave and model.toe else None
    test = case_method(pile, model.load_test, factors) if model.load_test else None
    check = check_load(model, model.load, shaft, test) if model.load else None
    return PileResults(shaft=shaft, chart=chart, wave=wave, toe=toe, load_test=test, load=check)
