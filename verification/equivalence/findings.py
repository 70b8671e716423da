"""A difference that a check has found."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    """Two values that should agree and do not. It is explained if it has a `rule`."""

    phase: str
    quantity: str
    expected: float | str
    found: float | str
    allowed: float | None = None
    rule: str | None = None

    def __str__(self) -> str:
        first, second = (
            v if isinstance(v, str) else f"{v:.4g}" for v in (self.expected, self.found)
        )
        words = f"{self.phase}: {self.quantity}: {first} against {second}"
        if self.allowed is not None:
            words += f" (±{self.allowed:.2g})"
        return words + (f", explained: {self.rule}" if self.rule else ", UNEXPLAINED")


def differences(
    phase: str, quantity: str, expected: float, found: float, allowed: float
) -> list[Finding]:
    """Give a finding unless the values agree. NaN agrees with nothing."""
    agree = abs(found - expected) <= allowed
    return [] if agree else [Finding(phase, quantity, float(expected), float(found), allowed)]
