import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_frame_equal
from scipy.special import expit
from skfda import FDataGrid
from sklearn.multiclass import OneVsRestClassifier
from sklearn.pipeline import make_pipeline

from skfda_mrmr import CurvePreparation, ImpactClassifier
from skfda_mrmr._messages import NothingSelectedWarning
from skfda_mrmr.datasets import load_tecator
from skfda_mrmr.inference.bayesian import _logistic, _logistic_terms, _metropolis
from skfda_mrmr.plotting import plot_intervals, plot_selection
from skfda_mrmr.selection import _impact_classifier
from skfda_mrmr.simulation import (
    MODELS,
    BrownianMotion,
    ConditionalModel,
    Linear,
    LogisticModel,
    Point,
)
from skfda_mrmr.study import evaluate, run_study

from ..walks import walks

B = BrownianMotion()
T = np.linspace(0, 1, 41)
MODEL = LogisticModel(B, 12 * Point(0.7) - 9 * Point(0.3), grid_points=T)
X, Y = MODEL.sample(200, random_state=5)
NEW, TRUTH = MODEL.sample(2000, random_state=1)
VALUES, NEW_VALUES = X.data_matrix[..., 0], NEW.data_matrix[..., 0]


def fitted(X, y, count="auto", **options):
    return ImpactClassifier(count, random_state=0, **options).fit(X, y)


def quietly(*args, **options):
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return fitted(*args, **options)


@pytest.fixture(scope="module")
def classifier():
    return fitted(X, Y)


def test_points_intervals_and_effects(classifier):
    assert_allclose(classifier.selected_points_, [0.7, 0.3], atol=0.03)
    intervals, effects = classifier.intervals_, classifier.effects_
    assert (
        (intervals["lower"] < [0.301, 0.701]) & (intervals["upper"] > [0.299, 0.699])
    ).all()
    assert (
        (effects["slope_lower"] < [-9, 12]) & (effects["slope_upper"] > [-9, 12])
    ).all()
    assert effects["slope_upper"][0] < -4 < 6 < effects["slope_lower"][1]
    assert classifier.count_probability_.sum() == pytest.approx(1)
    assert classifier.converged_


@pytest.mark.parametrize("count", ["auto", "all", 2, 12])
def test_probabilities_are_near_the_true_ones(count):
    own = fitted(X, Y, count)
    probabilities = own.predict_proba(NEW)
    assert abs(probabilities[:, 1] - MODEL.posterior(NEW)).mean() < 0.05
    assert_allclose(probabilities[:, 1], expit(own.decision_function(NEW)))
    assert own.transform(NEW).shape == (2000, {"auto": 2, "all": 40}.get(count, count))
    blanked = np.where(own.get_support(), NEW_VALUES, 99)
    assert_allclose(own.predict_proba(FDataGrid(blanked, T)), probabilities)
    assert_array_equal(
        pickle.loads(pickle.dumps(own)).predict_proba(NEW), probabilities
    )


def test_units_and_threads_change_nothing(classifier):
    other = fitted(FDataGrid(2.0**-600 * VALUES, T), Y, n_jobs=2)
    assert_frame_equal(other.intervals_, classifier.intervals_)
    assert_allclose(other.effects_ * 2.0**-600, classifier.effects_)


def test_classes_that_differ_in_spread_take_a_square():
    assert (
        fitted(*MODELS["G1b"].sample(100, random_state=0)).score(
            *MODELS["G1b"].sample(2000, random_state=1)
        )
        > 0.78
    )


def test_an_ordered_categorical_has_its_effect_on_the_last_category(classifier):
    y = pd.Categorical(np.array(["low", "high"])[Y], ["low", "high"], ordered=True)
    own = fitted(X, pd.Series(y))
    assert own.classes_.tolist() == ["high", "low"]
    assert_allclose(own.effects_, classifier.effects_, rtol=0.25)
    assert own.score(NEW, np.array(["low", "high"])[TRUTH]) > 0.88


def test_covariates_are_always_in_and_channels_are_named():
    rng = np.random.default_rng(0)
    age, other = rng.normal(size=200), B.sample(200, T, random_state=rng)
    y = 3 * age + 8 * VALUES[:, 20] + rng.logistic(size=200) > 0
    index = rng.permutation(200)
    frame = pd.DataFrame(
        {"site": ["a", "b"] * 100, "age": age, "hip": other, "knee": X}, index
    )
    own = fitted(frame, pd.Series(y, index))
    assert own.selected_channels_[0] == "knee"
    assert own.intervals_["channel"].tolist() == ["knee"]
    assert own.score(frame, y) > 0.9
    with pytest.warns(NothingSelectedWarning):
        alone = fitted(frame[["age", "hip"]], y)
    assert alone.score(frame[["age", "hip"]], y) > 0.6
    assert plot_intervals(own, frame, y).shape == (2,)


def test_excluded_points_may_have_gaps():
    values = np.where(T > 0.5, np.nan, VALUES)
    own = fitted(FDataGrid(values, T), Y, "all", exclude=T > 0.5)
    assert not own.probability_[T > 0.5].any()
    assert np.isfinite(own.predict_proba(FDataGrid(values, T))).all()


def test_more_classes_take_one_against_the_rest():
    model = ConditionalModel([B, B + Linear(5), B - Linear(5)], grid_points=T)
    curves, y = model.sample(60, random_state=0)
    with pytest.raises(ValueError, match="OneVsRestClassifier"):
        fitted(curves, y)
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        wrapped = OneVsRestClassifier(ImpactClassifier(random_state=0)).fit(curves, y)
    assert wrapped.score(*model.sample(300, random_state=1)) > 0.93
    assert wrapped.predict_proba(curves).shape == (60, 3)


