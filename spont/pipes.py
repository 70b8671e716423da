"""Thrust in buried pressure pipes, and the restraints that hold it.

results = spont.pipes.calculate(spont.pipes.load("bend.toml"))
print(results.block.length, results.block.working)
"""

from spont.calculators.pipes.running import PipeModel, PipeResults, calculate, load
from spont.calculators.pipes.thrust import bend_thrust, branch_thrust, end_thrust, reducer_thrust

__all__ = [
    "PipeModel",
    "PipeResults",
    "bend_thrust",
    "branch_thrust",
    "calculate",
    "end_thrust",
    "load",
    "reducer_thrust",
]
