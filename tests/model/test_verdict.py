"""Whole curves get a fair learner, and what flatters or misleads is told."""

import json
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from skfda import FDataGrid
from skfda.representation import FDataIrregular
from sklearn.kernel_ridge import KernelRidge
from sklearn.model_selection import TimeSeriesSplit

from skfda_mrmr import (
    MRMR,
    MRMRCV,
    CurvePreparation,
    ImpactPoints,
    PartialMRMR,
    StabilitySelection,
    fit_model,
    load_model,
    relevance_pvalues,
)
from skfda_mrmr.__main__ import main
from skfda_mrmr.learners import curve_kernel
from skfda_mrmr.model import _outlying_points
from skfda_mrmr.study import evaluate

RNG = np.random.default_rng(0)
VALUES, NOISE = RNG.normal(size=(120, 12)), RNG.normal(size=120)
ENERGY = (VALUES**2).sum(axis=1)  # which no few points, and no plane, can give
QUICK = {"max_points": 2, "learners": "ridge"}
JUDGES = {
    "fit_model": lambda X, y, **k: fit_model(X, y, **QUICK, **k),
    "MRMRCV": MRMRCV("ridge", max_features=2).fit,
    "evaluate": lambda X, y, **k: evaluate(X, y, methods=["CP"], cv=2, **k),
    "pvalues": lambda X, y, **k: relevance_pvalues(X, y, n_permutations=19, **k),
    "alpha": PartialMRMR(1, alpha=0.9, n_permutations=19, random_state=0).fit,
    "intervals": ImpactPoints(random_state=0).fit,
    "stability": StabilitySelection(MRMR(6), n_resamples=2, random_state=0).fit,
}


