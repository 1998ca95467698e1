"""Prints POT's earth mover's distance, on the dense cost matrix, for each problem.

Standard input is a JSON list of objects with the keys a, b, shape, spacing and metric.
"""

import json
import sys

import numpy as np
import ot  # type: ignore[import-untyped]
from scipy.spatial.distance import cdist

METRICS = {"l1": "cityblock", "l2": "euclidean", "linf": "chebyshev"}

for problem in json.load(sys.stdin):
    a, b = np.array(problem["a"], dtype=float), np.array(problem["b"], dtype=float)
    points = np.array(list(np.ndindex(*problem["shape"]))) * problem["spacing"]
    costs = cdist(points, points, METRICS[problem["metric"]])
    print(float(ot.emd2(a / a.sum(), b / b.sum(), costs, numItermax=10**9)))
