"""Subjects who respond in their own way at one place, and each safeguard for that."""

import warnings
from functools import partial

import numpy as np
import pytest

from skfda_mrmr import ImpactPoints, ImpactWindows, relevance_pvalues
from skfda_mrmr.inference.bayesian import _effects, _long_run, _tempering
from skfda_mrmr.inference.bayesian._slopes import Slopes
from skfda_mrmr.inference.linear import Clusters, DesignEffects
from skfda_mrmr.inference.permutations import _shuffling
from skfda_mrmr.inference.permutations._sign_flips import SignFlips
from tests.benchmarks.intervals import fitted_to, ours
from tests.benchmarks.planted import simulated
from tests.benchmarks.studies import LOCAL, NESTED, local, nested

from .test_nested import n_findings

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::UserWarning")]


def cases_of(design, count, n_groups=12, effect=0.0, shape="stationary", size=30):
    rng = np.random.default_rng(0)
    draw = partial(simulated, shape, size=50)
    return [local(design, draw, n_groups, size, rng, effect) for _ in range(count)]


def windows_of(case):
    estimator = ImpactWindows(within=True, random_state=0)
    return estimator.fit(case.X, case.y, case.groups).windows_


def n_with(find, cases):
    return sum(len(find(case)) > 0 for case in cases)


@pytest.mark.parametrize("find", [ours, windows_of])
def test_no_mean_effect_gets_no_finding(find, monkeypatch):
    cases = [c for design in LOCAL for c in cases_of(design, 25, size=50)]
    assert n_with(find, cases) <= 3
    monkeypatch.setattr(_tempering, "_LEVEL", 0.0)
    assert n_with(find, cases) >= 7


def test_own_peaks_need_the_regression_of_the_curves_on_y(monkeypatch):
    cases = cases_of("own peaks", 60, n_groups=6, shape="Brownian", size=50)
    guarded = n_with(ours, cases)
    assert guarded <= 3
    monkeypatch.setattr(Clusters, "of_associations", Clusters.of_slopes)
    assert n_with(ours, cases) >= guarded + 3


def test_what_the_pilot_missed_is_tempered_too(monkeypatch):
    cases = cases_of("own peaks", 40, shape="smooth")
    guarded = n_with(ours, cases)
    assert guarded <= 3
    monkeypatch.setattr(_long_run, "_MOST_RUNS", 1)
    assert n_with(ours, cases) >= guarded + 3


def share_covered(tables, name):
    flags = [t.eval(f"{name}_lower < 1 < {name}_upper").any() for t in tables if len(t)]
    assert len(flags) >= 0.85 * len(tables)
    return np.mean(flags)


def test_a_mean_slope_is_found_and_covered(monkeypatch):
    cases = cases_of("own slopes", 50, n_groups=20, effect=1.0, size=20)
    assert share_covered([fitted_to(c).effects_ for c in cases], "slope") >= 0.88

    def of_independent_rows(regression, values):
        ones = np.ones(len(values))
        return DesignEffects(ones, regression.degrees_of_freedom * ones)

    monkeypatch.setattr(_effects, "slopes_design_effects", of_independent_rows)
    assert share_covered([fitted_to(c).effects_ for c in cases], "slope") <= 0.75


def test_a_mean_effect_of_a_window_is_covered(monkeypatch):
    cases = cases_of("own slopes", 40, n_groups=20, effect=1.0, size=20)
    assert share_covered([windows_of(c) for c in cases], "effect") >= 0.85
    draw = Slopes.draw
    monkeypatch.setattr(Slopes, "draw", lambda self, _, rng: draw(self, 380, rng))
    assert share_covered([windows_of(c) for c in cases], "effect") <= 0.75


def test_one_peak_of_own_slopes_does_not_widen_another():
    case = cases_of("own slopes", 1, n_groups=20, effect=1.0)[0]
    other = (case.truth[0] + 25) % 50
    y = case.y + case.X[:, other]
    fitted = ImpactPoints(within=True, random_state=0).fit(case.X, y, case.groups)
    widths = fitted.effects_.eval("slope_upper - slope_lower")
    own, common = (
        abs(fitted.selected_indices_ - p).argmin() for p in (case.truth, other)
    )
    assert widths[own] > 2 * widths[common]


def test_own_peaks_get_no_pvalue(monkeypatch):
    cases = [c for n in (6, 12, 20) for c in cases_of("own peaks", 60, n)]
    assert n_findings(cases, within=True) <= 15  # 5 % of 180, and two standard errors
    monkeypatch.setattr(SignFlips, "_differ_overall", lambda *_: False)
    assert n_findings(cases, within=True) <= 15
    monkeypatch.setattr(SignFlips, "_differ_at_findings", lambda *_: False)
    assert n_findings(cases, within=True) >= 30


def test_faint_own_peaks_need_the_check_at_the_findings(monkeypatch):
    rng = np.random.default_rng(0)

    def white(n, rng):
        return rng.normal(size=(n, 40))

    cases = [local("own peaks", white, 8, 60, rng) for _ in range(150)]
    guarded = n_findings(cases, within=True)
    assert guarded <= 13
    monkeypatch.setattr(SignFlips, "_differ_at_findings", lambda *_: False)
    assert n_findings(cases, within=True) >= guarded + 5


def test_drift_in_few_batches_needs_the_check_over_the_grid(monkeypatch):
    rng = np.random.default_rng(0)
    cases = [nested(NESTED[5], "a response", 6, rng) for _ in range(150)]
    guarded = n_findings(cases, within=True)
    assert guarded <= 13
    monkeypatch.setattr(SignFlips, "_differ_overall", lambda *_: False)
    assert n_findings(cases, within=True) >= guarded + 8


def test_batches_of_unlike_spread_keep_their_permutations(monkeypatch):
    rng, groups = np.random.default_rng(0), np.arange(120) // 30
    spreads = np.array([1, 1, 3, 3])[groups]

    def n_flipped():
        with warnings.catch_warnings(record=True, action="always") as caught:
            for _ in range(40):
                X, y = rng.normal(size=(20, 120)) * spreads, rng.normal(size=120)
                relevance_pvalues(X.T, y * spreads, groups=groups, n_permutations=19)
        return sum("whole groups" in str(each.message) for each in caught)

    assert n_flipped() <= 2
    monkeypatch.setattr(SignFlips, "_equally_spread", lambda _, rows: rows)
    assert n_flipped() >= 8


def test_sign_flips_of_few_groups_find_a_clear_effect(monkeypatch):
    """Without the grid's mean variance in the statistic, a quarter are found."""
    monkeypatch.setattr(SignFlips, "are_needed", lambda _: True)
    rng = np.random.default_rng(0)
    cases = [nested("plain batches", "a response", 7, rng, 0.6) for _ in range(60)]
    assert n_findings(cases, within=True) >= 40


def test_a_season_that_the_filter_leaves_is_in_every_permutation(monkeypatch):
    def n_false():
        rng, count = np.random.default_rng(0), 0
        for seed in range(40):
            wave = 0.5 * np.sin(2 * np.pi * np.arange(900) / 450)
            X = rng.normal(size=(900, 10)) + 3 * wave[:, None]
            y = rng.normal(size=900) + wave / 2
            how = {"measure": "correlation", "n_permutations": 99, "random_state": seed}
            count += relevance_pvalues(X, y, ordered=True, **how).min() <= 0.05
        return count

    guarded = n_false()
    assert guarded <= 5
    monkeypatch.setattr(_shuffling, "FEWEST_IN_ORDER", 900)
    assert n_false() >= guarded + 10
