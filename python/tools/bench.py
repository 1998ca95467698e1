"""Measures what Python adds, beside Go and beside NetworkX, in one run. It needs Go, NetworkX and tsgpu installed.

python python/tools/bench.py ../shared/data [calls] [import] [networkx]
"""

import argparse
import gzip
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import tsgpu

ROOT = Path(__file__).resolve().parents[2]


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def calls(data: Path) -> None:
    """Time tsgpu.emd and Go's EMD on the same pairs, call by call in turn."""
    cases = [("4 × 4", np.random.default_rng(0).random((2, 4, 4)), 2000)]
    for kind, side, repeats in ("ClassicImages", 32, 200), ("ClassicImages", 512, 25), ("WhiteNoise", 512, 15):
        files = [data / f"dotmark/{kind}/data{side}_100{i}.csv" for i in (1, 2)]
        cases.append((f"{kind}-{side}", np.stack([np.loadtxt(file, delimiter=",") for file in files]), repeats))
    with tempfile.TemporaryDirectory() as scratch:
        driver, file = Path(scratch, "emd.exe"), Path(scratch, "pair")
        subprocess.run(["go", "build", "-o", driver, "./bench/drivers/emd"], cwd=ROOT, check=True)
        for name, pair, repeats in cases:
            pair.tofile(file)
            go, python = side_by_side([driver, file], pair, repeats)
            more = f"{1e3 * (python - go):+.3f} ms, {python / go - 1:+.1%}"
            print(f"{name}: Go {1e3 * go:.3f} ms, Python {1e3 * python:.3f} ms: {more}", flush=True)


def side_by_side(command: list[Path], pair: NDArray[np.float64], repeats: int) -> tuple[float, float]:
    go, python = [], []
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as driver:
        assert driver.stdin and driver.stdout
        for _ in range(repeats):
            driver.stdin.write(b"\n")
            go.append(float(driver.stdout.readline()))
            python.append(timed(lambda: tsgpu.emd(pair[0], pair[1]))[0])
    return statistics.median(go), statistics.median(python)


def imports(_: Path) -> None:
    """Time the import after NumPy's, and the first call, in fresh interpreters."""
    source = "import numpy; from time import perf_counter as now; a = now(); import tsgpu; b = now(); "
    source += "tsgpu.emd([1, 0], [0, 1]); print(b - a, now() - b)"
    runs = [list(map(float, subprocess.check_output([sys.executable, "-c", source]).split())) for _ in range(9)]
    load, first = 1e3 * np.median(runs, axis=0)
    print(f"import: {load:.1f} ms after NumPy's; the first call, which starts the child, {first:.1f} ms", flush=True)


def networkx(data: Path) -> None:
    """Time network_simplex with and without the back end, from a NetworkX graph to its dict of flows."""
    import networkx as nx

    graph = nx.DiGraph()
    with gzip.open(data / "flow/netgen_8_13a.min.gz", "rt") as lines:
        for kind, *fields in filter(None, map(str.split, lines)):
            if kind == "n":
                graph.add_node(int(fields[0]), demand=-int(fields[1]))
            elif kind == "a":
                tail, head, lower, capacity, cost = map(int, fields)
                assert lower == 0 and not graph.has_edge(tail, head)
                graph.add_edge(tail, head, capacity=capacity, weight=cost)
    ours, costs = zip(*(timed(lambda: nx.network_simplex(graph, backend="tsgpu")[0]) for _ in range(5)), strict=True)
    theirs, cost = timed(lambda: nx.network_simplex(graph, backend="networkx")[0])
    assert set(costs) == {cost}
    median = statistics.median(ours)
    report = f"tsgpu {median:.3f} s, {theirs / median:.0f}× (first call {ours[0]:.3f} s)"
    print(f"netgen_8_13a: NetworkX {theirs:.2f} s, {report}", flush=True)


def main() -> None:
    parts = {"calls": calls, "import": imports, "networkx": networkx}
    parser = argparse.ArgumentParser(description="Measure what Python adds.")
    parser.add_argument("data", type=Path, help="the folder of published inputs")
    parser.add_argument("parts", nargs="*", help=f"some of {', '.join(parts)}; all by default")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"there is no part {min(unknown)}")
    for name in arguments.parts or parts:
        parts[name](arguments.data)


if __name__ == "__main__":
    main()
