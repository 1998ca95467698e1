"""Flows on graphs: SciPy's, NetworkX's, and columns of arcs."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable
from itertools import chain
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from ._arrays import exact, floats, indices, sparse_entries
from ._call import Options, warn
from ._errors import Infeasible, Unbounded
from ._result import Names, Result, result_of
from ._wire import Message

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

    from ._arrays import Floats, Indices


def solve(
    graph: Any,
    demand: Any,
    directed: bool | None = None,
    *,
    eps: float = 1e-3,
    weight: Hashable = "weight",
    capacity: Hashable = "capacity",
    penalty: float | None = None,
    partial: bool = False,
    normalize: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Move supply to demand over a graph at least cost.

    Parameters
    ----------
    graph
        A square SciPy sparse matrix, whose stored entries are the edges' weights, or a NetworkX graph.
    demand
        A value for each node, in the graph's order, or a dict or pandas Series by node. **Positive is supply**, which
        is the opposite of NetworkX's attribute "demand".
    directed
        Whether each edge runs one way only. By default a NetworkX graph is what it says it is, and a matrix is
        undirected. An undirected edge with a capacity may carry that much either way.
    eps
        The certified gap to stop at. 0 asks for the optimum.
    weight, capacity
        A NetworkX graph's attributes for them. An edge without one weighs 1, and has no limit. None ignores it.
    penalty
        Lets supply and demand go unmet, at this price for each unit.
    partial
        Moves as much as can be moved.
    normalize
        Scales the demand of each component to match its supply.
    **options
        See `Options`.

    Raises
    ------
    Infeasible, Unbounded
        With the cut or the cycle that proves it.

    Examples
    --------
    >>> import networkx, tsgpu
    >>> roads = networkx.Graph([("mill", "town", {"weight": 2}), ("town", "port", {"weight": 3})])
    >>> result = tsgpu.solve(roads, {"mill": 5, "town": -1, "port": -4}, eps=0)
    >>> result.cost, result.flow
    (22.0, {('mill', 'town'): 5.0, ('town', 'port'): 4.0})
    """
    if hasattr(graph, "is_multigraph"):
        problem, names = _from_networkx(graph, directed, weight, capacity)
    elif hasattr(graph, "tocoo"):
        problem, names = _from_sparse(graph, directed), Names()
    else:
        kind = type(graph).__name__
        raise ValueError(f"graph must be a SciPy sparse matrix or a NetworkX graph, not {kind}; see min_cost_flow")
    nodes = range(problem["nodes"]) if names.nodes is None else names.nodes
    keyed = _is_keyed(demand) and not (names.nodes is None and _is_counted(demand))
    problem["supply"] = _by_node(demand, nodes, "demand") if keyed else exact(demand, "demand", 0)
    problem |= {"eps": eps, "penalty": penalty, "partial": partial, "normalize": normalize}
    return _solve(problem, options, names)


