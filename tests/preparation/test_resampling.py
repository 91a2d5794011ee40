"""Curves at their own times, brought to a grid by lines or by pooling."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import BSpline
from skfda.representation import FDataGrid, FDataIrregular

from skfda_mrmr import MRMR, CurvePreparation
from tests.model.samples import KNOWN, VALUES, T, gait, visits

GRID = np.linspace(0, 1, 21)


def test_pooling_is_the_conditional_mean():
    X, *_ = visits()
    fitted = CurvePreparation(grid=GRID, pool=True).fit(X)
    own = fitted._fitted[0].resampling.population
    knots = np.r_[0, 0, 0, np.linspace(0, 1, len(own.mean) - 2), 1, 1, 1]
    at, to = (
        BSpline.design_matrix(t.ravel(), knots, 3).toarray()
        for t in (X[7].points, GRID)
    )
    among = at @ own.covariance @ at.T + own.noise * np.eye(4)
    left = X[7].values.ravel() - at @ own.mean
    expected = to @ (own.mean + own.covariance @ at.T @ np.linalg.solve(among, left))
    assert_allclose(fitted.transform(X).data_matrix[7, :, 0], expected)
    assert own.noise == pytest.approx(0.3**2, rel=0.4)


@pytest.mark.parametrize("size", [2, 4, 20])
def test_pooling_beats_lines(size):
    X, truth, _ = visits(size=size)
    with pytest.warns(UserWarning, match="nearest value is carried on"):
        lines = CurvePreparation(grid=GRID, interpolate=True).fit_transform(X)
    pooled = CurvePreparation(grid=GRID, pool=True).fit_transform(X)
    ours, theirs = (
        np.std(each.data_matrix[..., 0] - truth(GRID)) for each in (pooled, lines)
    )
    assert ours < 0.85 * theirs


def test_single_values_gaps_and_many_curves():
    X, truth, _ = visits(2500, size=1)
    pooled = CurvePreparation(pool=True).fit_transform(X)
    t = pooled.grid_points[0]
    assert len(t) == 41
    assert np.std(pooled.data_matrix[..., 0] - truth(t)) < np.std(truth(t) - 4 * t)
    gappy = KNOWN.copy(data_matrix=np.where(np.eye(100, 30), np.nan, VALUES[:100]))
    filled = CurvePreparation(pool=True).fit_transform(gappy)
    assert_array_equal(filled.grid_points[0], T)
    assert_allclose(filled.data_matrix, KNOWN.data_matrix, atol=0.4)


def test_what_is_excluded_plays_no_part():
    spoilt = KNOWN.copy(data_matrix=np.where(T == 870, 1e6, VALUES[:100]))
    for options in {"pool": True}, {"interpolate": True, "grid": T[:-1] + 1}:
        for exclude in [(870, 870)], T == 870:
            step = CurvePreparation(exclude=exclude, **options)
            assert step.fit_transform(spoilt).data_matrix.max() < 10


def test_tomorrows_axis_may_have_shifted():
    fitted = CurvePreparation(grid=T[1:-1], interpolate=True).fit(KNOWN)
    assert_allclose(
        fitted.transform(FDataGrid([T + 0.7], T + 0.7)).data_matrix.ravel(), T[1:-1]
    )
    with pytest.warns(UserWarning, match="1 of the 1 curves start late"):
        fitted.transform(FDataGrid([T], T + 5))


def test_times_beyond_what_was_learnt():
    X, *_ = visits()
    with pytest.warns(UserWarning, match="made up"):
        CurvePreparation(grid=[0, 1, 2], pool=True).fit(X)
    with pytest.warns(UserWarning, match="1 values lie outside 0 to 1"):
        CurvePreparation(pool=True).fit(X).transform(
            FDataIrregular([0], [0.5, 3], [12, 9])
        )


def test_dropout_that_goes_with_y():
    y = np.arange(100) % 2
    gappy = KNOWN.copy(data_matrix=np.where(np.outer(y, T > 890), np.nan, VALUES[:100]))
    with pytest.warns(UserWarning, match="goes with y.*dropped out"):
        CurvePreparation(pool=True).fit(gappy, y)


def test_channels_are_prepared_one_by_one():
    X, _ = gait()
    prepared = CurvePreparation(snv=True).fit_transform(X[10:])
    pd.testing.assert_frame_equal(prepared[["age", "site"]], X[10:][["age", "site"]])
    alone = CurvePreparation(snv=True).fit_transform(X["hip"].array[10:])
    assert_allclose(prepared["hip"].array.data_matrix, alone.data_matrix)
    vectors = FDataGrid(np.stack([VALUES, 5 * VALUES], axis=2), T)
    first, second = CurvePreparation(width=6).fit_transform(vectors).coordinates
    assert_allclose(5 * first.data_matrix, second.data_matrix)


def test_coordinates_are_pooled_by_their_names():
    values = np.stack([VALUES, 50 - VALUES**2], axis=2)
    fitted = CurvePreparation(pool=True).fit(
        X := FDataGrid(values, T, coordinate_names="ab")
    )
    swapped = fitted.transform(FDataGrid(values[..., ::-1], T, coordinate_names="ba"))
    assert_allclose(swapped.data_matrix[..., ::-1], fitted.transform(X).data_matrix)


def test_errors_name_the_cure():
    X, _, y = visits()
    for estimator in MRMR(), CurvePreparation():
        with pytest.raises(
            (TypeError, ValueError), match=r"CurvePreparation\(pool=True\)"
        ):
            estimator.fit(X, y)
    with pytest.raises(ValueError, match="curve 0, which has two values at 1"):
        CurvePreparation(interpolate=True).fit_transform(
            FDataIrregular([0], [0, 1, 1], [3, 4, 5])
        )
    with pytest.raises(ValueError, match="either"):
        CurvePreparation(grid=10).fit(KNOWN)
