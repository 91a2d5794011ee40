"""The blend, against a plain version that fits every candidate by itself."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import minimize_scalar
from scipy.special import log_softmax, softmax
from scipy.stats import multivariate_normal
from sklearn.model_selection import GroupKFold, StratifiedKFold

from skfda_mrmr import MRMR, MRMRCV, PartialMRMR
from skfda_mrmr.learners import check_learner
from skfda_mrmr.study import evaluate, run_study

from .test_kernel import plain_kernel_ridge

CANDIDATES = check_learner("blend").candidates


def sample(sizes, shift=1.5, seed=0):
    rng, y = np.random.default_rng(seed), np.repeat(np.arange(len(sizes)), sizes)
    centres = shift * np.random.default_rng(9).normal(size=(len(sizes), 6))
    return centres[y] + rng.normal(size=(len(y), 6)) * (1 + y % 2)[:, None], y


def plain_scores(X, y, new, shrinkage=None, **kernel):
    indicators = np.eye(y.max() + 1)[y]
    if kernel:
        return plain_kernel_ridge(X, indicators, new, **kernel) - indicators.mean(0)
    members = [X[y == code] for code in range(y.max() + 1)]
    own = [np.atleast_2d(np.cov(rows.T, bias=True)) for rows in members]
    pooled = np.average(own, axis=0, weights=np.bincount(y))
    logs = np.column_stack(
        [
            multivariate_normal(
                rows.mean(0), shrinkage * pooled + (1 - shrinkage) * c
            ).logpdf(new)
            for rows, c in zip(members, own, strict=True)
        ]
    )
    return 2 * np.arcsinh((logs - logs.max(axis=1, keepdims=True)) / 2)


def plain_blend(X, y, new, folds, most):
    """Return the count, its Brier score, and the probabilities of new curves."""
    indicators, tried = np.eye(y.max() + 1)[y], []
    priors = np.log(indicators.mean(axis=0))
    targets = (len(y) * indicators + 1 / len(priors)) / (len(y) + 1)
    rankings = [MRMR(most).fit(X[rows], y[rows]).selected_indices_ for rows, _ in folds]
    for count in range(1, most + 1):
        for params in CANDIDATES:
            s = np.empty(indicators.shape)
            for (train, test), ranking in zip(folds, rankings, strict=True):
                values = X[:, ranking[:count]]
                s[test] = plain_scores(values[train], y[train], values[test], **params)
            slope = minimize_scalar(
                lambda a, s=s: -(targets * log_softmax(a * s + priors, axis=1)).sum(),
                bounds=(0, 100),
                options={"xatol": 1e-9},
            ).x
            errors = (softmax(slope * s + priors, axis=1) - indicators) ** 2
            tried.append((errors.sum(axis=1).mean(), count, slope, params))
    tried.sort(key=lambda each: each[0])
    brier, count, *_ = tried[0]
    ranking = MRMR(count).fit(X, y).selected_indices_
    chances = [
        softmax(
            a * plain_scores(X[:, ranking[:k]], y, new[:, ranking[:k]], **params)
            + priors,
            axis=1,
        )
        for _, k, a, params in [each for each in tried if each[1] <= count][:10]
    ]
    return count, brier, np.mean(chances, axis=0)


@pytest.mark.parametrize("sizes", [(41, 22), (30, 19, 12)])
def test_it_equals_the_plain_version(sizes):
    (X, y), (new, _) = sample(sizes, 0.8), sample(sizes, 0.8, seed=1)
    folds = list(StratifiedKFold(4).split(X, y))
    model = MRMRCV("blend", max_features=4, cv=folds).fit(X, y)
    count, brier, chances = plain_blend(X, y, new, folds, 4)
    assert (model.n_features_, model.best_score_) == (count, pytest.approx(-brier))
    assert_allclose(model.predict_proba(new), chances, atol=1e-6)
    assert_array_equal(model.predict(new), chances.argmax(axis=1))


@pytest.mark.parametrize(
    ("sizes", "shift"),
    [((8,) * 15, 4), ((30, 30, 3), 4), ((20, 20), 1000)],
    ids=["fifteen", "three curves", "separate"],
)
def test_hard_samples(sizes, shift):
    (X, y), (new, _) = sample(sizes, shift), sample(sizes, shift, seed=1)
    chances = MRMRCV("blend", cv=3).fit(X, y).predict_proba(new)
    assert_allclose(chances.sum(axis=1), 1)
    assert chances.min() > 0
    assert np.mean(chances.argmax(axis=1) == y) > 0.85


def test_a_class_that_a_training_fold_lacks():
    X, y = sample((30, 30, 6), 3)
    groups = np.r_[np.arange(60) % 4, [0] * 6]
    model = MRMRCV("blend", cv=GroupKFold(4)).fit(X, y, groups)
    assert model.score(X, y) > 0.85


@pytest.mark.parametrize("scoring", ["accuracy", "roc_auc", "neg_log_loss"])
def test_another_score_judges_its_probabilities(scoring):
    X, y = sample((40, 30))
    model = MRMRCV("blend", max_features=3, scoring=scoring).fit(
        X, np.array(["a", "b"])[y]
    )
    assert model.best_score_ == pytest.approx(
        model.score(X, np.array(["a", "b"])[y]), abs=0.15
    )


def test_beside_other_learners_it_is_judged_by_accuracy():
    X, y = sample((40, 30))
    results = (
        MRMRCV(["qda", "blend"], selector=[MRMR(), PartialMRMR()]).fit(X, y).cv_results_
    )
    assert results["mean_test_score"][results["learner"] == "blend"].min() > 0.5


def test_evaluate_chooses_as_the_estimator_does():
    X, y = sample((40, 30), 0.5)
    outer, inner = StratifiedKFold(2), StratifiedKFold(3)
    options = {"methods": "RD", "classifiers": "blend", "verbose": False}
    folds = evaluate(X, y, cv=outer, inner_cv=inner, **options).folds
    expected = [
        100 * MRMRCV("blend", cv=inner).fit(X[a], y[a]).score(X[b], y[b])
        for a, b in outer.split(X, y)
    ]
    assert_allclose(folds["accuracy"], expected)
    with pytest.raises(ValueError, match="study has none"):
        run_study(["G1"], classifiers="blend")
