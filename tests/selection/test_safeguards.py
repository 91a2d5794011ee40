"""Each safeguard of the Bayesian model helps, on data that need it."""

from itertools import accumulate

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from skfda import FDataGrid

from skfda_mrmr import ImpactPoints
from skfda_mrmr.datasets import load_tecator, read_curves
from skfda_mrmr.inference.bayesian import (
    _long_run,
    _pilot,
    _point_model,
    _point_posterior,
    _point_terms,
    _products,
)
from skfda_mrmr.inference.bayesian._point_terms import PointTerms
from tests.benchmarks.intervals import fitted_to, ours
from tests.benchmarks.planted import Case, simulated, standard
from tests.helpers import reference_file

pytestmark = pytest.mark.slow

NONE = np.empty(0)


def n_false(cases):
    """Count the samples with an interval that holds no true point."""
    return sum(
        any(
            not ((low <= case.truth) & (case.truth <= high)).any()
            for low, high in spans
        )
        for case, spans in zip(cases, map(ours, cases), strict=True)
    )


def n_held(cases):
    return sum(
        ((spans[:, 0] <= point) & (point <= spans[:, 1])).any()
        for case, spans in zip(cases, map(ours, cases), strict=True)
        for point in case.truth
    )


def walks(n, rng):
    return standard(simulated("stationary", n, rng, 50))


def noisier_rows(rng):
    spreads = np.where(rng.random(120) < 0.3, 3, 1)
    X = rng.normal(size=(120, 50)) * spreads[:, None]
    return Case("", "", X, rng.normal(size=120) * spreads, NONE)


def sparse_peaks(rng):
    X = rng.lognormal(size=(200, 200)) * (rng.random((200, 200)) < 0.05)
    return Case("", "", X, rng.permutation(200) < 10, NONE)


def saturating(rng):
    X = walks(1000, rng)
    y = np.tanh(2 * (X[:, 10] - X[:, 40] + 0.5)) + 0.03 * rng.normal(size=1000)
    return Case("", "", np.c_[X, X[:, 10] * X[:, 40] ** 2], y, np.array([10, 40]))


def lognormal(rng):
    X = walks(60, rng)
    y = np.exp(0.7 * (X[:, 10] - X[:, 40] + rng.normal(size=60)))
    return Case("", "", X, y, np.array([10, 40]))


def noisy_curves(rng):
    X = standard(simulated("smooth", 400, rng, 50))
    y = X[:, 25] + 0.6 * rng.normal(size=400)
    return Case("", "", X + 0.3 * rng.normal(size=X.shape), y, np.array([25]))


def a_product(rng):
    X = walks(150, rng)
    y = X[:, 10] * X[:, 40] + 0.3 * rng.normal(size=150)
    return Case("", "", X, y, np.array([10, 40]))


def outlying_response(rng):
    X = walks(100, rng)
    y = X[:, 25] + rng.normal(size=100)
    y[:2] = 40, -40
    return Case("", "", X, y, np.array([25]))


def outlying_curve(rng):
    X = walks(100, rng)
    y = X[:, 25] + 0.5 * rng.normal(size=100)
    X[0] *= -40 * np.sign(X[0, 25] * y[0])
    return Case("", "", X, y, np.array([25]))


def cases_of(make, count=20):
    rng = np.random.default_rng(0)
    return [make(rng) for _ in range(count)]


def ones(rows):
    return np.ones(rows.shape[1])


@pytest.mark.parametrize(
    ("make", "owner", "name", "stand_in"),
    [
        (noisier_rows, _pilot, "mean_design_effect", lambda *_: 1.0),
        (sparse_peaks, _long_run, "tail_inflation", lambda _: 1.0),
        (saturating, _point_model, "is_curved", lambda *_: False),
        (noisy_curves, _point_terms, "_is_noisy", lambda _: False),
    ],
)
def test_it_keeps_false_intervals_away(monkeypatch, make, owner, name, stand_in):
    cases = cases_of(make)
    guarded = n_false(cases)
    assert guarded <= 3
    monkeypatch.setattr(owner, name, stand_in)
    # Unguarded chains are slow to agree, so stop once there are enough false ones.
    running_counts = accumulate(n_false([case]) for case in cases)
    assert any(count >= guarded + 3 for count in running_counts)


@pytest.mark.parametrize(
    ("make", "owner", "name", "stand_in"),
    [
        (lognormal, _point_model, "on_log_scale", lambda *_: None),
        (a_product, _point_model, "with_products", lambda terms, *_: terms),
        (outlying_response, _pilot, "residual_weights", ones),
        (outlying_curve, _pilot, "curve_weights", ones),
    ],
)
def test_it_keeps_true_points(monkeypatch, make, owner, name, stand_in):
    cases = cases_of(make)
    guarded = n_held(cases)
    assert guarded >= 0.8 * sum(len(case.truth) for case in cases)
    monkeypatch.setattr(owner, name, stand_in)
    assert n_held(cases) <= guarded - 3


