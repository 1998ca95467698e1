"""Times POT on pairs of images: pairs.py (l1|l2) SECONDS FILE...

It takes the pairs in order until the time is up, and prints the rate and the first distance.
"""

import itertools
import json
import sys
import time

import numpy as np
import ot  # type: ignore[import-untyped]


def main() -> None:
    metric, seconds, *paths = sys.argv[1:]
    images = [np.load(path) for path in paths]
    pixels = np.indices(images[0].shape).reshape(images[0].ndim, -1).T.astype(float)
    cost = ot.dist(pixels, metric={"l1": "cityblock", "l2": "euclidean"}[metric])
    masses = [image.ravel() / image.sum() for image in images]
    distances = []
    start = time.perf_counter()
    for a, b in itertools.combinations(masses, 2):
        distances.append(float(ot.emd2(a, b, cost, numItermax=2**62)))
        if time.perf_counter() - start > float(seconds):
            break
    each = (time.perf_counter() - start) / len(distances)
    print(json.dumps({"seconds": each, "cost": distances[0]}))


if __name__ == "__main__":
    main()
