"""Images, clouds and matrices of distances, against POT on the dense problem."""

import numpy as np
import pytest

import tsgpu
from tsgpu import _matrix

ot = pytest.importorskip("ot")
distance = pytest.importorskip("scipy.spatial.distance")

METRICS = {"l1": "cityblock", "l2": "euclidean", "linf": "chebyshev"}


def assert_encloses(result, optimum, eps):
    assert result.lower_bound <= optimum * (1 + 1e-9)
    assert optimum * (1 - 1e-9) <= result.cost <= result.lower_bound * (1 + eps + 1e-9)


def assert_routes(result, demand):
    tail, head = result.edges.T
    sent = np.bincount(tail, result.flow, demand.size) - np.bincount(head, result.flow, demand.size)
    assert sent == pytest.approx(demand, abs=1e-9)
    assert result.potential.ravel() @ demand == pytest.approx(result.lower_bound)


@pytest.mark.parametrize("metric", METRICS)
def test_images(metric, trials):
    for rng in trials:
        axes, eps = rng.integers(1, 4), rng.choice([0, 1e-3])
        shape = tuple(rng.integers(2, [40, 12, 6][axes - 1], axes))
        a, b = rng.random((2, *shape)) ** 4
        spacing = np.full(axes, 0.5) if metric == "linf" else rng.uniform(0.5, 2, axes)
        centres = np.indices(shape).reshape(axes, -1).T * spacing
        costs = distance.cdist(centres, centres, METRICS[metric])
        result = tsgpu.emd(a, b, metric, eps, spacing)
        a, b = a.ravel() / a.sum(), b.ravel() / b.sum()
        optimum = ot.emd2(a, b, costs)
        assert_encloses(result, optimum, eps)
        assert_routes(result, a - b)
        assert result.potential.shape == shape
        plan = np.asarray(result.plan())
        assert plan.sum(1) - plan.sum(0) == pytest.approx(a - b, abs=1e-9)
        assert optimum * (1 - 1e-9) <= (plan * costs).sum() <= result.cost * (1 + 1e-9)


@pytest.mark.parametrize("metric", METRICS)
def test_clouds(metric, trials):
    for rng in trials:
        n, m, k = rng.integers(1, [80, 80, 6])
        x, y, a, b = rng.normal(size=(n, k)), rng.normal(size=(m, k)), rng.random(n), rng.random(m)
        eps, costs = rng.choice([0, 1e-3]), distance.cdist(x, y, METRICS[metric])
        result = tsgpu.emd_points(x, y, a, b, metric, eps)
        a, b = a / a.sum(), b / b.sum()
        assert_encloses(result, ot.emd2(a, b, costs), eps)
        assert_routes(result, np.concatenate([a, -b]))
        plan = result.plan().tocoo().toarray()
        assert np.concatenate([plan.sum(1), plan.sum(0)]) == pytest.approx(np.concatenate([a, b]))
        assert (plan * costs).sum() == pytest.approx(result.cost)


def test_pandas_columns_on_a_line_and_on_the_sphere(rng):
    pandas, stats = pytest.importorskip("pandas"), pytest.importorskip("scipy.stats")
    table = pandas.DataFrame(rng.random((30, 3)), columns=["x", "y", "mass"]).convert_dtypes()
    result = tsgpu.emd_points(table.x, table.y[:20], table.mass)
    assert result.cost == pytest.approx(stats.wasserstein_distance(table.x, table.y[:20], table.mass))
    places = pandas.DataFrame({"lat": [0, 90], "lon": [179.5, 0]})
    assert tsgpu.emd_points(places[:1], places[1:], metric="great-circle").cost == pytest.approx(6371.0088 * np.pi / 2)
    table.loc[3, "mass"] = pandas.NA
    with pytest.raises(ValueError, match="(?i)nan|real numbers"):
        tsgpu.emd_points(table.x, table.y, table.mass)


@pytest.mark.parametrize(
    "x, words",
    [(np.ones((2, 3)), "coordinates"), (np.ones((2, 2, 2)), "x must be"), (np.ma.masked_equal([[0, 1]], 1), "masked")],
)
def test_bad_clouds(x, words):
    with pytest.raises(ValueError, match=words):
        tsgpu.emd_points(x, np.ones((3, 2)))


def test_walls_and_penalties():
    a, b = np.zeros((2, 2, 3))
    a[0, 0], b[0, 2] = 3, 1
    assert tsgpu.emd(a, b, eps=0, cost=np.ma.masked_equal([[1, 0, 1], [1, 1, 1]], 0)).cost == 4
    for result in (
        tsgpu.emd(a, b, eps=0, penalty=10),
        tsgpu.emd(a, b, "l2", eps=0, penalty=10),
        tsgpu.emd_points([[0, 0]], [[0, 2]], [3], [1], eps=0, penalty=10),
    ):
        assert (result.cost, result.destroyed, result.created) == pytest.approx((22, 2, 0))
        assert result.plan().amount.tolist() == [1]


def test_straight_moves_can_be_drawn(rng):
    for result in tsgpu.emd(*rng.random((2, 20, 20)), "l2"), tsgpu.emd_points(*rng.random((2, 20, 2))):
        assert result.plot().data.startswith(b"\x89PNG")


@pytest.mark.parametrize("metric", ["l1", "l2"])
@pytest.mark.parametrize("block", [2, 128])
def test_a_matrix_has_each_pairs_distance(rng, monkeypatch, metric, block):
    monkeypatch.setattr(_matrix, "_BLOCK_IMAGES", block)
    images = rng.random((5, 4, 6))
    expected = np.array([[tsgpu.emd(a, b, metric, 0, [2, 1]).cost for b in images] for a in images])
    keywords = {"metric": metric, "eps": 0, "spacing": [2, 1]}
    assert tsgpu.emd_matrix(images, **keywords) == pytest.approx(expected)
    assert tsgpu.emd_matrix(iter(images[:3]), list(images[1:]), **keywords) == pytest.approx(expected[:3, 1:])
    assert tsgpu.emd_matrix([], images).shape == (0, 5)
    with pytest.raises(ValueError, match=r"others\[3\] has no mass"):
        tsgpu.emd_matrix(images, [*images[:3], 0 * images[0]], metric=metric)
    with pytest.raises(ValueError, match=r"images\[2\]"):
        tsgpu.emd_matrix([*images[:2], images[0].T], metric=metric)
