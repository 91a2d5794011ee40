"""The selectors as scikit-learn estimators."""

import pickle

import numpy as np
import pytest
import sklearn
from numpy.testing import assert_array_equal
from skfda.ml.classification import KNeighborsClassifier as FunctionalNeighbors
from sklearn.base import clone
from sklearn.linear_model import Ridge
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.utils import estimator_checks

from skfda_mrmr import (
    MRMR,
    MRMRCV,
    BestSubset,
    DesignPoints,
    ImpactClassifier,
    ImpactPoints,
    ImpactWindows,
    PartialMRMR,
    StabilitySelection,
)
from skfda_mrmr.datasets import load_tecator

ESTIMATORS = [
    MRMR(),
    MRMR(measure="mutual_information", criterion="quotient"),
    PartialMRMR(),
    PartialMRMR(measure="correlation"),
    PartialMRMR(alpha=0.9, n_permutations=9, include=[0], random_state=0),
    MRMRCV(),
    MRMRCV("qda", selector=[MRMR(), PartialMRMR()], cv=2),
    MRMRCV("ridge"),
    MRMRCV("kernel", selector=MRMR(spacing=1), rule="one_se", max_features=3),
    MRMRCV("lda", cv=2),
    MRMRCV("nb", cv=2),
    MRMRCV("svm", cv=2),
    MRMRCV(Ridge()),
    StabilitySelection(n_resamples=5, random_state=0),
    ImpactPoints(random_state=0),
    ImpactWindows(random_state=0),
    ImpactClassifier(random_state=0),
    ImpactClassifier("all", random_state=0),
    BestSubset(2),
    DesignPoints(2),
]


def expected_failures(estimator):
    if sklearn.__version__.startswith("1.6.") and repr(estimator) == "MRMRCV()":
        return {"check_n_features_in_after_fitting": "a class of four, for five folds"}
    return {}


@pytest.mark.filterwarnings("ignore::UserWarning")
@estimator_checks.parametrize_with_checks(
    ESTIMATORS, expected_failed_checks=expected_failures
)
def test_estimator_checks(estimator, check):
    check(estimator)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("estimator", ESTIMATORS, ids=repr)
@pytest.mark.parametrize(
    "check",
    [
        estimator_checks.check_dataframe_column_names_consistency,
        estimator_checks.check_get_feature_names_out_error,
        estimator_checks.check_set_output_transform_pandas,
        estimator_checks.check_transformer_get_feature_names_out,
        estimator_checks.check_transformer_get_feature_names_out_pandas,
    ],
)
def test_checks_of_feature_names(estimator, check):
    check(type(estimator).__name__, clone(estimator))


def test_names_stay_in_step_with_columns():
    X, y = load_tecator(derivative=2)
    fitted = MRMR(3).set_output(transform="pandas").fit(X, y)
    table = pickle.loads(pickle.dumps(fitted)).transform(X)
    assert table.columns.tolist() == ["932.828", "957.071", "928.788"]
    assert_array_equal(table, X.data_matrix[:, fitted.get_support(indices=True), 0])
    assert_array_equal(np.flatnonzero(fitted.get_support()), [39, 41, 53])


def test_pipelines_take_an_fdatagrid():
    X, y = load_tecator(derivative=2)
    functional, plain = (
        cross_val_score(make_pipeline(MRMR(3), neighbors()), X, y, error_score="raise")
        for neighbors in (FunctionalNeighbors, KNeighborsClassifier)
    )
    assert_array_equal(functional, plain)
    assert plain.mean() > 0.95
    grid = {"mrmr__n_features_to_select": [1, 2], "mrmr__criterion": ["quotient"]}
    search = GridSearchCV(make_pipeline(MRMR(), FunctionalNeighbors()), grid, cv=3)
    assert search.fit(X, y).score(X, y) > 0.95
