import numpy as np
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from skfda import FDataGrid
from skfda.ml.classification import KNeighborsClassifier as FunctionalNeighbors
from skfda.preprocessing.dim_reduction.variable_selection import (
    MaximaHunting,
    RecursiveMaximaHunting,
    RKHSVariableSelection,
)
from sklearn.cross_decomposition import PLSRegression
from sklearn.feature_selection import SelectKBest
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.metrics import r2_score, root_mean_squared_error
from sklearn.model_selection import (
    GridSearchCV,
    GroupKFold,
    KFold,
    LeaveOneOut,
    StratifiedKFold,
    cross_val_predict,
    cross_val_score,
    cross_validate,
)
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.tree import ExtraTreeClassifier

from skfda_mrmr import MRMR, MRMRCV, PartialMRMR
from skfda_mrmr.datasets import load_growth, load_tecator
from skfda_mrmr.study import evaluate

INNER = StratifiedKFold(3)


@pytest.mark.parametrize("classifier", ["knn", "lda", "nb", "svm", "qda", GaussianNB()])
def test_equals_cross_validating_mrmrcv(walks, classifier):
    selector = MRMR(measure="mutual_information", criterion="quotient")
    model = MRMRCV(classifier, selector=selector, max_features=6, cv=INNER)
    expected = cross_validate(model, *walks, cv=4, return_estimator=True)
    result = evaluate(
        *walks,
        methods={"a": "MID", "b": "MIQ"},
        classifiers={"c": classifier},
        cv=4,
        inner_cv=INNER,
        max_features=6,
    )
    folds, summary = result.folds.query("method == 'b'"), result.summary().iloc[1]
    scores = 100 * expected["test_score"]
    assert_allclose(folds["accuracy"], scores)
    assert folds["n_features"].tolist() == [
        e.n_features_ for e in expected["estimator"]
    ]
    assert summary["accuracy"] == pytest.approx(scores.mean())
    assert summary["accuracy_se"] == pytest.approx(scores.std(ddof=1) / 2)


def test_base_is_scikit_fdas_neighbours_and_lda_has_none():
    X, y = load_growth()
    result = evaluate(X, y, methods="Base", cv=3, inner_cv=INNER)
    assert result.summary()["classifier"].tolist() == ["nb", "knn", "svm"]
    assert set(result.folds["n_features"]) == {31}
    grid = {"n_neighbors": range(1, 22, 2)}
    search = GridSearchCV(FunctionalNeighbors(), grid, cv=INNER)
    ours = result.folds.query("classifier == 'knn'")["accuracy"]
    assert_allclose(ours, 100 * cross_val_score(search, X, y, cv=3))


@pytest.mark.filterwarnings("ignore:Neighbouring rows")
@pytest.mark.slow
def test_tecator_by_leave_one_out():
    X, y = load_tecator(derivative=2)
    options = {"methods": "RD", "classifiers": ["nb", "knn"], "max_features": 10}
    assert (
        evaluate(X, y, cv=LeaveOneOut(), **options).summary()["accuracy"] > 99
    ).all()


@pytest.mark.filterwarnings("ignore:The number of points is not tuned")
def test_outside_selectors(walks):
    X, y = walks
    methods = {
        "MH": MaximaHunting(),
        "RMH": RecursiveMaximaHunting(),
        "RKHS": RKHSVariableSelection(n_features_to_select=3),
        "PLS": PLSRegression(3),
        "best": SelectKBest(k=3),
    }
    curves, labels = FDataGrid(X, np.linspace(0.1, 1, 15)), np.array(["a", "b"])[y]
    result = evaluate(
        curves, labels, methods=methods, classifiers="lda", cv=2, inner_cv=2
    )
    summary = result.summary().set_index("method")
    assert (summary["accuracy"] > 70).all()
    assert summary.loc["best", "n_features"] == 3
    assert summary.loc[["RKHS", "PLS"], "n_features"].between(1, 3).all()


@pytest.mark.parametrize("cv", [4, GroupKFold(4)])
@pytest.mark.filterwarnings("ignore:Neighbouring rows")
def test_groups_stay_together_inside_and_out(cv):
    """Copies of a curve make noise learnable, unless they are held out together."""
    rng = np.random.default_rng(0)
    groups = np.arange(60).repeat(6)
    X, y = rng.normal(size=(60, 8))[groups], groups % 2
    seen = []

    class Spy(FunctionTransformer):
        def fit(self, X, y):
            seen.append(np.unique(X.data_matrix[:, 0], return_counts=True)[1])
            return self

    options = {"methods": {"spy": Spy()}, "classifiers": "knn"}
    grouped = evaluate(X, y, cv=cv, groups=groups, **options)
    assert set(np.concatenate(seen)) == {6}
    with pytest.warns(UserWarning, match="curves are copies"):
        leaky = evaluate(
            X, y, cv=StratifiedKFold(4, shuffle=True, random_state=0), **options
        )
    assert (
        grouped.summary()["accuracy"].item()
        < 70
        < 95
        < leaky.summary()["accuracy"].item()
    )