def min_cost_flow(
    tail: ArrayLike,
    head: ArrayLike,
    cost: ArrayLike,
    supply: Any,
    capacity: ArrayLike | None = None,
    lower: ArrayLike | None = None,
    eps: float = 0,
    *,
    penalty: float | None = None,
    partial: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Find a flow of least cost on arcs with limits. Whole numbers give a whole flow at ``eps=0``.

    Parameters
    ----------
    tail, head
        Each arc's two ends. They are positions in `supply`, or any names if that is a dict or an indexed Series.
    cost
        The price of a unit on each arc, which may be negative. Like the limits, it may be one number for all.
    supply
        What each node sends. Negative is demand.
    capacity, lower
        Each arc's limits: infinity and 0 by default, and where masked.
    eps
        The certified gap to stop at.
    penalty, partial
        As in `solve`.
    **options
        See `Options`.

    Returns
    -------
    A result whose `flow` is an array in the order of the arcs.

    Raises
    ------
    Infeasible, Unbounded
        With the cut or the cycle that proves it.

    Examples
    --------
    >>> import tsgpu
    >>> result = tsgpu.min_cost_flow([0, 0, 1], [2, 1, 2], cost=[1, 2, 2], supply=[5, 0, -5], capacity=[3, 9, 9])
    >>> result.cost, result.flow
    (11.0, array([3., 2., 2.]))
    """
    names = Names()
    if _is_keyed(supply) and not _is_counted(supply):
        tails, heads = _listed(tail), _listed(head)
        names = Names(nodes := list(dict.fromkeys(chain(supply.keys(), tails, heads))))
        if any(node is None or (isinstance(node, float) and np.isnan(node)) for node in nodes):
            raise ValueError("a node's name is missing: it is None or NaN")
        position = {node: at for at, node in enumerate(nodes)}
        ends = positions_of(tails, position), positions_of(heads, position)
        supplies = _by_node(supply, nodes, "supply")
    else:
        ends, supplies = (indices(tail, "tail"), indices(head, "head")), exact(supply, "supply", 0)
    problem = {"op": "flow", "directed": True, "nodes": supplies.size, "tail": ends[0], "head": ends[1]}
    columns = {"cost": exact(cost, "cost")}
    if capacity is not None:
        columns["capacity"] = floats(capacity, "capacity", np.inf)  # often a huge integer that stands for no limit
    if lower is not None:
        columns["lower"] = exact(lower, "lower", 0)
    problem |= {
        name: np.full(ends[0].shape, column) if column.ndim == 0 else column for name, column in columns.items()
    }
    return _solve(problem | {"supply": supplies, "eps": eps, "penalty": penalty, "partial": partial}, options, names)


def _from_sparse(matrix: Any, directed: bool | None) -> Message:
    entries = sparse_entries(matrix, "graph")
    if entries.shape[0] != entries.shape[1]:
        raise ValueError(f"graph has the shape {entries.shape}; it must be square")
    tail, head, cost = indices(entries.row, "graph"), indices(entries.col, "graph"), exact(entries.data, "graph")
    if not directed:
        # An entry below the diagonal that mirrors one above it is the same edge again.
        size = np.int64(entries.shape[0])
        keys, below = tail * size + head, np.flatnonzero(tail > head)
        wanted = head[below] * size + tail[below]
        mirror = np.searchsorted(keys, wanted)  # in range, as the entry itself comes later
        mirrored, equal = keys[mirror] == wanted, cost[mirror] == cost[below]
        if directed is None and (mirrored & ~equal).any():
            warn("opposite entries of graph differ, so the cheaper serves both ways; see `directed`", UserWarning)
        kept = np.delete(np.arange(tail.size), below[mirrored & equal])
        tail, head, cost = tail[kept], head[kept], cost[kept]
    return {
        "op": "flow",
        "directed": bool(directed),
        "nodes": entries.shape[0],
        "tail": tail,
        "head": head,
        "cost": cost,
    }


def _from_networkx(graph: Any, directed: bool | None, weight: Hashable, capacity: Hashable) -> tuple[Message, Names]:
    if directed and not graph.is_directed():
        raise ValueError("directed is True, but the graph's edges have no direction")
    position = {node: at for at, node in enumerate(graph)}
    edges = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
    limits = floats([edge[-1].get(capacity, np.inf) for edge in edges], f"the attribute {capacity!r}")
    problem = {
        "op": "flow",
        "directed": graph.is_directed() if directed is None else directed,
        "nodes": len(position),
        "tail": positions_of((edge[0] for edge in edges), position),
        "head": positions_of((edge[1] for edge in edges), position),
        "cost": exact([edge[-1].get(weight, 1) for edge in edges], f"the attribute {weight!r}"),
        "capacity": None if (limits == np.inf).all() else limits,
    }
    return problem, Names(list(position), [edge[:-1] for edge in edges])


def positions_of(nodes: Iterable[Hashable], position: dict[Hashable, int]) -> Indices:
    return np.fromiter(map(position.__getitem__, nodes), np.int32)


def _listed(values: Any) -> list[Any]:
    return list(values.tolist() if hasattr(values, "tolist") else values)


def _is_keyed(values: Any) -> bool:
    return hasattr(values, "items")


def _is_counted(values: Any) -> bool:
    """Report whether this is a pandas Series with the default index, and so only a column."""
    return hasattr(values, "index") and values.index.tolist() == list(range(len(values)))


def _by_node(values: Any, nodes: Iterable[Hashable], name: str) -> Floats:
    """Return the values of a mapping in the order of the nodes, and 0 for those that it leaves out."""
    position = {node: at for at, node in enumerate(nodes)}
    keys = list(values.keys())
    if len(set(keys)) < len(keys):
        raise ValueError(f"{name} lists a node twice")
    result = np.zeros(len(position))
    try:
        result[positions_of(keys, position)] = exact([value for _, value in values.items()], name)
    except KeyError as error:
        raise ValueError(f"{name} names {error}, which is not a node of the graph") from None
    return result


def _solve(problem: Message, options: Options, names: Names) -> Result:
    """Solve, and let an error speak of the graph's own nodes and edges."""
    try:
        return result_of(problem, options, names)
    except ValueError as error:

        def rename(match: re.Match[str]) -> str:
            known = names.nodes if match[1] == "node" else names.edges
            return match[0] if known is None else f"{match[1]} {known[int(match[2])]!r}"

        error.args = (re.sub(r"\b(node|edge|arc) (\d+)\b", rename, str(error)),)
        if isinstance(error, Infeasible) and names.nodes is not None:
            error.cut = [names.nodes[cast(int, node)] for node in error.cut]
        elif isinstance(error, Unbounded) and names.edges is not None:
            error.cycle = [names.edges[cast(int, arc)] for arc in error.cycle]
        raise