def test_noisier_rows_get_no_interval():
    assert n_false(cases_of(noisier_rows, 40)) <= 2


def test_intervals_are_widened_by_their_monte_carlo_error(monkeypatch):
    def make(rng):
        X = standard(simulated("smooth", 60, rng))
        return Case("", "", X, X[:, 50] + rng.normal(size=60), np.array([50]))

    def total_width():
        return sum(np.diff(ours(case)).sum() for case in cases_of(make, 10))

    widened = total_width()
    monkeypatch.setattr(_point_posterior, "widened", lambda intervals, *_: intervals)
    assert total_width() < widened


def test_slopes_of_their_own_are_no_product():
    def make(rng):
        groups = np.arange(360) // 30
        changes, levels = standard(simulated("stationary", 720, rng)).reshape(
            2, 360, -1
        )
        X = changes + 2 * levels[groups]
        slopes = 1 + 0.7 * rng.normal(size=12)
        y = slopes[groups] * X[:, 25] + 0.3 * rng.normal(size=360)
        return Case("", "", X, y, np.array([25]), groups, within=True)

    cases = cases_of(make, 40)
    assert n_false(cases) <= 3


def test_a_few_extreme_curves_are_no_product(monkeypatch):
    def n_with_products():
        sizes = []
        monkeypatch.setattr(
            PointTerms, "with_pairs", lambda t, *_, **__: sizes.append(1) or t
        )
        for case in cases_of(noisier_rows):
            ours(case)
        return len(sizes)

    guarded = n_with_products()
    monkeypatch.setattr(_products._Search, "_design_effect", lambda *_: 1.0)
    assert n_with_products() >= guarded + 10


def test_clipped_squares_need_less_tempering(monkeypatch):
    def make(rng):
        return Case(
            "", "", rng.standard_t(5, (200, 100)), np.arange(200) % 20 == 0, NONE
        )

    def mean_effect():
        return np.mean([fitted_to(case).design_effect_ for case in cases_of(make, 5)])

    clipped = mean_effect()
    monkeypatch.setattr(_point_terms.PointTerms, "bounded_for", lambda terms, _: terms)
    assert mean_effect() > 1.2 * clipped


def test_an_outlying_curve_leaves_the_effect_right():
    effects = pd.concat(fitted_to(case).effects_ for case in cases_of(outlying_curve))
    assert effects["correlation"].min() > 0.4
    assert effects.eval("slope_lower < 1 < slope_upper").sum() >= 18


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_tecator_keeps_its_fat_band_with_any_seed():
    X, fat = load_tecator(target="fat")
    for seed in range(2):
        fitted = ImpactPoints(random_state=seed).fit(X, fat)
        assert fitted.intervals_.eval("lower <= 935 and upper >= 925").any()
        effects = fitted.effects_
        assert (
            np.sign(effects["correlation"]) == np.sign(effects["slope"])
        ).mean() > 0.8


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_clear_difference_gets_an_interval():
    X, table = read_curves(reference_file("data/suite/Phoneme5.csv.gz"))
    for other in "ao", "dcl", "iy", "sh":
        rows = table["y"].isin(["aa", other]).to_numpy()
        assert len(
            ImpactPoints(random_state=0).fit(X[rows], table["y"][rows]).intervals_
        )


def test_covariates_that_groups_absorb_cost_nothing():
    rng, groups = np.random.default_rng(0), np.arange(40) // 2
    curves = FDataGrid(walks(40, rng), range(50))
    y = curves(25).ravel() + 0.3 * rng.normal(size=40)
    X = pd.DataFrame(rng.normal(size=(20, 12))[groups]).add_prefix("z")
    X["x"] = curves
    with_them, without = (
        ImpactPoints(within=True, random_state=0).fit(each, y, groups).effects_
        for each in (X, curves)
    )
    assert len(without)
    assert_allclose(with_them, without)


def test_an_included_point_has_its_slope():
    rng = np.random.default_rng(0)
    X = walks(200, rng)
    y = 2 * X[:, 10] - X[:, 40] + 0.2 * rng.normal(size=200)
    fitted = ImpactPoints(include=[10], random_state=0).fit(X, y)
    assert_allclose(fitted.effects_["slope"], [2, -1], atol=0.05)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_slope_on_the_log_scale_is_an_average_in_the_units_of_y(sign):
    rng = np.random.default_rng(0)
    X = walks(2000, rng)
    y = sign * np.exp(0.5 * X[:, 25] + 0.2 * rng.normal(size=2000))
    fitted = ImpactPoints(random_state=0).fit(X, y)
    assert "logarithm" in fitted._locations.links
    assert fitted.effects_["slope"].item() == pytest.approx(0.5 * y.mean(), rel=0.1)
