"""Times to an event as y."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from skfda import FDataGrid
from sklearn.pipeline import make_pipeline

from skfda_mrmr import (
    MRMR,
    MRMRCV,
    CurvePreparation,
    ImpactPoints,
    PartialMRMR,
    StabilitySelection,
    fit_model,
    relevance_pvalues,
)
from skfda_mrmr.inputs.targets import check_labels
from skfda_mrmr.study import evaluate
from tests.helpers import MEASURES

RNG = np.random.default_rng(0)
VALUES = RNG.normal(size=(200, 12))
TIMES, ENDS = RNG.exponential(np.exp(-VALUES[:, 7])), RNG.exponential(2, 200)


def survival(events, times):
    return np.rec.fromarrays([events, times], names="event,time").view(np.ndarray)


Y = survival(TIMES <= ENDS, np.minimum(TIMES, ENDS))


def test_the_residuals_with_ties_and_censoring():
    y = survival([True, True, False, True, False], [3, 1, 1, 3, 5])
    hazards = np.array([1 / 5 + 2 / 3, 1 / 5, 1 / 5, 1 / 5 + 2 / 3, 1 / 5 + 2 / 3])
    assert_allclose(check_labels(y, 5, only_selects=True).values, y["event"] - hazards)


@pytest.mark.parametrize(
    "selector", [MRMR(1), PartialMRMR(1), ImpactPoints(random_state=0)]
)
def test_selectors_find_the_point(selector):
    gappy = np.where(np.arange(2400).reshape(200, 12) % 120 == 2, np.nan, VALUES)
    steps = make_pipeline(CurvePreparation(interpolate=True), selector)
    assert steps.fit(FDataGrid(gappy, range(12)), Y)[-1].selected_points_ == [7]


def test_pvalues():
    pvalues = relevance_pvalues(VALUES, Y, n_permutations=99, random_state=0)
    assert np.flatnonzero(pvalues <= 0.05).tolist() == [7]


@pytest.mark.parametrize(
    "fit", [fit_model, evaluate, MRMRCV("ridge").fit, MRMRCV().fit]
)
def test_what_fits_a_learner_refuses(fit):
    with pytest.raises(ValueError, match=r"survival.*CoxPHSurvivalAnalysis"):
        fit(VALUES, Y)


@pytest.mark.parametrize(
    ("y", "message"),
    [
        (survival(np.zeros(200, bool), TIMES), "Every survival time is censored"),
        (survival(Y["event"].astype(int), TIMES), "a boolean field for the event"),
        (survival(Y["event"], -TIMES), "time of curve 0 is -"),
    ],
)
def test_bad_survival_targets(y, message):
    with pytest.raises(ValueError, match=message):
        MRMR().fit(VALUES, y)


def two_cohorts(seed):
    """Return curves that tell a cohort with a short follow-up, and not the hazard."""
    rng, is_late = np.random.default_rng(seed), np.arange(300) % 2
    X = rng.normal(size=(300, 12)) + 3 * np.outer(is_late, np.arange(12) == 3)
    times, ends = rng.exponential(size=300), np.where(is_late, 0.15, 3)
    return X, survival(times <= ends, np.minimum(times, ends))


@pytest.mark.filterwarnings("ignore:No point is selected")
@pytest.mark.parametrize("measure", ["distance_correlation", "correlation"])
def test_a_shorter_follow_up_is_no_finding(measure):
    options = {"measure": measure, "n_permutations": 99, "random_state": 0}
    found = []
    for X, y in map(two_cohorts, range(30)):
        tested = PartialMRMR(1, alpha=0.05, **options).fit(X, y)
        smallest = relevance_pvalues(X, y, **options).min()
        found.append([len(tested.selected_indices_), smallest <= 0.05])
    assert np.sum(found, axis=0).max() <= 4


@pytest.mark.parametrize("measure", MEASURES[:4])
def test_relevance_is_the_correlation_with_the_residual(measure):
    X, y = two_cohorts(0)
    residuals = check_labels(y, 300, only_selects=True).values
    expected = np.abs(np.corrcoef(residuals, X.T)[0, 1:])
    assert_allclose(MRMR(1, measure=measure).fit(X, y).relevance_, expected)


def test_vectors_and_halves_go_by_the_mean_too():
    vectors = FDataGrid(np.dstack([VALUES, VALUES[::-1]]), range(12))
    assert MRMR(2).fit(vectors, Y).selected_indices_[0] == 7
    stable = StabilitySelection(MRMR(1), n_resamples=20, threshold=0.01, random_state=0)
    assert stable.fit(*two_cohorts(0)).frequency_[3] < 0.5


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("kind", [bool, int])
def test_a_time_beside_an_event_is_two_responses_with_a_warning(way, kind):
    y = pd.DataFrame({"days": Y["time"], "died": Y["event"].astype(kind)}).iloc[
        :, ::way
    ]
    with pytest.warns(UserWarning, match="separate responses.*For survival"):
        relevance = MRMR(1).fit(VALUES, y).relevance_
    each = [MRMR(1, target="continuous").fit(VALUES, y[k]).relevance_ for k in y]
    assert_allclose(relevance, np.mean(each, axis=0))


def test_an_entry_time_is_refused():
    y = np.rec.fromarrays([TIMES / 2, TIMES, Y["event"]], names="entry,exit,event")
    with pytest.raises(ValueError, match="survival takes only an event and a time"):
        ImpactPoints().fit(VALUES, y)
