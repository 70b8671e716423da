"""What is kept of one run."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal, NamedTuple

from spont.diagnostics import Diagnostic

Status = Literal["converged", "collapsed", "not-converged", "invalid", "crashed", "killed"]


@dataclass(frozen=True)
class Outcome:
    """How one run ended, with the few results that a study keeps of it."""

    status: Status
    message: str = ""
    results: dict[str, Any] = field(default_factory=dict)  # by column
    # The factors that are only lower bounds, each with the most that it can be, if that is known.
    ceilings: dict[str, float | None] = field(default_factory=dict)
    diagnostics: list[Diagnostic] = field(default_factory=list)

    @property
    def warnings(self) -> list[str]:
        """The text of each of the `diagnostics`."""
        return [record.text for record in self.diagnostics]

    @property
    def is_final(self) -> bool:
        """Whether it is worth storing. If not, the machine may have been at fault."""
        return self.status not in ("crashed", "killed")

    def as_dict(self) -> dict[str, Any]:
        """Give it as plain data, to be stored as JSON or sent from a cluster."""
        return asdict(self) | {"warnings": self.warnings}

    @classmethod
    def from_dict(cls, content: dict[str, Any]) -> "Outcome":
        """Read what `as_dict` gave. Warnings stored as text alone get the code "unclassified"."""
        rest = dict(content)
        texts = [Diagnostic("unclassified", "", text) for text in rest.pop("warnings")]
        records = [Diagnostic(**record) for record in rest.pop("diagnostics", [])]
        return cls(**rest, diagnostics=records or texts)


class Run(NamedTuple):
    """One row of a study: the values that were set, the outcome, and its verdict."""

    values: dict[str, Any]  # by key
    outcome: Outcome
    meets: bool | None  # the criteria; None if that cannot be told
