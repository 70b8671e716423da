"""What is kept of one run."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

Status = Literal["converged", "collapsed", "not-converged", "invalid", "crashed", "killed"]


@dataclass(frozen=True)
class Outcome:
    status: Status
    message: str = ""
    results: dict[str, Any] = field(default_factory=dict)  # by column
    # The factors that are only lower bounds, each with the most that it can be, if that is known.
    ceilings: dict[str, float | None] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    @property
    def is_final(self) -> bool:
        """If not, the machine may have been at fault, and the run is worth making again."""
        return self.status not in ("crashed", "killed")


class Run(NamedTuple):
    values: dict[str, Any]  # by key
    outcome: Outcome
    meets: bool | None  # the criteria; None if that cannot be told