@pytest.mark.slow
def test_same_result_on_any_workers_and_a_progress_bar(walks, capsys):
    options = {"methods": "RD", "classifiers": {"tree": ExtraTreeClassifier()}, "cv": 3}
    one = evaluate(*walks, max_features=3, verbose=False, **options)
    assert not capsys.readouterr().err
    two = evaluate(*walks, max_features=3, n_jobs=2, **options)
    assert "3/3" in capsys.readouterr().err
    assert_frame_equal(one.folds, two.folds)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"methods": ["rd"]}, "Did you mean 'RD'"),
        ({"methods": [MRMR()]}, "a mapping from names"),
        ({"methods": {"a": MRMR}}, "an instance"),
        ({"methods": {"a": PLSRegression(99)}}, "'a' failed.*n_components"),
        ({"methods": {"a": SelectKBest(k=0)}}, "no columns"),
        ({"methods": []}, "methods is empty"),
        ({"methods": "Base", "classifiers": "lda"}, "LDA has no Base"),
        ({"classifiers": ["tree"]}, "Unknown classifier"),
        ({"classifiers": {"a": Ridge()}}, "is a regressor"),
        ({"cv": 31}, "class 0 has only 30"),
        ({"inner_cv": 1}, "inner_cv must be"),
        ({"groups": [1, 2]}, "2 entries for 60 curves"),
    ],
)
def test_bad_options(walks, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        evaluate(*walks, **options)


def test_learners_must_suit_the_target(walks):
    X, y = walks[0], walks[0][:, 0]
    with pytest.raises(ValueError, match="looks continuous"):
        evaluate(X, y, classifiers="lda")
    with pytest.raises(TypeError, match="'lda' is a classifier"):
        evaluate(X, y, regressors="lda")
    with pytest.raises(ValueError, match="not both"):
        evaluate(X, y, classifiers="lda", regressors="ridge")


@pytest.mark.parametrize("cv", [KFold(4), LeaveOneOut()])
def test_response_equals_cross_validated_predictions(cv):
    X, fat = load_tecator(target="fat")
    X, fat = X.data_matrix[:30, ::20, 0], fat[:30]
    options = {"cv": KFold(2), "scoring": "neg_mean_squared_error"}
    pls = PLSRegression(scale=False)
    models = {
        "RP": MRMRCV("ridge", selector=PartialMRMR(), max_features=4, **options),
        "Base": GridSearchCV(pls, {"n_components": range(1, 6)}, **options),
    }
    summary = evaluate(X, fat, cv=cv, inner_cv=KFold(2), max_features=4).summary()
    assert list(summary) == [
        "method",
        "regressor",
        "rmse",
        "rmse_se",
        "r2",
        "n_features",
    ]
    assert summary["regressor"].tolist() == ["ridge", "ridge", "pls"]
    for method, model in models.items():
        predictions = cross_val_predict(model, X, fat, cv=cv)
        row = summary.set_index("method").loc[method]
        assert row["rmse"] == pytest.approx(root_mean_squared_error(fat, predictions))
        assert row["r2"] == pytest.approx(r2_score(fat, predictions))


def test_several_responses_and_a_regressor_that_needs_three_points():
    X, fat = load_tecator(target="fat")
    y = np.column_stack([fat, load_tecator(target="water")[1]])
    regressors = {"ridge": "ridge", "three": PLSRegression(3)}
    result = evaluate(
        X, y, methods=["CP", "Base"], regressors=regressors, cv=3, max_features=6
    )
    assert result.summary()["r2"].between(0.75, 1).all()
    assert result.folds.query("regressor == 'three'")["n_features"].min() >= 3


def test_classifier_is_handed_the_labels(walks):
    X, _ = walks
    biased = LogisticRegression(C=1e-6, class_weight={1: 1000})
    labels = 1 + (np.arange(60) % 4 > 0)
    result = evaluate(
        X, labels, methods="RD", classifiers={"a": biased}, cv=3, max_features=1
    )
    assert result.summary()["accuracy"].item() == 25


def test_a_set_stays_whole_inside_a_pipeline():
    X, y = np.random.default_rng(0).normal(size=(60, 30)), np.arange(60) % 2
    X[:, 29] += 20 * y
    best = SelectKBest(k=25)
    methods = {
        "alone": best,
        "last": make_pipeline(StandardScaler(), best),
        "nested": make_pipeline(make_pipeline(best), StandardScaler(), "passthrough"),
    }
    table = evaluate(X, y, methods=methods, classifiers="nb", cv=3).summary()
    assert table[["accuracy", "n_features"]].to_numpy().tolist() == [[100, 25]] * 3


def test_base_neighbours_survive_a_gap_in_the_grid():
    X, y = np.random.default_rng(0).normal(size=(60, 20)), np.arange(60) % 2
    curves = FDataGrid(X + 3 * y[:, None], np.r_[400:410, 900:910])
    table = evaluate(curves, y, methods="Base", classifiers="knn", cv=3).summary()
    assert table["accuracy"].item() > 90


def test_error_of_the_rmse_under_leave_one_out(walks):
    X, y = walks[0][:30], walks[0][:30, 3] ** 3
    result = evaluate(X, y, methods="CP", max_features=1, cv=LeaveOneOut())
    squares = result.folds["rmse"] ** 2
    expected = squares.sem() / (2 * np.sqrt(squares.mean()))
    assert result.summary()["rmse_se"].item() == pytest.approx(expected)
