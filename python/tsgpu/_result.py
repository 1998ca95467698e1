"""What a solve returns."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ._arrays import floats
from ._call import Options, call, solve_one
from ._wire import Message, empty

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from ._arrays import Floats


@dataclass(frozen=True, eq=False)
class Plan:
    """Who sends what to whom: four columns with a row for each shipment, sorted by source and sink.

    Iterating gives the rows, and ``numpy.asarray(plan)`` the dense matrix of amounts.

    Attributes
    ----------
    source, sink
        Nodes; positions in the two clouds; a matrix's rows and columns; or pixels, counted as by ``ravel``.
    amount
        How much is sent.
    distance
        The cost of sending one unit.
    shape
        The numbers of possible sources and sinks.
    """

    source: NDArray[Any]
    sink: NDArray[Any]
    amount: Floats
    distance: Floats
    shape: tuple[int, int]
    _positions: tuple[NDArray[Any], NDArray[Any]] = field(repr=False)

    def __len__(self) -> int:
        return len(self.amount)

    def __iter__(self) -> Iterator[tuple[Any, Any, float, float]]:
        return zip(self.source.tolist(), self.sink.tolist(), self.amount.tolist(), self.distance.tolist(), strict=True)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.asarray(self.toarray(), dtype)

    def toarray(self) -> Floats:
        """Return the amounts as a dense matrix, as POT's ``emd`` does."""
        matrix = np.zeros(self.shape)
        np.add.at(matrix, self._positions, self.amount)
        return matrix

    def tocoo(self) -> Any:
        """Return the amounts as a SciPy sparse array."""
        from scipy.sparse import coo_array

        return coo_array((self.amount, self._positions), shape=self.shape)


@dataclass(frozen=True)
class Picture:
    """The bytes of a PNG or SVG file. A notebook shows it."""

    data: bytes = field(repr=False)
    format: str

    def _repr_png_(self) -> bytes | None:
        return self.data if self.format == "png" else None

    def _repr_svg_(self) -> str | None:
        return self.data.decode() if self.format == "svg" else None


@dataclass(frozen=True)
class Names:
    """A graph's own names, in the solver's order. Where there are none, nodes and edges go by position."""

    nodes: Sequence[Hashable] | None = None
    edges: Sequence[Hashable] | None = None


