import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skfda import FDataGrid
from sklearn.linear_model import Ridge
from sklearn.model_selection import KFold, StratifiedKFold, cross_val_predict
from sklearn.pipeline import make_pipeline

from skfda_mrmr import MRMRCV, CurvePreparation, PartialMRMR, fit_model
from skfda_mrmr.datasets import load_tecator
from skfda_mrmr.learners import check_learner, export

from .samples import CASES, FAT, KINDS, KNOWN, NEW, TARGETS, VALUES, model_of

Y, NOISE = FAT[:100], np.random.default_rng(0).normal(size=(60, 20))


@pytest.mark.parametrize(
    ("learner", "y", "rule"),
    [
        ("ridge", Y, "best"),
        ("kernel", Y, "one_se"),
        ("qda", KINDS[:100], "best"),
        ("blend", KINDS[:100], "one_se"),
    ],
)
def test_it_is_mrmrcv_in_outer_folds(learner, y, rule):
    model = fit_model(
        KNOWN, y, methods="RP", learners=learner, max_points=5, rule=rule, n_jobs=2
    )
    folds = (KFold if y is Y else StratifiedKFold)(5, shuffle=True, random_state=0)
    scoring = "neg_mean_squared_error" if y is Y else None
    plain = MRMRCV(
        learner,
        selector=PartialMRMR(),
        max_features=5,
        cv=folds,
        scoring=scoring,
        rule=rule,
    )
    expected = pd.DataFrame(
        {"measured": y, "predicted": cross_val_predict(plain, KNOWN, y, cv=folds)}
    )
    pd.testing.assert_frame_equal(model.held_out, expected, check_dtype=False)
    assert_array_equal(model.points, plain.fit(KNOWN, y).selected_points_)
    pd.testing.assert_series_equal(
        pd.Series(model.predict(NEW)), pd.Series(plain.predict(NEW)), check_dtype=False
    )
    assert model.scores["curves"].tolist() == [
        "selected points",
        "whole curves",
        "no points",
    ]


def test_a_few_points_beat_whole_spectra():
    model = fit_model(*load_tecator(target="fat"), max_points=10)
    selected, whole, _ = model.scores["rmse"]
    assert (model.method, model.learner) == ("RP", "kernel")
    assert selected < 0.5 * whole
    assert selected == pytest.approx(np.sqrt(np.mean(np.diff(model.held_out) ** 2)))
    assert "at its cap of 10" in repr(model)
    assert "no better" not in repr(model)


@pytest.mark.parametrize(("learner", "target"), [c for c in CASES if c[0] != "blend"])
def test_plain_arrays_predict_as_the_estimator(learner, target):
    y = TARGETS[target].to_numpy()[:100]
    named = check_learner(learner)
    y = y if named.kind == "continuous" else np.unique(y, return_inverse=True)[1]
    known, new = (
        part[:, [20, 10, 11, 3]].round(1) for part in (VALUES[:100], VALUES[100:])
    )
    for params in named.candidates:
        fitted = named.fit(params, known, y, named.kind)
        predictor = export(learner, fitted, known, y)
        assert_allclose(predictor.predict(new), fitted.predict(new), atol=1e-10)
        if hasattr(fitted, "predict_proba"):
            assert_allclose(
                predictor.probabilities(new), fitted.predict_proba(new), atol=1e-10
            )
        else:
            assert predictor.probabilities(new) is None


@pytest.mark.parametrize("target", ["classes", "continuous"])
@pytest.mark.slow
def test_noise_is_seldom_said_to_be_better(target):
    def is_told(seed):
        rng = np.random.default_rng(seed)
        y = np.arange(30) % 3 // 2 if target == "classes" else rng.exponential(size=30)
        learner = "lda" if target == "classes" else "ridge"
        model = fit_model(
            rng.normal(size=(30, 10)), y, methods="CP", learners=learner, max_points=3
        )
        return "no better than no points" in repr(model)

    assert sum(map(is_told, range(20))) >= 18


def test_a_skewed_response_that_is_fitted_well_is_better():
    y = np.exp(1.5 * NOISE[:25, 0])
    assert "no better" not in repr(
        fit_model(np.c_[y + NOISE[:25, 1] / 20, NOISE[:25, 2:]], y, n_points=1)
    )


def test_a_method_that_ends_early_in_the_folds_is_still_compared():
    X, y = load_tecator(target="fat")
    model = fit_model(
        X[:25], y[:25], methods=["RD", "RP"], learners="ridge", n_points=20
    )
    assert (model.method, len(model.points) > 15) == ("RP", True)


