"""Absolute Pearson correlation (C), and the F statistic beside it (FC)."""

import numpy as np

from .._native import kernel, summing_kernel
from .._typing import Floats, Ints
from ..inputs.targets import Target
from ._base import NEGLIGIBLE_ASSOCIATION
from ._columns import Columns
from ._threads import Threads

_TILE = 16  # curves transposed together: two cache lines of each column


class Correlation:
    """Absolute correlation; against classes, the correlation ratio."""

    def __init__(self, columns: Columns, threads: Threads) -> None:
        self._threads = threads
        self._units = unit_vectors(columns)

    def relevance(self, target: Target, among: Ints) -> Floats:
        return np.sqrt(self.split_variance(target, among)[0])

    def redundancy(self, anchor: int, among: Ints) -> Floats:
        units = self._units
        cost_ns = units.shape[1] / 8
        return self._threads.map(_cosines, among, units, units[anchor], cost_ns=cost_ns)

    def split_variance(self, target: Target, among: Ints) -> Floats:
        """Return the shares of variance that the target does and does not explain.

        Each is summed by itself: one minus the other would lose its digits.
        """
        if target.n_classes:
            sizes = np.bincount(target.values)
            shares = _split_by_class(among, self._units, target.values, sizes)
        else:
            response = unit_vectors(Columns.from_response(target.values))[0]
            shares = _split_by_line(among, self._units, response)
        return np.where(shares > NEGLIGIBLE_ASSOCIATION**2, shares, 0.0)


class FisherCorrelation:
    """The F statistic for relevance, and absolute correlation for redundancy."""

    def __init__(self, correlation: Correlation) -> None:
        self._correlation = correlation

    def relevance(self, target: Target, among: Ints) -> Floats:
        explained, residual = self._correlation.split_variance(target, among)
        n_parameters = target.n_classes or 2
        freedom = (len(target.values) - n_parameters) / (n_parameters - 1)
        with np.errstate(divide="ignore"):  # a perfect fit has F = inf
            return explained / residual * freedom

    def redundancy(self, anchor: int, among: Ints) -> Floats:
        return self._correlation.redundancy(anchor, among)


def unit_vectors(columns: Columns, out: Floats | None = None) -> Floats:
    """Return the centred columns at length 1, one a row; a constant one is 0."""
    mean, norm = columns.moments
    factor = 1 / np.where(norm > 0, norm, np.inf)
    if out is None:
        out = np.empty((columns.n_points, columns.n_samples))
    _standardize(columns.matrix, columns.scale, mean, factor, out)
    return out


@kernel
def _standardize(
    matrix: Floats, scale: Floats, mean: Floats, factor: Floats, out: Floats
) -> None:
    n_samples, n_points = matrix.shape
    for start in range(0, n_samples, _TILE):
        for j in range(n_points):
            origin = matrix[0, j]
            unit = scale[j]
            centre = mean[j]
            weight = factor[j]
            for i in range(np.uintp(start), np.uintp(min(start + _TILE, n_samples))):
                out[j, i] = ((matrix[i, j] - origin) * unit - centre) * weight


@summing_kernel.inner
def dot(x: Floats, y: Floats) -> float:
    total = 0.0
    for i in range(len(x)):
        total += x[i] * y[i]
    return total


@kernel
def _cosines(among: Ints, units: Floats, other: Floats) -> Floats:
    out = np.empty(len(among))
    for position in range(len(among)):
        cosine = abs(dot(units[among[position]], other))
        out[position] = min(cosine, 1.0) if cosine > NEGLIGIBLE_ASSOCIATION else 0.0
    return out


@summing_kernel
def _split_by_line(among: Ints, units: Floats, response: Floats) -> Floats:
    out = np.empty((2, len(among)))
    for position in range(len(among)):
        x = units[among[position]]
        slope = dot(x, response)
        residual = 0.0
        for i in range(len(x)):
            residual += (x[i] - slope * response[i]) ** 2
        out[0, position] = min(slope * slope, 1.0)
        out[1, position] = residual
    return out


@summing_kernel
def _split_by_class(among: Ints, units: Floats, codes: Ints, sizes: Ints) -> Floats:
    members = np.empty(len(codes), dtype=np.uintp)  # the curves, class by class
    ends = np.zeros(len(sizes), dtype=np.intp)
    for code in range(1, len(sizes)):
        ends[code] = ends[code - 1] + sizes[code - 1]
    for i in range(len(codes)):
        members[ends[codes[i]]] = i
        ends[codes[i]] += 1
    out = np.zeros((2, len(among)))
    gathered = np.empty(len(codes))
    for position in range(len(among)):
        x = units[among[position]]
        for code in range(len(sizes)):
            group = members[ends[code] - sizes[code] : ends[code]]
            # From one member, so that a constant class has no spread at all.
            origin = x[group[0]]
            shift = 0.0
            spread = 0.0
            for i in range(len(group)):
                gathered[i] = x[group[i]] - origin
            for i in range(len(group)):
                shift += gathered[i]
            shift /= len(group)
            for i in range(len(group)):
                spread += (gathered[i] - shift) ** 2
            out[0, position] += len(group) * (origin + shift) ** 2
            out[1, position] += spread
    return out
