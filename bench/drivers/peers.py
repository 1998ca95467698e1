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
    """Arcs run both ways along every edge."""

    tail: Integers
    head: Integers
    cost: Integers
    demand: Integers


def read(path: str) -> Problem:
    values = np.fromfile(path, dtype=np.int64)
    edges = int(values[1])
    first, second, weight = values[2 : 2 + 3 * edges].reshape(3, edges)
    return Problem(
        np.concatenate([first, second]),
        np.concatenate([second, first]),
        np.concatenate([weight, weight]),
        values[2 + 3 * edges :],
    )


def prepare_ortools(p: Problem) -> Solve:
    """No arc need carry more than the total supply, so that is its capacity."""
    from ortools.graph.python import min_cost_flow  # type: ignore[import-untyped]

    solver = min_cost_flow.SimpleMinCostFlow()
    capacity = np.full_like(p.cost, p.demand.clip(min=0).sum())
    solver.add_arcs_with_capacity_and_unit_cost(p.tail, p.head, capacity, p.cost)
    solver.set_nodes_supplies(np.arange(len(p.demand)), p.demand)

    def solve() -> float:
        status = solver.solve()
        if status != solver.OPTIMAL:
            sys.exit(f"OR-Tools ended with {status}")
        return float(solver.optimal_cost())

    return solve


def prepare_pot(p: Problem) -> Solve:
    """POT takes a sparse bipartite graph, so every node both sends and receives.

    Each holds a stock on both sides, enough for all that may pass through it,
    and ships what it does not need to itself for free (Orden's reduction).
    """
    import ot  # type: ignore[import-untyped]
    from scipy.sparse import coo_matrix  # type: ignore[import-untyped]

    nodes = np.arange(len(p.demand))
    supply, wanted = p.demand.clip(min=0), (-p.demand).clip(min=0)
    # A power of two for the total keeps POT's rescaling of the marginals exact.
    total = 1 << int(int(supply.sum()) * (len(nodes) + 1)).bit_length()
    stock = np.full(len(nodes), float(supply.sum()))
    stock[0] += total - int(supply.sum()) * (len(nodes) + 1)
    arcs = (np.concatenate([p.tail, nodes]), np.concatenate([p.head, nodes]))
    cost = coo_matrix((np.concatenate([p.cost, np.zeros(len(nodes))]), arcs))

    def solve() -> float:
        return float(ot.emd2(stock + supply, stock + wanted, cost, numItermax=2**62))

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
