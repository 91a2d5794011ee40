"""The one-pass regressors against scikit-learn's."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.cross_decomposition import PLSRegression
from sklearn.linear_model import Ridge
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from skfda_mrmr.datasets import load_tecator
from skfda_mrmr.learners import PLS, check_learner

X, FAT = load_tecator(target="fat")
VALUES = X.data_matrix[..., 0]
TARGETS = [FAT, np.column_stack([FAT, load_tecator(target="protein")[1]])]


@pytest.mark.parametrize("y", TARGETS, ids=["one", "several"])
@pytest.mark.parametrize("step", [2, 20], ids=["collinear", "too few curves"])
def test_ridge(y, step):
    values = np.column_stack([VALUES[:, ::6], VALUES[:, 0], np.ones(215)]) * 1e-6 + 1e-3
    learner, widths = check_learner("ridge"), np.array([1, 2, 9, 19])
    train, test = values[::step], values[1::2]
    path = learner.predict(train, y[::step], test, widths)
    for width, row in zip(widths, path, strict=True):
        for params, ours in zip(learner.candidates, row, strict=True):
            model = make_pipeline(StandardScaler(), Ridge(solver="svd", **params))
            expected = model.fit(train[:, :width], y[::step]).predict(test[:, :width])
            assert_allclose(ours, expected, atol=1e-4 * FAT.std())


@pytest.mark.parametrize("y", TARGETS, ids=["one", "several"])
@pytest.mark.parametrize("unit", [1, 1e-12])
def test_pls(y, unit):
    train, test = VALUES[::2], VALUES[1::2]
    path = PLS.predict(train * unit, y[::2] * unit, test * unit, np.array([100]))
    for count in (1, 5, 20):
        pls, spread = PLSRegression(count, scale=False), y[::2].std(axis=0)
        expected = pls.fit(train, y[::2] / spread).predict(test) * spread
        assert_allclose(path[0, count - 1] / unit, expected, atol=1e-4 * FAT.std())


def test_pls_stops_at_the_rank_of_the_curves():
    values = VALUES[:, [0, 50, 50, 99, 0]]
    path = PLS.predict(values[::2], FAT[::2], values[1::2], np.array([5]))
    expected = Ridge(1e-12).fit(values[::2], FAT[::2]).predict(values[1::2])
    assert_allclose(path[0, 2:], np.tile(expected, (18, 1)), rtol=1e-5)


def test_pls_does_not_depend_on_the_responses_units():
    plain, scaled = (
        PLS.predict(VALUES[::2], TARGETS[1][::2] * units, VALUES[1::2], np.array([100]))
        / units
        for units in ([1, 1], [1e-3, 1e3])
    )
    assert_allclose(scaled, plain, rtol=1e-6)
