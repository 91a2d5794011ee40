"""Shrunk QDA against scikit-learn's discriminant analyses and SciPy's density."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import softmax
from scipy.stats import multivariate_normal
from sklearn.discriminant_analysis import (
    LinearDiscriminantAnalysis,
    QuadraticDiscriminantAnalysis,
)
from sklearn.utils.estimator_checks import parametrize_with_checks

from skfda_mrmr.datasets import load_tecator
from skfda_mrmr.learners import check_learner

QDA = check_learner("qda")


@parametrize_with_checks([QDA.build()])
def test_estimator_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize(
    ("shrinkage", "reference"),
    [
        (1, LinearDiscriminantAnalysis(solver="lsqr")),
        (0, QuadraticDiscriminantAnalysis()),
    ],
)
def test_extremes_are_scikit_learns(shrinkage, reference):
    rng = np.random.default_rng(0)
    y = rng.choice(3, size=30_000, p=[0.2, 0.3, 0.5])  # so many that n - 1 is as n
    X = (rng.normal(size=(len(y), 4)) * (1 + y[:, None]) + y[:, None]).cumsum(axis=1)
    ours = QDA.build(shrinkage=shrinkage).fit(X, y).predict_proba(X)
    assert_allclose(ours, reference.fit(X, y).predict_proba(X), atol=5e-4)


def test_probabilities_follow_the_definition(walks):
    X, y = walks[0][:, :5], walks[1] + (walks[0][:, 3] > 0)
    shares = np.bincount(y) / len(y)
    own = [np.cov(X[y == code].T, bias=True) for code in range(3)]
    pooled = np.average(own, axis=0, weights=shares)
    densities = [
        multivariate_normal(X[y == code].mean(axis=0), pooled / 4 + 0.75 * own[code])
        for code in range(3)
    ]
    expected = softmax(
        np.transpose([d.logpdf(X) for d in densities]) + np.log(shares), 1
    )
    assert_allclose(QDA.build(shrinkage=0.25).fit(X, y).predict_proba(X), expected)


@pytest.mark.parametrize("step", [2, 12], ids=["collinear", "too few curves"])
@pytest.mark.parametrize("change", [lambda X: X, lambda X: X * 1e-9 + 1e-5])
def test_path_predicts_as_the_estimator(step, change):
    X, y = load_tecator()
    values, widths = change(X.data_matrix[:, ::5, 0]), np.array([1, 2, 7, 20])
    train, codes, test = values[::step], y[::step], values[1::2]
    path = QDA.predict(train, codes, test, widths)
    for width, row in zip(widths, path, strict=True):
        for params, ours in zip(QDA.candidates, row, strict=True):
            fitted = QDA.build(**params).fit(train[:, :width], codes)
            assert_array_equal(ours, fitted.predict(test[:, :width]))
