"""scikit-fda's estimators and older scikit-learn, beside and inside ours."""

from functools import partial

import numpy as np
import openpyxl
import pandas as pd
import pytest
import sklearn
from numpy.testing import assert_allclose, assert_array_equal
from skfda.ml import classification, regression
from skfda.preprocessing.dim_reduction import FPCA, FPLS
from skfda.preprocessing.dim_reduction import variable_selection as theirs
from sklearn.base import clone
from sklearn.feature_selection import SelectKBest
from sklearn.metrics import balanced_accuracy_score, f1_score, make_scorer
from sklearn.model_selection import LeaveOneOut, StratifiedGroupKFold, cross_val_predict
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline

from skfda_mrmr import MRMR, MRMRCV, StabilitySelection
from skfda_mrmr._native import _jit
from skfda_mrmr.datasets import read_curves
from skfda_mrmr.files import _workbook
from skfda_mrmr.plotting import plot_selection
from skfda_mrmr.simulation import MODELS, BrownianMotion, Point, RegressionModel
from skfda_mrmr.study import evaluate, run_study
from skfda_mrmr.validation._folds import _StratifiedGroups

from .walks import walks

X, Y = MODELS["G6"].sample(60, random_state=0)
VALUES = X.data_matrix[..., 0]
RESPONSE = RegressionModel(BrownianMotion(), Point(0.5), r2=0.9)
IS_OLD = tuple(map(int, sklearn.__version__.split(".")[:2])) < (1, 8)
SELECTORS = [
    theirs.MaximaHunting(),
    theirs.RecursiveMaximaHunting(max_features=2),
    theirs.RKHSVariableSelection(3),
]


def columns_of(selector):
    columns = clone(selector).fit(X, Y).transform(X)
    return [abs(VALUES - column[:, None]).sum(axis=0).argmin() for column in columns.T]


@pytest.mark.parametrize("selector", SELECTORS, ids=lambda each: type(each).__name__)
def test_mrmrcv_and_the_plot_take_their_selectors(selector):
    model = MRMRCV("lda", selector=selector, max_features=2, cv=2).fit(X, Y)
    expected = columns_of(selector)
    assert model.selected_indices_.tolist() == expected[: model.n_features_]
    assert type(model.selector_) is type(selector)
    assert model.score(X, Y) > 0.75
    ax = plot_selection(clone(selector).fit(X, Y), X, Y)
    assert_allclose([text.xy[0] for text in ax.texts], X.grid_points[0][expected])


def test_mrmrcv_names_the_way_for_a_set():
    with pytest.raises(TypeError, match="GridSearchCV"):
        MRMRCV(selector=SelectKBest()).fit(X, Y)
    frame = pd.DataFrame({"age": VALUES[:, 0], "X": X})
    for wrapper in (MRMRCV, StabilitySelection):
        with pytest.raises(ValueError, match="without covariates"):
            wrapper(selector=SELECTORS[2]).fit(frame, Y)


@pytest.mark.parametrize(
    "selector", [theirs.RKHSVariableSelection(1), SelectKBest(k=1)]
)
def test_stability_of_their_selectors(selector):
    options = {"n_resamples": 12, "tolerance": 0.05, "random_state": 0}
    labels = np.array(["a", "b"])[Y]
    ours = StabilitySelection(MRMR(1, measure="correlation"), **options).fit(X, labels)
    assert_array_equal(
        StabilitySelection(selector, **options).fit(X, labels).frequency_,
        ours.frequency_,
    )


def test_their_regressors_run_on_whole_curves():
    curves, y = RESPONSE.sample(60, random_state=0)
    regressors = {
        "FPLS": regression.FPLSRegression(3),
        "FPCA": regression.FPCARegression(3),
        "kernel": regression.KernelRegression(),
        "k-NN": regression.KNeighborsRegressor(),
    }
    folds = evaluate(curves, y, methods="Base", regressors=regressors, cv=2).folds
    assert folds["regressor"].unique().tolist() == ["pls", *regressors]
    for name, regressor in regressors.items():
        errors = (
            regressor.fit(curves[30:], y[30:]).predict(curves[:30]).ravel() - y[:30]
        )
        own = folds[folds["regressor"] == name]["rmse"].iloc[0]
        assert own == pytest.approx(np.sqrt(np.mean(errors**2)))
    with pytest.raises(ValueError, match="as a regressor with the method Base"):
        evaluate(curves, y, methods="CP", regressors={"F": regressors["FPCA"]})


