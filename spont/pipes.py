"""Thrust in buried pressure pipes, and the restraints that hold it.

`calculate(load("bend.toml"))` works through a file. docs/pipes.md has the keys and the methods.
"""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeVar

from spont.calculators.pipes import friction
from spont.calculators.pipes.block import Block, ThrustBlock, thrust_block
from spont.calculators.pipes.block_in_clay import block_in_clay
from spont.calculators.pipes.block_in_sand import block_in_sand
from spont.calculators.pipes.design_basis import DesignBasis
from spont.calculators.pipes.gravity_block import GravityBlock, Sliding, gravity_block
from spont.calculators.pipes.joint import Joint, JointMovement, joint_movement
from spont.calculators.pipes.model import Backfill, Pipe, Soil
from spont.calculators.pipes.thrust import (
    Thrust,
    bend_thrust,
    branch_thrust,
    end_thrust,
    reducer_thrust,
    thrust_at,
)
from spont.calculators.pipes.tied_wall import TiedWall, TieForces, tied_wall
from spont.calculators.pipes.unrestrained import (
    RuleOfThumb,
    SideSupport,
    Unrestrained,
    rule_of_thumb,
    side_support,
)
from spont.calculators.pipes.yoke import Yoke, YokeForces, piled_yoke
from spont.model.base.table import checked
from spont.model.base.values import Table
from spont.model.io.file import read_toml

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

_Result = TypeVar("_Result")


class PipeModel(Table):
    """The tables of a pipe file, under the same names. Each may be given as a dictionary.

    Only `pipe` is always needed. docs/pipes.md lists the keys. Units are kN, m, kPa and degrees.
    """

    format: Literal[1] = 1
    title: str = ""
    pipe: Pipe
    soil: Soil | None = None
    backfill: Backfill | None = None
    joint: Joint | None = None
    unrestrained: Unrestrained | None = None
    block: Block | None = None
    restrained: friction.Restrained | None = None
    slab: friction.Slab | None = None
    gravity_block: GravityBlock | None = None
    tied_wall: TiedWall | None = None
    yoke: Yoke | None = None


@dataclass(frozen=True)
class PipeResults:
    """The parts of a pipe's calculation. A part is None if its table was left out.

    Each has `working`, `verdict`, `warnings` and `diagnostics`. Units are kN, m, kPa and degrees.

    Attributes:
        thrust: The force at the fitting.
        joint: The movement that the joints allow.
        rule: Whether the conventional rule asks for a restraint. It needs only the diameter.
        unrestrained: The adjoining pipes bearing on the soil, with no restraint.
        block: A thrust block against the trench's wall.
        restrained: The length of pipe that needs restrained joints.
        slab: A friction slab.
        gravity_block: A block that holds by friction on its underside.
        tied_wall: A sheet pile wall with inclined ties.
        yoke: A slab on raking piles.
    """

    thrust: Thrust
    joint: JointMovement | None
    rule: RuleOfThumb | None
    unrestrained: SideSupport | None
    block: ThrustBlock | None
    restrained: friction.RestrainedLength | None
    slab: friction.FrictionSlab | None
    gravity_block: Sliding | None
    tied_wall: TieForces | None
    yoke: YokeForces | None


def load(path: str | os.PathLike[str]) -> PipeModel:
    """Read and check a pipe file. Raises `ModelError` for anything that is wrong with it."""
    return read_toml(path, PipeModel)


def calculate(model: PipeModel | Mapping[str, Any]) -> PipeResults:
    """Calculate the thrust, and each restraint as an alternative that holds all of it.

    `model` is a `PipeModel`, or a dictionary of the file's tables. Raises `ModelError` for bad
    input. A size that is left out is made the least that meets every check. Here the block must
    have an area of T / (2 su / 1.5) = 1.5 m²:

    >>> pipe, clay = {"thrust": 100, "depth": 1.5}, {"gamma": 18, "su": 50}
    >>> results = calculate({"pipe": pipe, "soil": clay, "block": {"height": 1}})
    >>> round(results.block.length, 2)
    1.5
    """
    model = checked(PipeModel, model)
    thrust = thrust_at(model.pipe)
    joint = joint_movement(model.pipe, model.joint) if model.joint else None
    movement = joint.allowed_movement if joint else None
    pull_out = model.joint.pull_out if model.joint else None

    basis = DesignBasis("pipe", model.pipe, thrust, model.soil, model.backfill, movement, pull_out)

    def part(table: str, work: Callable[[DesignBasis, Any], _Result]) -> _Result | None:
        given = getattr(model, table)
        return work(replace(basis, table=table), given) if given else None

    check_block = block_in_clay if model.soil and model.soil.su else block_in_sand
    return PipeResults(
        thrust=thrust,
        joint=joint,
        rule=rule_of_thumb(basis) if model.pipe.diameter else None,
        unrestrained=part("unrestrained", side_support),
        block=part("block", lambda basis, block: thrust_block(basis, block, check_block)),
        restrained=part("restrained", friction.restrained_length),
        slab=part("slab", friction.friction_slab),
        gravity_block=part("gravity_block", gravity_block),
        tied_wall=part("tied_wall", tied_wall),
        yoke=part("yoke", piled_yoke),
    )
