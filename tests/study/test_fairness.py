"""Comparisons with other people's selectors and classifiers."""

import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from skfda.ml import classification
from skfda.preprocessing.dim_reduction import variable_selection
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.feature_selection import SelectKBest, f_classif
from sklearn.model_selection import RepeatedStratifiedKFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from skfda_mrmr import BestSubset
from skfda_mrmr.datasets import load_growth
from skfda_mrmr.study import evaluate, run_study

X, Y = load_growth()
HOW = {"classifiers": ["nb", "lda"], "max_features": 6, "verbose": False}


class Ranked(TransformerMixin, BaseEstimator):
    """SelectKBest as a plain transformer, whose columns are a ranking."""

    def fit(self, X, y):
        self.order_ = np.argsort(-f_classif(X, y)[0])
        return self

    def transform(self, X):
        return X[:, self.order_]


def test_a_pair_is_tuned_as_a_ranking_is(tmp_path):
    piped = make_pipeline(StandardScaler(), SelectKBest())
    methods = {"a": Ranked(), "b": (SelectKBest(), "k"), "c": (piped, "selectkbest__k")}
    folds = evaluate(X, Y, methods=methods, cv=3, **HOW).folds
    plain, *paired = (
        own[["accuracy", "n_features"]].to_numpy() for _, own in folds.groupby("method")
    )
    assert all((plain == each).all() for each in paired)

    study = {
        "models": "G1",
        "sample_sizes": [30],
        "n_runs": 2,
        "methods": methods,
    } | HOW
    first, again = (run_study(**study, checkpoint=tmp_path).runs for _ in range(2))
    assert_frame_equal(first, again)
    assert first.groupby("method")["accuracy"].mean().nunique() == 1


@pytest.mark.parametrize(
    "selector",
    [BestSubset(), variable_selection.MinimumRedundancyMaximumRelevance(method="MID")],
)
def test_other_selectors_are_tuned_too(selector):
    methods = {"own": (selector, "n_features_to_select")}
    how = HOW | {"max_features": 3, "cv": 2, "inner_cv": 2}
    folds = evaluate(X, Y, methods=methods, **how).folds
    assert folds["accuracy"].min() > 70
    assert folds["n_features"].between(1, 3).all()


def test_a_fixed_count_beside_tuned_ones_is_warned_of():
    with pytest.warns(
        UserWarning, match=r"not tuned for method 'own'.*\(selector, 'k'\)"
    ):
        evaluate(X, Y, methods={"RD": "RD", "own": SelectKBest(k=5)}, cv=2, **HOW)
    evaluate(X, Y, methods={"Base": "Base", "own": SelectKBest(k=5)}, cv=2, **HOW)
    with pytest.raises(ValueError, match="Unknown parameter 'n'"):
        evaluate(X, Y, methods={"own": (SelectKBest(), "n")}, **HOW)


@pytest.mark.parametrize(
    "classifier",
    [
        classification.NearestCentroid(),
        classification.KNeighborsClassifier(),
        classification.DTMClassifier(0.2),
        classification.DDClassifier(1),
        classification.LogisticRegression(max_features=1),
    ],
    ids=lambda each: type(each).__name__,
)
@pytest.mark.filterwarnings("ignore")
def test_base_gives_a_functional_classifier_its_curves(classifier):
    how = {"cv": 2, "inner_cv": 2, "verbose": False}
    found = evaluate(X, Y, methods=["Base"], classifiers={"c": classifier}, **how)
    expected = 100 * cross_val_score(classifier, X, Y, cv=2)
    np.testing.assert_allclose(found.folds["accuracy"], expected)


def test_such_a_classifier_meets_only_base():
    how = {"classifiers": {"c": classification.NearestCentroid(), "nb": "nb"}, "cv": 2}
    summary = evaluate(X, Y, methods=["RD", "Base"], verbose=False, **how).summary()
    assert (summary["method"] + summary["classifier"]).tolist() == [
        "RDnb",
        "Basec",
        "Basenb",
    ]
    with pytest.raises(ValueError, match="with the method Base"):
        evaluate(X, Y, methods=["RD"], **how)


def test_repeats_do_not_shrink_the_standard_error():
    cv = RepeatedStratifiedKFold(n_splits=5, n_repeats=10, random_state=0)
    found = evaluate(X, Y, methods="Base", classifiers="nb", cv=cv, verbose=False)
    expected = found.folds["accuracy"].std() / 5**0.5
    assert found.summary()["accuracy_se"].item() == pytest.approx(expected)
