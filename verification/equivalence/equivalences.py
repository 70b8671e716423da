"""The models that must give a job's results, and how closely. docs/verification.md says why."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from verification.equivalence.jobs import BASEMENTS, WALLS, Job
from verification.equivalence.models import model_tables
from verification.equivalence.reflection import mirrored, whole
from verification.random_excavations import Table

_SCATTER = 0.03  # of one run with ψ = 0, at the most
_MOVE = 0.05  # m


@dataclass(frozen=True)
class Tolerance:
    """The allowed difference, as a share of the larger value."""

    factor: float
    force: float
    movement: float
    scatter: float = _SCATTER  # in strength, which magnifies movement near failure


SAME_EQUATIONS = Tolerance(factor=0.01, force=0.01, movement=0.01, scatter=0.0)
OTHER_MESH = Tolerance(factor=_SCATTER, force=2 * _SCATTER, movement=2 * _SCATTER)
FINER_MESH = Tolerance(factor=0.05, force=0.08, movement=0.10)


@dataclass(frozen=True)
class Equivalence:
    """How to make an equivalent model, and for which jobs it is one."""

    tables: Callable[[Job], Table]
    tolerance: Callable[[Job], Tolerance] = lambda job: OTHER_MESH
    applies: Callable[[Job], bool] = lambda job: True
    warning: str | None = None  # with this code, the model has said that it is not equivalent


def _changed(**changes: object) -> Callable[[Job], Table]:
    return lambda job: model_tables(replace(job, **changes))


def _split(job: Job) -> Table:
    model = model_tables(job)
    model["materials"]["lower"] = dict(model["materials"]["soil"])
    layers = model["ground"]["layers"]
    layers.append(layers[0] | {"material": "lower", "top": 0.3 - job.height})
    return model


def _swapped(job: Job) -> Table:
    model = model_tables(job)
    model["materials"]["twin"] = dict(model["materials"]["soil"])
    model["phases"][0]["materials"] = {"deep": "twin"}
    return model


def _other_drainage(job: Job) -> Table:
    other = "undrained-c" if job.drainage == "undrained-b" else "undrained-b"
    return model_tables(replace(job, drainage=other))


def _has_heads(job: Job) -> bool:
    return job.water is not None


def _after_move(job: Job) -> Tolerance:
    """F goes with embedment over height, moments with the height cubed, and movement with its fifth
    power. The height is that of the soil or the water that drives the job.
    """
    height = job.height
    if job.family in BASEMENTS:
        height += job.water
    elif job.submerged:
        height -= job.water
    share = _MOVE / height
    return Tolerance(
        factor=OTHER_MESH.factor + 2 * share,
        force=OTHER_MESH.force + 3 * share,
        movement=OTHER_MESH.movement + 5 * share,
    )


EQUIVALENCES = {
    "mirror": Equivalence(lambda job: mirrored(model_tables(job))),
    "split": Equivalence(_split),
    "swap": Equivalence(_swapped, lambda job: SAME_EQUATIONS),
    "b-c": Equivalence(_other_drainage, applies=lambda job: job.drainage != "drained"),
    "heads": Equivalence(_changed(pore_water="other way"), applies=_has_heads),
    "hidden-uplift": Equivalence(
        _changed(pore_water="line alone"),
        applies=lambda job: job.family in BASEMENTS,
        warning="uplift-hidden",
    ),
    "whole": Equivalence(
        lambda job: whole(model_tables(job)), applies=lambda job: job.family in WALLS + BASEMENTS
    ),
    "level": Equivalence(_changed(lowered=_MOVE), _after_move),
    "finer": Equivalence(
        lambda job: model_tables(replace(job, mesh_size=job.mesh_size / 1.5)),
        lambda job: FINER_MESH,
    ),
}
