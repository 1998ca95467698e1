"""The NetworkX back end: ``networkx.min_cost_flow(G, backend="tsgpu")``.

A problem goes back to NetworkX's own code if float64 cannot hold it exactly, or if it is malformed: NetworkX then
raises its own exception, with its own words.
"""

from __future__ import annotations

import array
import math
import operator
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from itertools import chain, compress
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np

from ._arrays import WHOLE
from ._call import call
from ._errors import Infeasible, Unbounded
from ._graphs import positions_of

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ._arrays import Floats, Indices

Flows = dict[Hashable, dict[Hashable, Any]]

_INTEGERS = int, np.integer
_FLOATS = float, np.float32, np.float16


class _HandBack(Exception):
    """This problem is for NetworkX."""


def convert_from_nx(G: Any, *args: Any, **kwargs: Any) -> Any:
    """Leave the graph as it is. Each call reads it afresh, so that no edit to it can go unseen."""
    return G


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    return result


def network_simplex(
    G: Any, demand: Hashable = "demand", capacity: Hashable = "capacity", weight: Hashable = "weight"
) -> Any:
    try:
        network = _read_directed(G, demand, capacity, weight)
        flow = network.shortest_optimum()
        return network.cost_of(flow), network.nested(flow)
    except _HandBack:
        return nx.network_simplex(G, demand, capacity, weight, backend="networkx")


def min_cost_flow(
    G: Any, demand: Hashable = "demand", capacity: Hashable = "capacity", weight: Hashable = "weight"
) -> Any:
    return network_simplex(G, demand, capacity, weight)[1]


def min_cost_flow_cost(
    G: Any, demand: Hashable = "demand", capacity: Hashable = "capacity", weight: Hashable = "weight"
) -> Any:
    try:
        network = _read_directed(G, demand, capacity, weight)
        return network.cost_of(network.optimum()[0])
    except _HandBack:
        return nx.network_simplex(G, demand, capacity, weight, backend="networkx")[0]


def max_flow_min_cost(
    G: Any, s: Hashable, t: Hashable, capacity: Hashable = "capacity", weight: Hashable = "weight"
) -> Any:
    try:
        network = _Network.read(G, None, capacity, weight)
        # NetworkX heeds the "demand" of the other nodes here, though it does not say so.
        others = any(value for node, value in G.nodes(data="demand") if node not in (s, t))
        if G.is_multigraph() or s not in G or t not in G or s == t or others:
            raise _HandBack
        source, sink = map(list(network.rows).index, (s, t))
        supply = np.zeros(len(G))
        supply[source] = network.greatest_flow(source, sink)
        supply[sink] = -supply[source]
        return network.nested(replace(network, supply=supply).shortest_optimum())
    except _HandBack:
        return nx.max_flow_min_cost(G, s, t, capacity, weight, backend="networkx")


def _read_directed(G: Any, demand: Hashable, capacity: Hashable, weight: Hashable) -> _Network:
    network = _Network.read(G, demand, capacity, weight)
    if not G.is_directed():
        raise _HandBack
    return network


