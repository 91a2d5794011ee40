"""No file is refused for its layout, and none is transposed in silence."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from skfda_mrmr.datasets import read_curves
from tests.helpers import reference_file

LABELS = {
    "conc (ppm)": lambda n: np.arange(n) / 2,
    "conc (nM)": lambda n: 2.0 ** np.arange(n),
    "dose": lambda n: 5 * np.arange(n),
    "glucose": lambda n: np.arange(n) / 4,
    "date": lambda n: pd.date_range("2024-01-01", periods=n).date,
    "id": lambda n: 101 + np.arange(n),
    "": np.arange,
}
AXES = {
    "wavelength": lambda n: 400 + 2 * np.arange(n),
    "cm-1": lambda n: 1000 + 4 * np.arange(n),
    "time": lambda n: np.arange(n) / 2,
    "date": LABELS["date"],
}
NUMBERED = {
    "S1": [f"S{i}" for i in range(1, 13)],
    "1..n": range(1, 17),
    "0..23": range(24),
}
HEADERS = NUMBERED | {
    "filters": [450, 500, 550, 570, 600, 650],
    "spectrum": range(400, 462, 2),
}


def peaks(n_curves, n_points, is_sorted, seed):
    rng, t = np.random.default_rng(seed), np.linspace(0, 1, n_points)
    heights = np.linspace(0, 1, n_curves) if is_sorted else rng.uniform(size=n_curves)
    shape = np.exp(-(((t - 0.5) / 0.2) ** 2))
    return (
        1 + np.outer(heights, shape) + rng.normal(0, 0.01, (n_curves, n_points))
    ).round(4)


def as_rows(name, first, header, cells):
    return [[name, *header], *([a, *row] for a, row in zip(first, cells, strict=True))]


def outcome(read, rows, values):
    """Return whether the curves are these, and whether `layout` was named."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        X = read(rows)[0].data_matrix[..., 0]
    is_right = X.shape == values.shape and np.allclose(X, values)
    return is_right, any("layout" in str(each.message) for each in caught)


CASES = {
    "n": st.integers(8, 40),
    "is_sorted": st.booleans(),
    "seed": st.integers(0, 99),
}


@settings(max_examples=300)
@given(
    name=st.sampled_from(list(LABELS)), header=st.sampled_from(list(HEADERS)), **CASES
)
@pytest.mark.slow
def test_a_row_for_each_curve(read, name, header, n, is_sorted, seed):
    values = peaks(n, len(HEADERS[header]), is_sorted, seed)
    rows = as_rows(name, LABELS[name](n), HEADERS[header], values)
    is_right, is_told = outcome(read, rows, values)
    assert is_right or (is_told and header == "S1")


@settings(max_examples=300)
@given(name=st.sampled_from(list(AXES)), header=st.sampled_from(list(HEADERS)), **CASES)
@pytest.mark.slow
def test_a_column_for_each_curve(read, name, header, n, is_sorted, seed):
    values = peaks(len(HEADERS[header]), n, is_sorted, seed)
    rows = as_rows(name, AXES[name](n), HEADERS[header], values.T)
    is_right, is_told = outcome(read, rows, values)
    assert is_right or (is_told and name in ("time", "date"))


@pytest.mark.parametrize(
    ("name", "shape"),
    [
        ("dilution.csv", (24, 6)),
        ("dilution_spectra.csv", (24, 31)),
        ("sensor_array.csv", (24, 12)),
    ],
)
def test_a_dilution_series_is_in_rows(name, shape):
    path = reference_file(f"files/{name}")
    X, _ = read_curves(path)
    assert X.data_matrix.shape == (*shape, 1)
    assert_allclose(X.data_matrix[..., 0], pd.read_csv(path).iloc[:, 1:])


def test_a_column_of_remarks_does_not_turn_a_named_axis(read):
    values = peaks(12, 20, False, 0)
    rows = as_rows("nm", range(400, 440, 2), NUMBERED["S1"], values.T)
    rows = [[*row, "checked"] for row in rows]
    with pytest.warns(UserWarning, match="layout"):
        X, _ = read(rows, labels="checked")
    assert_allclose(X.data_matrix[..., 0], values)
