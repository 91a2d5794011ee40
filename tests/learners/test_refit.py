"""What validation scores is what is refitted."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from skfda_mrmr import MRMRCV
from skfda_mrmr.learners import check_learner


def sample(form, n_classes):
    rng = np.random.default_rng(0)
    # Uneven classes, or their scores could tie exactly and go by rounding.
    y = np.resize([0, 1, 2, 0, 1, 0, 0], 151) % n_classes
    counts = rng.poisson(1 + y[:, None] / 2, size=(151, 12)).astype(float)
    if form in ("counts", "tenths"):
        return counts / (10 if form == "tenths" else 1), y
    X = counts + rng.normal(size=counts.shape)
    flat = {"flat": y, "flat tenths": 0.7 + y / 10, "one class apart": y == 0}[form]
    X[:, [0, 4]], X[:, 2] = flat[:, None], 0.1
    return X, y


@pytest.mark.parametrize("n_classes", [2, 3])
@pytest.mark.parametrize(
    "form", ["counts", "tenths", "flat", "flat tenths", "one class apart"]
)
@pytest.mark.parametrize("name", ["knn", "lda", "nb", "qda", "svm"])
def test_path_predicts_as_the_refit(name, form, n_classes):
    X, y = sample(form, n_classes)
    learner, widths = check_learner(name), np.array([1, 2, 3, 12])
    path = learner.predict(X[:91], y[:91], X[91:], widths)
    for width, row in zip(widths, path, strict=True):
        for params, predictions in zip(learner.candidates, row, strict=True):
            fitted = learner.fit(params, X[:91, :width], y[:91], "classes")
            assert_array_equal(predictions, fitted.predict(X[91:, :width]))


@pytest.mark.parametrize("form", ["flat", "flat tenths"])
def test_lda_uses_a_column_that_is_constant_in_each_class(form):
    X, y = sample(form, 3)
    model = MRMRCV("lda", max_features=1).fit(X, y)
    assert model.best_score_ == model.score(X, y) == 1


@pytest.mark.parametrize("C", [1e-30, 1e-12, 1e10, 1e30])
def test_svm_at_extreme_costs(walks, C):
    everything = [(np.arange(60), np.arange(60))]
    model = MRMRCV("svm", param_grid={"C": [C]}, max_features=3, cv=everything)
    assert model.fit(*walks).best_score_ == model.score(*walks)


@pytest.mark.parametrize("C", [1e-200, 1e200])
def test_svm_past_its_limits(walks, C):
    with pytest.raises(ValueError, match="C is limited"):
        MRMRCV("svm", param_grid={"C": [C]}).fit(*walks)