def test_how_the_target_is_read():
    decimals, options = np.repeat([0.5, 1.5, 2.5], 20), {"n_points": 1, "methods": "CP"}
    assert "rmse" in fit_model(NOISE, decimals, **options).scores
    assert "rmse" in fit_model(NOISE, decimals // 1, learners="ridge", **options).scores
    assert "accuracy" in fit_model(NOISE, decimals // 1, **options).scores
    assert "accuracy" in fit_model(NOISE, pd.Categorical(decimals), **options).scores
    assert set(
        fit_model(NOISE, decimals, target="classes", **options).predict(NOISE)
    ) <= {0.5, 1.5, 2.5}


@pytest.mark.filterwarnings("ignore:Neighbouring rows")
def test_replicates_stay_together():
    groups = np.arange(20).repeat(3)
    X, y = NOISE[groups] + 0.01 * NOISE, NOISE[groups + 30, 0]
    alone, together = (
        fit_model(X, y, groups=g, max_points=6).scores["r2"][0] for g in (None, groups)
    )
    assert alone > 0.5 > 0.1 > together


def test_the_test_of_chance_may_keep_nothing():
    with pytest.warns(UserWarning, match="No point is selected") as caught:
        model = fit_model(NOISE[:, 1:], NOISE[:, 0], alpha=0.01, learners="ridge")
    assert (len(caught), len(model.points)) == (1, 0)
    assert_allclose(model.predict(NOISE[:, 1:]), NOISE[:, 0].mean())
    assert set(
        fit_model(KNOWN, Y, alpha=0.05, methods="CP", learners="ridge").points
    ) >= {870, 890}


def test_bands_keep_their_distance_and_gaps_may_be_excluded():
    gappy = KNOWN.copy(data_matrix=np.where(np.arange(30) == 20, np.nan, VALUES[:100]))
    prepare = CurvePreparation(exclude=[(890, 890)], width=8)
    model = fit_model(
        gappy, Y, prepare=prepare, spacing=10, n_points=9, learners="ridge"
    )
    assert np.diff(np.sort(model.points)).min() >= 10
    assert "allow only" in repr(model)


@pytest.mark.parametrize("learner", ["ridge", "kernel"])
def test_several_responses(learner):
    model = model_of(learner, "both")
    assert model.predict(NEW).shape == (60, 2)
    assert list(model.held_out) == [
        "measured_fat",
        "predicted_fat",
        "measured_salt",
        "predicted_salt",
    ]


def test_eight_curves():
    assert len(fit_model(KNOWN[:8], Y[:8]).held_out) == 8


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"learners": "lda", "target": "continuous"}, "'lda' is a classifier"),
        ({"learners": ["ridge", "lda"]}, "is a classifier"),
        ({"learners": "kernal"}, "Did you mean 'kernel'"),
        ({"learners": Ridge()}, "use MRMRCV"),
        ({"methods": []}, "No method"),
        ({"n_points": 3, "alpha": 0.05}, "n_points and alpha"),
        ({"n_points": 3, "rule": "one_se"}, "n_points and rule"),
        ({"rule": "1se"}, "Unknown rule"),
        ({"max_points": 0}, "at least 1"),
        ({"spacing": -1}, "at least 0"),
        ({"prepare": "snv"}, "CurvePreparation"),
        ({"groups": [1, 2]}, "2 entries"),
        ({"X": FDataGrid(VALUES[:100].reshape(100, 15, 2))}, "scalar curves"),
        ({"y": np.ones(100), "target": "continuous"}, "constant"),
    ],
)
def test_mistakes(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        fit_model(**{"X": KNOWN, "y": Y} | options)


def test_the_guides_pipeline_equals_it():
    prepare = CurvePreparation(width=6)
    folds = KFold(5, shuffle=True, random_state=0)
    pipeline = make_pipeline(
        prepare,
        MRMRCV(
            ["ridge", "kernel"],
            selector=PartialMRMR(),
            cv=folds,
            scoring="neg_mean_squared_error",
        ),
    )
    model = fit_model(KNOWN, Y, prepare=prepare)
    held_out = cross_val_predict(pipeline, KNOWN, Y, cv=folds)
    assert_allclose(model.held_out["predicted"], held_out)
    assert_allclose(model.predict(NEW), pipeline.fit(KNOWN, Y).predict(NEW))
    assert model.learner == pipeline[-1].learner_
