import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import CubicSpline
from scipy.signal import savgol_filter
from scipy.stats import zscore
from skfda import FDataGrid
from skfda.preprocessing.missing import MissingValuesInterpolation
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline

from skfda_mrmr import MRMR, MRMRCV, CurvePreparation

from ..walks import walks

RNG = np.random.default_rng(0)
VALUES = walks(30, 40, RNG)
EVEN, UNEVEN = 1000 + 0.1 * np.arange(40), RNG.uniform(0.5, 2, 40).cumsum()


def prepare(t, values=VALUES, **options):
    return (
        CurvePreparation(**options)
        .fit_transform(FDataGrid(values, t))
        .data_matrix[..., 0]
    )


@pytest.mark.parametrize("derivative", [1, 2])
def test_on_an_even_grid_it_is_savitzky_golay(derivative):
    expected = savgol_filter(VALUES, 7, 2, derivative, delta=0.1)
    ours = prepare(EVEN, width=0.6, derivative=derivative)
    assert_allclose(ours[:, 3:-3], expected[:, 3:-3], atol=1e-8)


@pytest.mark.parametrize("derivative", [0, 1, 2])
def test_windows_follow_their_definition(derivative):
    for t, ours in zip(
        UNEVEN, prepare(UNEVEN, width=9, derivative=derivative).T, strict=True
    ):
        near = abs(UNEVEN - t) <= 4.5
        fitted = np.polyfit(UNEVEN[near] - t, VALUES[:, near].T, 2)
        assert_allclose(
            ours,
            [VALUES[:, near].mean(axis=1), fitted[1], 2 * fitted[0]][derivative],
            atol=1e-10,
        )


@pytest.mark.parametrize(
    "options", [{"width": 9}, {"width": 9, "derivative": 1}, {"derivative": 2}]
)
def test_nothing_reaches_across_an_excluded_range(options):
    parts = [
        prepare(UNEVEN[part], VALUES[:, part], **options)
        for part in (np.s_[:15], np.s_[16:])
    ]
    spoilt = np.where(np.arange(40) == 15, np.nan, VALUES)
    assert_allclose(
        prepare(UNEVEN, spoilt, exclude=[(UNEVEN[15],) * 2], **options),
        np.hstack(parts),
    )


def test_no_window_reaches_across_a_gap_in_the_grid():
    t = np.r_[0:20, 30:50]
    assert_allclose(prepare(t, width=30)[:, 19], VALUES[:, 4:20].mean(axis=1))


@pytest.mark.filterwarnings("ignore:.*start late or end early")
def test_steps_are_taken_in_their_order():
    gappy = np.where(RNG.random(VALUES.shape) < 0.1, np.nan, VALUES)
    filled = MissingValuesInterpolation().fit_transform(
        FDataGrid(gappy[:, 5:], UNEVEN[5:])
    )
    expected = CubicSpline(
        UNEVEN[5:], zscore(filled.data_matrix[..., 0], axis=1), axis=1
    )(UNEVEN[5:], 1)
    ours = prepare(
        UNEVEN, gappy, exclude=range(5), interpolate=True, snv=True, derivative=1
    )
    assert_allclose(ours, expected, atol=1e-10)
    assert np.isnan(gappy).any()


@pytest.mark.parametrize("t", [EVEN, UNEVEN])
@pytest.mark.parametrize("derivative", [0, 2])
def test_too_small_a_width_names_the_smallest(t, derivative):
    with pytest.raises(ValueError, match="smallest that works") as caught:
        prepare(t, width=0.01, derivative=derivative)
    smallest = float(re.search(r"works is ([\d.]+)\.$", str(caught.value))[1])
    assert not np.allclose(prepare(t, width=smallest, derivative=derivative), VALUES)
    with pytest.raises(ValueError, match="too small"):
        prepare(t, width=0.995 * smallest, derivative=derivative)


def test_the_next_step_knows_the_grid():
    table = pd.DataFrame(VALUES, columns=[f"{t} nm" for t in 1390 - 10 * np.arange(40)])
    y = VALUES[:, 10] + 0.01 * RNG.normal(size=30)
    model = MRMRCV(
        "ridge", selector=MRMR(exclude=[(1280, 1300)], spacing=50), max_features=3
    )
    pipeline = make_pipeline(CurvePreparation(), model)
    search = GridSearchCV(pipeline, {"curvepreparation__width": [None, 20]}, cv=2).fit(
        table, y
    )
    assert search.best_estimator_[-1].selected_points_[0] in (1270, 1310)
    prepared = CurvePreparation().fit_transform(table)
    assert_array_equal(prepared.data_matrix[..., 0], VALUES[:, ::-1])
    assert prepared.argument_names == ("nm",)
    with pytest.raises(ValueError, match="another grid"):
        search.predict(table.iloc[:, ::-1])


@pytest.mark.parametrize(
    ("X", "options", "message"),
    [
        (VALUES, {}, "needs a grid"),
        (pd.DataFrame(VALUES), {}, "needs a grid"),
        (FDataGrid(VALUES.reshape(30, 20, 2)), {}, "scalar curves"),
        (FDataGrid(np.where(VALUES > 9, np.nan, VALUES)), {}, r"interpolate=True"),
        (
            FDataGrid(np.where(VALUES > 9, np.inf, VALUES)),
            {"interpolate": True},
            "infinity",
        ),
        (
            FDataGrid([[1, 2, 3], [np.nan, 1, np.nan]]),
            {"interpolate": True},
            "curve 1, which has a single value",
        ),
        (
            FDataGrid([[1, 2, 3], [0.1, 0.1, 0.1]]),
            {"snv": True},
            "curve 1, which is constant",
        ),
        (FDataGrid(VALUES), {"derivative": 3}, "0, 1 or 2"),
        (FDataGrid(VALUES), {"width": -1}, "greater than 0"),
        (FDataGrid(VALUES), {"snv": "no"}, "True or False"),
        (FDataGrid(VALUES), {"exclude": [(0, 1)]}, "every point"),
        (
            FDataGrid(VALUES),
            {"exclude": [2], "derivative": 1, "width": 1},
            "too few points",
        ),
    ],
)
def test_mistakes(X, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        CurvePreparation(**options).fit_transform(X)


def test_a_pipeline_can_name_its_columns():
    pipeline = make_pipeline(CurvePreparation(exclude=[0]), MRMR(1)).set_output(
        transform="pandas"
    )
    table = pipeline.fit_transform(FDataGrid(VALUES, EVEN), VALUES[:, 7])
    assert list(table) == list(pipeline.get_feature_names_out()) == ["1000.7"]
