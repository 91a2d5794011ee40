import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skfda import FDataGrid
from sklearn.cross_decomposition import PLSRegression
from sklearn.exceptions import FitFailedWarning
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.metrics import f1_score, get_scorer, make_scorer, roc_auc_score
from sklearn.model_selection import (
    GridSearchCV,
    GroupKFold,
    KFold,
    LeaveOneOut,
    PredefinedSplit,
    StratifiedGroupKFold,
    cross_val_score,
)
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import Pipeline
from threadpoolctl import threadpool_info

from skfda_mrmr import MRMR, MRMRCV

K = {"n_neighbors": [1, 5]}
GROUPS = np.arange(60) // 4


@pytest.mark.parametrize(
    ("estimator", "reference", "grid", "options"),
    [
        ("knn", KNeighborsClassifier(), K, {}),
        ("knn", KNeighborsClassifier(), K, {"scoring": "balanced_accuracy", "cv": 7}),
        ("knn", KNeighborsClassifier(), {"weights": ["distance"], **K}, {}),
        ("nb", GaussianNB(), {}, {"scoring": "roc_auc"}),
        ("nb", GaussianNB(), {}, {"cv": PredefinedSplit([-1] * 40 + [0] * 20)}),
        ("nb", GaussianNB(), {}, {"cv": GroupKFold(3)}),
        (LogisticRegression(), LogisticRegression(), {"C": [0.01, 1]}, {}),
        (Ridge(), Ridge(), {"alpha": [1, 100]}, {"scoring": "neg_mean_squared_error"}),
    ],
)
def test_equals_a_grid_search(walks, estimator, reference, grid, options):
    X, y = walks
    y = X[:, 2] * X[:, 9] if isinstance(estimator, Ridge) else y
    groups = GROUPS if isinstance(options.get("cv"), GroupKFold) else None
    ours = MRMRCV(estimator, max_features=4, param_grid=grid, **options)
    ours.fit(X, y, groups)
    search = GridSearchCV(
        Pipeline([("a", MRMR()), ("b", reference)]),
        {"a__n_features_to_select": [1, 2, 3, 4]} | {f"b__{k}": grid[k] for k in grid},
        # Left alone, it lets rounding decide between tied means.
        refit=lambda results: results["mean_test_score"].round(12).argmax(),
        **options,
    ).fit(X, y, groups=groups)
    for key in ("mean_test_score", "std_test_score", "split0_test_score"):
        assert_allclose(ours.cv_results_[key], search.cv_results_[key], atol=1e-12)
    assert ours.best_score_ == pytest.approx(
        search.cv_results_["mean_test_score"].max()
    )
    assert ours.n_features_ == search.best_params_["a__n_features_to_select"]
    assert_allclose(ours.predict(X), search.predict(X))
    assert ours.score(X, y) == pytest.approx(search.score(X, y))


@pytest.mark.parametrize(
    ("name", "grid", "best"),
    [
        ("knn", {"n_neighbors": [7, 3, 5]}, {"n_neighbors": 3}),
        ("svm", {"C": [10, 1]}, {"C": 1}),
        (KNeighborsClassifier(), {"n_neighbors": [7, 3]}, {"n_neighbors": 3}),
    ],
)
def test_ties_go_to_the_simplest(walks, name, grid, best):
    X, y = walks
    X[:, 9] += 100 * y
    fitted = MRMRCV(name, param_grid=grid, max_features=3).fit(X, y)
    assert (fitted.selected_indices_.tolist(), fitted.best_params_) == ([9], best)
    assert set(pd.DataFrame(fitted.cv_results_)["rank_test_score"]) == {1}


@pytest.mark.parametrize("name", ["knn", "lda", "nb", "svm"])
def test_noise_scores_at_chance(name):
    rng = np.random.default_rng(0)
    y = np.arange(40) % 2
    outer, inner = [], []
    for X in rng.normal(size=(12, 40, 300)):
        model = MRMRCV(name, max_features=8, cv=3)
        outer.append(cross_val_score(model, X, y, cv=4).mean())
        inner.append(model.fit(X, y).cv_results_["mean_test_score"].mean())
    assert np.mean(outer) == pytest.approx(0.5, abs=0.08)
    assert np.mean(inner) == pytest.approx(0.5, abs=0.08)


