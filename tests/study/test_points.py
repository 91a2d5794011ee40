"""What a study records of each method's selection, and how it is judged."""

import time

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import directed_hausdorff
from skfda.ml.classification import LogisticRegression
from skfda.preprocessing.dim_reduction import variable_selection as skfda_selectors
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.cross_decomposition import PLSRegression
from sklearn.decomposition import PCA
from sklearn.feature_selection import SelectKBest, f_classif
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

from skfda_mrmr import MRMR, BestSubset, CurvePreparation, ImpactPoints
from skfda_mrmr.measures._distance import DistanceMeasure
from skfda_mrmr.simulation import MODELS, BrownianMotion, Point, RegressionModel
from skfda_mrmr.study import draw_sample, evaluate, run_study

ONE_RUN = {"sample_sizes": 40, "n_runs": 1, "classifiers": [], "max_features": 6}
X, Y = draw_sample("G6", 40, 0)
VALUES, GRID = X.data_matrix[..., 0], X.grid_points[0]
BY_F = np.argsort(-f_classif(VALUES, Y)[0])
TWO_POINTS = RegressionModel(BrownianMotion(), Point(0.3) - Point(0.7), r2=0.8)


class Fixed(TransformerMixin, BaseEstimator):
    """Names its times, and returns other values than the curves'."""

    def __init__(self, times=(0.7, 0.2)):
        self.times = times

    def fit(self, X, y):
        self.selected_points_ = np.array(self.times)
        return self

    def transform(self, X):
        return 2 * X.data_matrix[:, : len(self.times), 0]


def recorded(method):
    return run_study("G6", methods={"m": method}, **ONE_RUN).points()


def test_points_equal_those_of_a_loop():
    result = run_study(
        ["G6", "L2_OU"], sample_sizes=[30, 50], methods=["RQ", "RD"], n_runs=3
    )
    points = result.points(method="RD")
    assert list(points) == ["model", "n", "run", "method", "rank", "index", "point"]
    assert len(result.points()) == 2 * len(points) == 2 * 12 * 20
    for (model, n, run), own in points.groupby(["model", "n", "run"]):
        selector = MRMR(20).fit(*draw_sample(model, n, run))
        assert own["index"].tolist() == selector.selected_indices_.tolist()
        assert own["point"].tolist() == selector.selected_points_.tolist()
        assert own["rank"].tolist() == [*range(1, 21)]
    assert len(result.points("G6", 50, "RQ")) == 60


@pytest.mark.parametrize(
    "selector",
    [
        skfda_selectors.MaximaHunting(),
        skfda_selectors.RecursiveMaximaHunting(max_features=2),
        skfda_selectors.RKHSVariableSelection(4),
        skfda_selectors.MinimumRedundancyMaximumRelevance(
            n_features_to_select=2, method="MID"
        ),
    ],
    ids=lambda selector: type(selector).__name__,
)
def test_scikit_fdas_points_are_in_the_order_of_its_columns(selector):
    if "Minimum" in repr(selector):  # its measure draws numbers of its own
        selector.set_params(
            method=None,
            dependence_measure=lambda a, b: abs(
                np.corrcoef(a.ravel(), b.ravel())[0, 1]
            ),
            criterion="difference",
        )
    points = recorded(selector)
    assert_allclose(VALUES[:, points["index"]], selector.fit_transform(X, Y)[:, :6])
    assert points["rank"].is_unique


@pytest.mark.parametrize(
    ("method", "indices", "is_ranked"),
    [
        (SelectKBest(k=8), np.sort(BY_F[:8]), False),
        ((SelectKBest(), "k"), BY_F[:6], True),
        (make_pipeline(StandardScaler(), SelectKBest(k=2)), np.sort(BY_F[:2]), False),
        (
            make_pipeline(SelectKBest(k=9), SelectKBest(k=1), StandardScaler()),
            BY_F[:1],
            False,
        ),
        (make_pipeline(FunctionTransformer(np.cbrt), MRMR(1, include=[7])), [7], True),
        (
            make_pipeline(
                CurvePreparation(grid=GRID[10::2], interpolate=True),
                MRMR(1, include=[3]),
            ),
            [16],
            True,
        ),
        (Fixed(), [abs(GRID - t).argmin() for t in (0.7, 0.2)], True),
        (PLSRegression(3), [], True),
        (make_pipeline(PCA(9), SelectKBest(k=2)), [], True),
        (make_pipeline(FunctionTransformer(np.fliplr), SelectKBest(k=2)), [], True),
    ],
)
def test_the_points_of_any_transformer(method, indices, is_ranked):
    points = recorded(method)
    assert points["index"].tolist() == list(indices)
    assert points["rank"].tolist() == [1 + i * is_ranked for i in range(len(indices))]


