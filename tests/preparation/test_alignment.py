"""Alignment: against known warps, scikit-fda and its definition; and in whole jobs."""

import io
import pickle
from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skfda import FDataGrid
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline

from skfda_mrmr import MRMR, CurvePreparation, ImpactPoints, fit_model, load_model
from skfda_mrmr.__main__ import main
from skfda_mrmr.plotting import plot_intervals, plot_selection
from skfda_mrmr.preparation._warping import PENALTY, PULL, STEPS, best_delays
from tests.benchmarks.alignment import (
    channels_named,
    reference_timing,
    rms,
    timing_of,
    warped,
    waves,
)

T, Y = np.linspace(0, 1, 60), np.arange(60) % 2
X, TRUTH = warped(60, T, np.random.default_rng(0), 0.01, later=0.08 * Y)
VALUES = X.data_matrix[..., 0]


def aligning(**options):
    return CurvePreparation(align=True, **options)


def values_of(column):
    return column.array.data_matrix[..., 0]


def test_the_path_is_the_best_of_all():
    rng, size, reach = np.random.default_rng(0), 14, 4
    template, slopes = rng.normal(size=(2, size)), rng.normal(size=(5, 2, size))

    def best_path(curve):
        @cache
        def best(i, j):
            if min(i, j) <= 0 or abs(j - i) > reach or j > size:
                return (0.0 if i == j == 0 else -np.inf), (0.0,)
            return max(
                by_step(i, j, a, b) for a, b in STEPS.tolist() if a <= i and b <= j
            )

        def by_step(i, j, a, b):
            along = (np.arange(6) + 0.5) / 6
            own, other = ((k - n + n * along).astype(int) for k, n in ((i, a), (j, b)))
            gain = 2 * (a * b) ** 0.5 * (template[:, own] * curve[:, other]).sum() / 6
            cost = PENALTY * (a**0.5 - b**0.5) ** 2 + a * PULL * ((j - i) / size) ** 2
            earlier, path = best(i - a, j - b)
            delays = np.linspace(j - b - i + a, j - i, a + 1)[1:]
            return earlier + gain - cost, (*path, *delays)

        return best(size, size)[1]

    assert_allclose(
        best_delays(template, slopes, reach), [*map(best_path, slopes)], atol=1e-12
    )


@pytest.mark.parametrize(
    "t", [T, T**1.5, np.linspace(0, 1, 500)], ids=["even", "uneven", "fine"]
)
def test_known_warps_are_recovered(t):
    X, truth = warped(30, t, np.random.default_rng(0))
    out = aligning().fit_transform(X)
    assert list(out) == ["curves", "timing"]
    assert rms(values_of(out["timing"]) - truth) < 0.4 * rms(truth)
    spread = values_of(out["curves"]).std(axis=0).mean()
    assert spread < 0.5 * X.data_matrix.std(axis=0).mean()
    assert (np.diff(t + values_of(out["timing"])) > -1e-12).all()


def test_it_agrees_with_scikit_fda():
    X, truth = warped(12, T, np.random.default_rng(0))
    ours, theirs = timing_of(X), reference_timing(X)
    assert np.corrcoef(ours.ravel(), theirs.ravel())[0, 1] > 0.8
    assert rms(ours - truth) < 1.1 * rms(theirs - truth)


@pytest.mark.parametrize("width", [None, 0.05])
@pytest.mark.parametrize("signal", [0, 1])
def test_curves_are_not_aligned_to_their_noise(signal, width):
    noise = np.random.default_rng(0).normal(0, 0.2, (60, 60))
    noisy = FDataGrid(signal * waves(T) + noise, T)
    assert rms(timing_of(noisy, width=width)) < 0.2 * rms(TRUTH)


def test_units_offsets_and_threads_change_nothing():
    second = np.gradient(VALUES, axis=1)
    plain = timing_of(FDataGrid(np.dstack([VALUES, second]), T))
    scaled = np.dstack([1e-6 * VALUES + 1e-3, 1e8 * (second + Y[:, None])])
    assert_allclose(timing_of(FDataGrid(scaled, 900 + 50 * T)) / 50, plain, atol=1e-6)
    assert_array_equal(timing_of(X, n_jobs=2), timing_of(X))


def test_a_new_curve_is_aligned_by_itself():
    fitted = pickle.loads(pickle.dumps(aligning().fit(X[:40])))
    together, alone = fitted.transform(X[40:]), fitted.transform(X[45])
    for name in fitted.get_feature_names_out():
        assert_allclose(values_of(alone[name])[0], values_of(together[name])[5])


def test_channels_share_a_warp_and_covariates_pass():
    frame = pd.DataFrame({"hip": X, "age": Y + 20, "knee": 3 * X})
    frame.index = np.random.default_rng(0).permutation(60)
    out = aligning().fit_transform(frame)
    assert list(out) == ["hip", "age", "knee", "timing"]
    pd.testing.assert_series_equal(out["age"], frame["age"])
    assert_allclose(values_of(out["knee"]), 3 * values_of(out["hip"]))


