"""The state of all the strips at one point on a load path."""

from dataclasses import dataclass

from fem.elements.base import Variables
from fem.strips.waling import WalingVariables
from materials.arrays import Floats


@dataclass(frozen=True)
class StripVariables:
    """The state variables of each strip's active elements, and of the waling."""

    strips: list[Variables]
    waling: WalingVariables | None


@dataclass(frozen=True)
class Solution:
    """A solution state at some load factor. It may or may not be in equilibrium."""

    load_factor: float
    displacement: Floats  # by DOF
    variables: StripVariables
    out_of_balance: Floats  # by DOF: external less internal force, with the reactions
    residual: Floats  # the same by equation, which is zero in equilibrium