def test_whole_number_of_folds_keeps_groups_together(walks):
    plain = MRMRCV("nb", cv=3).fit(*walks, groups=GROUPS)
    told = MRMRCV("nb", cv=StratifiedGroupKFold(3)).fit(*walks, groups=GROUPS)
    assert_array_equal(*(m.cv_results_["mean_test_score"] for m in (plain, told)))


@pytest.mark.parametrize("names", [["no", "yes"], [0.5, 0.25], [True, False]])
@pytest.mark.parametrize("name", ["svm", LogisticRegression()])
def test_labels_keep_their_names(walks, name, names):
    X, y = walks
    labels = np.array(names)[y]
    fitted = MRMRCV(name, max_features=3).fit(X, pd.Series(labels))
    assert fitted.classes_.tolist() == sorted(names)
    assert fitted.score(X, labels) == np.mean(fitted.predict(X) == labels) > 0.8


def test_scorer_sees_the_names(walks):
    X, y = walks
    scorer = make_scorer(f1_score, pos_label="yes")
    named = MRMRCV("nb", max_features=2, scoring=scorer).fit(
        X, np.array(["no", "yes"])[y]
    )
    assert (
        named.best_score_
        == MRMRCV("nb", max_features=2, scoring="f1").fit(X, y).best_score_
    )


def test_counts_are_points_of_vector_valued_curves(walks):
    X, y = walks
    curves = FDataGrid(np.stack([X, X[:, ::-1]], axis=2), range(15))
    fast, slow = (
        MRMRCV(e, max_features=4).fit(curves, y) for e in ("nb", GaussianNB())
    )
    assert_allclose(*(m.cv_results_["mean_test_score"] for m in (fast, slow)))
    assert fast.transform(curves).shape == (60, 2 * fast.n_features_)


def test_counts_run_from_the_included_to_the_usable(walks):
    selector = MRMR(include=[3, 1], exclude=range(5, 15))
    fitted = MRMRCV("lda", selector=selector).fit(*walks)
    assert fitted.cv_results_["n_features"].tolist() == [2, 3, 4, 5]
    assert fitted.selected_indices_[:2].tolist() == [3, 1]


def test_k_is_at_most_the_training_size(walks):
    X, y = walks
    fitted = MRMRCV(cv=LeaveOneOut()).fit(X[:8], y[:8])
    assert set(fitted.cv_results_["param_n_neighbors"]) == {1, 3, 5, 7}


def test_methods_follow_the_estimator():
    def methods(name):
        return [
            hasattr(MRMRCV(name), m) for m in ("predict_proba", "decision_function")
        ]

    assert methods("knn") == methods("nb") == [True, False]
    assert methods("lda") == [True, True]
    assert methods("svm") == [False, True]
    assert methods(Ridge()) == [False, False]


