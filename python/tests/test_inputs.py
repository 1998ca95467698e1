"""What people pass, and what they get back. NumPy is all that these need."""

import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import tsgpu

A = np.array([[1, 0, 0], [1, 0, 0]])
B = np.array([[0, 0, 0], [0, 0, 1]])
DISTANCE = 2.5


def read_only(array):
    return np.frombuffer(array.astype(float).tobytes()).reshape(array.shape)


def unaligned(array):
    return np.frombuffer(b"x" + array.astype(float).tobytes(), offset=1).reshape(array.shape)


def masked(array):
    return np.ma.masked_invalid(np.where(array == 0, np.nan, array))


FORMS = {
    "list": np.ndarray.tolist,
    "rows": list,
    "fortran": lambda array: np.asfortranarray(array, float),
    "strided": lambda array: np.repeat(array.astype(float), 2, axis=1)[:, ::2],
    "reversed": lambda array: array[::-1].astype(float)[::-1],
    "read-only": read_only,
    "unaligned": unaligned,
    "masked": masked,
    "masked rows": lambda array: list(masked(array)),
    "nothing masked": np.ma.array,
    "decimals": lambda array: [[Decimal(int(x)) for x in row] for row in array],
    "fractions": lambda array: [[Fraction(int(x), 3) for x in row] for row in array],
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_array(form):
    assert tsgpu.emd(FORMS[form](A), B, eps=0).cost == pytest.approx(DISTANCE)


@pytest.mark.parametrize("dtype", ["?", "u1", "i2", "<u8", ">i4", "f2", "f4", ">f4", "<f8", ">f8", "g", "O"])
def test_types_and_byte_orders(dtype):
    assert tsgpu.emd(A.astype(dtype), B.astype(dtype), eps=np.float32(0), threads=np.int64(1)).cost == DISTANCE


@pytest.mark.parametrize(
    "a, keywords, words",
    [
        (A * 1j, {}, "a must be an array of real numbers"),
        (A.astype(str), {}, "real numbers"),
        (A.astype(str).astype(object), {}, "real numbers"),
        (A.astype("m8[s]"), {}, "real numbers"),
        ([[1, 0, 0], [1]], {}, "real numbers"),
        ({"x": 1}, {}, "real numbers"),
        ([[10**400] * 3] * 2, {}, "real numbers"),
        (None, {}, "0 axes"),
        ([], {}, "pixels"),
        (A.T, {}, "same shape"),
        (np.ones((2, 2, 2, 2)), {}, "4 axes"),
        (-A, {}, "not negative"),
        (A * np.nan, {}, "finite"),
        (A * 0, {}, "no mass"),
        (A, {"metric": "l3"}, "l3"),
        (A, {"metric": 2}, "metric must be a string"),
        (A, {"eps": -1}, "eps"),
        (A, {"eps": np.nan}, "eps"),
        (A, {"spacing": [1, 2, 3]}, "spacing"),
        (A, {"spacing": np.ma.masked_equal([1, 2], 2)}, "masked"),
        (A, {"penalty": 0}, "penalty"),
        (A, {"threads": -1}, "threads"),
        (A, {"time_limit": 0}, "time_limit"),
        (A, {"backend": "abacus"}, "abacus"),
    ],
)
def test_bad_input_is_a_value_error(a, keywords, words):
    with pytest.raises(ValueError, match=words):
        tsgpu.emd(a, B, **keywords)


def test_bad_keywords_are_type_errors():
    with pytest.raises(TypeError, match="thread"):
        tsgpu.emd(A, B, thread=1)
    with pytest.raises(TypeError, match="eps"):
        tsgpu.emd(A, B, eps=[1, 2])
    with pytest.raises(TypeError, match="eps"):
        tsgpu.emd(A, B, eps=None)


def test_a_result_outlives_changes_to_its_input_and_a_pickle():
    a = A.astype(float)
    result = tsgpu.emd(a, B, eps=0)
    a[:] = B
    for copy in result, pickle.loads(pickle.dumps(result)):
        assert list(copy.plan()) == [(0, 5, 0.5, 3), (3, 5, 0.5, 2)]
        assert float(copy) == DISTANCE


def test_a_solve_that_stops_short_warns_at_the_callers_line(rng):
    a, b = rng.random((2, 128, 128))
    with pytest.warns(tsgpu.StoppedWarning, match="gap") as caught:
        result = tsgpu.emd(a, b, time_limit=1e-9)
    assert caught[0].filename == __file__
    assert result.status == "stopped"
    assert result.lower_bound <= tsgpu.emd(a, b).cost <= result.cost
    with pytest.warns(tsgpu.StoppedWarning, match="1 of 1 pairs"):
        tsgpu.emd_matrix([a, b], time_limit=1e-9)


def test_progress_ends_at_the_answer(capsys):
    heard = []
    tsgpu.emd(A, B, eps=0, progress=heard.append)
    assert heard[-1].cost == DISTANCE
    tsgpu.emd_matrix([A, B, A], progress=heard.append)
    assert (heard[-1].done, heard[-1].total) == (3, 3)
    assert capsys.readouterr().err == ""
    tsgpu.emd_matrix([A, B, A], progress=True)
    assert capsys.readouterr().err.endswith("3 of 3 pairs\n")


@pytest.mark.parametrize("keywords", [{}, {"metric": "l2", "spacing": 2, "penalty": 9}])
def test_pictures(tmp_path, keywords):
    result = tsgpu.emd(A, B, **keywords)
    assert result.plot()._repr_png_().startswith(b"\x89PNG")
    assert result.plot(tmp_path / "a.SVG")._repr_svg_() == (tmp_path / "a.SVG").read_text(encoding="utf-8")
    with pytest.raises(ValueError, match="png or .svg"):
        result.plot(tmp_path / "a.pdf")
    assert not (tmp_path / "a.pdf").exists()
