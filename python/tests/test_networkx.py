"""The back end against NetworkX's own code, and under NetworkX's own tests."""

import itertools
import os
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

nx = pytest.importorskip("networkx")
backend = pytest.importorskip("tsgpu._networkx")


@pytest.fixture
def unaided(monkeypatch):
    """Turns a problem that is handed back into a failure."""
    monkeypatch.setattr(backend._HandBack, "__init__", lambda _: pytest.fail("the problem was handed back"))


def outcome(function, *arguments, **keywords):
    try:
        return function(*arguments, **keywords)
    except nx.NetworkXException as error:
        return type(error), str(error)


def random_graph(rng, kind, unit=1):
    graph, nodes = kind(), [("n", i) for i in range(rng.integers(2, 15))]
    demands = rng.integers(-3, 4, len(nodes))
    demands[0] -= demands.sum()
    graph.add_nodes_from((node, {"demand": demand * unit}) for node, demand in zip(nodes, demands.tolist()))
    for u, v in rng.integers(len(nodes), size=(5 * len(nodes), 2)):
        limit = {"capacity": int(rng.integers(8)) * unit} if rng.random() < 0.7 else {}
        graph.add_edge(nodes[u], nodes[v], weight=int(rng.integers(-3, 20)) * unit, **limit)
    return graph


def reference(graph):
    """Return NetworkX's outcome. Its simplex can run for ever where a negative cycle has no capacity."""
    unlimited = nx.MultiDiGraph([edge for edge in graph.edges(data=True) if "capacity" not in edge[2]])
    if not nx.negative_edge_cycle(unlimited):
        return outcome(nx.network_simplex, graph)
    verdict = outcome(nx.network_simplex, graph, weight=None)
    return (
        verdict if isinstance(verdict[0], type) else outcome(nx.network_simplex, nx.DiGraph([(0, 0, {"weight": -1})]))
    )


def amounts(graph, flows):
    if graph.is_multigraph():
        return [(u, v, flows[u][v][key], data) for u, v, key, data in graph.edges(keys=True, data=True)]
    return [(u, v, flows[u][v], data) for u, v, data in graph.edges(data=True)]


def cost_and_intake(graph, flows):
    cost, intake = 0, dict.fromkeys(graph, 0)
    for u, v, amount, data in amounts(graph, flows):
        assert 0 <= amount <= data.get("capacity", amount)
        cost += amount * data["weight"]
        intake[u] -= amount
        intake[v] += amount
    return cost, intake


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("unit", [1, 0.25, 10**12 + 1])
def test_network_simplex(trials, unaided, kind, unit):
    for rng in trials * 2:
        graph = random_graph(rng, kind, unit)
        expected, got = reference(graph), outcome(nx.network_simplex, graph, backend="tsgpu")
        if isinstance(expected[0], type):
            assert got == expected
            continue
        assert (got[0], type(got[0])) == (expected[0], type(expected[0]))
        assert cost_and_intake(graph, got[1]) == (got[0], dict(graph.nodes(data="demand")))
        assert nx.min_cost_flow_cost(graph, backend="tsgpu") == got[0]
        assert nx.min_cost_flow(graph, backend="tsgpu") == got[1]


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph])
def test_max_flow_min_cost(trials, unaided, kind):
    for rng in trials:
        graph = random_graph(rng, kind)
        nx.set_node_attributes(graph, 0, "demand")
        for *_, data in graph.edges(data=True):
            data.setdefault("capacity", 9)
        ends, arcs = list(graph)[:2], nx.DiGraph(graph)
        got = nx.max_flow_min_cost(graph, *ends, backend="tsgpu")
        assert cost_and_intake(arcs, got) == cost_and_intake(arcs, nx.max_flow_min_cost(graph, *ends))


def two_routes(demand, cheap, dear, capacity):
    graph = nx.DiGraph([("s", "t", {"weight": dear}), ("s", "m", {"weight": cheap, "capacity": capacity}), ("m", "t")])
    nx.set_node_attributes(graph, {"s": -demand, "t": demand}, "demand")
    return graph


