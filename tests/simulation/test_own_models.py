"""Formulas, fitted processes, and the models that users make of them."""

import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import expit
from scipy.stats import multivariate_normal, norm
from skfda import FDataGrid
from skfda.misc.covariances import Matern

from skfda_mrmr.datasets import load_growth
from skfda_mrmr.simulation import (
    BrownianMotion,
    ConditionalModel,
    FractionalBrownianMotion,
    GaussianProcess,
    Integral,
    Linear,
    LogisticModel,
    Mixture,
    Point,
    RandomSlope,
    RegressionModel,
    Smoothed,
    WhiteNoise,
)
from skfda_mrmr.study.checkpoint import describe

B = BrownianMotion()
T = np.linspace(0, 1, 11)
X = (B + 1).sample(7, T, random_state=0)
V = X.data_matrix[..., 0]
P, Q = Point(0.21), Point(0.7)
p, q = V[:, 2], V[:, 7]


def exact(signal, grid=T):
    return RegressionModel(B, signal, noise=0, grid_points=grid)


@pytest.mark.parametrize(
    ("formula", "text", "expected", "columns"),
    [
        (1 - 6 * P + 5 * Q, "1 - 6·P + 5·Q", 1 - 6 * p + 5 * q, [2, 7]),
        (P - (Q - 1), "P - (Q - 1)", p - q + 1, [2, 7]),
        ((P + Q) ** 2 / (2 * Q), "(P + Q)^2/(2·Q)", (p + q) ** 2 / 2 / q, [2, 7]),
        (-(P**2) + (-P) ** 2 * -2, "-P^2 + (-P)^2·(-2)", -3 * p**2, [2]),
        (np.float64(2) ** np.sin(abs(P)), "2^sin(|P|)", 2 ** np.sin(abs(p)), [2]),
        ((P > 1) + (Q > 0), "(P > 1) + (Q > 0)", 1.0 * (p > 1) + (q > 0), [2, 7]),
        (np.where(P > 1, Q, 0), "where(P > 1, Q, 0)", np.where(p > 1, q, 0), [2, 7]),
        (np.maximum(P, 1) + 0 * Q, "maximum(P, 1) + 0·Q", np.maximum(p, 1), [2]),
        (sum([P, Q]), "P + Q", p + q, [2, 7]),
        (P + (lambda x: x[:, 7]), "P + f(X)", p + q, None),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_formula_computes_prints_and_knows_its_points(
    formula, text, expected, columns
):
    model = exact(formula)
    assert str(formula) == text.replace("P", "X(0.21)").replace("Q", "X(0.7)")
    for values in (model.regression(X), model.signal(V), formula(X)):
        assert_allclose(values, expected)
    assert_array_equal(model.relevant_indices, columns)
    logistic = LogisticModel(B.map(np.exp), formula, grid_points=T)
    assert_allclose(logistic.posterior(X), expit(expected))


def test_a_formula_follows_each_models_grid():
    finer = exact(exact(Q).signal, np.linspace(0, 1, 101))
    assert finer.relevant_indices.tolist() == [70]
    assert finer.signal(np.arange(101.0)[None]) == 70


def test_an_integral_is_the_trapezoid_rule():
    assert_allclose(Integral()(X), np.trapezoid(V, T))
    model = exact(Integral(np.cos, 0.3, 0.6))
    part = slice(3, 7)
    assert_allclose(
        model.regression(X), np.trapezoid((V * np.cos(T))[:, part], T[part])
    )
    assert model.relevant_indices.tolist() == [3, 4, 5, 6]


def test_an_integral_may_end_between_grid_points():
    model = exact(Integral(2, 0.25, 0.52))
    assert model.regression(T[None]) == pytest.approx(0.52**2 - 0.25**2)
    assert model.relevant_indices.tolist() == [2, 3, 4, 5, 6]


def test_r2_fixes_the_noise_once():
    model = RegressionModel(B, 2 * Point(0.5) + 9, r2=0.8, grid_points=T)
    assert model.noise == pytest.approx(np.sqrt(2 / 4), rel=0.005)
    assert model.noise == RegressionModel(B, model.signal, r2=0.8, grid_points=T).noise
    curves, y = model.sample(50_000, random_state=1)
    errors = y - model.regression(curves)
    assert errors.std() == pytest.approx(model.noise, rel=0.01)
    assert 1 - errors.var() / y.var() == pytest.approx(0.8, abs=0.01)


@pytest.mark.parametrize(
    "noise",
    [B + WhiteNoise(0.5), 2 * FractionalBrownianMotion(0.3), GaussianProcess(Matern())],
)
def test_bayes_accuracy_of_a_shift(noise):
    model = ConditionalModel([noise, noise + Linear()], grid_points=T[1:])
    distance = np.sqrt(T[1:] @ np.linalg.solve(noise.covariance(T[1:]), T[1:]))
    expected = 100 * norm.cdf(distance / 2)
    assert model.bayes_accuracy(random_state=0) == pytest.approx(expected, abs=0.5)


def test_bayes_rule_of_sums_of_mixtures():
    one, other = Mixture([B - 1, 2 * B], [1, 3]), Mixture([WhiteNoise(), B + 2])
    process = Smoothed(one, 0.1) - other + WhiteNoise() + RandomSlope()
    model = ConditionalModel([WhiteNoise(3), process], grid_points=T)

    def density(gaussian):
        return multivariate_normal(gaussian.mean(T), gaussian.covariance(T)).pdf(V)

    mixed = sum(
        weight / 2 * density(Smoothed(a, 0.1) - b + WhiteNoise() + RandomSlope())
        for weight, a in zip(one.weights, one.components, strict=True)
        for b in other.components
    )
    assert_allclose(model.posterior(X), mixed / (mixed + density(WhiteNoise(3))))


def test_a_mapped_process_has_no_bayes_rule():
    model = ConditionalModel([B, Mixture([B.map(np.exp) + 1])])
    assert len(model.sample(9)[0]) == 9
    with pytest.raises(NotImplementedError, match=r"exp\(B\).* no exact Bayes rule"):
        model.bayes_accuracy()


@pytest.mark.parametrize("n_curves", [5, 93])
def test_a_fitted_process_has_the_moments_the_grid_and_the_names(n_curves):
    real = load_growth()[0][:n_curves]
    values = real.data_matrix[..., 0]
    process = GaussianProcess.fitted_to(real)
    assert_allclose(process.mean(), values.mean(axis=0))
    assert_allclose(process.covariance(), np.cov(values.T), atol=1e-9)
    drawn = process.sample(50_000, random_state=0).data_matrix[..., 0]
    assert_allclose(drawn.mean(axis=0), values.mean(axis=0), atol=0.2)
    assert_allclose(np.cov(drawn.T), np.cov(values.T), atol=0.03 * values.var(0).max())
    model = RegressionModel(process.map(np.log) + WhiteNoise(), Point(10), noise=1)
    curves, _ = pickle.loads(pickle.dumps(model)).sample(3)
    assert_array_equal(curves.grid_points, real.grid_points)
    assert curves.argument_names == real.argument_names != (None,)
    assert curves.coordinate_names == real.coordinate_names != (None,)


def test_a_process_is_fitted_to_tables_and_arrays():
    table = pd.DataFrame(V[:, :3], columns=["900 nm", "800 nm", "700 nm"])
    process = GaussianProcess.fitted_to(table)
    assert process.sample(1).grid_points[0].tolist() == [700, 800, 900]
    assert_allclose(process.mean(), V[:, 2::-1].mean(axis=0))
    assert GaussianProcess.fitted_to(V).sample(1).grid_points[0].tolist() == [
        *range(11)
    ]
    column = GaussianProcess.fitted_to(pd.DataFrame({"knee": FDataGrid(V, T)}))
    assert column.sample(1).coordinate_names == ("knee",)


def test_a_fitted_process_needs_no_square_matrix():
    wide = B.sample(30, np.arange(20_000), random_state=0)
    tracemalloc.start()
    RegressionModel(GaussianProcess.fitted_to(wide), Point(70), noise=1).sample(20)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6


def test_other_models_have_other_descriptions():
    def models():
        processes = [
            GaussianProcess(Matern()),
            GaussianProcess(Matern(nu=2.5)),
            GaussianProcess.fitted_to(X),
            GaussianProcess.fitted_to(2 * X),
            2 * B,
            3 * B,
            B.map(np.exp),
            B.map(np.sin),
        ]
        signals = [P, Point(0.2100001), Integral(), Integral(2), Integral(end=0.5)]
        yield from (LogisticModel(each, P, grid_points=T) for each in processes)
        yield from map(exact, signals)

    texts = list(map(describe, models()))
    assert len(set(texts)) == len(texts)
    assert texts == [describe(pickle.loads(pickle.dumps(each))) for each in models()]


def test_two_times_on_one_grid_point_warn():
    with pytest.warns(UserWarning, match="same grid point"):
        exact(Point(0.5) - Point(0.52))


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: exact(Point(65)), "not column numbers"),
        (lambda: exact(P + 0 * Point(-0.01)), "outside the grid"),
        (lambda: exact(Integral(end=2)), "outside the grid"),
        (lambda: exact(Integral(start=1)), "is empty"),
        (lambda: exact(Integral(RandomSlope())), "is random"),
        (lambda: Integral(1, 0.5, 0.2), "end must be greater"),
        (lambda: Integral(T), "a function of t"),
        (lambda: P * T, "must be a number"),
        (lambda: max(P, 0), "np.maximum"),
        (lambda: np.std(P), "pointwise"),
        (lambda: (B + P).sample(1), "needs the curve's grid"),
        (lambda: RegressionModel(B, P), "got neither"),
        (lambda: RegressionModel(B, P, noise=1, r2=0.5), "got both"),
        (lambda: RegressionModel(B, P, r2=80), "at most 1"),
        (lambda: RegressionModel(B, P, r2=0), "greater than 0"),
        (lambda: RegressionModel(B, 0 * P + 1, r2=0.5), "same for all curves"),
        (lambda: RegressionModel(B, 1 / P, r2=0.5), "tails"),
        (lambda: exact(np.log(P)).sample(50), "is NaN"),
        (lambda: exact(1 / Point(0)).sample(5), "is infinite"),
        (lambda: exact(lambda x: x[:, 3] - x[:, 3].mean()).sample(9), "standardise"),
        (lambda: GaussianProcess.fitted_to(X).sample(1, T / 2), "another grid"),
        (lambda: GaussianProcess.fitted_to(X[:1]), "two curves"),
        (
            lambda: GaussianProcess.fitted_to(pd.DataFrame({"a": X, "b": X})),
            "one channel",
        ),
        (
            lambda: GaussianProcess.fitted_to(pd.DataFrame({"a": X, "b": p})),
            "covariates",
        ),
    ],
)
def test_bad_models(action, message):
    with pytest.raises((ValueError, TypeError), match=message):
        action()
