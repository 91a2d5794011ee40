"""What `ImpactClassifier` predicts by: the discriminant, the stack, the projection."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import logit
from sklearn.linear_model import LinearRegression, Ridge
from sklearn.model_selection import LeaveOneOut, cross_val_predict

from skfda_mrmr import ImpactClassifier
from skfda_mrmr.inference.bayesian import _discriminant, _logistic, _stack
from skfda_mrmr.inference.bayesian._average import Average
from skfda_mrmr.inference.bayesian._discriminant import Discriminant, _Components
from skfda_mrmr.inference.bayesian._gibbs import Draws
from skfda_mrmr.inference.bayesian._projection import Projection

from ..walks import walks
from .test_logistic_sampler import problem_of


def fitted(X, y, count="auto"):
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return ImpactClassifier(count, random_state=0).fit(X, y)


def shifted_noise(n, shift, rng, n_points=200):
    """Return classes that differ a little at every point."""
    y = np.arange(n) % 2
    return rng.normal(size=(n, n_points)) + shift * y[:, None], y


def projection_of(values, slopes, unseen_variance=0.0):
    rows = np.vstack([np.ones(values.shape[1]), values, values**2])
    return Projection(rows, np.r_[0, slopes, np.zeros(len(values))], 1, unseen_variance)


@pytest.mark.parametrize("shape", [(12, 30), (30, 5)])
def test_the_ridge_equals_scikit_learns(shape):
    X = walks(*shape, np.random.default_rng(0))
    y = np.arange(len(X)) % 3 == 0
    slopes, scores = _Components.of(X - X.mean(axis=0)).ridge(y, np.array([2.0]))
    assert_allclose(slopes, Ridge(2.0).fit(X, y).coef_, atol=1e-10)
    left_out = cross_val_predict(Ridge(2.0), X, 1.0 * y, cv=LeaveOneOut())
    assert_allclose(scores + y.mean(), left_out, atol=1e-10)


@pytest.mark.parametrize("shape", [(8, 30), (30, 5)])
def test_distances_from_the_other_curves_equal_least_squares(shape):
    X = walks(*shape, np.random.default_rng(0))
    expected = []
    for row in range(len(X)):
        first, *others = np.delete(X, row, axis=0) - X[row]
        span = (others - first).T
        fit = LinearRegression(fit_intercept=False).fit(span, first)
        expected.append(np.sum((first - fit.predict(span)) ** 2))
    assert_allclose(_Components.of(X - X.mean(axis=0)).distances(), expected, atol=1e-9)


def test_leading_components_stand_in_for_all(monkeypatch):
    problem = problem_of(80, 60, 1.0, n_covariates=1)
    whole = Discriminant.of(problem, 60)
    monkeypatch.setattr(_discriminant, "_MOST_COMPONENTS", 30)
    leading = Discriminant.of(problem, 60)
    assert np.corrcoef(whole.left_out, leading.left_out)[0, 1] > 0.99


def test_a_curve_left_out_of_a_draw_is_as_if_never_fitted():
    problem = problem_of(40, 4, 1.0)
    draws = Draws(np.array([[[2, 4]]]), np.array([[3]]), np.zeros((1, 1)))
    columns = problem.rows[[0, 2, 4]].T
    expected = []
    for row, label in enumerate(problem.classes.astype(int)):
        classes = np.delete(problem.classes, row)
        others = problem._replace(
            rows=np.delete(problem.rows, row, axis=1).copy(),
            classes=classes,
            offset=logit(classes.mean()),
        )
        expected.append(Average.of(others, draws).probabilities(columns)[row, label])
    average = Average.of(problem, draws)
    assert_allclose(average.left_out(columns, problem.classes), expected, atol=0.02)


def test_the_discriminant_gathers_a_weak_signal_from_everywhere(monkeypatch):
    rng = np.random.default_rng(0)
    train, test = shifted_noise(40, 0.4, rng), shifted_noise(1000, 0.4, rng)
    assert fitted(*train, "all").score(*test) > 0.95
    monkeypatch.setattr(_stack, "_WEIGHTS", np.zeros_like(_stack._WEIGHTS))
    assert fitted(*train, "all").score(*test) < 0.9


def test_the_discriminant_is_evidence_too(monkeypatch):
    def count_selecting():
        rng = np.random.default_rng(0)
        y = np.arange(16) % 2
        # A ripple that is faint beside the noise, on curves of very unlike levels.
        ripple = 0.5 * np.outer(y, (-1) ** np.arange(200))
        noise = rng.normal(size=(8, 16, 200)) + 10 * rng.normal(size=(8, 16, 1))
        samples = [(each + ripple, y) for each in noise]
        return sum(len(fitted(*sample).selected_indices_) > 0 for sample in samples)

    assert count_selecting() >= 6
    monkeypatch.setattr(_logistic, "_CLEAR_GAIN", np.inf)
    assert count_selecting() <= 2


def test_a_discriminant_of_noise_does_not_predict_backwards():
    problem = problem_of(20, 4, 0.0)
    shares = np.where(problem.classes, problem.offset, -problem.offset)
    assert_allclose(Discriminant.of(problem, 0).left_out, shares)


def test_the_projection_swaps_out_a_point_that_only_stands_between_two():
    first, second, noise = np.random.default_rng(0).normal(size=(3, 200))
    values = np.array([first + second + 0.5 * noise, first, second])
    projection = projection_of(values, [0, 1, 1.2])
    assert projection.choose(1, 3) == [0]
    assert projection.choose(None, 3) == [2, 1]
    assert_allclose(projection.slopes(np.array([0, 3, 2])), [0, 1.2, 1], atol=1e-6)


def test_the_projection_does_not_trust_a_point_that_fits_a_few_curves_by_chance():
    values = np.random.default_rng(0).normal(size=(2000, 6))
    slopes = np.r_[1.0, 0.7, np.zeros(1998)]
    assert projection_of(values, slopes).choose(1, 1) != [0]
    assert projection_of(values, slopes, 1.0).choose(None, 5) == [0, 1]


def test_the_projection_takes_no_copy():
    values = np.random.default_rng(0).normal(size=(3, 10)).repeat(2, axis=0)
    chosen = projection_of(values, [2, 2, 1, 1, 0, 0], 0.5).choose(None, 6)
    assert len(chosen) == len({point // 2 for point in chosen})
