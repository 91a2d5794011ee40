"""Windows, their effect curve, and what they share with the points."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_frame_equal
from skfda import FDataGrid
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline

from skfda_mrmr import CurvePreparation, ImpactPoints, ImpactWindows
from skfda_mrmr.inference.bayesian import _window_summary
from skfda_mrmr.inference.bayesian._window_summary import Cells, find_cores, summarize
from skfda_mrmr.plotting import plot_windows
from tests.benchmarks.planted import simulated
from tests.benchmarks.studies import NESTED, drifting, nested
from tests.benchmarks.windows import (
    SHAPES,
    Case,
    case_of,
    compare,
    is_called_spread,
    judge,
    ours,
)

RNG = np.random.default_rng(0)
T = 100 + 2.0 * np.arange(60)
VALUES, OTHER = RNG.normal(size=(2, 200, 60))
NOISE, X = RNG.normal(size=200), FDataGrid(VALUES, T, argument_names=["nm"])
MEAN = VALUES[:, 20:31].mean(axis=1)
Y = 3 * MEAN + 0.3 * NOISE


def find(X=X, y=Y, groups=None, **options):
    return ImpactWindows(random_state=0, **options).fit(X, y, groups)


def ends(fitted):
    return fitted.windows_[["start", "end"]].to_numpy().tolist()


def test_what_is_recorded():
    fitted = pickle.loads(pickle.dumps(find()))
    assert ends(fitted) == [[140, 160]]
    (window,) = fitted.windows_.itertuples()
    assert window.effect_lower < 3 < window.effect_upper
    assert (window.probability, window.point_probability) == (1, 0)
    assert (fitted.converged_, fitted.within_) == (True, None)
    assert_allclose(fitted.transform(X), MEAN[:, None])
    assert fitted.get_feature_names_out().tolist() == ["140 to 160"]
    assert_allclose(fitted.inverse_transform([[2.0]]), 2.0 * fitted.get_support()[None])
    assert fitted.coef_.integrate().item() == pytest.approx(3, abs=0.3)
    lower, upper = fitted.coef_band_(150).ravel()
    assert lower < 3 / 22 < upper
    assert fitted.coef_.argument_names == ("nm",)


def test_it_works_in_a_pipeline():
    pipeline = make_pipeline(ImpactWindows(random_state=0), LinearRegression())
    assert cross_val_score(pipeline, X, Y, cv=3).min() > 0.8


@pytest.mark.slow
def test_windows_and_bands_hold_the_truth():
    rng = np.random.default_rng(0)
    cases = [case_of(s, simulated("stationary", 150, rng, 60), rng) for s in SHAPES * 6]
    fits = list(map(ours, cases))
    found = judge(cases, fits)
    assert float(found["right"]) >= 95
    assert min(float(found[key]) for key in ("ends", "totals", "within limits")) >= 90
    assert float(compare(cases, fits)["band holds β"]) >= 0.9


@pytest.mark.parametrize("design", [None, NESTED[0], NESTED[3]])
@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.slow
def test_noise_seldom_gets_a_window(design):
    rng, count = np.random.default_rng(0), 0
    for _ in range(30):
        case = nested(design or "plain batches", "two classes", 12, rng)
        count += len(find(case.X, case.y, case.groups).windows_) > 0
    assert count <= 2


@pytest.mark.parametrize(("first", "last"), [(3, 3), (0, 4), (2, 9)])
def test_the_ends_of_a_box_and_of_a_point_are_exact(first, last):
    widths, stretches = RNG.uniform(0.5, 2, 10), np.zeros(10, int)
    curves = np.zeros((20, 10))
    curves[:, first : last + 1] = -2
    cores = find_cores(curves, stretches, 0.95)
    (window,) = summarize(curves, cores, Cells(widths, np.ones(10), stretches), 0.95)
    assert (window.start.tolist(), window.end.tolist()) == ([first] * 3, [last] * 3)
    assert_allclose(window.effect, -2 * widths[first : last + 1].sum())
    assert window.point_probability == (first == last)


def test_two_windows_that_some_draws_join_stay_two():
    curves = np.zeros((20, 12))
    curves[:, [1, 2, 9, 10]] = 1
    curves[:4] += 0.01
    stretches = np.zeros(12, int)
    cores = find_cores(curves, stretches, 0.95)
    first, second = summarize(curves, cores, Cells(*np.ones((2, 12)), stretches), 0.95)
    assert first.end.max() < 4 < 8 < second.start.min()


def test_a_box_with_a_hole_in_some_draws_is_one_window():
    curves = np.zeros((20, 30))
    curves[:, 5:25] = 1
    curves[np.arange(12), 14 + np.arange(12) % 3] = 0
    stretches = np.zeros(30, int)
    cores = find_cores(curves, stretches, 0.95)
    assert len(cores) == 2
    (window,) = summarize(curves, cores, Cells(*np.ones((2, 30)), stretches), 0.95)
    assert (window.start[0], window.end[0]) == (5, 24)


def beside_a_flat_part(spread, seed):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(80, 100))
    X[:, 50:] *= spread
    return X, 3 * X[:, 30:50].mean(axis=1) + 0.4 * rng.normal(size=80)


def test_constant_points_are_in_no_window():
    X, y = beside_a_flat_part(0, 0)
    X[:, 40] = 7  # which does not split the window
    fitted = find(X, y)
    (window,) = fitted.windows_.itertuples()
    assert window.end_upper == 49
    assert window.effect_lower < 3 * 19 / 20 < window.effect_upper
    assert not fitted.coef_band_.data_matrix[:, [40, *range(50, 100)]].any()
    assert 40 not in fitted.selected_indices_


def test_a_window_stops_at_quiet_points_and_says_so(monkeypatch):
    def median_effect():
        fits = [find(*beside_a_flat_part(0.05, seed)).windows_ for seed in range(9)]
        return pd.concat(fits)["effect"].median()

    with pytest.warns(UserWarning, match="hardly vary beside or inside the window"):
        assert median_effect() == pytest.approx(3, abs=0.2)
    monkeypatch.setattr(_window_summary, "_QUIET", 0)
    assert median_effect() > 3.4


@pytest.mark.parametrize("gap", [1, 2, 3, 100])
def test_the_effect_curve_is_zero_across_a_gap(gap):
    X, y = beside_a_flat_part(1, 0)
    t = np.r_[:50, 50 + gap : 100 + gap]
    coef = find(FDataGrid(X, t), y).coef_
    assert coef(49.5 + gap / 2).item() == 0
    assert coef.integrate().item() == pytest.approx(3, abs=0.4)


def test_an_effect_is_on_the_last_of_ordered_categories():
    labels = np.where(np.median(Y) < Y, "high", "low")
    ordered = pd.Series(pd.Categorical(labels, ["low", "unused", "high"], ordered=True))
    on_high = find(y=np.median(Y) < Y).windows_["effect"]
    assert len(on_high)
    assert_allclose(find(y=ordered).windows_["effect"], on_high)
    assert_allclose(find(y=labels).windows_["effect"], -on_high)


def test_a_point_is_called_one():
    fitted = find(y=VALUES[:, 9] + 0.3 * NOISE)
    assert ends(fitted) == [[118, 118]]
    assert fitted.windows_["point_probability"].item() > 0.9


@pytest.mark.parametrize("unit", [1e-150, -3.0, 1e150])
def test_units_and_threads_change_nothing(unit):
    other = find(
        FDataGrid((VALUES + 1000) * unit, T * 60), (Y - 1e3) * unit * 2, n_jobs=2
    )
    table = other.windows_
    table.loc[:, table.columns.str.match("start|end")] /= 60
    table.loc[:, table.columns.str.match("effect")] /= 2
    assert_frame_equal(table, find().windows_, rtol=0.02)


def test_an_uneven_grid_is_integrated():
    t = np.cumsum(np.linspace(1, 4, 60))
    widths = np.gradient(t)[10:45]
    mean = VALUES[:, 10:45] @ widths / widths.sum()
    fitted = find(FDataGrid(VALUES, t), 5 * mean + 0.05 * NOISE)
    assert ends(fitted) == [[t[10], t[44]]]
    assert_allclose(fitted.transform(FDataGrid(VALUES, t))[:, 0], mean)
    assert_allclose(fitted.coef_(t[[15, 40]]).ravel(), 5 / widths.sum(), rtol=0.05)


def test_a_falling_grid_and_a_shuffled_index():
    table = pd.DataFrame(VALUES, RNG.permutation(200), T).iloc[:, ::-1]
    fitted = find(table, pd.Series(Y, table.index))
    assert ends(fitted) == [[140, 160]]
    assert_allclose(fitted.transform(table)[:, 0], MEAN)
    assert fitted.coef_(150).item() > 0.1


@pytest.mark.parametrize("how", ["excluded", "prepared", "a gap"])
def test_no_window_crosses_what_is_left_out(how):
    exclude, kept = [(150, 150)], T != 150
    if how == "excluded":
        gappy = FDataGrid(np.where(kept, VALUES, np.nan), T)
        fitted = find(gappy, exclude=exclude)
        assert np.isfinite(fitted.transform(gappy)).all()
    elif how == "prepared":
        steps = CurvePreparation(exclude=exclude), ImpactWindows(random_state=0)
        fitted = make_pipeline(*steps).fit(X, Y)[-1]
    else:
        fitted = find(FDataGrid(VALUES[:, kept], T[kept]))
    assert ends(fitted) == [[140, 148], [152, 160]]


def test_channels_and_covariates():
    other = FDataGrid(1000 * OTHER[:, :30], np.arange(30))
    frame = pd.DataFrame({"a": X, "age": NOISE, "b": other})
    y = 3 * VALUES[:, 50:].mean(1) + 2 * OTHER[:, :6].mean(1) + NOISE + NOISE[::-1] / 9
    fitted = find(frame, y)
    table = fitted.windows_.iloc[:, :3].to_numpy().tolist()
    assert table == [["a", 200, 218], ["b", 0, 5]]
    assert_allclose(fitted.windows_["effect"], [3, 0.002], rtol=0.05)
    assert fitted.coef_.coordinate_names == ("a", "b")
    assert_allclose(
        fitted.transform(frame)[:, [0, 2]], np.c_[NOISE, 1000 * OTHER[:, :6].mean(1)]
    )
    assert [ax.get_title() for ax in plot_windows(fitted)] == ["a", "b"]


def test_groups_and_time_order():
    groups, drift = np.arange(200) // 50, drifting(VALUES)
    y = 3 * drift[:, 20:31].mean(axis=1) + 0.3 * drifting(NOISE) + 9 * groups
    fitted = find(drift, y, groups, ordered=True, within=True)
    assert (ends(fitted), fitted.within_) == ([[20, 30]], True)


def test_two_classes_change_the_probability_of_the_second():
    chances = (0.5 + 0.6 * MEAN).clip(0, 1)
    for names, sign in (["no", "yes"], 1), (["well", "ill"], -1):
        y = np.array(names)[(np.random.default_rng(1).random(200) < chances) * 1]
        (window,) = find(y=y, level=0.9).windows_.itertuples()
        assert window.effect_lower < sign * 0.6 < window.effect_upper
        assert window.effect * sign > 0


def test_survival_and_three_classes():
    times = RNG.exponential(np.exp(-4 * MEAN))
    fitted = find(y=np.rec.fromarrays([times < 3, times.clip(max=3)]))
    assert fitted.windows_.eval("start < 150 < end and effect > 0").tolist() == [True]
    with pytest.warns(UserWarning, match="no single effect curve"):
        fitted = find(y=np.array(list("abc"))[np.digitize(Y, [-0.4, 0.4])])
    assert fitted.windows_.eval("start < 150 < end").tolist() == [True]
    assert fitted.coef_band_.data_matrix.min() >= 0


def test_finding_nothing_is_said():
    with pytest.warns(UserWarning, match="No window is selected"):
        fitted = find(y=NOISE)
    assert fitted.windows_.shape == (0, 11)
    assert fitted.transform(X).shape == (200, 0)
    assert not plot_windows(fitted).lines[1:]


def test_the_limit_is_warned_of():
    with pytest.warns(UserWarning, match="limit of 1.*Raise max_windows"):
        find(max_windows=1)


def test_the_plot_has_the_band_and_the_whiskers():
    fitted = find()
    ax = plot_windows(fitted)
    (window,) = fitted.windows_.itertuples()
    assert_array_equal(
        ax.lines[1].get_xdata(), [window.start_lower, window.start_upper]
    )
    assert_array_equal(
        ax.patches[1].get_data().values, fitted.coef_.data_matrix.ravel()
    )
    with pytest.raises(TypeError, match="ImpactWindows"):
        plot_windows(ImpactPoints(random_state=0).fit(X, VALUES[:, 9] + NOISE))


def test_points_say_when_the_effect_is_spread():
    with pytest.warns(UserWarning, match="from about 1[34]. to 1[56].*ImpactWindows"):
        ImpactPoints(random_state=0).fit(X, 3 * MEAN + NOISE)
    rng = np.random.default_rng(0)
    curves = (simulated(name, 150, rng) for name in ["Brownian", "smooth"] * 20)
    cases = [case_of("two points", each, rng) for each in curves]
    assert sum(map(is_called_spread, cases)) <= 2
    assert is_called_spread(Case("", VALUES, Y, None))


def test_after_alignment_and_after_pooling():
    t, shifts = np.linspace(0, 1, 40), RNG.normal(0, 0.04, 200)
    peaks = np.exp(-(((t - 0.5 - shifts[:, None]) / 0.1) ** 2)) + VALUES[:, :40] / 99
    steps = CurvePreparation(align=True), ImpactWindows(random_state=0)
    aligned = make_pipeline(*steps).fit(FDataGrid(peaks, t), shifts + NOISE / 50)
    assert aligned[-1].windows_.eval("channel == 'timing' and effect > 0").any()

    walks = VALUES.cumsum(axis=1)
    sparse = FDataGrid(np.where(OTHER > 0, walks, np.nan), T)
    steps = CurvePreparation(pool=True), ImpactWindows(random_state=0)
    pooled = make_pipeline(*steps).fit(sparse, walks[:, 20:40].mean(axis=1) + NOISE)
    assert pooled[-1].windows_.eval("start < 160 < end").any()
