"""Turns what people pass into the arrays that travel. The values themselves are for the solver to check."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]
    Indices = NDArray[np.int32]

WHOLE = 2**53  # float64 holds every whole number up to this


def floats(values: Any, name: str, masked: float | None = None) -> Floats:
    """Return the values as float64 in this machine's layout, without a copy if they already are.

    Masked entries become `masked`, and are refused if that is None.
    """
    try:
        array = _unwrap(values)
        if hasattr(array, "mask") and array.mask.any():
            if masked is None:
                raise ValueError("some are masked")
            return np.where(array.mask, masked, floats(array.filled(0), name))
        if array.dtype.kind not in "biufO":
            raise ValueError(f"its type is {array.dtype}")
        if array.dtype.kind == "O" and any(isinstance(value, str | bytes | complex) for value in array.flat):
            raise ValueError("some are text or complex")
        return np.asarray(array, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be an array of real numbers: {error}") from None


def _unwrap(values: Any) -> Any:
    if isinstance(values, np.ndarray):
        return values
    if hasattr(values, "toarray"):  # SciPy's sparse arrays
        return values.toarray()
    if isinstance(values, list | tuple) and values and _holds_masks(values):
        return np.ma.stack([_unwrap(row) for row in values])
    return np.asarray(values)


def _holds_masks(rows: list[Any] | tuple[Any, ...]) -> bool:
    return any(issubclass(kind, np.ndarray) and hasattr(kind, "mask") for kind in set(map(type, rows)))


def optional(values: Any, name: str, masked: float | None = None) -> Floats | None:
    return None if values is None else floats(values, name, masked)


def exact(values: Any, name: str, masked: float | None = None) -> Floats:
    """Return `floats`, but refuse whole numbers that it would round."""
    array = floats(values, name, masked)
    large = np.flatnonzero((np.abs(array) >= WHOLE) & np.isfinite(array))
    if large.size:
        for value in np.asarray(values, dtype=object).ravel()[large]:
            if isinstance(value, int | np.integer) and int(value) != float(value):
                raise ValueError(f"{name} holds {value}, which float64 would round")
    return array


def indices(values: Any, name: str) -> Indices:
    """Return node numbers as int32. They may come as floats, as from a table with one type for all its columns."""
    array = floats(values, name)
    with np.errstate(invalid="ignore"):
        whole = array.astype(np.int32)
    if (wrong := whole != array).any():
        raise ValueError(f"{name} holds {array[wrong][0]:g}, which is not the number of a node")
    return whole


def sparse_entries(matrix: Any, name: str) -> Any:
    """Return a SciPy sparse matrix as coordinates, with repeated entries added up and stored zeros kept."""
    if matrix.ndim != 2:
        raise ValueError(f"{name} must be 2-dimensional, not {matrix.ndim}-dimensional")
    rows = matrix.tocsr(copy=True)
    rows.sum_duplicates()
    return rows.tocoo(copy=False)
