"""The exchange search, against enumeration and beside the greedy one."""

import tracemalloc
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skfda import FDataGrid

from skfda_mrmr import MRMRCV, BestSubset, PartialMRMR, fit_model

from ..walks import walks

RNG = np.random.default_rng(0)
VALUES = walks(80, 40, RNG)
NOISE, T = RNG.normal(size=80), 900 + 2.0 * np.arange(40)
X = FDataGrid(VALUES, T)
Y = VALUES[:, 30] - 2 * VALUES[:, 31] + VALUES[:, 32] + NOISE / 9


def log_evidence(values, y, ridge):
    F = values - values.mean(axis=0)
    F /= np.linalg.norm(F, axis=0)
    basis, lengths, _ = np.linalg.svd(y - y.mean(axis=0), full_matrices=False)
    Y = basis[:, lengths > 1e-8]
    G, C, q = F.T @ F + ridge * np.eye(F.shape[1]), F.T @ Y, Y.shape[1]
    left = np.eye(q) - C.T @ np.linalg.solve(G, C)
    return -q * np.linalg.slogdet(G / ridge)[1] - 79 * np.linalg.slogdet(left)[1]


@pytest.mark.parametrize("kind", ["a response", "responses", "classes"])
@pytest.mark.parametrize("noise", [1e-2, "auto"])
def test_it_finds_the_enumerated_best(kind, noise):
    values = VALUES[:, :12]
    y = np.c_[values[:, 3] - values[:, 4] + NOISE, values[:, 9] + 3 * NOISE[::-1]]
    target = {
        "a response": y[:, 0],
        "responses": y,
        "classes": np.digitize(y[:, 0], [-1, 1]),
    }[kind]
    columns = np.eye(3)[target] if kind == "classes" else target.reshape(80, -1)
    ridges = [1e-7, 1e-5, 1e-3, 1e-2] if noise == "auto" else [noise]
    best = max(
        combinations(range(12), 3),
        key=lambda own: max(log_evidence(values[:, own], columns, r) for r in ridges),
    )
    assert (
        tuple(BestSubset(3, noise=noise).fit(values, target).selected_indices_) == best
    )


def test_points_that_only_work_together():
    smooth = VALUES.cumsum(axis=1)
    y = smooth[:, 30] - 2 * smooth[:, 31] + smooth[:, 32] + NOISE / 9
    fitted = BestSubset(3).fit(smooth, y)
    assert fitted.selected_indices_.tolist() == [30, 31, 32]
    assert set(PartialMRMR(3).fit(smooth, y).selected_indices_) != {30, 31, 32}
    assert fitted.scores_.min() > 0.9
    assert_allclose(fitted.relevance_, np.corrcoef(smooth.T, y)[-1, :-1] ** 2)


def test_limits():
    fitted = BestSubset(4, include=[(904, 904)], exclude=[(962, 962)], spacing=4).fit(
        X, Y
    )
    first, *_ = points = fitted.selected_points_
    assert (first, len(points), 962 in points) == (904, 4, False)
    assert np.diff(np.sort(points)).min() >= 4
    with pytest.warns(UserWarning, match="only 2 points.*spacing"):
        BestSubset(3, spacing=45).fit(X, Y)
    with pytest.warns(UserWarning, match="only 2 points"):
        BestSubset(3).fit(VALUES[:, :2], Y)


def test_covariates_channels_and_a_shuffled_index():
    other = FDataGrid(1e6 * VALUES[::-1], T)
    frame = pd.DataFrame({"a": X, "age": VALUES[:, 5], "b": other})
    frame.index = RNG.permutation(80)
    y = 9 * VALUES[:, 5] + VALUES[:, 20] - VALUES[::-1, 20] + NOISE / 9
    fitted = BestSubset(2, spacing=10).fit(frame, y)
    assert fitted.get_feature_names_out().tolist() == ["age", "a 940", "b 940"]


def test_threads_change_nothing_and_memory_is_linear():
    wide = walks(30, 20_000, np.random.default_rng(0))
    y = wide[:, 5000] - wide[:, 5100]
    tracemalloc.start()
    one, two = (BestSubset(2, n_jobs=n).fit(wide, y).selected_indices_ for n in (1, 2))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert_array_equal(one, two)
    assert peak < 20_000**2 / 2


def test_refusals():
    with pytest.raises(TypeError, match="Only those rank"):
        MRMRCV("ridge", selector=BestSubset()).fit(X, Y)
    with pytest.raises(TypeError, match="noise"):
        BestSubset(noise="some").fit(X, Y)


@pytest.mark.parametrize("scale", [1, -2.5])
def test_copies_of_a_column_are_passed_over(scale):
    rng = np.random.default_rng(0)
    X = walks(60, 12, rng)
    y = X[:, 3] - X[:, 9] + 0.01 * rng.normal(size=60)
    doubled = X.repeat(2, axis=1)
    doubled[:, 1::2] = scale * X + 7
    assert len(set(BestSubset(4).fit(doubled, y).selected_indices_ // 2)) == 4
    assert len(set(fit_model(doubled, y, n_points=4).points // 2)) == 4
    with pytest.warns(UserWarning, match="only 12 points are usable"):
        BestSubset(13).fit(doubled, y)
