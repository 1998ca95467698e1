"""Solves a problem on points with POT, on the dense matrix, whose building is timed: points.py FILE.

distances.go describes the file, and process.go the conversation.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
import ot  # type: ignore[import-untyped]
from numpy.typing import NDArray

Floats = NDArray[np.float64]

EARTH_RADIUS = 6371.0088
NAMES = {"l2": "euclidean", "l1": "cityblock", "linf": "chebyshev"}


def directions(places: Floats) -> Floats:
    latitude, longitude = np.radians(places).T
    return np.column_stack(
        [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
    )


def solve(metric: str, demand: Floats, points: Floats) -> float:
    give, take = demand > 0, demand < 0
    if metric in NAMES:
        points = points - points[0]  # POT's Euclidean distance loses digits far from the origin
        costs = ot.dist(points[give], points[take], metric=NAMES[metric])
    else:
        chords = ot.dist(directions(points[give]), directions(points[take]), metric="minkowski", p=2)
        costs = 2 * EARTH_RADIUS * np.arcsin(np.minimum(chords / 2, 1))
    return float(ot.emd2(demand[give], -demand[take], costs, numItermax=2**62))


def main() -> None:
    head, _, body = Path(sys.argv[1]).read_bytes().partition(b"\n")
    problem = json.loads(head)
    values = np.frombuffer(body, dtype=np.float64)
    demand, coordinates = np.split(values, [len(values) // (problem["dim"] + 1)])
    points = coordinates.reshape(len(demand), problem["dim"])
    solve(problem["metric"], np.array([1.0, -1.0]), points[:2])  # so that no import is timed
    print("ready", flush=True)
    start = time.perf_counter()
    cost = solve(problem["metric"], demand, points)
    seconds = time.perf_counter() - start
    print(json.dumps({"seconds": seconds, "cost": cost}), flush=True)
    sys.stdin.read()


if __name__ == "__main__":
    main()
