"""Distance covariance of vector columns, in O(n²) time and O(n) memory a pair."""

import numpy as np

from .._native import summing_kernel
from .._typing import Floats, Ints
from ..inputs.targets import Target
from ._distance import Distances, covariance_from_sums
from ._threads import Threads


class VectorDistances(Distances):
    """Columns whose distance matrices are formed one row at a time."""

    def __init__(self, points: Floats, scale: Floats, threads: Threads) -> None:
        super().__init__(points, scale, threads)
        n_points, _, n_samples = points.shape
        self._cost_ns = n_samples**2
        self._points = points.copy()
        self._points -= self._points[:, :, :1].copy()
        self._points *= self.scale[:, None, None]
        self._rows = np.zeros((n_points, n_samples))
        self.variances = threads.map(
            _variances,
            np.arange(n_points),
            self._points,
            self._rows,
            cost_ns=self._cost_ns,
        )

    def with_column(self, source: Distances, anchor: int, among: Ints) -> Floats:
        assert isinstance(source, VectorDistances)
        return self._with(source._points[anchor], source._rows[anchor], np.inf, among)

    def with_classes(self, target: Target, among: Ints) -> Floats:
        codes = target.values
        rows = len(codes) - np.bincount(codes)[codes]
        # Distances between codes, capped at 1, are those between labels.
        return self._with(codes[None].astype(float), rows.astype(float), 1.0, among)

    def _with(self, y: Floats, rows_y: Floats, cap: float, among: Ints) -> Floats:
        return self.threads.map(
            _covariances,
            among,
            self._points,
            self._rows,
            y,
            rows_y,
            cap,
            cost_ns=self._cost_ns,
        )


@summing_kernel.inner
def _distances_to_earlier(points: Floats, i: int, out: Floats) -> None:
    out[:i] = 0.0
    for axis in range(len(points)):
        here = points[axis, i]
        for j in range(i):
            out[j] += (points[axis, j] - here) ** 2
    for j in range(i):
        out[j] = np.sqrt(out[j])


@summing_kernel
def _variances(among: Ints, points: Floats, rows: Floats) -> Floats:
    """Return the distance variances, and add the row sums to `rows`."""
    n = points.shape[2]
    out = np.empty(len(among))
    distances = np.empty(n)
    for position in range(len(among)):
        row = rows[among[position]]
        squares = row_squares = total = 0.0
        for i in range(n):
            _distances_to_earlier(points[among[position]], i, distances)
            own = 0.0
            for j in range(i):
                squares += distances[j] ** 2
                own += distances[j]
                row[j] += distances[j]
            row[i] += own
        for i in range(n):
            row_squares += row[i] ** 2
            total += row[i]
        out[position] = covariance_from_sums(
            2 * squares, row_squares, total * total, float(n)
        )
    return out


@summing_kernel
def _covariances(
    among: Ints, points: Floats, rows: Floats, y: Floats, rows_y: Floats, cap: float
) -> Floats:
    n = len(rows_y)
    out = np.zeros(len(among))
    distances_x = np.empty(n)
    distances_y = np.empty(n)
    for i in range(n):
        _distances_to_earlier(y, i, distances_y)
        for j in range(i):
            distances_y[j] = min(distances_y[j], cap)
        for position in range(len(among)):
            _distances_to_earlier(points[among[position]], i, distances_x)
            products = 0.0
            for j in range(i):
                products += distances_x[j] * distances_y[j]
            out[position] += products
    for position in range(len(among)):
        rows_x = rows[among[position]]
        row_products = total_x = total_y = 0.0
        for i in range(n):
            row_products += rows_x[i] * rows_y[i]
            total_x += rows_x[i]
            total_y += rows_y[i]
        out[position] = covariance_from_sums(
            2 * out[position], row_products, total_x * total_y, float(n)
        )
    return out
