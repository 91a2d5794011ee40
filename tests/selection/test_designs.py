"""Rows that are not independent: pairs, batches, replicates and time order."""

import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_frame_equal
from scipy.stats import pearsonr
from skfda import FDataGrid

from skfda_mrmr import (
    MRMR,
    MRMRCV,
    ImpactPoints,
    PartialMRMR,
    fit_model,
    relevance_pvalues,
)
from skfda_mrmr.datasets import load_growth
from skfda_mrmr.samples import RowFilter
from skfda_mrmr.study import evaluate
from tests.benchmarks.intervals import judge, ours
from tests.benchmarks.planted import simulated
from tests.benchmarks.studies import DESIGNS, drifting, study
from tests.helpers import coverage_floor

from ..walks import walks

RNG = np.random.default_rng(0)
VALUES, NOISE = walks(120, 30, RNG), RNG.normal(size=120)
DRIFT, WANDER = drifting(VALUES), drifting(NOISE)
SUBJECTS, BATCHES = np.arange(120) // 2, np.arange(120) // 24
CONDITION = np.array(["before", "after"] * 60)


def locate(X, y, groups=None, **options):
    return ImpactPoints(random_state=0, **options).fit(X, y, groups)


def holds(selector, point):
    (lower,), (upper,) = (selector.intervals_[end] for end in ("lower", "upper"))
    return lower <= point <= upper


def brownian(n, rng):
    return simulated("Brownian", n, rng, 40)


@pytest.mark.parametrize("kind", ["linear", "a product"])
@pytest.mark.parametrize("design", [d for d in DESIGNS if d != "two conditions"])
@pytest.mark.slow
def test_intervals_hold_in_each_design(design, kind):
    rng = np.random.default_rng(0)
    cases = [study(design, kind, brownian, rng) for _ in range(40)]
    found = judge(cases, list(map(ours, cases)))
    assert float(found["hold a point"]) >= round(coverage_floor(found["intervals"]), 1)
    # A product has another slope in each batch, which raises the design effect.
    least = 50 if (design, kind) == ("batches", "a product") else 65
    assert float(found["points held"]) >= least


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.filterwarnings("ignore::skfda_mrmr._messages.ResamplingWarning")
@pytest.mark.filterwarnings("ignore:Most of the variance of y")
@pytest.mark.slow
def test_noise_seldom_gets_a_finding(design):
    rng = np.random.default_rng(0)
    cases = [study(design, None, brownian, rng) for _ in range(200)]
    assert sum(len(ours(case)) > 0 for case in cases[:40]) <= 2
    how = {"n_permutations": 39, "measure": "correlation", "random_state": rng}
    smallest = (
        relevance_pvalues(c.X, c.y, groups=c.groups, ordered=c.ordered, **how).min()
        for c in cases
    )
    assert sum(p <= 0.05 for p in smallest) <= 19  # three standard errors over 5 %


def test_a_paired_effect_that_subjects_hide():
    X = 20 * VALUES[SUBJECTS] + RNG.normal(size=VALUES.shape)
    X[:, 12] += 2 * (CONDITION == "after")
    fitted = locate(X, CONDITION, SUBJECTS)
    assert holds(fitted, 12)
    assert fitted.effects_["correlation"][0] < -0.5  # "before" is the second class
    assert fitted.effects_["slope"].isna().all()
    with pytest.raises(ValueError, match="same mean of y, so within=False"):
        locate(X, CONDITION, SUBJECTS, within=False)


def test_each_level_has_its_own_answer():
    groups = np.arange(120) // 3
    means = VALUES[groups]
    X = means + (changes := RowFilter(groups).centred(VALUES.T).T)
    y = 2 * changes[:, 5] / changes[:, 5].std() + means[:, 25] / 5 + NOISE / 5
    assert holds(locate(X, y, groups), 5)
    assert holds(locate(X, y, groups, within=False), 25)
    with pytest.warns(UserWarning, match="No point.*between the groups.*within=False"):
        locate(X, NOISE, groups)


def test_the_order_of_the_groups_rows_and_their_index_do_not_matter():
    y, rows = VALUES[:, 9] + 9 * NOISE[BATCHES] + NOISE / 3, RNG.permutation(120)
    X = pd.DataFrame(VALUES, columns=np.arange(30.0))
    given = (pd.DataFrame(X).iloc[rows], *(pd.Series(c)[rows] for c in (y, BATCHES)))
    one, other = locate(X, y, BATCHES, within=True), locate(*given, within=True)
    assert holds(one, 9)
    assert_frame_equal(one.effects_, other.effects_, rtol=1e-2)


def test_the_filter_is_least_squares_on_the_past():
    rows = RowFilter(np.zeros(120, int)).prewhitened(WANDER[None])
    slope = np.polyfit(WANDER[4:-1], WANDER[5:], 1)[
        0
    ]  # on the rows that five lags leave
    assert_allclose(rows(DRIFT.T), (DRIFT[1:] - slope * DRIFT[:-1]).T)
    assert rows.n == 119


SIGNAL = DRIFT[:, 9] / DRIFT[:, 9].std()
TIMES = RNG.exponential(np.exp(-6 * SIGNAL))
TARGETS = {
    "a response": SIGNAL + WANDER / 3,
    "classes": np.where(np.median(SIGNAL) < SIGNAL + NOISE / 9, "wet", "dry"),
    "responses": np.c_[SIGNAL + WANDER / 3, WANDER[::-1]],
    "survival": np.rec.fromarrays([TIMES < 9, TIMES.clip(max=9)]),
}


