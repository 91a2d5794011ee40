"""Spacing, ranges and arrays: whatever depends on knowing the grid."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from numpy.testing import assert_array_equal
from scipy.spatial.distance import pdist
from skfda import FDataGrid
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from skfda_mrmr import MRMR, MRMRCV, PartialMRMR, StabilitySelection
from skfda_mrmr.datasets import load_growth, load_tecator
from skfda_mrmr.study import evaluate

X, FAT = load_tecator(target="fat")
T, VALUES = X.grid_points[0], X.data_matrix[..., 0]
SELECTORS = [MRMR, PartialMRMR, lambda *a, **k: MRMR(*a, criterion="relevance", **k)]


@pytest.mark.parametrize("make", SELECTORS)
def test_spacing_is_as_if_the_neighbours_were_excluded(make):
    chosen = make(5, spacing=20).fit(X, FAT).selected_indices_
    assert len(chosen) == 5
    for step in range(1, 5):
        near = (abs(T[:, None] - T[chosen[:step]]) < 20).any(axis=1)
        near[chosen[:step]] = False
        plain = make(step + 1, include=chosen[:step], exclude=near).fit(X, FAT)
        assert_array_equal(plain.selected_indices_, chosen[: step + 1])


@pytest.mark.parametrize("make", SELECTORS)
def test_spacing_may_leave_no_room(make):
    with pytest.warns(UserWarning, match="spacing leaves no room"):
        assert (
            pdist(make(9, spacing=70).fit(X, FAT).selected_points_[:, None]).min() >= 70
        )
    assert MRMRCV("ridge", selector=make(spacing=70)).fit(X, FAT).n_features_ <= 3
    with pytest.raises(ValueError, match="closer than spacing=20"):
        make(spacing=20, include=[3, 5]).fit(X, FAT)


def test_points_exactly_the_spacing_apart_and_on_a_surface():
    assert (
        len(
            MRMR(10, spacing=0.1)
            .fit(FDataGrid(VALUES[:, :10], np.arange(10) * 0.1), FAT)
            .scores_
        )
        == 10
    )
    surface = FDataGrid(VALUES.reshape(-1, 10, 10), [range(10), range(10)])
    assert pdist(MRMR(5, spacing=3).fit(surface, FAT).selected_points_).min() >= 3


def test_one_se_follows_its_definition():
    best, fewer = (
        MRMRCV("kernel", selector=PartialMRMR(), rule=rule).fit(X, FAT)
        for rule in ("best", "one_se")
    )
    table = pd.DataFrame(best.cv_results_)
    rows = table.loc[table.groupby("n_features")["mean_test_score"].idxmax()].set_index(
        "n_features"
    )
    losses = rows.filter(like="split").rsub(
        rows.filter(like="split").loc[best.n_features_]
    )
    assert (
        fewer.n_features_
        == (losses.mean(axis=1) <= losses.sem(axis=1)).idxmax()
        < best.n_features_
    )
    assert fewer.best_score_ == rows["mean_test_score"][fewer.n_features_]


@pytest.mark.parametrize(
    "options", [{"exclude": [(20, 30)]}, {"include": [(20, 20)]}, {"spacing": 5}]
)
def test_units_without_a_grid(options):
    pipeline, table = (
        make_pipeline(StandardScaler(), MRMR(2, **options)),
        pd.DataFrame(VALUES, columns=np.arange(100) + 10.0),
    )
    with pytest.warns(UserWarning, match="X has no grid.*CurvePreparation"):
        pipeline.fit(VALUES, FAT)
    with pytest.warns(UserWarning, match="X has no grid"):
        pipeline[-1].fit(pd.DataFrame(VALUES), FAT)
    pipeline.set_output(transform="pandas").fit(table.add_suffix(" nm"), FAT)


@pytest.mark.parametrize("n_curves", [1, 50])
@pytest.mark.parametrize("kind", ["spectra", "growth", "peak"])
def test_a_mirrored_array(kind, n_curves):
    rng = np.random.default_rng(0)
    noise = rng.normal(size=(90, 300))
    values = {
        "spectra": VALUES[:90],
        "growth": load_growth()[0].data_matrix[:90, :, 0],
        "peak": np.outer(
            rng.uniform(1, 2, 90), np.exp(-((np.arange(300) - 70) ** 2) / 50)
        )
        + noise / 100,
    }[kind]
    selector = MRMR(2).fit(FDataGrid(values[:40]), values[:40, 9])
    selector.transform(values[40:][:n_curves])
    with pytest.warns(UserWarning, match="far better when it is reversed"):
        selector.transform(values[40:][:n_curves, ::-1])


def test_a_record_batch_keeps_its_headers():
    batch = pa.RecordBatch.from_pandas(
        pd.DataFrame(VALUES, columns=[f"{t:g}" for t in T])
    )
    selector = MRMR(1).fit(batch, FAT)
    assert selector.selected_points_.item() > 850
    with pytest.raises(ValueError, match="another grid"):
        selector.transform(batch.select(batch.schema.names[::-1]))


@pytest.mark.parametrize(
    "wrap",
    [
        lambda s: s,
        lambda s: MRMRCV("ridge", selector=s, max_features=3),
        lambda s: StabilitySelection(s, n_resamples=3, threshold=0.3, random_state=0),
    ],
)
@pytest.mark.parametrize("kind", [MRMR, PartialMRMR])
def test_gaps_in_an_excluded_range(kind, wrap):
    gappy, selector = VALUES.copy(), wrap(kind(3, exclude=[(900, 950)]))
    gappy[3, 30], gappy[:, 31] = np.inf, np.nan
    expected = selector.fit_transform(X, FAT)
    assert_array_equal(selector.fit_transform(FDataGrid(gappy, T), FAT), expected)
    assert_array_equal(selector.transform(gappy), expected)
    gappy[5, 0] = np.nan
    with pytest.raises(ValueError, match="NaN in curve 5, point 0"):
        selector.transform(gappy)


def test_evaluate_takes_gaps_that_every_method_excludes():
    gappy, methods = (
        FDataGrid(np.where(T < 860, np.nan, VALUES), T),
        {"own": MRMR(2, exclude=[(0, 860)])},
    )
    assert len(evaluate(gappy, FAT, methods=methods, cv=2).folds) == 2
    with pytest.raises(ValueError, match="NaN"):
        evaluate(gappy, FAT, methods=methods | {"Base": "Base"}, cv=2)