def test_threads_and_progress(walks, capsys):
    one, two = (
        MRMRCV("svm").fit(*walks),
        MRMRCV("svm", n_jobs=2, verbose=True).fit(*walks),
    )
    assert_array_equal(*(m.cv_results_["mean_test_score"] for m in (one, two)))
    assert "5/5" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cv": 31}, "31 folds, but class 0 has only 30"),
        ({"cv": 1}, "cv must be"),
        ({"cv": []}, "no folds"),
        ({"estimator": "forest"}, "Unknown classifier.*'svm'"),
        ({"estimator": Ridge}, "an instance"),
        ({"selector": "RD"}, "must be an MRMR"),
        ({"max_features": 0}, "max_features must be"),
        ({"param_grid": {"n_neighbors": [0]}}, "n_neighbors must be"),
        ({"param_grid": {"n_neighbors": [50]}}, "above 48"),
        ({"param_grid": {"k": [1]}}, "Invalid parameter 'k'"),
        ({"estimator": "svm", "param_grid": {"C": [-1]}}, "C must be"),
        ({"scoring": ["accuracy", "f1"]}, "one scorer"),
        ({"scoring": lambda *_: np.nan, "estimator": "nb"}, "finite score"),
        ({"estimator": Ridge(), "selector": MRMR(target="classes")}, "is a regressor"),
    ],
)
def test_bad_options(walks, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        MRMRCV(**options).fit(*walks)


def test_named_classifier_with_a_response(walks):
    X, _ = walks
    with pytest.raises(ValueError, match=r"continuous.*Pass a regressor"):
        MRMRCV("lda").fit(X, X[:, 0])


@pytest.mark.parametrize("n_responses", [1, 2])
@pytest.mark.parametrize(
    "scoring", [None, "r2", "neg_mean_squared_error", "neg_root_mean_squared_error"]
)
def test_ridge_scores_as_its_estimator(walks, scoring, n_responses):
    X, _ = walks
    y = np.squeeze(X[:, 2 : 2 + n_responses] * X[:, [9]])
    y[:12] = 1  # R² has a rule of its own for a constant fold
    fast, slow = (
        MRMRCV("ridge", max_features=3, scoring=scorer).fit(X, y)
        for scorer in (scoring, get_scorer(scoring or "r2"))
    )
    assert_allclose(*(m.cv_results_["split0_test_score"] for m in (fast, slow)))
    assert_allclose(*(m.cv_results_["mean_test_score"] for m in (fast, slow)))
    assert fast.predict(X).shape == y.shape


@pytest.mark.parametrize(
    ("name", "grid", "best"),
    [("ridge", {"alpha": [1, 9, 3]}, {"alpha": 9}), ("qda", None, {"shrinkage": 1})],
)
def test_ties_go_to_the_strongest_penalty(walks, name, grid, best):
    model = MRMRCV(name, param_grid=grid, max_features=2, scoring=lambda *_: 1.0)
    assert model.fit(*walks).best_params_ == best


def test_counts_that_cannot_be_fitted_are_skipped(walks):
    X, y = walks[0], walks[0][:, 9] ** 3
    fitted = MRMRCV(PLSRegression(3), max_features=5).fit(X, y)
    assert np.isnan(fitted.cv_results_["mean_test_score"]).tolist() == [1, 1, 0, 0, 0]
    assert fitted.n_features_ >= 3
    with pytest.warns(FitFailedWarning, match="'n_components': 9"):
        MRMRCV(
            PLSRegression(), param_grid={"n_components": [1, 9]}, max_features=3
        ).fit(X, y)
    with pytest.raises(ValueError, match="n_components"):
        MRMRCV(PLSRegression(3), max_features=2).fit(X, y)
    short = MRMR(exclude=range(2, 15))
    model = MRMRCV(PLSRegression(3), selector=[short, MRMR()], max_features=3)
    assert model.fit(X, y).n_features_ == 3


def test_the_best_of_several_learners_wins():
    X = np.random.default_rng(0).normal(size=(80, 6))
    y, names = X[:, 0] ** 2 + X[:, 1], ["ridge", "kernel"]
    both = MRMRCV(names, max_features=3).fit(X, y)
    _, kernel = alone = [MRMRCV(name, max_features=3).fit(X, y) for name in names]
    assert (both.learner_, both.best_params_) == ("kernel", kernel.best_params_)
    assert_allclose(both.predict(X), kernel.predict(X))
    results = both.cv_results_
    for name, single in zip(names, alone, strict=True):
        scores = results["mean_test_score"][results["learner"] == name]
        assert_allclose(scores, single.cv_results_["mean_test_score"])
    with pytest.raises(ValueError, match="both classifiers and regressors"):
        MRMRCV(["ridge", "lda"]).fit(X, y)
    with pytest.raises(ValueError, match="param_grid is for one learner"):
        MRMRCV(names, param_grid={"alpha": [1]}).fit(X, y)


def test_blas_gets_its_threads_back():
    before = threadpool_info()
    MRMRCV("kernel", max_features=2, n_jobs=2).fit(
        np.eye(20), np.arange(20) % 7 / 3 + np.arange(20) / 99
    )
    assert threadpool_info() == before


@pytest.mark.parametrize("learner", ["lda", "blend"])
def test_a_scorer_that_needs_every_class_names_the_absent_one(walks, learner):
    X, y = walks
    names = np.array(["a", "b", "late"])[np.r_[y[:54], [2] * 6]]
    model = MRMRCV(learner, max_features=2, scoring="neg_log_loss", cv=KFold(3))
    with pytest.raises(ValueError, match=r"lacks 'late'\. Use fewer or stratified"):
        model.fit(X, names)


def test_the_blend_serves_a_scorer_of_decisions(walks):
    by_decision, by_chance = (
        MRMRCV(
            "blend",
            max_features=2,
            scoring=make_scorer(roc_auc_score, response_method=method),
        ).fit(*walks)
        for method in ("decision_function", "predict_proba")
    )
    assert by_decision.best_score_ == pytest.approx(by_chance.best_score_)
    assert by_decision.score(*walks) == pytest.approx(by_chance.score(*walks))
