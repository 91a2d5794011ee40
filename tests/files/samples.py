"""Twelve smooth curves with a peak, as the rows of a file."""

import numpy as np
from numpy.testing import assert_allclose

T = np.arange(800, 1000, 10)
IDS = [f"S{i}" for i in range(1, 13)]
_rng = np.random.default_rng(0)
FAT = _rng.uniform(1, 9, 12).round(2)
VALUES = (
    _rng.normal(0.5, 0.03, (12, 1))
    + np.outer(FAT / 20, np.exp(-(((T - 900) / 25) ** 2)))
    + _rng.normal(0, 0.002, (12, 20))
).round(4)


def in_rows(headers=T, ids=IDS, values=VALUES):
    return [
        ["id", *headers],
        *([name, *row] for name, row in zip(ids, values, strict=True)),
    ]


def in_columns(*above, grid=T, values=VALUES):
    return [*above, *([t, *row] for t, row in zip(grid, values.T, strict=True))]


def assert_curves(X, grid=T, values=VALUES):
    assert_allclose(X.grid_points[0], grid, rtol=1e-14)
    assert_allclose(X.data_matrix[..., 0], values, rtol=1e-14)