@pytest.mark.parametrize("count", ["auto", "all"])
def test_classes_that_separate_perfectly(count):
    own = quietly(VALUES, VALUES[:, 20] > 0, count)
    assert own.selected_indices_[0] == 20
    assert own.score(NEW_VALUES, NEW_VALUES[:, 20] > 0) > 0.97
    assert np.isfinite(own.effects_).all(axis=None)
    assert np.isfinite(own.decision_function(1e200 * NEW_VALUES)).all()


def test_a_class_of_three():
    y = np.isin(np.arange(200), [5, 77, 150])
    values = VALUES + 3 * np.outer(y, T == 0.5)
    own = quietly(values, y)
    assert 20 in own.selected_indices_
    assert own.score(values, y) == 1
    assert own.predict(NEW_VALUES).mean() < 0.01


def test_constant_doubled_and_binary_points():
    def odd(values):
        return np.c_[values.repeat(2, axis=1), np.arange(len(values)) % 2 * 0.1]

    own = quietly(odd(VALUES), Y)
    assert sorted(own.selected_indices_ // 2) == pytest.approx([12, 28], abs=1)
    assert not own.probability_[:2].any()
    assert own.score(odd(NEW_VALUES), TRUTH) > 0.88


def test_one_outlying_curve(monkeypatch):
    values = VALUES.copy()
    values[0] = 1e6 * values[0]
    assert quietly(values, Y).score(NEW_VALUES, TRUTH) > 0.88
    monkeypatch.setattr(_logistic_terms, "_GROSSLY_OUTLYING", np.inf)
    assert quietly(values, Y).score(NEW_VALUES, TRUTH) < 0.8


def test_collinear_spectra():
    curves, y = load_tecator()
    order = np.random.default_rng(0).permutation(len(y))
    own = quietly(curves[order[:120]], y[order[:120]])
    assert own.score(curves[order[120:]], y[order[120:]]) > 0.95


def test_noise_gives_the_classes_shares():
    y = np.random.default_rng(0).permutation(200) < 50
    with pytest.warns(NothingSelectedWarning, match="no evidence"):
        pipeline = make_pipeline(
            CurvePreparation(), ImpactClassifier(random_state=0)
        ).fit(X, y)
    assert_allclose(pipeline.predict_proba(NEW[:3]), [[0.75, 0.25]] * 3)
    assert pipeline[-1].intervals_.empty
    assert pipeline[-1].transform(X).shape == (200, 0)
    options = {"methods": {"m": ImpactClassifier(), "Base": "Base"}, "n_runs": 1}
    with pytest.warns(NothingSelectedWarning):
        result = run_study(
            (X, y), sample_sizes=100, classifiers={"c": ImpactClassifier()}, **options
        )
    assert result.runs["n_features"].tolist() == [0, 0]
    assert result.runs["accuracy"].tolist() == [75, 75]


@pytest.mark.slow
def test_noise_seldom_gets_an_interval(monkeypatch):
    def count():
        rng = np.random.default_rng(0)
        samples = ((walks(40, 20, rng), rng.permutation(40) < 20) for _ in range(300))
        return sum(not quietly(*sample).intervals_.empty for sample in samples)

    guarded = count()
    monkeypatch.setattr(_logistic, "_SURER", np.inf)
    assert guarded <= 6 < count()


def test_chains_that_disagree_warn(monkeypatch):
    # Each chain starts on its own one of two copies.
    values = np.c_[VALUES[:, 10:30], VALUES[:, 10:30]]
    starts = [np.array([point]) for point in (10, 30, 10, 30)]
    monkeypatch.setattr(_impact_classifier, "_starts", lambda *_: starts)
    assert fitted(values, VALUES[:, 20] > 0).converged_

    def stay(problem, fits, scores, slots, scale, uniforms, draws):
        draws.terms[:], draws.scales[:], draws.log_evidence[:] = slots, scale, 0

    monkeypatch.setattr(_metropolis, "_run", stay)
    with pytest.warns(UserWarning, match="chains disagree"):
        assert not fitted(values, VALUES[:, 20] > 0).converged_


def test_copies_and_drift_warn():
    with pytest.warns(UserWarning, match="copies"):
        fitted(np.tile(VALUES[:50], (2, 1)), np.tile(Y[:50], 2))
    drifting = walks(11, 150, np.random.default_rng(0)).T
    y = drifting[:, 0] > np.median(drifting[:, 0])
    with pytest.warns(UserWarning) as caught:  # noqa: PT030
        fitted(drifting[:, 1:], y)
    assert any("ImpactPoints takes both" in str(each.message) for each in caught)


def test_plots_and_comparisons_take_it(classifier):
    assert len(plot_selection(classifier, X, Y).texts) == 2
    assert len(plot_intervals(classifier, X, Y).patches) == 2
    own = {"impact": ImpactClassifier(exclude=[(0.9, 1.0)])}
    summary = evaluate(X, Y, methods="Base", classifiers=own, cv=2).summary()
    assert summary["n_features"].item() <= 4
    result = run_study(
        {"m": MODEL}, sample_sizes=150, methods="Base", classifiers=own, n_runs=2
    )
    assert result.recovery()[["recovered", "right", "held"]].min(axis=None) >= 75


@pytest.mark.parametrize(
    ("options", "y", "message"),
    [
        ({"count": "best"}, Y, "Unknown n_features_to_select"),
        ({"count": 0}, Y, "at least 1"),
        ({"level": 95}, Y, "below 1"),
        ({"max_features": 0}, Y, "at least 1"),
        ({}, VALUES[:, 5], "use ImpactPoints"),
        ({}, np.zeros(200), "only one class"),
    ],
)
def test_bad_input(options, y, message):
    with pytest.raises(ValueError, match=message):
        fitted(X, y, **options)
