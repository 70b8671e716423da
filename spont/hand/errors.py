"""The reasons why a hand method gives no forces. Each becomes a status and a warning."""


class NotApplicable(Exception):
    """The method cannot describe this situation; the message says why."""


class NoEquilibrium(Exception):
    """The method finds that the wall cannot stand."""


class NotConverged(Exception):
    """The spring method's iteration ended before it reached equilibrium."""
