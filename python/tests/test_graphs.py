"""Flows against OR-Tools, and paths against SciPy."""

import pickle
import sys

import numpy as np
import pytest

import tsgpu

nx = pytest.importorskip("networkx")
pandas = pytest.importorskip("pandas")
sparse = pytest.importorskip("scipy.sparse")
csgraph = pytest.importorskip("scipy.sparse.csgraph")
ortools = pytest.importorskip("ortools.graph.python.min_cost_flow")


def ortools_cost(tail, head, cost, supply, capacity, lower):
    """Return the optimum, or None. OR-Tools has no lower limits, so they are sent in advance."""
    peer, nodes = ortools.SimpleMinCostFlow(), len(supply)
    peer.add_arcs_with_capacity_and_unit_cost(tail, head, capacity - lower, cost)
    left = supply - np.bincount(tail, lower, nodes) + np.bincount(head, lower, nodes)
    peer.set_nodes_supplies(np.arange(nodes), left.astype(int))
    return peer.optimal_cost() + lower @ cost if peer.solve() == peer.OPTIMAL else None


def test_min_cost_flow(trials):
    verdicts = set()
    for rng in trials * 3:
        nodes = rng.integers(2, 30)
        tail, head = rng.integers(nodes, size=(2, 6 * nodes))
        cost, lower = rng.integers(-5, 50, tail.size), (rng.random(tail.size) < 0.1).astype(int)
        capacity, supply = lower + rng.integers(0, 9, tail.size), rng.integers(-5, 6, nodes)
        supply[0] -= supply.sum()
        optimum = ortools_cost(tail, head, cost, supply, capacity, lower)
        verdicts.add(optimum is None)
        if optimum is None:
            with pytest.raises(tsgpu.Infeasible) as caught:
                tsgpu.min_cost_flow(tail, head, cost, supply, capacity, lower)
            inside = np.isin(np.arange(nodes), caught.value.cut)
            room = capacity[inside[tail] & ~inside[head]].sum() - lower[~inside[tail] & inside[head]].sum()
            assert supply[inside].sum() - room == caught.value.shortfall > 0
            continue
        result = tsgpu.min_cost_flow(tail, head, cost, supply, capacity, lower)
        assert result.cost == result.flow @ cost == optimum
        assert np.array_equal(result.flow, np.clip(result.flow.round(), lower, capacity))
        assert np.array_equal(np.bincount(tail, result.flow, nodes) - np.bincount(head, result.flow, nodes), supply)
    assert verdicts == {True, False}


@pytest.mark.parametrize("directed", [False, True])
def test_sparse_matrices_mean_what_they_do_in_scipy(trials, directed):
    for rng in trials:
        nodes = rng.integers(2, 40)
        ring = np.arange(nodes)
        ends = np.concatenate([[ring, np.roll(ring, 1)], rng.integers(nodes, size=(2, 3 * nodes))], axis=1)
        graph = sparse.coo_array((rng.integers(0, 4, 4 * nodes), tuple(ends)), (nodes, nodes))  # zeros and repeats
        demand = np.r_[nodes - 1, -np.ones(nodes - 1)]
        optimum = csgraph.dijkstra(graph.tocsr().astype(float), directed, 0).sum()
        for form in graph, graph.tocsc(), sparse.csr_matrix(graph):
            result = tsgpu.solve(form, demand, directed, eps=0)
            assert result.cost == optimum
        assert result.plan().amount @ result.plan().distance == pytest.approx(optimum)


def test_a_symmetric_matrix_has_each_edge_once_and_another_warns():
    result = tsgpu.solve(sparse.csr_array([[0, 2, 0], [2, 0, 3], [0, 3, 0]]), {2: 1, 0: -1})
    assert (result.edges.tolist(), result.flow.tolist()) == ([[0, 1], [1, 2]], [-1, -1])
    with pytest.warns(UserWarning, match="directed"):
        assert tsgpu.solve(sparse.csr_array([[0, 7], [2, 0]]), [1, -1]).cost == 2
    with pytest.raises(ValueError, match="2 values for 3 nodes"):
        tsgpu.solve(sparse.eye_array(3, k=1), pandas.Series([1, -1]))


