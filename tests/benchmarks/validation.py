"""Validating every count, beside a grid search and beside loops of estimators."""

from functools import partial

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.covariance import empirical_covariance
from sklearn.discriminant_analysis import QuadraticDiscriminantAnalysis
from sklearn.linear_model import Ridge
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler

from skfda_mrmr import MRMR, MRMRCV
from skfda_mrmr.datasets import load_tecator
from skfda_mrmr.learners import check_learner
from skfda_mrmr.simulation import MODELS

from . import plain
from .timing import race, side_by_side

COUNTS = np.arange(1, 21)


def grid_search():
    """Time 3 of the 220 candidates. A fit's cost is linear in the count."""
    X, y = load_tecator(derivative=2)
    pipeline = Pipeline(
        [("mrmr", plain.selector("RD")), ("knn", KNeighborsClassifier(11))]
    )
    sample = [3, 10, 18]  # their mean is just below that of all the counts
    search = GridSearchCV(pipeline, {"mrmr__n_features_to_select": sample}, refit=False)
    ours, theirs = race(
        partial(MRMRCV("knn").fit, X, y), partial(search.fit, X, y), rounds=2
    )
    results = ours.result.cv_results_
    shared = np.isin(results["n_features"], sample)
    shared &= np.equal(results["param_n_neighbors"], 11)
    expected = theirs.result.cv_results_["mean_test_score"]
    assert np.allclose(results["mean_test_score"][shared], expected)
    whole = theirs.seconds * len(shared) / len(sample)
    return {
        "work": 'MRMRCV("knn"), Tecator',
        "peer": "GridSearchCV, from 3 of 220 candidates",
        **side_by_side(ours.seconds, whole),
    }


def models(name, train, y):
    makers = {"qda": qda_models, "ridge": ridge_models}
    return makers[name](train, y) if name in makers else plain.CLASSIFIERS[name]


def loop(name, train, y, test):
    return [
        [
            estimator.fit(train[:, :count], y).predict(test[:, :count])
            for estimator in models(name, train[:, :count], y)
        ]
        for count in COUNTS
    ]


def fast_paths():
    X, y = MODELS["M4"].sample(400, random_state=0)
    values = MRMR(20).fit(X[:200], y[:200]).transform(X)
    for name in [*plain.CLASSIFIERS, "qda", "ridge"]:
        sets = values[:200], y[:200] * (1.0 if name == "ridge" else 1), values[200:]
        ours, theirs = race(
            partial(check_learner(name).predict, *sets, COUNTS),
            partial(loop, name, *sets),
        )
        assert np.allclose(ours.result, theirs.result)
        yield {
            "work": f"{name} along 20 points, 200 + 200 curves",
            "peer": "a loop of scikit-learn's",
            **side_by_side(ours.seconds, theirs.seconds),
        }


class TowardsPooled(BaseEstimator):
    """The covariance that makes scikit-learn's QDA ours."""

    def __init__(self, pooled, shrinkage):
        self.pooled, self.shrinkage = pooled, shrinkage

    def fit(self, X):
        own = empirical_covariance(X)
        self.covariance_ = self.shrinkage * self.pooled + (1 - self.shrinkage) * own
        return self


def qda_models(train, y):
    means = np.array([train[y == code].mean(axis=0) for code in (0, 1)])
    pooled = empirical_covariance(train - means[y])
    for params in check_learner("qda").candidates:
        covariance = TowardsPooled(pooled, **params)
        yield QuadraticDiscriminantAnalysis(
            solver="eigen", covariance_estimator=covariance
        )


def ridge_models(train, y):
    for params in check_learner("ridge").candidates:
        yield make_pipeline(StandardScaler(), Ridge(**params))


def measure(_):
    yield grid_search()
    yield from fast_paths()
