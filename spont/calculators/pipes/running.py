"""Work through a pipe file. Each restraint in it is an alternative that holds the whole thrust."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from spont.calculators.pipes.block import Block, ThrustBlock, thrust_block
from spont.calculators.pipes.block_in_clay import block_in_clay
from spont.calculators.pipes.block_in_sand import block_in_sand
from spont.calculators.pipes.friction import (
    FrictionSlab,
    Restrained,
    RestrainedLength,
    Slab,
    friction_slab,
    restrained_length,
)
from spont.calculators.pipes.gravity_block import GravityBlock, Sliding, gravity_block
from spont.calculators.pipes.joint import Joint, JointMovement, joint_movement
from spont.calculators.pipes.model import Backfill, Pipe, Soil
from spont.calculators.pipes.site import Site
from spont.calculators.pipes.thrust import Thrust, thrust_at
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

_Result = TypeVar("_Result")


class PipeModel(Table):
    """A pipe file's tables, under the same names. Tables may be given as dictionaries."""

    format: Literal[1] = 1
    title: str = ""
    pipe: Pipe
    soil: Soil | None = None
    backfill: Backfill | None = None
    joint: Joint | None = None
    unrestrained: Unrestrained | None = None
    block: Block | None = None
    restrained: Restrained | None = None
    slab: Slab | None = None
    gravity_block: GravityBlock | None = None
    tied_wall: TiedWall | None = None
    yoke: Yoke | None = None


@dataclass(frozen=True)
class PipeResults:
    """A part is None if its table was left out. The rule needs only the pipe's diameter."""

    thrust: Thrust
    joint: JointMovement | None
    rule: RuleOfThumb | None
    unrestrained: SideSupport | None
    block: ThrustBlock | None
    restrained: RestrainedLength | None
    slab: FrictionSlab | None
    gravity_block: Sliding | None
    tied_wall: TieForces | None
    yoke: YokeForces | None


def load(path: str | os.PathLike[str]) -> PipeModel:
    """Read and check a pipe file. Raises `ModelError` for anything that is wrong with it."""
    return read_toml(path, PipeModel)


def calculate(model: PipeModel | Mapping[str, Any]) -> PipeResults:
    """Everything that the tables allow. They may be given as dictionaries, as in the file."""
    job = checked(PipeModel, model)
    thrust = thrust_at(job.pipe)
    joint = joint_movement(job.pipe, job.joint) if job.joint else None
    limits = (joint.allowed_movement, job.joint.pull_out) if joint and job.joint else (None, None)

    def site(table: str) -> Site:
        return Site(table, job.pipe, thrust, job.soil, job.backfill, *limits)

    def part(table: str, work: Callable[[Site, Any], _Result]) -> _Result | None:
        return work(site(table), getattr(job, table)) if getattr(job, table) else None

    trial = block_in_clay if job.soil and job.soil.su else block_in_sand
    return PipeResults(
        thrust,
        joint,
        rule_of_thumb(site("pipe")) if job.pipe.diameter else None,
        part("unrestrained", side_support),
        part("block", lambda site, block: thrust_block(site, block, trial)),
        part("restrained", restrained_length),
        part("slab", friction_slab),
        part("gravity_block", gravity_block),
        part("tied_wall", tied_wall),
        part("yoke", piled_yoke),
    )
