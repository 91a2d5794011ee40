"""Times to an event as y."""

import numpy as np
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
    fit_model,
    relevance_pvalues,
)
from skfda_mrmr.inputs.targets import check_labels
from skfda_mrmr.study import evaluate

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