def test_column_numbers_are_not_taken_for_times():
    with pytest.warns(UserWarning, match="'m' warned in 1 of 1 runs.*grid's units"):
        assert recorded(Fixed((70, 20))).empty


def test_sets_that_are_not_nested_give_the_one_of_the_true_size():
    method = BestSubset(), "n_features_to_select"
    assert len(MODELS["G6"].relevant_indices) == 3
    assert {*recorded(method)["index"]} == {*BestSubset(3).fit(X, Y).selected_indices_}


def test_a_classifier_that_selects_gives_its_points_and_count():
    own = {"LR": LogisticRegression(max_features=1), "nb": "nb"}
    options = ONE_RUN | {"methods": "Base", "sample_sizes": 40}
    result = run_study("G6", **options | {"classifiers": own})
    assert result.runs["n_features"].tolist() == [1, 100]
    assert result.points()["point"].tolist() == own["LR"].fit(X, Y).points_.tolist()
    assert result.recovery()["method"].tolist() == ["Base"]

    own = {f"k{k}": make_pipeline(SelectKBest(k=k), GaussianNB()) for k in (2, 3)}
    result = run_study("G6", **options | {"classifiers": own})
    assert result.table("recovered").columns.tolist() == ["Base (k2)", "Base (k3)"]
    assert len(result.points(method="Base")) == 5
    assert result.points(method="k3")["index"].tolist() == sorted(BY_F[:3])
    folds = evaluate(X, Y, methods="Base", classifiers=own, cv=2).summary()
    assert folds["n_features"].tolist() == [2, 3]


@pytest.mark.parametrize("tolerance", [0, 2, 9])
def test_recovery_equals_the_best_matching(tolerance):
    methods = {
        "CD": "CD",
        "F": SelectKBest(k=9),
        "PLS": PLSRegression(2),
        "Base": "Base",
    }
    result = run_study(
        ["G7", "L6_B"], sample_sizes=50, methods=methods, classifiers=[], n_runs=6
    )
    table = result.recovery(tolerance).set_index(["model", "method"])
    assert len(table) == 4
    assert table[["right", "held", "width"]].isna().all(axis=None)
    for (name, method), rows in result.points().groupby(["model", "method"]):
        truth, grid = MODELS[name].relevant_indices, MODELS[name].grid_points[:, None]
        shares, distances = [], []
        for _, own in rows[rows["rank"] <= len(truth)].groupby("run"):
            is_near = abs(own["index"].to_numpy()[:, None] - truth) <= tolerance
            shares.append(
                is_near[linear_sum_assignment(is_near, True)].sum() / len(truth)
            )
            sets = grid[own["index"]], grid[truth]
            distances.append(
                max(directed_hausdorff(*sets)[0], directed_hausdorff(*sets[::-1])[0])
            )
        expected = (
            100 * np.mean(shares),
            100 * pd.Series(shares).sem(),
            np.mean(distances),
        )
        own = table.loc[(name, method), ["recovered", "recovered_se", "distance"]]
        assert_allclose(own, expected, atol=1e-9)


@pytest.mark.filterwarnings("ignore:Method 'IP' warned")
def test_intervals_are_judged():
    models = {
        "two": TWO_POINTS,
        "none": RegressionModel(BrownianMotion(), 0 * Point(0.5), noise=1),
    }
    selector = ImpactPoints(random_state=0)
    result = run_study(
        models, sample_sizes=60, methods={"IP": selector}, regressors=[], n_runs=3
    )
    samples = (draw_sample({"two": TWO_POINTS}, 60, run) for run in range(3))
    found = pd.concat(selector.fit(*sample).intervals_ for sample in samples)
    lower, upper = found[["lower", "upper"]].to_numpy().T[..., None]
    truth = GRID[TWO_POINTS.relevant_indices]
    holds = (lower <= truth) & (truth <= upper)
    two, none = result.recovery().itertuples()
    assert two.right == pytest.approx(100 * holds.any(axis=1).mean())
    assert two.held == pytest.approx(100 * holds.sum() / 6)
    assert two.width == pytest.approx(np.mean(105 * (upper - lower) + 1))
    assert np.isnan([none.recovered, none.right, none.held]).all()
    assert result.runs.empty


def test_a_shared_measure_is_charged_to_each_method(monkeypatch):
    relevance = DistanceMeasure.relevance
    calls = []

    def slowly(*args):
        calls.append(time.sleep(0.05))
        return relevance(*args)

    monkeypatch.setattr(DistanceMeasure, "relevance", slowly)
    times = run_study("G6", methods=["RD", "RQ"], **ONE_RUN).times
    assert list(times) == ["model", "n", "run", "method", "seconds"]
    assert len(calls) == 1
    assert (times["seconds"] >= 0.05).all()
