"""Studies of responses and of real data, with folds, and with methods that fail."""

import re
import warnings

import numpy as np
import pandas as pd
import pytest
from joblib import parallel_config
from pandas.testing import assert_frame_equal
from skfda import FDataGrid
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import KFold
from sklearn.naive_bayes import GaussianNB

import skfda_mrmr
from skfda_mrmr import MRMR
from skfda_mrmr.datasets import load_growth, load_tecator
from skfda_mrmr.simulation import (
    BrownianMotion,
    ConditionalModel,
    Linear,
    Point,
    RegressionModel,
)
from skfda_mrmr.study import draw_sample, load_study, run_study
from skfda_mrmr.study.tables import render_report

from ..walks import walks

B = BrownianMotion()
RESPONSE = RegressionModel(B, 3 * Point(0.5), noise=0.5)
SMALL = {"sample_sizes": 30, "n_runs": 3, "methods": "CD", "max_features": 3}


class Spy(TransformerMixin, BaseEstimator):
    """Keeps the first column, which numbers the curves that it is shown."""

    shown = None

    def fit(self, X, y):
        return self

    def transform(self, X):
        values = X.data_matrix[:, :1, 0]
        self.shown.append(values.ravel())
        return values


class Unreliable(MRMR):
    def fit(self, X, y):
        if y[0]:
            raise ZeroDivisionError("no luck")
        warnings.warn(f"{y.sum()} cases are few", FutureWarning, stacklevel=1)
        return super().fit(X, y)


class Refusing(GaussianNB):
    def fit(self, X, y):
        raise np.linalg.LinAlgError("singular")


@pytest.fixture
def shown(monkeypatch):
    monkeypatch.setattr(Spy, "shown", [])
    return Spy.shown


def test_a_response():
    methods = {"CP": "CP", "one": MRMR(1), "Base": "Base"}
    regressors = {"ridge": "ridge", "OLS": LinearRegression()}
    with pytest.warns(UserWarning, match="not tuned"):
        result = run_study(
            {"m": RESPONSE},
            sample_sizes=200,
            methods=methods,
            regressors=regressors,
            n_runs=4,
            max_features=3,
            n_test=2000,
        )
    assert list(result.runs) == [
        "model",
        "n",
        "run",
        "method",
        "regressor",
        "rmse",
        "n_features",
    ]
    assert result.bayes["rmse"].mean() == pytest.approx(0.5, abs=0.015)
    excess = result.table("excess")
    assert 0 < excess.loc["OLS", "CP"].item() < 0.02 < excess.loc["pls", "Base"].item()
    assert result.table().equals(result.table("rmse"))
    assert result.table("victories").loc["ridge", "CP"].item() == 1
    assert result.compare().empty
    assert "Mean RMSE" in render_report(result, "overview", "markdown")
    with pytest.raises(ValueError, match="no accuracy"):
        result.table("accuracy")


def test_no_option_changes_the_training_curves():
    options = [
        {},
        {"n_test": 7},
        {"n_validation": 9},
        {"cv": KFold(3, shuffle=True)},
        {"classifiers": []},
    ]
    first, *others = (run_study("G4", **SMALL | each) for each in options)
    for other in others:
        assert_frame_equal(other.points(), first.points())
    assert np.allclose((others[0].runs["accuracy"] * 0.07).round(9) % 1, 0)
    assert_frame_equal(run_study("G4", **SMALL | options[3]).runs, others[2].runs)
    assert others[2].compare().empty


def test_the_blend_takes_folds():
    with pytest.raises(ValueError, match="cv=5"):
        run_study("G4", classifiers="blend", **SMALL)
    assert run_study("G4", classifiers="blend", cv=3, **SMALL).table().iloc[0, 0] > 75


def test_models_without_a_best_rule(tmp_path):
    class Plain:
        def sample(self, n, random_state):
            y = np.arange(n) % 2
            return random_state.normal(size=(n, 5)) + y[:, None], y

    mapped = ConditionalModel([B.map(np.exp), (B + Linear(3)).map(np.exp)])
    models = {"mapped": mapped, "plain": Plain(), "G2": "G2"}
    for _ in range(2):
        result = run_study(models, classifiers="nb", checkpoint=tmp_path, **SMALL)
    assert result.bayes["accuracy"].isna().tolist() == [True] * 6 + [False] * 3
    assert (result.by_model()["accuracy"] > 55).all()
    with pytest.warns(UserWarning, match="leaves out 'mapped', 'plain'"):
        result.table("excess")


@pytest.mark.parametrize("has_groups", [False, True])
def test_real_data_are_split_by_whole_groups_and_in_proportion(shown, has_groups):
    rng = np.random.default_rng(0)
    groups = (
        np.arange(40).repeat(rng.integers(1, 4, 40)) if has_groups else np.arange(80)
    )
    y = rng.permutation(groups.max() + 1)[groups] % 4 == 0
    X = FDataGrid(np.c_[np.arange(len(y)), walks(len(y), 4, rng)])
    data = {"d": (X, y, groups) if has_groups else (X, y)}
    run_study(data, sample_sizes=32, methods={"spy": Spy()}, classifiers=[], n_runs=20)
    trained, tested = ([rows.astype(int) for rows in shown[i::2]] for i in (0, 1))
    assert len({tuple(rows) for rows in trained}) == 20
    for run, (train, test) in enumerate(zip(trained, tested, strict=True)):
        assert sorted([*train, *test]) == [*range(len(y))]
        assert not np.isin(groups[train], groups[test]).any()
        assert abs(len(train) - 32) <= has_groups
        assert abs(y[train].sum() - 32 * y.mean()) <= 1 + 2 * has_groups
        assert draw_sample(data, 32, run)[0].equals(X[train])


