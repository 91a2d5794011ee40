"""Studies with a spoiled curve, a drift, replicates or a narrow range."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.metrics import r2_score
from sklearn.model_selection import KFold, RepeatedKFold, TimeSeriesSplit

from skfda_mrmr import MRMRCV, PartialMRMR, fit_model, load_model
from skfda_mrmr.datasets import load_tecator
from skfda_mrmr.plotting import plot_predictions
from skfda_mrmr.validation import Forward

from .samples import FAT, NEW, VALUES
from .test_file import assert_same

QUICK = {"learners": "ridge", "methods": "CP", "max_points": 3}


def test_a_spoiled_scan_and_a_mistyped_target_are_named():
    X, y = VALUES.copy(), FAT.copy()
    X[20] *= 100
    y[90] += 150
    model = fit_model(X, y, **QUICK)
    assert sorted(model.suspects.index) == [20, 90]
    assert np.diff(np.abs(np.diff(model.suspects)), axis=0).item() < 0
    assert len(model.held_out) == len(y)
    assert "curve 20 (" in repr(model)
    assert {text.get_text() for text in plot_predictions(model).texts} == {"20", "90"}


def test_a_wrong_label_is_named():
    y = np.arange(160) % 2
    X = VALUES + 5 * np.outer(y, np.arange(30) == 7)
    y[11] = 0
    assert fit_model(X, y, methods="CP", max_points=2).suspects.index.tolist() == [11]


@pytest.mark.parametrize("n", [12, 100])
@pytest.mark.slow
def test_gaussian_errors_are_seldom_suspect(n):
    def has_any(seed):
        X = np.random.default_rng(seed).normal(size=(n, 6))
        return len(fit_model(X[:, 1:], X[:, 1] + X[:, 0] / 2, **QUICK).suspects) > 0

    assert sum(map(has_any, range(30))) <= 1


def test_a_splitter_serves_the_outer_and_the_inner_folds(tmp_path):
    cv = TimeSeriesSplit(4)
    model = fit_model(VALUES, FAT, cv=cv, **QUICK)
    selector = PartialMRMR(measure="correlation")
    plain = MRMRCV(
        "ridge",
        selector=selector,
        max_features=3,
        cv=cv,
        scoring="neg_mean_squared_error",
    )
    expected = [
        plain.fit(VALUES[a], FAT[a]).predict(VALUES[b]) for a, b in cv.split(FAT)
    ]
    assert_allclose(model.held_out["predicted"], np.concatenate(expected))
    assert_array_equal(model.held_out.index, range(32, 160))
    assert model.scores["r2"][0] == pytest.approx(r2_score(*model.held_out.T.values))
    table = model.predict_table(VALUES)
    half = np.sort(np.abs(np.diff(model.held_out)), axis=None)[116]  # of 128, at 0.9
    assert_allclose(table["upper"] - table["prediction"], half)
    model.save(tmp_path / "a.json")
    assert_same(load_model(tmp_path / "a.json"), model, NEW.to_numpy())


@pytest.mark.filterwarnings("ignore:The groups parameter is ignored")
def test_other_splitters():
    twice = RepeatedKFold(n_splits=3, n_repeats=2, random_state=0)
    assert len(fit_model(VALUES, FAT, cv=twice, **QUICK).held_out) == 320
    few = fit_model(VALUES[:30], FAT[:30] > 5, cv=TimeSeriesSplit(), max_points=2)
    assert 0 < few.by_class["n"].sum() < 25
    with pytest.raises(TypeError, match="splits each training set too"):
        fit_model(VALUES, FAT, cv=list(KFold().split(FAT)))
    with pytest.warns(UserWarning, match="both sides"):
        fit_model(VALUES, FAT, cv=TimeSeriesSplit(), groups=np.arange(160) % 9, **QUICK)


def test_forward_folds_keep_groups_whole():
    groups = np.array([7, 3, 9, 1, 4, 8, 2]).repeat([3, 1, 4, 2, 2, 5, 3])
    folds = list(Forward().split(groups, groups=groups))
    assert len(folds) == 5
    for train, test in folds:
        assert train.max() < test.min()
        assert not set(groups[train]) & set(groups[test])


@pytest.mark.filterwarnings("ignore:Neighbouring rows")
@pytest.mark.slow
def test_independent_drifts_are_no_good_model():
    def verdicts(seed):
        walks = np.random.default_rng(seed).normal(size=(120, 13)).cumsum(axis=0)
        models = (
            fit_model(walks[:, 1:], walks[:, 0], cv=cv, **QUICK)
            for cv in (None, Forward())
        )
        return ["no better" in repr(model) for model in models]

    shuffled, ordered = np.sum([verdicts(seed) for seed in range(15)], axis=0)
    assert shuffled < 5
    assert ordered >= 13


def test_predictions_beyond_the_range_are_unusual():
    X, fat = load_tecator(target="fat")
    known = np.flatnonzero(fat < 30)
    model = fit_model(X[known[::2]], fat[known[::2]], max_points=8)
    table = model.predict_table(X)
    is_beyond = table["lower"] > fat[known[::2]].max()
    assert is_beyond.sum() > 30
    assert table["unusual"][is_beyond].all()
    assert table["unusual"][known[1::2]].mean() < 0.05


def test_groups_count_in_both_quantiles():
    def sample(n_groups, seed):
        rng, groups = np.random.default_rng(seed), np.arange(n_groups).repeat(10)
        X = (
            5
            + rng.normal(size=(n_groups, 6))[groups]
            + rng.normal(0, 0.05, (len(groups), 6))
        )
        return X[:, 1:], X[:, 1] + X[:, 0] / 3, groups

    tables, (new, *_) = [], sample(200, 99)
    for seed in range(10):
        X, y, groups = sample(10, seed)
        model = fit_model(X, y, groups=groups, **QUICK)
        tables.append(model.predict_table(new))
    assert pd.concat(tables)["unusual"].mean() < 0.06
    errors = np.sort(np.abs(np.diff(model.held_out)), axis=None)
    assert_allclose(tables[-1]["upper"] - tables[-1]["prediction"], errors[98])
    with pytest.warns(UserWarning, match="too few groups.*takes 99, and it had 10"):
        assert model.predict_table(new, 0.99)["lower"].isna().all()


def test_whole_curves_that_win_are_told_of():
    X = np.random.default_rng(0).normal(size=(100, 15))
    assert "Whole curves do clearly better" in repr(
        fit_model(X, X.sum(axis=1), **QUICK)
    )
    assert "Whole curves" not in repr(fit_model(VALUES, FAT, **QUICK))


def test_an_exact_fit_gets_no_remark():
    model = fit_model(VALUES[:60, :12], VALUES[:60, 9] - VALUES[:60, 2], **QUICK)
    assert model.scores["rmse"][0] < 1e-6
    assert "Whole curves" not in repr(model)
    assert model.suspects.empty
