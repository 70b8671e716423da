"""A thrust block in sand: passive pressure, and movement on a bed of springs (§4.31.2)."""

import math

import numpy as np

from spont.calculators.inputs import needed
from spont.calculators.pipes.block import Block, ThrustBlock, TrialBlock
from spont.calculators.pipes.design_basis import DesignBasis
from spont.diagnostics import Diagnostic

# Table 4.31.2:2: the bed modulus of a rectangle over that of a square, by the ratio of its sides.
_SHAPE = {1: 1, 1.5: 0.83, 2: 0.73, 3: 0.63, 5: 0.52, 10: 0.43, 100: 0.26}


def block_in_sand(basis: DesignBasis, block: Block, length: float) -> ThrustBlock:
    """Check the resistance and the movement of a block of this length, in m."""
    trial = TrialBlock(basis, block, length, "sand")
    w = trial.working
    resistance = trial.nomogram_resistance()
    if resistance is None:
        resistance = _passive_resistance(trial)
    else:
        w.check("The sand holds the highest pressure", "T", "R")
        w.unchecked.append("the higher factor in service, which the nomogram does not give")
    movement = None
    if basis.soil.k0 is None:
        w.unchecked.append("the movement, as soil.k0 is not given")
    else:
        k0 = w.given("Bed modulus of a 0.3 m plate at a depth of 1 m", "k0", basis.soil.k0, "kN/m³")
        short, long = sorted((block.height, length))
        shape = float(np.interp(long / short, list(_SHAPE), list(_SHAPE.values())))
        w.given(f"Shape factor, for sides in the ratio {long / short:.2f}", "Fs", shape)
        bed = 0.3 * k0 * shape * basis.depth / short
        w.step("Bed modulus", "k = 0.3 × k0 × Fs × D / min(B, L)", bed, "kN/m³")
        movement = w.step("Movement", "δ = Δσ / k", trial.pressure / bed, "m")
        trial.check_movement(movement, 3)
        if basis.in_soil.water_depth < trial.bottom:
            w.note("k0 must be that under water, which is about 0.6 of that above it.")
    return trial.result(resistance, movement)


def _passive_resistance(trial: TrialBlock) -> float:
    w, basis, block, L, H = trial.working, trial.basis, trial.block, trial.length, trial.bottom
    phi = w.given("Friction angle", "φ", needed(basis.soil.phi, "soil.phi", "block"), "°")
    ground, top = basis.in_soil, H - block.height
    if top < block.height:
        w.note("The cover is less than the height, so the soil up to the surface resists.")
        top = 0
    weight = ground.force(top, H)
    if ground.water_depth >= H:
        w.given("Unit weight", "γ", ground.gamma, "kN/m³")
        equation = "S = γ × D × B" if top else "S = γ × H² / 2"
        w.step("Vertical stress, summed over the face", equation, weight, "kN/m")
    else:
        ground.show_stress(w, "H", H)
        name = f"That stress, summed from a depth of {top:.3g} m down to H"
        w.given(name, "S", weight, "kN/m")

    def resistance(mark: str, factor: float) -> float:
        sine = math.sin(math.radians(phi)) / w.given("Factor on sin φ", f"F{mark}", factor)
        equation = f"Kp{mark} = (1 + sin(φ) / F{mark}) / (1 − sin(φ) / F{mark})"
        Kp = w.step("Passive coefficient", equation, (1 + sine) / (1 - sine))
        return w.step("Resistance", f"R{mark} = Kp{mark} × S × L", Kp * weight * L, "kN")

    highest = resistance("", block.factor or 1.2)
    w.check("The sand holds the highest pressure", "T", "R")
    if basis.thrust.working_force is None:
        w.unchecked.append("the higher factor in service, as pipe.working_pressure is not given")
    else:
        w.given("Thrust in service", "Tw", basis.thrust.working_force, "kN")
        resistance("w", block.working_factor or 1.5)
        w.check("The sand holds the working pressure", "Tw", "Rw")
    if L > 2 * H:
        text = (
            "the source lets friction at the ends cancel the active pressure behind the block, "
            "but this one is long: unless its faces are rough, take R / Kp² off R"
        )
        w.diagnostics.append(Diagnostic("long-block", "block.length", text))
    return highest