def test_networkx_graphs_keep_their_names_direction_and_capacities():
    graph = nx.MultiDiGraph()
    graph.add_edge((0, 0), "b", "wide", length=5)
    graph.add_edge((0, 0), "b", "narrow", length=1, capacity=2)
    graph.add_edge("c", "b")
    result = tsgpu.solve(graph, pandas.Series({"b": -3, (0, 0): 3}), weight="length")
    assert result.flow == {((0, 0), "b", "wide"): 1, ((0, 0), "b", "narrow"): 2, ("c", "b", 0): 0}
    assert result.potential[0, 0] - result.potential["b"] == pytest.approx(5)
    assert list(result.plan()) == [((0, 0), "b", 3, pytest.approx(7 / 3))]
    assert result.edges.tolist()[2] == ["c", "b"]
    with pytest.raises(tsgpu.Infeasible) as caught:
        tsgpu.solve(graph, {"b": 3, (0, 0): -3})
    assert "b" in pickle.loads(pickle.dumps(caught.value)).cut
    assert tsgpu.solve(graph, {"b": 3, (0, 0): -3}, directed=False, weight="length").cost == 7
    assert tsgpu.solve(graph, {"b": -3, (0, 0): 3}, weight="length", capacity=None).cost == 3


def test_errors_name_the_graphs_own_nodes_and_edges():
    with pytest.raises(ValueError, match=r"edge \('a', 'b'\) has weight -1"):
        tsgpu.solve(nx.Graph([("a", "b", {"weight": -1})]), {})
    with pytest.raises(ValueError, match="node 'c'"):
        tsgpu.solve(nx.Graph([("a", "b"), ("c", "d")]), {"c": 1})
    with pytest.raises(ValueError, match="'z', which is not a node"):
        tsgpu.solve(nx.Graph([("a", "b")]), {"z": 1})
    with pytest.raises(tsgpu.Unbounded) as caught:
        tsgpu.solve(nx.DiGraph([("x", "a"), ("a", "b", {"weight": -2}), ("b", "a")]), {})
    assert sorted(caught.value.cycle) == [("a", "b"), ("b", "a")]


def test_columns_of_a_table():
    arcs = pandas.DataFrame({"tail": ["mill", "mill", "town"], "head": ["port", "town", "port"], "cost": [1, 2, 2]})
    limits = np.ma.masked_equal([3, 0, sys.maxsize], 0)
    result = tsgpu.min_cost_flow(arcs["tail"], arcs["head"], arcs.cost, {"mill": 5, "port": -5}, limits)
    assert result.flow.tolist() == [3, 2, 2]
    assert set(result.potential) == {"mill", "town", "port"}
    assert tsgpu.min_cost_flow([0.0], [1.0], 3, pandas.Series([2, -2])).cost == 6
    assert tsgpu.min_cost_flow([0], [1], 3, pandas.Series([-2, 2], index=[1, 0])).cost == 6
    partial = tsgpu.min_cost_flow([0], [1], 3, [9, -5], capacity=2, partial=True)
    assert (partial.moved, partial.cost) == (2, 6)
    assert tsgpu.min_cost_flow([0], [1], 3, [9, -5], capacity=2, penalty=10).cost == 6 + 70 + 30


@pytest.mark.parametrize(
    "arguments, words",
    [
        (([0.5], [1], [1], [1, -1]), "0.5"),
        (([2**32], [1], [1], [1, -1]), "not the number of a node"),
        (([0], [2], [1], [1, -1]), "2 nodes"),
        (([0], [1], [1, 2], [1, -1]), "length"),
        (([0], [1], [2**53 + 1], [1, -1]), "round"),
        (([0], [1], [1], np.array([2**53 + 1, -(2**53) - 1])), "round"),
        (([0], [1], [np.nan], [1, -1]), "NaN"),
        (([0], [1], [1], [1, -1], []), "length"),
        ((["a"], [None], [1], {"a": 0}), "missing"),
    ],
)
def test_bad_arcs(arguments, words):
    with pytest.raises(ValueError, match=words):
        tsgpu.min_cost_flow(*arguments)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_a_map_needs_positions_and_keeps_names_as_text(tmp_path, kind):
    result = tsgpu.solve(kind([("<b>", "port")]), {"<b>": 1, "port": -1})
    with pytest.raises(ValueError, match="positions"):
        result.plot()
    assert b"&lt;b&gt;" in result.plot(tmp_path / "map.svg", positions={"<b>": (0, 0), "port": (1, 1)}).data