@pytest.mark.parametrize(
    "numbers",
    [
        (2**53 + 1, 1, 2, 1),
        (3, 2**60, 2**60 + 1, 1),
        (3, 10**400, 10**400 + 1, 1),
        (2**52 + 1, 2**52 - 1, 2**52, 1),
        (10**12, 10**6, 10**6 + 1, 1),
        (1, Fraction(1, 3), Fraction(1, 2), Fraction(1, 7)),
        (Decimal("0.3"), 1, 2, Decimal("0.1")),
        (3, 1, 2, -1),
        (3, 1, float("inf"), 1),
    ],
)
def test_no_number_is_rounded(numbers):
    graph = two_routes(*numbers)
    for function in nx.network_simplex, nx.min_cost_flow_cost:
        assert outcome(function, graph, backend="tsgpu") == outcome(function, graph)


def test_a_rounded_answer_is_noticed(monkeypatch):
    """A gap of 1e-18 counts as optimal in float64."""
    graph, call = two_routes(10**12, 10**6, 10**6 + 1, 1), backend.call
    for flow in [10**12, 0, 0], [10**12, 1, 1]:
        monkeypatch.setattr(backend, "call", lambda *a, flow=flow: call(*a) | {"flow": np.array(flow, float)})
        assert nx.min_cost_flow_cost(graph, backend="tsgpu") == nx.min_cost_flow_cost(graph)


def test_a_tie_goes_to_the_route_with_fewer_arcs(unaided):
    for arcs in itertools.permutations([("s", "t"), ("s", "m"), ("m", "t")]):
        graph = nx.DiGraph(arcs)
        nx.set_node_attributes(graph, {"s": -2, "t": 2}, "demand")
        assert nx.min_cost_flow(graph, backend="tsgpu") == {"s": {"t": 2, "m": 0}, "m": {"t": 0}, "t": {}}


def test_a_capacity_that_stands_for_infinity_is_solved_here(unaided):
    assert nx.min_cost_flow_cost(two_routes(5, 1, 2, sys.maxsize), backend="tsgpu") == 5


def test_odd_calls_end_as_they_do_in_networkx():
    cycle = nx.DiGraph([(0, 1, {"weight": -1, "capacity": sys.maxsize}), (1, 0)])
    for graph in nx.DiGraph(), nx.Graph([(0, 1)]), cycle:
        assert outcome(nx.min_cost_flow, graph, backend="tsgpu") == outcome(nx.min_cost_flow, graph)
    path, demanding = nx.DiGraph([(0, 1)]), nx.DiGraph([(0, 1, {"capacity": 1}), (2, 3)])
    nx.set_node_attributes(demanding, {2: -1, 3: 1}, "demand")
    for call in (path, 0, 1), (path, 0, 0), (path, 0, 9), (nx.MultiDiGraph(path), 0, 1), (demanding, 0, 1):
        assert outcome(nx.max_flow_min_cost, *call, backend="tsgpu") == outcome(nx.max_flow_min_cost, *call)


@pytest.mark.filterwarnings("error")
def test_an_edit_in_place_is_seen_and_a_view_is_read(unaided):
    graph = two_routes(5, 1, 2, 3)
    assert nx.min_cost_flow_cost(graph, backend="tsgpu") == 7
    graph["s"]["m"]["capacity"] = 4
    assert nx.min_cost_flow_cost(graph, backend="tsgpu") == 6
    assert nx.min_cost_flow_cost(graph.subgraph("st"), backend="tsgpu") == 10


def test_importing_networkx_does_not_import_tsgpu():
    check = "import sys, networkx as nx; assert 'tsgpu' in nx.min_cost_flow.backends and 'tsgpu' not in sys.modules"
    subprocess.run([sys.executable, "-c", check], check=True)


def test_networkxs_own_flow_tests(tmp_path):
    settings = {"NETWORKX_TEST_BACKEND": "tsgpu", "NETWORKX_FALLBACK_TO_NX": "True"}
    modules = [f"networkx.algorithms.flow.tests.test_{name}" for name in ("mincost", "networksimplex")]
    watch = """
import sys, pytest
from tsgpu import _networkx as backend
calls, call = [], backend.call
backend.call = lambda *arguments: calls.append(1) or call(*arguments)
sys.exit(pytest.main(["-q", "-p", "no:cacheprovider", "--pyargs", *sys.argv[1:]]) or len(calls) < 50)
"""
    subprocess.run([sys.executable, "-c", watch, *modules], env=os.environ | settings, cwd=tmp_path, check=True)
