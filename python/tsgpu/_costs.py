"""Problems that a matrix of costs states: transport and assignment."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import floats, indices, optional, sparse_entries
from ._call import Options, solve_one
from ._result import Names, Result

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray
    from typing_extensions import Unpack


def transport(
    a: ArrayLike | None, b: ArrayLike | None, costs: ArrayLike, *, normalize: bool = False, **options: Unpack[Options]
) -> Result:
    """Move the masses `a` of the rows to the masses `b` of the columns at least cost, exactly, as POT's ``emd`` does.

    Parameters
    ----------
    a, b
        Masses with equal totals. None or an empty list stands for equal masses that add up to 1.
    costs
        A dense (n, m) array. An entry that is infinite or masked forbids its pair.
    normalize
        Scales `b` to the total of `a`.
    **options
        See `Options`.

    Returns
    -------
    A result whose ``plan().toarray()`` is POT's matrix. POT's duals u and v are ``potential[:n]`` and
    ``-potential[n:]``.

    Examples
    --------
    >>> import tsgpu
    >>> result = tsgpu.transport([3, 1], [2, 2], [[1, 2], [5, 1]])
    >>> result.cost
    5.0
    >>> result.plan().toarray()
    array([[2., 1.],
           [0., 1.]])
    """
    if hasattr(costs, "tocoo"):
        raise ValueError("costs is sparse, and its absent entries could mean 0 or infinity; see min_cost_flow")
    masses = {"a": optional(a, "a", 0), "b": optional(b, "b", 0)}
    fields = {"op": "transport", **masses, "costs": floats(costs, "costs", np.inf), "normalize": normalize}
    return Result({"op": "transport"}, solve_one(fields, options), Names())


def linear_sum_assignment(
    costs: Any,
    maximize: bool = False,
    *,
    partial: bool = False,
    max_cost: float | None = None,
    **options: Unpack[Options],
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Match rows to columns at least total cost, as SciPy's function of this name does.

    Parameters
    ----------
    costs
        An (n, m) array, in which an entry that is infinite or masked forbids its pair; or a SciPy sparse array, in
        which only the stored entries are allowed.
    maximize
        Finds the greatest total.
    partial
        Where no matching is complete, returns the best of the largest ones, and does not raise `Infeasible`.
    max_cost
        Lets a row and a column stay unmatched, at this price for the two.
    **options
        See `Options`.

    Returns
    -------
    The matched rows in rising order, and the column of each.

    Examples
    --------
    >>> import tsgpu
    >>> tsgpu.linear_sum_assignment([[4, 1, 3], [2, 0, 5], [3, 2, 2]])
    (array([0, 1, 2]), array([1, 0, 2]))
    """
    fields: dict[str, Any] = {"op": "assign", "maximize": maximize, "partial": partial, "max_cost": max_cost}
    if hasattr(costs, "tocoo"):
        entries = sparse_entries(costs, "costs")
        fields |= {"rows": entries.shape[0], "columns": entries.shape[1], "entries": floats(entries.data, "costs")}
        fields |= {"row": indices(entries.row, "costs"), "column": indices(entries.col, "costs")}
    else:
        fields["costs"] = floats(costs, "costs", np.inf)
    shape = np.shape(fields.get("costs", costs))
    column = (
        np.zeros(0, np.intp) if len(shape) == 2 and 0 in shape else solve_one(fields, options)["column"].astype(np.intp)
    )
    rows = np.flatnonzero(column >= 0)
    return rows, column[rows]
