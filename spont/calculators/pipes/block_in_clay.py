"""A thrust block in clay: its failure load, and movement under a load that spreads (§4.31.3)."""

import math
from collections.abc import Callable
from itertools import pairwise

from scipy.integrate import quad

from spont.calculators.inputs import needed
from spont.calculators.pipes.block import Block, ThrustBlock, TrialBlock
from spont.calculators.pipes.design_basis import DesignBasis
from spont.calculators.pipes.model import Soil
from spont.calculators.working import Working
from spont.diagnostics import Diagnostic

_LAYERS = 0, 0.5, 1, 2, 4, 8, math.inf
_SOFT_K0 = 0.5


def block_in_clay(basis: DesignBasis, block: Block, length: float) -> ThrustBlock:
    """Check the resistance and the movement of a block of this length, in m."""
    trial = TrialBlock(basis, block, length, "clay")
    w, soil = trial.working, basis.soil
    su = w.given("Shear strength", "su", needed(soil.su, "soil.su", "block"), "kPa")
    resistance = trial.nomogram_resistance()
    if resistance is None:
        design_su = su / w.given("Factor on it", "F", block.factor or 1.5)
        resistance = _resistance(trial, design_su)
    w.check("The clay holds the highest pressure", "T", "R")
    vertical = basis.in_soil.show_stress(w, "D", basis.depth)
    if soil.compression_index:
        load, strain = _soft_clay(w, basis, soil.compression_index, vertical)
    else:
        load, strain = basis.thrust.force, _firm_clay(w, soil, su, vertical)
    w.note("The load spreads at 1:2 to each side, but not above the ground. By distance z:")
    parts = layer_movements(load, block.height, length, trial.bottom - block.height, strain)
    w.table(
        ["z, m", *(f"{a:g} to {b:g}" for a, b in pairwise(_LAYERS[:-1])), "beyond"],
        [["Compression, mm", *(f"{1000 * part:.2f}" for part in parts)]],
    )
    movement = w.given("Movement, as their sum", "δ", sum(parts), "m")
    trial.check_movement(movement, 2)
    if su < 30 or soil.compression_index:
        text = "the source advises blocks only in firm clay, with su of 30 kPa or more"
        w.diagnostics.append(Diagnostic("block-in-soft-clay", "soil", text))
    if (soil.liquid_limit or 0) > 0.8:
        text = "with a liquid limit above 0.8, su must be a value corrected for it"
        w.diagnostics.append(Diagnostic("su-needs-correction", "soil.su", text))
    return trial.result(resistance, movement)


def layer_movements(
    load: float, height: float, length: float, cover: float, strain: Callable[[float], float]
) -> list[float]:
    """Integrate the compression in m of each slice of clay in front of a block.

    `load` is in kN, and spreads at 1:2. `strain` gives the strain for an added stress in kPa.
    """

    def strain_at(z: float) -> float:
        return strain(load / ((height + z / 2 + min(z / 2, cover)) * (length + z)))

    return [quad(strain_at, near, far)[0] for near, far in pairwise(_LAYERS)]


def _resistance(trial: TrialBlock, su: float) -> float:
    w, B, L, H = trial.working, trial.block.height, trial.length, trial.bottom
    if trial.block.method != "embedded":
        equation = "R = 2 × (su / F) × B × L"
        return w.step("Resistance, as at the surface", equation, 2 * su * B * L, "kN")
    factor = (1 + min(H / B, 4)) * (1 + 0.2 * min(B / L, L / B))
    w.step("Bearing factor", "Nc = (1 + min(H / B, 4)) × (1 + 0.2 × min(B / L, L / B))", factor)
    local = w.step("Bearing resistance", "R1 = Nc × (su / F) × B × L", factor * su * B * L, "kN")
    weight = trial.basis.in_soil.force(0, H)
    w.given("Effective vertical stress, summed from the surface down to H", "S", weight, "kN/m")
    wedge = (weight + 2 * su * H) * L
    w.step("Passive wedge up to the surface", "R2 = (S + 2 × (su / F) × H) × L", wedge, "kN")
    return w.step("Resistance", "R = min(R1, R2)", min(local, wedge), "kN")


def _firm_clay(w: Working, soil: Soil, su: float, vertical: float) -> Callable[[float], float]:
    limit = soil.preconsolidation
    if limit:
        w.given("Preconsolidation pressure", "σc", limit, "kPa")
    elif soil.liquid_limit:
        limit = su / (0.45 * w.given("Liquid limit", "wL", soil.liquid_limit))
        w.step("Preconsolidation pressure, after Hansbo", "σc = su / (0.45 × wL)", limit, "kPa")
    if limit:
        w.step("Margin to it, with K0 = 1", "Δσc = σc − σv", limit - vertical, "kPa")
        w.check("The clay stays overconsolidated", "Δσ", "Δσc")
    else:
        w.unchecked.append(
            "that the clay stays overconsolidated, without which it moves far more: "
            "give soil.preconsolidation or soil.liquid_limit"
        )
    if soil.E:
        E = w.given("Modulus", "E", soil.E, "kPa")
    else:
        E = w.step("Modulus", "E = min(250 × su, 10000)", min(250 * su, 1e4), "kPa")
    w.note("Strain at a distance z is Δσz / E, under the highest pressure.")
    return lambda stress: stress / E


def _soft_clay(
    w: Working, basis: DesignBasis, index: float, vertical: float
) -> tuple[float, Callable[[float], float]]:
    """Give the lasting thrust, which consolidation follows, and the strain for a stress."""
    load = w.given("Lasting thrust", "Tw", basis.thrust.working_force or basis.thrust.force, "kN")
    w.given("Strain for each doubling of the stress", "ε2", index)
    rest = w.step("Horizontal stress at rest", f"σh = {_SOFT_K0} × σv", _SOFT_K0 * vertical, "kPa")
    w.note("Strain at a distance z is ε2 log2(1 + Δσz / σh), under the lasting thrust.")
    return load, lambda stress: index * math.log1p(stress / rest) / math.log(2)