def told(call, *arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        call(*arguments, **options)
    return " ".join(str(each.message) for each in caught)


def command(capsys, tmp_path, table, options):
    table.to_csv(path := tmp_path / "curves.csv", index=False)
    with warnings.catch_warnings(action="default"):
        assert main(["fit", str(path), "--target", "y", *options.split()]) == 0
    return capsys.readouterr()


@pytest.mark.parametrize(("n", "tolerance"), [(100, 1e-6), (900, 0.02)])
def test_the_kernel_is_scikit_learns(n, tolerance):
    z = np.random.default_rng(0).normal(size=(n + 20, 5)) / 5**0.5
    y, learner = np.sin(3 * z[:n, 0]), curve_kernel("continuous")
    (path,) = learner.predict(z[:n], y, z[n:], np.array([5]))
    for row in (0, 13, 22, 31):
        ridge = KernelRidge(kernel="rbf", **learner.candidates[row])
        expected = ridge.fit(z[:n], y - y.mean()).predict(z[n:]) + y.mean()
        assert_allclose(path[row], expected, atol=tolerance)


@pytest.mark.parametrize("y", [ENERGY, np.where(ENERGY > 11, "high", "low")])
def test_whole_curves_win_with_the_kernel(y, tmp_path):
    model = fit_model(VALUES, y, max_points=2)
    whole = model.whole_curves
    assert list(whole) == list(model.scores)
    assert len(model.scores) == 3
    assert whole.iloc[0].equals(model.scores.iloc[1])
    assert whole["learner"][1] == "kernel"
    assert whole["r2" if "r2" in whole else "auc"][1] > 0.75
    assert "Whole curves do clearly better" in repr(model)
    model.save(tmp_path / "model.json")
    assert_frame_equal(load_model(tmp_path / "model.json").whole_curves, whole)
    assert_frame_equal(fit_model(VALUES, y, max_points=2, n_jobs=2).whole_curves, whole)


def test_a_linear_learner_meets_a_linear_one():
    assert list(fit_model(VALUES, ENERGY, **QUICK).whole_curves["learner"]) == ["pls"]


def test_the_report_goes_by_the_better_learner(capsys, tmp_path):
    table = pd.DataFrame(VALUES, columns=range(900, 912)).assign(y=ENERGY)
    text, content, csv = (
        command(capsys, tmp_path, table, f"--points 1 --format {style}").out
        for style in ("markdown", "json", "csv")
    )
    pls, kernel = (row["rmse"] for row in json.loads(content)["whole_curves"])
    assert f"against {kernel:#.3g} from whole curves" in text.splitlines()[0]
    assert text.count("| whole curves") == 2
    row = dict(zip(*(line.split(",") for line in csv.splitlines()), strict=True))
    assert_allclose(
        [float(row["whole_rmse"]), float(row["whole_kernel_rmse"])], [pls, kernel], 1e-5
    )


@pytest.mark.parametrize("judge", JUDGES.values(), ids=JUDGES)
class TestWhatFlatters:
    def test_copies(self, judge):
        rows = np.tile(np.arange(30), 3)
        assert told(judge, VALUES[rows], NOISE[rows]).count("copies: 90 of the 90") == 1
        assert "copies" not in told(judge, VALUES[rows], NOISE[rows], groups=rows)

    def test_the_target_among_the_covariates(self, judge):
        X = pd.DataFrame({"x": FDataGrid(VALUES), "age": ENERGY, "fat": 3 * NOISE + 1})
        with warnings.catch_warnings(), pytest.raises(UserWarning, match="all 'fat'"):
            judge(X, NOISE.round(2))

    def test_an_index_in_another_order(self, judge):
        X, y = pd.DataFrame(VALUES), pd.Series(VALUES[:, 3] + NOISE)
        assert "y.loc[X.index]" in told(judge, X.sort_values(0), y)
        assert "index" not in told(judge, X.set_index(X.index + 500), y)

    def test_groups_in_another_order(self, judge):
        X, y = pd.DataFrame(VALUES), pd.Series(VALUES[:, 3] + NOISE)
        groups = pd.Series(np.arange(120) // 2)
        assert "groups.loc[X.index]" in told(judge, X, y, groups=groups[::-1])
        assert "groups.loc[y.index]" in told(judge, VALUES, y, groups=groups[::-1])
        assert "index" not in told(judge, X, y, groups=groups)


@pytest.mark.parametrize("copy", [np.array(["a", "b", "c"]), np.array([5, 1, 2])])
def test_classes_among_the_covariates(copy):
    y = np.arange(120) % 3
    X = pd.DataFrame({"x": FDataGrid(VALUES), "kind": copy[y]})
    assert "give y away, above all 'kind'" in told(MRMR(1).fit, X, y)


def test_an_oversampled_class_is_copies():
    rows = np.r_[:120, [0, 1, 2] * 3]
    assert "copies: 12 of" in told(MRMRCV("lda").fit, VALUES[rows], rows < 3)


@pytest.mark.parametrize(("size", "rate"), [(3, 2), (5, 0.5), (8, 0.2), (30, 0.02)])
@pytest.mark.parametrize("shape", [np.asarray, lambda counts: counts.cumsum(axis=1)])
def test_counts_that_agree_by_chance_are_no_copies(size, rate, shape):
    counts = shape(np.random.default_rng(0).poisson(rate, (120, size)))
    assert len(np.unique(counts, axis=0)) < 100
    assert told(JUDGES["pvalues"], counts, NOISE) == ""


def test_a_test_of_chance_in_time_order():
    X, y, cv = VALUES.cumsum(axis=0), NOISE.cumsum(), TimeSeriesSplit(2)
    selector = PartialMRMR(alpha=0.2, n_permutations=19)
    assert told(fit_model, X, y, alpha=0.2, cv=cv, **QUICK).startswith("No point is")
    assert "ordered=True" in told(MRMRCV("ridge", selector=selector, cv=cv).fit, X, y)
    assert told(fit_model, X, y, cv=cv, **QUICK) == ""


def test_groups_that_recur_in_time(capsys, tmp_path):
    table = pd.DataFrame(VALUES, columns=range(900, 912)).assign(y=NOISE)
    options = "--ordered --groups site --points 1 --learners ridge"
    out, err = command(capsys, tmp_path, table.assign(site=table.index % 30), options)
    assert "trained on 5 to 25 of the 120 rows, and scored 100" in err
    assert "scores are of 100 of the 120 curves" in out
    out, err = command(capsys, tmp_path, table.assign(site=table.index // 4), options)
    assert (err, "scores are of the last 100 curves" in out) == ("", True)


def test_a_class_that_a_fold_never_saw(tmp_path):
    y = np.r_[np.arange(100) % 2, [2] * 20]
    X, groups = VALUES + 7 * np.eye(12)[y], np.minimum(np.arange(120) // 5, 20)
    fit_model(X, y, groups=groups, max_points=3).save(tmp_path / "model.json")
    model = load_model(tmp_path / "model.json")
    assert model.predict_proba(X[:100]).max(axis=1).mean() > 0.97
    assert not (model.suspects["measured"] == 2).any()
    assert "20 curves were held out when their class, '2', had no" in repr(model)


def visits(sizes, rng):
    owners = np.arange(len(sizes)).repeat(sizes)
    t, parts = rng.random(len(owners)), rng.normal(size=(len(sizes), 4)) / [1, 1, 2, 3]
    waves = np.cos(np.pi * np.arange(4) * t[:, None])
    values = (parts[owners] * waves).sum(axis=1) + 0.1 * rng.normal(size=len(t))
    y = parts @ np.cos(np.pi * np.arange(4) * 0.3) + 0.1 * rng.normal(size=len(sizes))
    return FDataIrregular(np.cumsum(sizes) - sizes, t, values), y


def test_a_subject_with_fewer_visits_is_marked(tmp_path):
    rng, prepare = np.random.default_rng(0), CurvePreparation(pool=True, grid=21)
    X, y = visits(rng.integers(5, 9, 200), rng)
    fit_model(X, y, prepare=prepare, **QUICK).save(tmp_path / "model.json")
    model = load_model(tmp_path / "model.json")
    with pytest.warns(UserWarning, match="measured more sparsely"):
        once = model.predict_table(visits([1] * 200, rng)[0])
    with warnings.catch_warnings(action="ignore"):
        usual = model.predict_table(visits(rng.integers(5, 9, 400), rng)[0])
    assert once["unusual"].mean() > 0.95
    assert usual["unusual"].mean() < 0.06


def test_a_wild_curve_cannot_spoil_the_kernels_score():
    z, learner = VALUES[:, :2], curve_kernel("continuous")
    path = learner.predict(z, z[:, 0] ** 3, 6 * z, np.array([2]))
    assert np.abs(path).max() < 1.5 * np.abs(z[:, 0] ** 3).max()


def peaks():
    """Return peaks without noise, and their places. The search likes their tails."""
    rng, t = np.random.default_rng(10), np.linspace(0, 1, 100)
    ranges = (0.5, 2), (0.4, 0.6), (0.04, 0.06)
    heights, places, widths = (rng.uniform(*own, (100, 1)) for own in ranges)
    values = heights * np.exp(-(((t - places) / widths) ** 2) / 2)
    return FDataGrid(values, t), places[:, 0]


def test_the_tails_of_peaks_are_not_taken(monkeypatch):
    model = fit_model(*peaks())
    assert model.scores["r2"][0] > 0.9
    assert "a few curves hold nearly all their variance" in str(model)
    monkeypatch.setattr(_outlying_points, "_MOST", 1.0)
    model = fit_model(*peaks())
    assert model.scores["r2"][0] < 0.5
    assert "Whole curves do clearly better" in str(model)


def test_points_that_do_worse_than_none_are_said_to():
    rng = np.random.default_rng(0)  # the points' RMSE is 1.22 here, and the mean's 1.01
    values, y = rng.normal(size=(24, 200)), rng.normal(size=24)
    model = fit_model(values, y, n_points=8, methods="BS", learners="ridge")
    assert model.scores["rmse"].iloc[0] > 1.1 * model.scores["rmse"].iloc[2]
    assert "did worse" in repr(model)
    assert "about as well" not in repr(model)
