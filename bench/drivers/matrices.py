"""Solves a cost matrix: matrices.py (pot|lap|scipy) (assign|transport) FILE.

assign.go describes the file, and process.go the conversation.
"""

import json
import os
import statistics
import sys
import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Solve = Callable[[], float]

QUICK_SECONDS = 0.2  # as in assign.go


def prepare_scipy(costs: Floats) -> Solve:
    from scipy.optimize import linear_sum_assignment

    return lambda: float(costs[linear_sum_assignment(costs)].sum())


def prepare_lap(costs: Floats) -> Solve:
    import lap  # type: ignore[import-untyped]

    rows, columns = costs.shape
    return lambda: float(lap.lapjv(costs, extend_cost=rows != columns)[0])


def prepare_transport(supply: Floats, demand: Floats, costs: Floats) -> Solve:
    os.environ["POT_BACKEND_DISABLE_PYTORCH"] = "1"  # which takes seconds to import
    import ot  # type: ignore[import-untyped]

    return lambda: float(ot.emd2(supply, demand, costs, numItermax=2**62))


def prepare_pot(costs: Floats) -> Solve:
    """Unit masses, and a free row for the columns that are left over."""
    if costs.shape[0] > costs.shape[1]:
        costs = np.ascontiguousarray(costs.T)
    rows, columns = costs.shape
    supply = np.ones(rows)
    if rows < columns:
        supply = np.append(supply, columns - rows)
        costs = np.vstack([costs, np.zeros(columns)])
    return prepare_transport(supply, np.ones(columns), costs)


def main() -> None:
    name, job, path = sys.argv[1:]
    values = np.fromfile(path, dtype=np.float64)
    rows, columns = int(values[0]), int(values[1])
    supply, demand, costs = np.split(values[2:], [rows, rows + columns])
    costs = costs.reshape(rows, columns)
    if job == "transport":
        solve = prepare_transport(supply, demand, costs)
    else:
        prepare = {"pot": prepare_pot, "lap": prepare_lap, "scipy": prepare_scipy}
        solve = prepare[name](costs)
    print("ready", flush=True)
    times: list[float] = []
    total = 0.0
    while total < QUICK_SECONDS:
        start = time.perf_counter()
        cost = solve()
        times.append(time.perf_counter() - start)
        total += times[-1]
    print(json.dumps({"seconds": statistics.median(times), "cost": cost}), flush=True)
    sys.stdin.read()


if __name__ == "__main__":
    main()
