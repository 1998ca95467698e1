"""The exceptions and warnings. Bad input is a plain ValueError."""

from collections.abc import Hashable, Sequence


class Infeasible(ValueError):
    """No flow meets the supplies within the limits.

    Attributes
    ----------
    cut
        The nodes on the supplying side of the bottleneck. It is empty if the totals differ, and for a matching.
    shortfall
        The amount that cannot leave them.
    """

    __module__ = "tsgpu"
    cut: Sequence[Hashable] = ()
    shortfall: float = float("nan")


class Unbounded(ValueError):
    """The cost has no least value.

    Attributes
    ----------
    cycle
        Arcs without a capacity that form a cycle of negative cost: their positions, or a NetworkX graph's own edges.
    """

    __module__ = "tsgpu"
    cycle: Sequence[Hashable] = ()


class SolverError(RuntimeError):
    """The solver's process could not start or has died, or a device failed. The next call starts afresh."""

    __module__ = "tsgpu"


class StoppedWarning(RuntimeWarning):
    """A solve ended short of the gap asked for. Its bounds still hold."""

    __module__ = "tsgpu"
