"""Transport against POT, and assignment against SciPy."""

import numpy as np
import pytest

import tsgpu

ot = pytest.importorskip("ot")
optimize = pytest.importorskip("scipy.optimize")
sparse = pytest.importorskip("scipy.sparse")


def test_transport(trials):
    for rng in trials:
        n, m = rng.integers(1, 60, 2)
        a, b, costs = rng.dirichlet(np.ones(n)), rng.dirichlet(np.ones(m)), rng.normal(size=(n, m))
        result = tsgpu.transport(a, b, costs)
        assert result.cost == pytest.approx(ot.emd2(a, b, costs))
        assert result.plan().toarray() == pytest.approx(ot.emd(a, b, costs), abs=1e-12)
        u, v = result.potential[:n], -result.potential[n:]
        assert (u[:, None] + v <= costs + 1e-12).all()
        assert u @ a + v @ b == pytest.approx(result.cost)
        assert result.flow @ costs[result.edges[:, 0], result.edges[:, 1] - n] == pytest.approx(result.cost)
        assert tsgpu.transport([], None, costs).cost == pytest.approx(ot.emd2([], [], costs))


def test_transport_refuses_what_it_cannot_solve():
    with pytest.raises(ValueError, match="3.*4"):
        tsgpu.transport([1, 2], [2, 2], np.eye(2))
    assert tsgpu.transport([1, 2], [2, 2], np.eye(2), normalize=True).cost == pytest.approx(0.5)
    with pytest.raises(ValueError, match="forbidden"):
        tsgpu.transport([1, 2], [2, 1], np.ma.masked_equal(np.eye(2), 0))
    with pytest.raises(ValueError, match="sparse"):
        tsgpu.transport([1, 1], [1, 1], sparse.eye_array(2))
    with pytest.raises(ValueError, match="2-dimensional"):
        tsgpu.transport([1], [1], [1])


@pytest.mark.parametrize("maximize", [False, True])
def test_assignment(trials, maximize):
    for rng in trials:
        costs = rng.normal(size=rng.integers(1, 40, 2))
        forbidden = rng.random(costs.shape) < rng.choice([0, 0.5, 0.9])
        dense = np.where(forbidden, -np.inf if maximize else np.inf, costs)
        forms = dense, np.ma.array(costs, mask=forbidden), sparse.csr_array(np.where(forbidden, 0, costs))
        try:
            expected = optimize.linear_sum_assignment(dense, maximize)
        except ValueError:
            for form in forms:
                with pytest.raises(tsgpu.Infeasible):
                    tsgpu.linear_sum_assignment(form, maximize)
        else:
            for form in forms:
                assert np.array_equal(tsgpu.linear_sum_assignment(form, maximize), expected)


@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0)])
def test_an_empty_matrix_has_an_empty_matching(shape):
    rows, columns = tsgpu.linear_sum_assignment(np.zeros(shape))
    assert (rows.size, columns.size, rows.dtype) == (0, 0, np.intp)


def test_matchings_that_leave_some_out():
    assert np.array_equal(tsgpu.linear_sum_assignment([[1, np.inf], [0, np.inf]], partial=True), [[1], [0]])
    assert np.array_equal(tsgpu.linear_sum_assignment([[1, 9], [9, 8]], max_cost=5), [[0], [0]])
    assert np.array_equal(tsgpu.linear_sum_assignment([[1, 9], [9, -8]], max_cost=0), [[1], [1]])