def test_replicates_of_noise_are_not_learnt():
    rng = np.random.default_rng(0)
    groups = np.arange(60).repeat(3)
    X, y = walks(60, 20, rng)[groups], rng.permutation(60)[groups] % 2
    options = SMALL | {"sample_sizes": 120, "n_runs": 10, "classifiers": "knn"}
    assert run_study({"d": (X, y, groups)}, **options).table().iloc[0, 0] < 65
    with pytest.warns(UserWarning, match="copies|Neighbouring") as caught:
        assert run_study({"d": (X, y)}, **options).table().iloc[0, 0] > 75
    assert sum("copies" in str(each.message) for each in caught) == 1


def test_real_responses_channels_and_covariates():
    X, fat = load_tecator(target="fat")
    order = np.random.default_rng(0).permutation(len(fat))
    X, fat = X[order], fat[order]
    frame = pd.DataFrame({"batch": order % 3, "raw": X, "slope": X.derivative()}, order)
    data = {"plain": (X, fat), "frame": (frame, pd.Series(fat, order), order // 2)}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Many curves are copies")
        result = run_study(
            data, **SMALL | {"sample_sizes": 60, "methods": ["CP", "Base"]}
        )
        selector = skfda_mrmr.PartialMRMR(3, measure="correlation").fit(
            *draw_sample({"frame": data["frame"]}, 60, 1)
        )
    points = result.points("frame").query("run == 1")
    assert points["channel"].tolist() == selector.selected_channels_.tolist()
    assert points["point"].tolist() == selector.selected_points_.tolist()
    assert (result.by_model()["rmse"] < 0.6 * fat.std()).all()
    assert result.recovery().empty


@pytest.mark.parametrize(
    ("models", "options", "message"),
    [
        ({"g": load_growth()}, {"sample_sizes": [30, 90]}, "too few to test on"),
        ({"g": (load_growth()[0], np.arange(93) == 0)}, {}, "rare class"),
        ({"g": (load_growth()[0], [0, 1])}, {}, "In the data 'g'"),
        ({"a": RESPONSE, "b": "G1"}, {}, "a study for each kind"),
        ({"a": RESPONSE}, {"classifiers": "knn"}, "Give regressors"),
        ("G1", {"regressors": "ridge"}, "Give classifiers"),
        ({"a": B}, {}, "must have sample"),
        ("G1", {"errors": "ignore"}, "Unknown errors"),
        ("G1", {"cv": 1}, "at least 2"),
    ],
)
def test_bad_studies_are_refused_before_any_work(tmp_path, models, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        run_study(models, **SMALL | options, checkpoint=tmp_path / "runs")
    assert not (tmp_path / "runs").exists()


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_an_error_says_where_it_arose_and_how_to_draw_its_sample():
    with pytest.raises(
        ValueError, match=r"Method 'u' failed in run \d+ of model 'G2' at n = 30"
    ) as caught:
        run_study("G2", **SMALL | {"methods": {"u": Unreliable()}, "n_runs": 9})
    call = re.search(r"skfda_mrmr.study.draw_sample\(.*?\)", str(caught.value))[0]
    with pytest.raises(ZeroDivisionError):
        Unreliable().fit(*eval(call))
    with pytest.raises(np.linalg.LinAlgError, match="'CD' with 'r' failed in run 0"):
        run_study("G2", **SMALL, classifiers={"r": Refusing()})


@pytest.mark.parametrize("backend", ["sequential", "threading"])
def test_failures_and_warnings_are_counted(tmp_path, backend):
    methods, learners = {"CD": "CD", "u": Unreliable()}, {"nb": "nb", "r": Refusing()}
    options = SMALL | {"methods": methods, "classifiers": learners, "n_runs": 12}
    n_bad = sum(draw_sample("G2", 30, run)[1][0] for run in range(12))
    with parallel_config(backend), pytest.warns((FutureWarning, UserWarning)) as caught:
        result = run_study(
            "G2", **options, errors="record", checkpoint=tmp_path, n_jobs=2
        )
    (future,) = [str(each.message) for each in caught if each.category is FutureWarning]
    assert future.startswith("Method 'u' warned in ")
    assert backend == "threading" or f" {12 - n_bad} of 12 runs" in future
    assert sum("failed in 12 of 12" in str(each.message) for each in caught) == 2

    own = result.failures[result.failures["classifier"].isna()]
    assert 0 < len(own) == n_bad < 11
    assert own["error"].str.contains("no luck").all()
    assert result.table("failures").to_numpy().tolist() == [[0, n_bad], [12, 12]]
    assert result.recovery()["failures"].tolist() == [0, n_bad]
    assert "failed runs" in result.to_latex()
    assert "Runs that failed" in render_report(result, "overview", "markdown")
    wide = result.runs.pivot(index="run", columns="method", values="accuracy").dropna()
    assert len(wide) == 12 - n_bad
    expected = (wide["u"] - wide["CD"]).mean()
    assert result.differences("CD")["difference"].item() == pytest.approx(expected)
    with pytest.warns(UserWarning, match="failed in"):
        assert_frame_equal(load_study(tmp_path).failures, result.failures)
    with pytest.raises(ValueError, match="failed in run"):  # they are tried again
        run_study("G2", **options, checkpoint=tmp_path)