class Result:
    """An answer with its proof: ``lower_bound`` ≤ optimum ≤ ``cost``.

    Attributes
    ----------
    cost, lower_bound
        The cost of the flow, and the value of the potentials.
    gap
        ``(cost - lower_bound) / abs(lower_bound)``.
    status
        "optimal" (a gap of at most 1e-10), "within_eps", or "stopped" short of it.
    flow
        An array with the amount on each of `edges`, positive from its first end to its second. For a NetworkX graph,
        a dict by edge. None if the solve stopped before it had a flow.
    potential
        A value for each node, which falls along the flow: an array, shaped like the images if there are any, or a dict
        where nodes have names. Two clouds have the first one's points and then the second's, and a matrix its rows and
        then its columns.
    moved
        The amount that a partial flow moves. Otherwise None.
    created, destroyed
        The mass that pays the penalty. Otherwise 0.
    iterations, backend, stages, notes
        The booster's steps, the back end for them, what ran, and the solver's remarks.
    """

    def __init__(self, problem: Message, reply: Message, names: Names) -> None:
        self._problem, self._reply, self._names = problem, reply, names
        self.cost: float = reply["cost"]
        self.lower_bound: float = reply["lower_bound"]
        self.gap: float = reply["gap"]
        self.status: Literal["optimal", "within_eps", "stopped"] = reply["status"]
        self.flow: Any = _named(names.edges, reply.get("flow"))
        self.potential: Any = _named(names.nodes, reply["potential"])
        self.moved: float | None = reply.get("moved")
        self.created: float = reply.get("created", 0.0)
        self.destroyed: float = reply.get("destroyed", 0.0)
        self.iterations = int(reply["iterations"])
        self.backend: str = reply["backend"]
        self.stages: list[str] = reply["stages"].splitlines()
        self.notes: list[str] = reply["notes"].splitlines()

    def __repr__(self) -> str:
        bounds = f"cost={self.cost:.15g}, lower_bound={self.lower_bound:.15g}"
        return f"Result({bounds}, gap={self.gap:.3g}, status={self.status!r})"

    def __float__(self) -> float:
        return self.cost

    @cached_property
    def edges(self) -> NDArray[Any]:
        """The two ends of each entry of `flow`, a row each. Nodes are numbered or named as in `potential`."""
        ends = self._problem if "tail" in self._problem else self._reply
        if "tail" not in ends:
            ends = self._view("edges")
        return self._label(np.stack([ends["tail"], ends["head"]], axis=1))

    def plan(self) -> Plan:
        """Say who sends what to whom.

        >>> import tsgpu
        >>> list(tsgpu.emd([1, 0, 1], [0, 2, 0], eps=0).plan())
        [(0, 1, 0.5, 1.0), (2, 1, 0.5, 1.0)]

        Mass that two images share stays where it is, and is not listed.
        """
        reply = self._reply if "source" in self._reply else self._view("plan")
        positions = reply["source"], reply["sink"]
        shape = int(reply["sources"]), int(reply["sinks"])
        plan = Plan(*positions, reply["amount"], reply["distance"], shape, positions)
        return replace(plan, source=self._label(plan.source), sink=self._label(plan.sink))

    def plot(
        self, path: str | os.PathLike[str] | None = None, *, positions: ArrayLike | Mapping[Any, Any] | None = None
    ) -> Picture:
        """Draw the answer, as the command's ``--plot`` does.

        Parameters
        ----------
        path
            A file to write as well, ending in .png or .svg.
        positions
            For a graph, each node's x and y: an (n, 2) array, or a dict such as NetworkX's layouts return.
        """
        if self._problem["op"] == "transport":
            raise ValueError("a matrix of costs has no picture; try matplotlib's imshow on plan().toarray()")
        kind = "png" if path is None else os.path.splitext(path)[1][1:].lower()
        nodes = self._names.nodes
        if isinstance(positions, Mapping):
            keys = range(self._reply["potential"].size) if nodes is None else nodes
            positions = [positions.get(node, (np.nan, np.nan)) for node in keys]
        places = None if positions is None else floats(positions, "positions", np.nan)
        labels = None if nodes is None else np.frombuffer("\0".join(map(str, nodes)).encode(errors="replace"), np.uint8)
        picture = Picture(self._view("picture", format=kind, positions=places, labels=labels)["file"].tobytes(), kind)
        if path is not None:
            with open(path, "wb") as file:
                file.write(picture.data)
        return picture

    def _view(self, view: str, **fields: Any) -> Message:
        """Send the problem back with its answer, since the solver keeps nothing."""
        answer = {f"answer_{name}": self._reply.get(name) for name in _ANSWER}
        return call({**self._problem, **answer, **fields, "view": view}, {})

    def _label(self, nodes: NDArray[Any]) -> NDArray[Any]:
        if self._names.nodes is None:
            return nodes
        return np.fromiter(self._names.nodes, object, len(self._names.nodes)).take(nodes)


_ANSWER = "cost", "gap", "status", "flow", "tail", "head", "potential", "demand", "unmoved"


def _named(names: Sequence[Hashable] | None, values: Floats | None) -> Any:
    return values if names is None or values is None else dict(zip(names, values.tolist(), strict=True))


def result_of(problem: Message, options: Options, names: Names | None = None) -> Result:
    """Solve a problem. The result keeps its own copy of it, which is made while the solver works."""
    kept = dict(problem)

    def keep() -> None:
        for name, value in problem.items():
            if isinstance(value, np.ndarray):
                kept[name] = empty(value.shape, value.dtype)
                np.copyto(kept[name], value)

    return Result(kept, solve_one(problem, options, keep), names or Names())
