"""Distances between many images, here or on a Dask cluster."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import floats
from ._call import Meter, Options, call, warn
from ._distances import ground
from ._wire import Message

if TYPE_CHECKING:
    from collections.abc import Generator

    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

    from ._arrays import Floats

# A call of the solver takes all the pairs of two blocks of images. These bounds keep it small, yet its lanes full.
_BLOCK_IMAGES = 128
_BLOCK_PIXELS = 1 << 24
_TASKS_A_THREAD = 4  # on a cluster, so that slow tasks and lost ones even out


@dataclass(frozen=True)
class _Block:
    """Consecutive images of one argument."""

    name: str
    first: int
    count: int

    @property
    def span(self) -> slice:
        return slice(self.first, self.first + self.count)


_Tile = tuple[_Block, _Block]


def emd_matrix(
    images: Iterable[ArrayLike],
    others: Iterable[ArrayLike] | None = None,
    client: Any = None,
    *,
    metric: str = "l1",
    eps: float = 1e-3,
    spacing: ArrayLike | None = None,
    cost: ArrayLike | None = None,
    penalty: float | None = None,
    **options: Unpack[Options],
) -> Floats:
    """Measure the earth mover's distance from each image to each other one.

    Parameters
    ----------
    images, others
        Images of one shape, in a list or along an array's first axis. Without `others`, each pair of `images` is
        solved once, and the matrix is symmetric.
    client
        A ``distributed.Client``, whose workers then share the pairs. Each image is sent to the cluster once, and the
        loss of a worker loses no result. A task uses one thread unless `threads` says otherwise.
    metric, eps, spacing, cost, penalty
        As in `emd`.
    **options
        See `Options`. The time limit is for each pair.

    Returns
    -------
    The costs, with a row for each of `images`. Each is at most 1 + eps times the distance, and never less than it.

    Examples
    --------
    >>> import tsgpu
    >>> tsgpu.emd_matrix([[1, 0, 0], [0, 1, 0], [0, 0, 1]], eps=0)
    array([[0., 1., 2.],
           [1., 0., 1.],
           [2., 1., 0.]])
    """
    given = {"images": list(images)} if others is None else {"images": list(images), "others": list(others)}
    columns = "images" if others is None else "others"
    matrix = np.zeros((len(given["images"]), len(given[columns])))
    total = math.comb(len(matrix), 2) if others is None else matrix.size
    if total == 0:
        return matrix

    def stack(block: _Block) -> Floats:
        return _stack(given[block.name][block.span], block)

    side = _block_side(stack(_Block("images", 0, 1)).size, total, client)
    blocks = {
        name: [_Block(name, first, min(side, len(listed) - first)) for first in range(0, len(listed), side)]
        for name, listed in given.items()
    }
    tiles = [(r, c) for r in blocks["images"] for c in blocks[columns] if others is not None or r.first <= c.first]
    fields, tally = ground(metric, eps, spacing, cost, penalty), Tally(total)
    with Meter(options) as meter:
        if client is None:
            replies = _here(tiles, stack, fields, options, lambda message: tally.show(meter, message))
        else:
            replies = _on_cluster(client, tiles, stack, fields, options)
        with closing(replies):
            for (r, c), reply in replies:
                matrix[r.span, c.span] = reply["cost"]
                if others is None:
                    matrix[c.span, r.span] = reply["cost"].T
                tally.add(meter, reply)
    tally.warn()
    return matrix


class Tally:
    """Counts the pairs of one or more calls."""

    def __init__(self, total: int) -> None:
        self.total, self.done, self.stopped, self.gap = total, 0, 0, 0.0

    def show(self, meter: Meter, message: Message) -> None:
        meter.show(done=self.done + int(message.get("done", 0)), total=self.total)

    def add(self, meter: Meter, reply: Message) -> None:
        self.show(meter, reply)
        self.done += int(reply["done"])
        self.stopped += int(reply["stopped"])
        self.gap = max(self.gap, reply["gap"])

    def warn(self) -> None:
        if self.stopped:
            warn(f"{self.stopped} of {self.total} pairs stopped short, at a gap of up to {self.gap:.3g}")


def _block_side(pixels: int, pairs: int, client: Any) -> int:
    side = min(_BLOCK_IMAGES, _BLOCK_PIXELS // max(pixels, 1))
    if client is not None and (threads := sum(client.nthreads().values())):
        side = min(side, math.isqrt(pairs // (_TASKS_A_THREAD * threads)))
    return max(side, 1)


def _stack(images: list[ArrayLike], block: _Block) -> Floats:
    arrays = [floats(image, f"{block.name}[{i}]", 0) for i, image in enumerate(images, block.first)]
    for i, array in enumerate(arrays, block.first):
        if array.shape != arrays[0].shape:
            first = f"{block.name}[{block.first}]"
            raise ValueError(f"{first} has the shape {arrays[0].shape}, but {block.name}[{i}] has {array.shape}")
    return np.stack(arrays)


def _solve_tile(
    tile: _Tile,
    a: Floats,
    b: Floats,
    fields: Message,
    options: Options,
    working: Callable[[Message], None] | None = None,
) -> Message:
    rows, columns = tile
    request = {"op": "pairs", "a": a, "a_name": rows.name, "a_first": rows.first, "pairing": "within"}
    if rows != columns:
        request |= {"b": b, "b_name": columns.name, "b_first": columns.first, "pairing": "across"}
    return call(request | fields, options, working)


def _here(
    tiles: list[_Tile],
    stack: Callable[[_Block], Floats],
    fields: Message,
    options: Options,
    working: Callable[[Message], None],
) -> Generator[tuple[_Tile, Message]]:
    for tile in tiles:
        yield tile, _solve_tile(tile, stack(tile[0]), stack(tile[1]), fields, options, working)


def _on_cluster(
    client: Any, tiles: list[_Tile], stack: Callable[[_Block], Floats], fields: Message, options: Options
) -> Generator[tuple[_Tile, Message]]:
    from distributed import as_completed

    held: dict[_Block | None, Any] = {}
    tasks: dict[Any, _Tile] = {}
    options = {**options, "threads": options.get("threads") or 1, "progress": None}
    try:
        # Scattered data dies with its worker. The scheduler keeps a task's arguments, and so can make it again.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            shared = held[None] = client.submit(_hold, fields, pure=False)
            for block in dict.fromkeys(block for tile in tiles for block in tile):
                held[block] = client.submit(_hold, stack(block), pure=False)
        for tile in tiles:
            tasks[client.submit(_solve_tile, tile, held[tile[0]], held[tile[1]], shared, options, pure=False)] = tile
        finished: Iterator[Any] = as_completed(tasks, loop=client.loop)
        for task in finished:
            reply = task.result()
            yield tasks.pop(task), reply
    finally:
        client.cancel([*tasks, *held.values()])


def _hold(data: object) -> object:
    return data