@pytest.mark.parametrize("model", [RESPONSE, MODELS["G2b"]])
def test_their_components_are_methods(model):
    methods = {"FPCA": FPCA(4), "FPLS": FPLS(4, _deflation_mode="reg")}
    result = run_study({"m": model}, sample_sizes=60, methods=methods, n_runs=1)
    assert result.points().empty
    assert (result.table("error") < (0.4 if model is RESPONSE else 20)).all(axis=None)


def test_their_neighbours_take_a_frame_with_covariates():
    frame = pd.DataFrame({"age": 9.0 * Y + VALUES[:, 50], "X": X})
    knn = {"k": classification.KNeighborsClassifier()}
    assert (
        evaluate(frame, Y, methods="Base", classifiers=knn, cv=2)
        .summary()["accuracy"]
        .item()
        > 90
    )


@pytest.mark.skipif(not IS_OLD, reason="scikit-fda 0.10.1 needs an older scikit-learn")
def test_their_depth_classifier_runs_under_the_oldest_scikit_learn():
    depth = {"d": classification.MaximumDepthClassifier()}
    assert (
        evaluate(X, Y, methods="Base", classifiers=depth, cv=2)
        .summary()["accuracy"]
        .item()
        > 55
    )


@pytest.mark.parametrize("seed", range(5))
def test_shuffled_groups_are_stratified(seed):
    groups = np.arange(30).repeat(3)
    y = groups < 5
    folds = [*_StratifiedGroups(5, shuffle=True, random_state=seed).split(y, y, groups)]
    assert [y[test].sum() for _, test in folds] == [3] * 5
    if not IS_OLD:
        plain = StratifiedGroupKFold(5, shuffle=True, random_state=seed)
        assert_array_equal(
            [t for _, t in folds], [t for _, t in plain.split(y, y, groups)]
        )


@pytest.mark.parametrize(
    ("scoring", "metric"),
    [
        ("balanced_accuracy", balanced_accuracy_score),
        ("f1_macro", partial(f1_score, average="macro")),
        (make_scorer(f1_score, pos_label="rare"), partial(f1_score, pos_label="rare")),
    ],
)
@pytest.mark.parametrize("learner", ["nb", GaussianNB()])
def test_scores_by_class_are_pooled_where_folds_lack_one(scoring, metric, learner):
    y = np.array(["rare", "usual"]).repeat([8, 32])
    values = walks(40, 6, np.random.default_rng(0)) + 1.5 * (y == "rare")[:, None]
    order = np.random.default_rng(0).permutation(40)
    values, y = values[order], y[order]
    model = MRMRCV(learner, max_features=2, cv=LeaveOneOut(), scoring=scoring)
    results = model.fit(values, y).cv_results_
    for count, score in zip((1, 2), results["mean_test_score"], strict=True):
        plain = make_pipeline(MRMR(count), GaussianNB())
        predictions = cross_val_predict(plain, values, y, cv=LeaveOneOut())
        assert score == pytest.approx(metric(y, predictions))
        assert score < np.mean(predictions == y) - 0.03
    assert (results["std_test_score"] > 0).all()


def test_the_blend_is_pooled_too():
    rng = np.random.default_rng(0)
    y, cv = rng.permutation(36) < 6, LeaveOneOut()
    model = MRMRCV("blend", max_features=1, cv=cv, scoring="balanced_accuracy")
    assert model.fit(walks(36, 6, rng), y).best_score_ < 0.7


def test_kernels_compile_without_numbas_private_option(monkeypatch):
    assert _jit._has_option("nogil")
    monkeypatch.setattr(_jit, "_has_option", lambda _: False)
    double = _jit.kernel(lambda values: 2 * values[0])
    assert "_nrt" not in getattr(double, "targetoptions", {})
    assert double(np.ones(1)) == 2


def test_a_clone_keeps_the_index_in_pandas_output():
    frame = pd.DataFrame({"X": X}, index=range(100, 160))
    selector = clone(MRMR(2).set_output(transform="pandas"))
    assert selector.fit_transform(frame, Y).index.equals(frame.index)


def test_formulas_are_noticed_without_openpyxls_private_name(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    for row in [[10, 20, 30, "note"], *([*row, "=1+1"] for row in VALUES[:9, :3])]:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    monkeypatch.setattr(_workbook, "_SHEET_PATH", "_gone")
    with pytest.warns(UserWarning, match="9 formulas"):
        read_curves(tmp_path / "a.xlsx")
