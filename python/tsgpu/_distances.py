"""The earth mover's distance between two images, or two clouds of points."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ._arrays import floats, optional
from ._call import Options
from ._result import Result, result_of
from ._wire import Message

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack


def emd(
    a: ArrayLike,
    b: ArrayLike,
    metric: str = "l1",
    eps: float = 1e-3,
    spacing: ArrayLike | None = None,
    cost: ArrayLike | None = None,
    penalty: float | None = None,
    **options: Unpack[Options],
) -> Result:
    """Measure the earth mover's distance between two signals, images or volumes.

    Parameters
    ----------
    a, b
        Masses of one shape, with 1 to 3 axes. Each is scaled to a total of 1. A masked pixel holds no mass.
    metric
        "l1", "l2" or "linf": the distance between the centres of pixels.
    eps
        The certified gap to stop at. 0 asks for the optimum.
    spacing
        A pixel's size along each axis, or one size for all.
    cost
        The price of crossing each pixel: a step costs its length times the mean of its two pixels. A pixel that is
        infinite or masked is a wall.
    penalty
        Leaves the masses as they are, and charges this for each unit created or destroyed.
    **options
        See `Options`.

    Examples
    --------
    >>> import tsgpu
    >>> a = [[1, 0, 0], [0, 0, 0]]
    >>> b = [[0, 0, 0], [0, 0, 5]]
    >>> tsgpu.emd(a, b, eps=0)
    Result(cost=3, lower_bound=3, gap=0, status='optimal')
    >>> round(tsgpu.emd(a, b, metric="l2", spacing=(3, 2), eps=0).cost, 9)
    5.0
    """
    images = {"op": "emd", "a": floats(a, "a", 0), "b": floats(b, "b", 0)}
    return result_of(images | ground(metric, eps, spacing, cost, penalty), options)


def ground(
    metric: str, eps: float, spacing: ArrayLike | None, cost: ArrayLike | None, penalty: float | None
) -> Message:
    """Return the fields that say how images are measured."""
    sizes = None if spacing is None else np.atleast_1d(floats(spacing, "spacing"))
    return {"metric": metric, "eps": eps, "spacing": sizes, "cost": optional(cost, "cost", np.inf), "penalty": penalty}


def emd_points(
    x: ArrayLike,
    y: ArrayLike,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    metric: str = "l2",
    eps: float = 1e-3,
    penalty: float | None = None,
    **options: Unpack[Options],
) -> Result:
    """Measure the earth mover's distance between two clouds of points, in linear memory.

    Parameters
    ----------
    x, y
        Coordinates, of shapes (n, k) and (m, k). Points on a line may come as (n,) and (m,).
    a, b
        The points' masses, each scaled to a total of 1. By default they are equal. A masked one is 0.
    metric
        "l2", "l1" or "linf"; or "great-circle", for latitude and longitude in degrees, measured in kilometres.
    eps
        The certified gap to stop at. 0 asks for the optimum.
    penalty
        Leaves the masses as they are, and charges this for each unit created or destroyed.
    **options
        See `Options`.

    Examples
    --------
    >>> import tsgpu
    >>> result = tsgpu.emd_points([[0, 0], [10, 0]], [[10, 1], [3, 4]], eps=0)
    >>> round(result.cost, 9)
    3.0
    >>> list(result.plan())
    [(0, 1, 0.5, 5.0), (1, 0, 0.5, 1.0)]
    """
    clouds = {"x": floats(x, "x"), "y": floats(y, "y"), "a": optional(a, "a", 0), "b": optional(b, "b", 0)}
    return result_of({"op": "points", **clouds, "metric": metric, "eps": eps, "penalty": penalty}, options)
