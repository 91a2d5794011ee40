"""The kernel learner against `KernelRidge` on the kernel as it is defined."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist
from sklearn.kernel_ridge import KernelRidge
from sklearn.preprocessing import StandardScaler

from skfda_mrmr import MRMRCV, PartialMRMR
from skfda_mrmr.datasets import load_tecator
from skfda_mrmr.learners import check_learner
from skfda_mrmr.study import evaluate

from ..walks import walks

X, FAT = load_tecator(target="fat")
VALUES = X.data_matrix[:, [40, 10, 55, 99, 0, 76], 0]
BOTH = np.column_stack([FAT, load_tecator(target="protein")[1]])
LEARNER = check_learner("kernel")


def plain_kernel_ridge(train, y, test, gamma, alpha):
    scaler = StandardScaler().fit(train)
    known, new = scaler.transform(train), scaler.transform(test)
    factor = np.linalg.cholesky(
        known.T @ known / len(known) + 0.01 * np.eye(known.shape[1])
    )
    known, new = (np.linalg.solve(factor, each.T).T for each in (known, new))
    length = np.sqrt((known**2).sum(axis=1).mean()) or 1.0
    known, new = known / length, new / length

    def kernel(z):
        return np.exp(-gamma * cdist(z, known, "sqeuclidean")) + z @ known.T

    mean = y.mean(axis=0)
    model = KernelRidge(alpha, kernel="precomputed").fit(kernel(known), y - mean)
    return model.predict(kernel(new)) + mean


CASES = {
    "one response": (VALUES[::2], FAT[::2], VALUES[1::2]),
    "several": (VALUES[::2], BOTH[::2], VALUES[1::2]),
    "eight curves": (VALUES[:8], FAT[:8], VALUES[8:20]),
    "duplicated curves": (VALUES[np.arange(60) % 20], FAT[:60], VALUES[60:80]),
    "duplicated columns": (VALUES[:50, [0, 0, 1, 1, 2, 0]], FAT[:50], VALUES[50:70]),
    "constant column": (
        np.c_[np.ones(50), VALUES[:50]],
        FAT[:50],
        np.c_[np.ones(9), VALUES[50:59]],
    ),
    "constant response": (VALUES[:50], np.full(50, 3.0), VALUES[50:70]),
    "tiny and far from zero": (
        VALUES[:50] * 1e-9 + 1e-6,
        FAT[:50],
        VALUES[50:70] * 1e-9 + 1e-6,
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_path_and_estimator_are_kernel_ridge(name):
    train, y, test = CASES[name]
    widths = np.array([1, 2, 6])
    for width, row in zip(widths, LEARNER.predict(train, y, test, widths), strict=True):
        known, new = train[:, :width], test[:, :width]
        for params, ours in zip(LEARNER.candidates, row, strict=True):
            expected = plain_kernel_ridge(known, y, new, **params)
            assert_allclose(ours, expected, atol=1e-5)
            assert_allclose(
                LEARNER.build(**params).fit(known, y).predict(new), expected, atol=1e-5
            )


@pytest.mark.parametrize("n_distinct", [700, 40])
@pytest.mark.slow
def test_landmarks_come_close_to_the_whole_kernel(n_distinct):
    rng = np.random.default_rng(0)
    values = walks(n_distinct, 4, rng)[rng.integers(n_distinct, size=700)]
    y = np.sin(values[:, 0]) * values[:, 3] + 0.1 * rng.normal(size=700)
    train, test, widths = values[:600], values[600:], np.array([1, 4])
    for width, row in zip(
        widths, LEARNER.predict(train, y[:600], test, widths), strict=True
    ):
        for params, ours in zip(LEARNER.candidates, row, strict=True):
            sets = train[:, :width], y[:600], test[:, :width]
            assert np.std(ours - plain_kernel_ridge(*sets, **params)) < 0.02 * y.std()
            fitted = LEARNER.build(**params).fit(*sets[:2])
            assert len(fitted.predictor_.landmarks) <= 256
            assert_allclose(fitted.predict(sets[2]), ours, atol=1e-3)


def test_it_works_wherever_ridge_does():
    model = MRMRCV("kernel", selector=PartialMRMR(), max_features=5)
    assert model.fit(X, BOTH).predict(X).shape == BOTH.shape
    model.set_params(param_grid={"alpha": [0, 0.1]}, scoring="neg_mean_absolute_error")
    assert model.fit(X[:40], FAT[:40]).best_params_.keys() == {"alpha"}
    options = {"methods": "RP", "max_features": 8, "cv": 3, "verbose": False}
    ridge, kernel = evaluate(
        X, FAT, regressors=["ridge", "kernel"], **options
    ).summary()["rmse"]
    assert kernel < 0.7 * ridge
    with pytest.raises(ValueError, match="gamma must be greater than 0"):
        MRMRCV("kernel", param_grid={"gamma": [0]}).fit(X, FAT)