@pytest.mark.parametrize("how", ["interpolate", "pool"])
def test_it_comes_after_filling(how):
    gaps = np.random.default_rng(0).random(VALUES.shape) < 0.1
    gaps[:, [0, -1]] = False
    timing = timing_of(FDataGrid(np.where(gaps, np.nan, VALUES), T), **{how: True})
    assert rms(timing - TRUTH) < 0.6 * rms(TRUTH)


def test_the_ends_can_be_excluded():
    assert timing_of(X, exclude=[(0.9, 1.0)]).shape == (60, 54)


@pytest.mark.parametrize(
    ("curves", "options", "message"),
    [
        (X, {"exclude": [(0.4, 0.5)]}, "across an excluded range"),
        (pd.DataFrame({"a": X, "b": X.to_grid(T[::2])}), {}, "different grids.*grid"),
        (pd.DataFrame({"a": X, "timing": Y}), {}, "Rename"),
        (X.to_grid(T[::15]), {}, "6 points or more"),
    ],
)
def test_refusals(curves, options, message):
    with pytest.raises(ValueError, match=message):
        aligning(**options).fit(curves)


@pytest.mark.parametrize("change", ["curves", "timing"])
def test_height_is_told_from_timing(change):
    assert [channels_named(change, seed) for seed in range(3)] == [{change}] * 3


def test_a_pipeline_and_its_plots():
    pipeline = make_pipeline(aligning(), MRMR(1), LogisticRegression(C=1e4))
    assert cross_val_score(pipeline, X, Y, cv=3).mean() > 0.8
    assert pipeline.fit(X, Y)[1].selected_channels_.tolist() == ["timing"]
    timed = FDataGrid(VALUES, T, argument_names=["s"])
    out = aligning().fit_transform(timed)
    for axes in (
        plot_selection(MRMR(1).fit(out, Y), out, Y),
        plot_intervals(ImpactPoints(random_state=0).fit(out, Y), out, Y),
    ):
        assert axes[1].get_ylabel() == "delay in s"


def test_a_saved_model_aligns_new_curves(tmp_path):
    frame = pd.DataFrame({"x": X, "age": np.arange(60.0) % 7})
    groups = np.arange(40) // 2
    model = fit_model(frame[:40], Y[:40], groups=groups, prepare=aligning(), n_points=2)
    assert "timing" in model.channels
    assert "whole curve" in str(model)
    model.save(tmp_path / "model.json")
    loaded = load_model(tmp_path / "model.json")
    assert_array_equal(
        loaded.predict_proba(frame[40:]), model.predict_proba(frame[40:])
    )
    assert np.mean(loaded.predict(frame[40:]) == Y[40:]) >= 0.8
    assert loaded.predict(frame[45:46]) == loaded.predict(frame[40:])[5]


@pytest.mark.filterwarnings("always::UserWarning")
def test_the_commands(tmp_path, capsys, monkeypatch):
    def run(command):
        assert main(command.split()) == 0
        return capsys.readouterr().out

    monkeypatch.chdir(tmp_path)
    table = pd.DataFrame(VALUES, columns=[f"{10 * i} ms" for i in range(60)])
    table.assign(arm=np.array(["control", "slow"])[Y]).to_csv("a.csv", index=False)
    out = run("locate a.csv --target arm --align --plot a.png")
    assert "in timing from" in out
    assert "slow" in (sentence := out.splitlines()[0].rpartition(" Curves with")[2])
    assert "are later in reaching the place" in sentence
    assert "whole curve" in run(
        "fit a.csv --target arm --align --points 2 --save m.json --plot b.png"
    )
    assert "timing" in run("select a.csv --target arm --align --points 2")
    table.iloc[0, 3] = np.nan  # far from any selected point, and yet needed
    table.to_csv("new.csv", index=False)
    with pytest.warns(UserWarning, match="no prediction|gap"):
        new = load_model("m.json").predict_table(table)
    predicted = pd.read_csv(io.StringIO(run("predict m.json new.csv")))["prediction"]
    assert predicted[1:].tolist() == new["prediction"][1:].tolist()
    assert predicted.isna().tolist() == [True] + [False] * 59
    assert np.mean((predicted == "slow") == Y) > 0.8


def test_one_wild_cell_leaves_the_others_timing():
    def timing(values):
        prepared = CurvePreparation(align=True).fit_transform(FDataGrid(values))
        return prepared["timing"].array.data_matrix[1:]

    spoiled = VALUES.copy()
    spoiled[0, 30] = -9999
    with pytest.warns(UserWarning, match="-9999 gives: curve 0,"):
        found = timing(spoiled)
    assert np.corrcoef(found.ravel(), timing(VALUES).ravel())[0, 1] > 0.95
