"""Solves a problem file with OR-Tools or POT: peers.py (ortools|pot) FILE.

peerfile.go describes the file, and process.go the conversation.
"""

import json
import sys
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Solve = Callable[[], float]


class Problem(NamedTuple):
    """Arcs with no lower limits. Those of the file were sent in advance, and `paid` for."""

    tail: Integers
    head: Integers
    cost: Integers
    capacity: Integers
    demand: Integers
    paid: int = 0


def read(path: str) -> Problem:
    """An undirected edge becomes two arcs. No arc is given more capacity than an optimum can use."""
    values = np.fromfile(path, dtype=np.int64)
    nodes, edges = int(values[0]), int(values[1])
    first, second, weight = values[2 : 2 + 3 * edges].reshape(3, edges)
    demand, limits = np.split(values[2 + 3 * edges :], [nodes])
    if not limits.size:
        ends = np.concatenate([first, second]), np.concatenate([second, first])
        return Problem(*ends, np.tile(weight, 2), np.full(2 * edges, demand.clip(min=0).sum()), demand)
    lower, upper = limits.reshape(2, edges)
    np.add.at(demand, first, -lower)
    np.add.at(demand, second, lower)
    limited = upper < np.iinfo(np.int64).max
    circulating = (upper - lower)[limited].sum() if (weight < 0).any() else 0
    capacity = np.where(limited, upper - lower, demand.clip(min=0).sum() + circulating)
    return Problem(first, second, weight, capacity, demand, int(weight @ lower))


def prepare_ortools(p: Problem) -> Solve:
    from ortools.graph.python import min_cost_flow  # type: ignore[import-untyped]

    solver = min_cost_flow.SimpleMinCostFlow()
    solver.add_arcs_with_capacity_and_unit_cost(p.tail, p.head, p.capacity, p.cost)
    solver.set_nodes_supplies(np.arange(len(p.demand)), p.demand)

    def solve() -> float:
        status = solver.solve()
        if status != solver.OPTIMAL:
            sys.exit(f"OR-Tools ended with {status}")
        return float(solver.optimal_cost() + p.paid)

    return solve


def prepare_pot(p: Problem) -> Solve:
    """POT takes a sparse bipartite graph, so every node both sends and receives.

    Each holds a stock on both sides, enough for all that may pass through it,
    and ships what it does not need to itself for free (Orden's reduction).
    """
    import ot  # type: ignore[import-untyped]
    from scipy.sparse import coo_matrix

    nodes = np.arange(len(p.demand))
    supply, wanted = p.demand.clip(min=0), (-p.demand).clip(min=0)
    if (p.capacity < supply.sum()).any() or (p.cost < 0).any():
        sys.exit("POT takes no capacities and no negative costs")
    # A power of two for the total keeps POT's rescaling of the marginals exact.
    total = 1 << int(int(supply.sum()) * (len(nodes) + 1)).bit_length()
    stock = np.full(len(nodes), float(supply.sum()))
    stock[0] += total - int(supply.sum()) * (len(nodes) + 1)
    arcs = (np.concatenate([p.tail, nodes]), np.concatenate([p.head, nodes]))
    cost = coo_matrix((np.concatenate([p.cost, np.zeros(len(nodes))]), arcs))

    def solve() -> float:
        return float(ot.emd2(stock + supply, stock + wanted, cost, numItermax=2**62)) + p.paid

    return solve


def main() -> None:
    name, path = sys.argv[1:]
    solve = {"ortools": prepare_ortools, "pot": prepare_pot}[name](read(path))
    print("ready", flush=True)
    start = time.perf_counter()
    cost = solve()
    seconds = time.perf_counter() - start
    print(json.dumps({"seconds": seconds, "cost": cost}), flush=True)
    sys.stdin.read()


if __name__ == "__main__":
    main()
