"""One study design, and tests that hold when the rows of a group are dependent."""

import json
import warnings
from contextlib import nullcontext

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import lfilter
from skfda import FDataGrid
from sklearn.model_selection import TimeSeriesSplit

from skfda_mrmr import MRMR, ImpactPoints, PartialMRMR, fit_model, relevance_pvalues
from skfda_mrmr.cli import main
from skfda_mrmr.inference.linear._design_effect import Clusters
from skfda_mrmr.inference.permutations._sign_flips import SignFlips
from skfda_mrmr.samples import RowFilter
from tests.benchmarks.studies import NESTED, TARGETS, nested

from ..walks import walks

RNG = np.random.default_rng(0)
VALUES = walks(120, 30, RNG)
NOISE = RNG.normal(size=120)
ROWS = np.arange(120)


def n_findings(cases, **options):
    how = {"n_permutations": 99, "measure": "correlation"} | options
    with warnings.catch_warnings(action="ignore"):
        return sum(
            relevance_pvalues(c.X, c.y, groups=c.groups, random_state=i, **how).min()
            <= 0.05
            for i, c in enumerate(cases)
        )


def locate_file(tmp_path, capsys, X, columns, *options):
    pd.DataFrame(columns).join(pd.DataFrame(X)).to_csv(tmp_path / "a.csv", index=False)
    words = ["locate", str(tmp_path / "a.csv"), "--target", "y", "--format", "json"]
    with warnings.catch_warnings(action="always"):
        assert main([*words, *options]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_design_effect_follows_its_formula():
    z, e = RNG.normal(size=(2, 12))
    z, e, groups = z / np.linalg.norm(z), e / np.linalg.norm(e), np.arange(12) % 4
    s, h = np.bincount(groups, z * e), np.bincount(groups, z * z)
    expected = 11 * np.sum((s - h * s.sum()) ** 2 / (1 - h))
    found = Clusters(groups).design_effects(z[None], e[None], 11)
    assert_allclose(found, [[expected], [1 / np.sum(h**2) - 1]])
    assert_allclose(
        Clusters(None).design_effects(z[None], e[None], 11),
        Clusters(np.arange(12)).design_effects(z[None], e[None], 11),
    )


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.slow
def test_nested_noise_seldom_gets_a_pvalue(target, monkeypatch):
    rng = np.random.default_rng(0)
    cases = [nested(design, target, 10, rng) for design in NESTED * 20]
    assert n_findings(cases, within=True) <= 12  # 5 % of 120, and 2.5 standard errors
    monkeypatch.setattr(SignFlips, "are_needed", lambda *_: False)
    assert n_findings(cases[:30], within=True) >= 9


@pytest.mark.parametrize("within", [None, True, "auto"])
def test_a_response_in_triplicate_is_no_set_of_classes(within):
    rng = np.random.default_rng(0)
    cases = [nested(NESTED[3], "a response", 8, rng) for _ in range(10)]
    assert n_findings(cases, within=within) <= 2
    case = cases[0]
    with pytest.warns(UserWarning) as caught:  # noqa: PT030
        relevance_pvalues(case.X, case.y, groups=case.groups, within=within)
    assert "16 different numbers, each for 3 curves" in str(caught[0].message)


@pytest.mark.parametrize("target", TARGETS)
def test_a_mean_effect_is_still_found(target):
    rng = np.random.default_rng(0)
    cases = [nested(NESTED[0], target, 12, rng, effect=1.5) for _ in range(10)]
    assert n_findings(cases) >= 9


@pytest.mark.parametrize("target", ["a response", "two classes"])
def test_exchangeable_rows_keep_their_permutations(target):
    rng, told = np.random.default_rng(0), 0
    for _ in range(60):
        case = nested("plain batches", target, 8, rng, effect=1, shape="stationary")
        # Neither a sorted response nor classes that alternate may seem to drift.
        rows = (
            np.lexsort([case.y, case.groups]) if target == "a response" else slice(None)
        )
        with warnings.catch_warnings(record=True, action="always") as caught:
            relevance_pvalues(
                case.X[rows], case.y[rows], groups=case.groups, n_permutations=19
            )
        told += any("design effect" in str(each.message) for each in caught)
    assert told <= 7


def test_the_stop_resamples_whole_groups_too():
    case = nested(NESTED[0], "two classes", 12, np.random.default_rng(1), effect=2)
    X = pd.DataFrame({"age": RNG.normal(size=144), "x": FDataGrid(case.X, range(60))})
    with pytest.warns(UserWarning, match="resamples whole groups.*12 groups") as caught:
        fitted = PartialMRMR(alpha=0.05, random_state=0).fit(X, case.y, case.groups)
    assert len(caught) == 1
    assert abs(fitted.selected_indices_[0] - 30) <= 1


def test_too_few_groups_are_said_with_their_cure(tmp_path, capsys):
    case = nested(NESTED[3], "two classes", 4, np.random.default_rng(0), effect=2)
    with pytest.warns(UserWarning, match="too few groups.* takes 6.*ordered=True"):
        pvalues = relevance_pvalues(case.X, case.y, groups=case.groups, within=True)
    assert pvalues.min() >= 1 / 8
    columns = {"y": case.y, "g": case.groups}
    report = locate_file(tmp_path, capsys, case.X, columns, "--groups", "g")
    assert any("too few groups" in doubt for doubt in report["doubts"])


@pytest.mark.parametrize("design", ["plain pairs", NESTED[0]])
@pytest.mark.parametrize("target", ["two classes", "a response"])
def test_within_gives_what_locate_prints(tmp_path, capsys, design, target):
    case = nested(design, target, 30, np.random.default_rng(2), effect=0.9)
    columns = {"y": case.y, "g": case.groups}
    report = locate_file(tmp_path, capsys, case.X, columns, "--groups", "g")
    with warnings.catch_warnings(action="ignore"):
        pvalues = relevance_pvalues(
            case.X, case.y, groups=case.groups, within="auto", random_state=0
        )
    regions = [range(int(r["lower"]), int(r["upper"]) + 1) for r in report["stretches"]]
    assert regions
    assert_array_equal(np.concatenate(regions), np.flatnonzero(pvalues <= 0.05))
    assert [r["pvalue"] for r in report["stretches"]] == [
        pvalues[region].min() for region in regions
    ]
    is_told = any("whole groups" in remark for remark in report["remarks"])
    assert is_told == (design in NESTED)


def test_the_default_says_when_it_asks_another_question():
    groups = ROWS // 3
    X = VALUES[groups] + RNG.normal(size=VALUES.shape)
    y = VALUES[groups, 9] + NOISE
    with pytest.warns(UserWarning, match="ImpactPoints would ask.*within=False"):
        default = relevance_pvalues(X, y, groups=groups, random_state=0)
    between = relevance_pvalues(X, y, groups=groups, within="auto", random_state=0)
    assert between[9] == 0.001
    assert default[9] > 0.05


@pytest.mark.parametrize("how", ["ordered", "one scan relabelled"])
def test_the_check_of_sizes_sees_the_original_groups(how):
    rng, found = np.random.default_rng(0), 0
    for _ in range(10):
        is_case = rng.permutation(80) < 40
        groups = np.arange(80).repeat(np.where(is_case, 8, 1))
        X, y = rng.normal(size=(len(groups), 10)), is_case[groups]
        if how != "ordered":
            y[y.argmax()] = False
        options = {"ordered": how == "ordered", "within": "auto", "random_state": 0}
        with pytest.warns(UserWarning, match="uses only some curves"):
            pvalues = relevance_pvalues(X, y, groups=groups, **options)
        found += pvalues.min() <= 0.05
    assert found <= 2


def test_noisy_means_of_small_groups_are_no_finding():
    rng, found = np.random.default_rng(0), 0
    groups = np.arange(120).repeat(np.tile([1, 12], 60))
    for _ in range(10):
        X, y = rng.normal(size=(len(groups), 10)), rng.normal(size=len(groups))
        with pytest.warns(UserWarning, match="uses only some curves"):
            pvalues = relevance_pvalues(X, y, groups=groups, within=False)
        found += pvalues.min() <= 0.01
    assert found <= 2


def test_curves_that_a_group_shares_are_compared_between_groups():
    years = ROWS // 4
    X, y = VALUES[years], VALUES[years, 9] - VALUES[years, 20] / 3 + 2.5 * NOISE
    fitted = ImpactPoints(0.8, random_state=0).fit(X, y, years)
    assert fitted.within_ is False
    assert fitted.intervals_.eval("lower <= 9 <= upper").any()
    for within in None, "auto":
        assert relevance_pvalues(X, y, groups=years, within=within)[9] <= 0.05
    assert len(PartialMRMR(alpha=0.05).fit(X, y, years).selected_indices_)
    with pytest.raises(ValueError, match="curves are the same within each group"):
        relevance_pvalues(X, y, groups=years, within=True)


@pytest.mark.parametrize("size", [1, 3])
def test_a_shared_trend_is_warned_of(size):
    rng, years = np.random.default_rng(0), np.arange(40).repeat(size)
    groups = years if size > 1 else None
    for _ in range(10):
        X = (rng.normal(size=(40, 12)) + np.arange(40)[:, None] / 10)[years]
        y = years / 10 + 0.3 * rng.normal(size=len(years))
        with pytest.warns(UserWarning, match="like a finding.*ordered=True"):
            relevance_pvalues(X, y, groups=groups, n_permutations=19)
    given_the_year = pd.DataFrame({"year": years, "x": FDataGrid(X, range(12))})
    relevance_pvalues(given_the_year, y, groups=groups, n_permutations=19)


def test_whole_numbers_with_few_curves_each_are_a_response():
    y = np.digitize(VALUES[:40, 9], np.linspace(-6, 6, 16))
    assert 10 < len(set(y)) <= 20
    assert_array_equal(
        relevance_pvalues(VALUES[:40], y, random_state=0),
        relevance_pvalues(VALUES[:40], y, random_state=0, target="continuous"),
    )
    fitted = ImpactPoints(random_state=0).fit(VALUES[:40], y)
    assert fitted.selected_indices_.tolist() == [9]
    assert fitted.effects_["slope"].notna().all()
    with pytest.warns(UserWarning, match="each for 3 curves.*target='classes'"):
        relevance_pvalues(VALUES[:36], RNG.permutation(36) // 3, n_permutations=19)


def test_codes_of_unequal_varieties_are_warned_of():
    varieties = np.arange(61) % 15
    with pytest.warns(UserWarning, match="each for 4 to 5 curves.*target='classes'"):
        relevance_pvalues(VALUES[:61], varieties, n_permutations=19)


@pytest.mark.filterwarnings("ignore:y holds 3 different numbers")
def test_within_does_not_change_how_y_is_read():
    dose = np.array([0.5, 1.0, 1.5])[ROWS % 3]
    X = VALUES + np.outer(dose == 1, np.arange(30) == 3)
    default, auto = (
        relevance_pvalues(X, dose, within=within, random_state=0)
        for within in (None, "auto")
    )
    assert_array_equal(default, auto)


def test_day_counts_that_seldom_repeat_are_a_response():
    days = np.r_[100 + 3 * np.arange(17), 100, 103, 109][7 * np.arange(20) % 20]
    auto, response = (
        MRMR(2, target=t).fit(VALUES[:20], days) for t in ("auto", "continuous")
    )
    assert_array_equal(auto.relevance_, response.relevance_)
    assert len(MRMR(2, target="classes").fit(VALUES[:20], days).selected_indices_) == 2


def test_prices_that_are_said_to_be_measured_are_no_dates():
    prices = 240301 + 7 * np.arange(20) % 20
    MRMR(1, target="continuous").fit(VALUES[:20], prices)
    with pytest.warns(UserWarning, match="seems to hold dates"):
        MRMR(1).fit(VALUES[:20], prices)


def coefficients(rows, series):
    impulse = np.zeros((1, series.shape[1]))
    impulse[0, 4] = 1
    response = rows.prewhitened(series)(impulse)[0]
    return -response[np.flatnonzero(response)[1:]]


def test_the_order_of_an_autoregression_uses_every_response():
    rng, rows = np.random.default_rng(0), RowFilter(np.zeros(60, int))
    series = lfilter([1], [1, -0.5, -0.25], rng.normal(size=(50, 6, 100)))[..., 40:]
    assert sum(len(coefficients(rows, each)) == 2 for each in series) >= 40


def test_short_runs_do_not_bias_the_autoregression():
    runs = lfilter([1], [1, -0.9], RNG.normal(size=(600, 108)))[:, 100:]
    found = coefficients(RowFilter(np.arange(4800) // 8), runs.reshape(1, -1))
    assert found.sum() == pytest.approx(0.9, abs=0.08)


@pytest.mark.parametrize("n", [120, 45])
@pytest.mark.parametrize("is_constant", [False, True])
@pytest.mark.filterwarnings("ignore:Only .* different permutations")
@pytest.mark.filterwarnings("ignore:cv puts curves of one group")
def test_a_tested_model_in_time_order_takes_small_groups(n, is_constant):
    groups = ROWS[:n] // 3
    y = VALUES[:n, 9] + NOISE[:n]
    X = VALUES[:n]
    if is_constant:
        X, y = X[groups] + VALUES[-n:] / 50, y[groups]
    model = fit_model(X, y, alpha=0.05, cv=TimeSeriesSplit(3), groups=groups)
    assert abs(model.points[0] - 9) <= 1


@pytest.mark.parametrize("convert", [str, pd.Timestamp, "category"])
def test_shared_dates_as_text_are_warned_of(convert):
    texts = [f"2024-03-{1 + row // 3:02}" for row in range(60)]
    is_category = convert == "category"
    when = pd.Categorical(texts) if is_category else [convert(t) for t in texts]
    X = pd.DataFrame({"when": when, "x": FDataGrid(VALUES[:60], range(30))})
    told = pytest.warns(UserWarning, match="'when' has 20 dates.*pd.to_datetime")
    with told if convert is str else nullcontext():
        fitted = PartialMRMR(1).fit(X, NOISE[:60])
    n_columns = 2 if convert is pd.Timestamp else 20
    assert len(fitted.get_feature_names_out()) == n_columns


@pytest.mark.filterwarnings("always::UserWarning")
def test_the_command_fit_with_a_test(tmp_path, capsys):
    case = nested(NESTED[0], "a response", 12, np.random.default_rng(0), effect=2)
    table = pd.DataFrame({"y": case.y, "g": case.groups, "trio": np.arange(144) // 3})
    table.join(pd.DataFrame(case.X)).to_csv(tmp_path / "a.csv", index=False)
    words = ["fit", str(tmp_path / "a.csv"), "--target", "y", "--alpha", "0.05"]
    words += ["--max-points", "1", "--learners", "ridge"]
    assert main([*words, "--groups", "g"]) == 0
    assert "resamples whole groups" in capsys.readouterr().out
    assert main([*words, "--groups", "trio", "--ordered"]) == 0