@dataclass(frozen=True)
class _Network:
    """A graph's arcs in the order of its adjacency, where an undirected edge appears from both ends."""

    tail: Indices
    head: Indices
    cost: Floats
    capacity: Floats
    supply: Floats
    weights: list[Any]  # the costs as they were given
    whole: bool  # whether supplies and capacities were given as integers
    relaxed: bool  # whether capacities such as sys.maxsize were dropped, which is sound if no flow comes near them
    rows: dict[Hashable, Any]  # the graph's adjacency
    parallel: list[Any] | None  # in a multigraph, the arcs by key for each of its entries

    @staticmethod
    def read(G: Any, demand: Hashable, capacity: Hashable, weight: Hashable) -> _Network:
        # The dispatcher has cached the graph as its own conversion, and would warn of that at the next call.
        (getattr(G, "__networkx_cache__", None) or {}).get("backends", {}).pop("tsgpu", None)
        # Reading costs as much as solving, so the loops here are left to C where they can be.
        rows = dict(G.adjacency())
        position = {node: at for at, node in enumerate(rows)}
        tail = np.repeat(np.arange(len(rows), dtype=np.int32), list(map(len, rows.values())))
        head = positions_of(chain.from_iterable(rows.values()), position)
        attributes, parallel = _all_values(rows.values()), None
        if G.is_multigraph():
            parallel, attributes = attributes, _all_values(attributes)
            if len(attributes) > len(parallel):
                counts = np.fromiter(map(len, parallel), np.intp)
                tail, head = np.repeat(tail, counts), np.repeat(head, counts)
        nodes = dict(G.nodes(data=True))
        demands = [nodes[node].get(demand, 0) for node in rows]
        weights = [data.get(weight, 0) for data in attributes]
        capacities = [data.get(capacity, math.inf) for data in attributes]
        (cost, _), (limit, whole_limits), (wanted, whole_demands) = map(_numbers, (weights, capacities, demands))
        if not (rows and _in_range(cost) and _in_range(wanted) and sum(demands) == 0 and (limit >= 0).all()):
            raise _HandBack
        whole, relaxed = whole_limits and whole_demands, not _in_range(limit[limit < np.inf])
        limit[limit >= WHOLE] = np.inf
        return _Network(tail, head, cost, limit, 0 - wanted, weights, whole, relaxed, rows, parallel)

    def optimum(self) -> tuple[Floats, NDArray[np.bool_] | None]:
        """Return a flow of least cost and, if all numbers are whole, which arcs have a reduced cost of 0."""
        arcs = {"tail": self.tail, "head": self.head, "cost": self.cost, "capacity": self.capacity}
        try:
            reply = call({"op": "flow", "directed": True, "nodes": self.supply.size, "supply": self.supply, **arcs}, {})
        except Infeasible as error:
            raise nx.NetworkXUnfeasible("no flow satisfies all node demands") from error
        except Unbounded as error:
            if self.relaxed:
                raise _HandBack from None
            replace(self, cost=np.zeros_like(self.cost)).optimum()  # NetworkX reports infeasibility first
            raise nx.NetworkXUnbounded("negative cycle with infinite capacity found") from error
        if reply["status"] != "optimal" or not np.array_equal(reply["demand"], self.supply):
            raise _HandBack
        flow: Floats = reply["flow"]
        if not _in_range(flow):
            raise _HandBack
        if not (_is_whole(self.supply) and _is_whole(self.capacity)):
            return flow, None
        # Whole numbers must be right to the last unit, and not only to float64's rounding. Below 2⁵³ the arithmetic
        # here is exact, and complementary slackness proves the optimum.
        if not (_is_whole(flow) and np.array_equal(self.outflow(flow), self.supply)):
            raise _HandBack
        if not _is_whole(self.cost):
            return flow, None
        price = np.rint(reply["potential"])
        drop = price[self.tail] - price[self.head]
        if (
            not _in_range(drop)
            or np.where(self.cost < drop, flow < self.capacity, (self.cost > drop) & (flow > 0)).any()
        ):
            raise _HandBack
        return flow, self.cost == drop

    def outflow(self, flow: Floats) -> Floats:
        sent, received = (np.bincount(ends, flow, self.supply.size) for ends in (self.tail, self.head))
        if not _in_range(sent + received):
            raise _HandBack
        return np.asarray(sent - received, np.float64)

    def shortest_optimum(self) -> Floats:
        """Return the optimal flow with the least total over its arcs, which has no idle detours or circles.

        Optimal flows differ only on the arcs of reduced cost 0, so this is a second, smaller problem on those.
        """
        flow, tight = self.optimum()
        if tight is not None:
            ties = replace(self, tail=self.tail[tight], head=self.head[tight], capacity=self.capacity[tight])
            flow[tight], _ = replace(ties, cost=np.ones(ties.tail.size), supply=ties.outflow(flow[tight])).optimum()
        return flow

    def greatest_flow(self, source: int, sink: int) -> float:
        """Return the value of a maximum flow: that of the circulation which earns 1 a unit on an arc back."""
        circulation = replace(
            self,
            tail=np.append(self.tail, np.int32(sink)),
            head=np.append(self.head, np.int32(source)),
            cost=np.append(np.zeros_like(self.cost), -1),
            capacity=np.append(self.capacity, np.inf),
        )
        try:
            return float(circulation.optimum()[0][-1])
        except nx.NetworkXUnbounded:
            raise _HandBack from None

    def amounts(self, flow: Floats) -> list[Any]:
        amounts: list[Any] = (flow.astype(np.int64) if self.whole else flow).tolist()
        return amounts

    def cost_of(self, flow: Floats) -> Any:
        """Return the cost in the weights' own type, and so with every digit if they are Python's integers."""
        return sum(map(operator.mul, self.weights, self.amounts(flow)))

    def nested(self, flow: Floats) -> Flows:
        amounts = iter(self.amounts(flow))
        if self.parallel is not None:
            each = amounts
            amounts = (
                {next(iter(keys)): next(each)} if len(keys) == 1 else dict(zip(keys, each)) for keys in self.parallel
            )
        return {node: dict(zip(row, amounts)) for node, row in self.rows.items()}


def _all_values(mappings: Iterable[Any]) -> list[Any]:
    return list(chain.from_iterable(map(operator.methodcaller("values"), mappings)))


def _numbers(values: list[Any]) -> tuple[Floats, bool]:
    """Return the values as float64, and whether all that are finite were given as integers."""
    try:
        return np.asarray(array.array("q", values)).astype(np.float64), True  # the usual case, in one pass
    except (TypeError, OverflowError):
        if not _are(values, _INTEGERS + _FLOATS):
            raise _HandBack from None
    try:
        floats = np.fromiter(values, np.float64, len(values))
    except OverflowError:
        raise _HandBack from None
    return floats, _are(compress(values, np.isfinite(floats).tolist()), _INTEGERS)


def _are(values: Iterable[Any], kinds: tuple[type, ...]) -> bool:
    return all(issubclass(kind, kinds) for kind in set(map(type, values)))


def _in_range(values: NDArray[Any]) -> bool:
    return bool((np.abs(values) < WHOLE).all())


def _is_whole(values: Floats) -> bool:
    return np.array_equal(values, np.rint(values))