@pytest.mark.parametrize("y", TARGETS.values(), ids=TARGETS)
@pytest.mark.parametrize("groups", [None, np.arange(120) // 20])
def test_order_with_each_target_groups_channels_and_a_covariate(y, groups):
    curves = {"a": DRIFT[::-1], "b": DRIFT}
    X = pd.DataFrame({k: FDataGrid(v, range(30)) for k, v in curves.items()})
    X["season"] = np.sin(np.arange(120) / 9)
    within = "auto" if groups is None else True
    fitted = locate(X, y, groups, ordered=True, within=within, level=0.8)
    assert holds(fitted, 9)
    assert fitted.selected_channels_.tolist() == ["b"]
    pvalues = relevance_pvalues(
        X, y, groups=groups, ordered=True, within=within, random_state=0
    )
    assert pvalues[39] <= 0.05 < pvalues[:30].min()
    stopped = PartialMRMR(alpha=0.05, ordered=True, random_state=0).fit(X, y, groups)
    assert stopped.selected_channels_[0] == "b"


def test_a_trend_gives_no_finding():
    trend = np.arange(120) / 7
    with pytest.warns(UserWarning, match="No point is selected"):
        locate(DRIFT + trend[:, None], trend, ordered=True)
    with pytest.warns(UserWarning, match="follows from its own past"):
        assert relevance_pvalues(DRIFT + trend[:, None], trend, ordered=True).min() == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"groups": SUBJECTS, "within": True, "ordered": True}, "these have 2"),
        ({"within": True}, "There are no groups"),
        ({"within": "yes"}, "'auto', True or False"),
        ({"ordered": "no"}, "ordered"),
    ],
)
def test_refusals(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        locate(VALUES, NOISE, **options)


def test_20000_rows_take_no_square_of_them():
    X = drifting(np.random.default_rng(0).normal(size=(20_000, 12)))
    tracemalloc.start()
    fitted = locate(X, X[:, 4] + X[::-1, 0], np.arange(20_000) // 50, ordered=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert holds(fitted, 4)
    assert peak < 20_000**2 / 2


class TestNeighbours:
    @pytest.mark.parametrize(
        "call",
        [
            locate,
            lambda X, y: relevance_pvalues(X, y, n_permutations=19),
            lambda X, y: PartialMRMR(1, alpha=0.5, n_permutations=19).fit(X, y),
            lambda X, y: MRMRCV("ridge", max_features=2).fit(X, y),
            lambda X, y: fit_model(X, y, n_points=1, learners=["ridge"]),
            lambda X, y: evaluate(X, y, methods=["RP"], cv=3, max_features=2),
        ],
    )
    def test_drift_is_noticed_once(self, call):
        with warnings.catch_warnings(record=True, action="always") as caught:
            call(FDataGrid(DRIFT), WANDER)
        (told,) = (str(w.message) for w in caught if "Neighbouring" in str(w.message))
        assert "groups" in told
        assert "time order" in told

    def test_replicates_are_noticed(self):
        rows = np.arange(120) // 3
        with pytest.warns(UserWarning, match="Neighbouring rows"):
            relevance_pvalues(VALUES[rows] + VALUES[::-1] / 5, NOISE[rows] + NOISE / 9)

    def test_what_does_no_harm_is_quiet(self):
        rows = (y := VALUES[:, 9] ** 3 + NOISE).argsort()
        with warnings.catch_warnings(action="error"):
            relevance_pvalues(VALUES[rows], y[rows], n_permutations=19)
            relevance_pvalues(VALUES[rows], y[rows] > 0, n_permutations=19)
            relevance_pvalues(*load_growth(), n_permutations=19)
            relevance_pvalues(DRIFT, NOISE, n_permutations=19)
            MRMR(2).fit(DRIFT, WANDER)


class TestEffects:
    def test_strong_ones_are_those_of_least_squares(self):
        y = 3 * VALUES[:, 5] - 2 * VALUES[:, 20] + NOISE / 9
        effects = locate(VALUES * 1000, y).effects_
        assert list(effects) == ["correlation", "slope", "slope_lower", "slope_upper"]
        known = np.c_[VALUES[:, [5, 20]] * 1000, np.ones(120)]
        assert_allclose(effects["slope"], np.linalg.lstsq(known, y)[0][:2], rtol=1e-3)
        left = [
            v - known[:, 1:] @ np.linalg.lstsq(known[:, 1:], v)[0]
            for v in (known[:, 0], y)
        ]
        assert_allclose(effects["correlation"][0], pearsonr(*left).statistic, rtol=1e-3)
        assert_array_equal(np.sign(effects["correlation"]), [1, -1])

    @pytest.mark.parametrize("is_drifting", [False, True])
    @pytest.mark.slow
    def test_intervals_hold_the_slope(self, is_drifting):
        rng, held = np.random.default_rng(0), []
        for _ in range(100):
            X, noise = brownian(100, rng), rng.normal(size=100)
            X, noise = map(drifting, (X, noise)) if is_drifting else (X, noise)
            fitted = locate(X, 0.7 * X[:, 20] + noise, ordered=is_drifting)
            held += [*fitted.effects_.eval("slope_lower < 0.7 < slope_upper")]
        assert len(held) >= 95
        assert 100 * np.mean(held) >= coverage_floor(len(held))

    def test_a_higher_hazard_is_positive(self):
        times = RNG.exponential(np.exp(-VALUES[:, 9] / 2))
        y = np.rec.fromarrays([times < 3, times.clip(max=3)])
        assert locate(VALUES, y).effects_["correlation"].item() > 0.3
