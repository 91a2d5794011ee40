"""The method and the study's run, written plainly with the libraries at hand."""

import dcor
import numpy as np
from skfda.ml.classification import KNeighborsClassifier as FunctionalNeighbors
from skfda.preprocessing.dim_reduction.variable_selection import (
    MinimumRedundancyMaximumRelevance,
)
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.feature_selection import f_classif
from sklearn.metrics import mutual_info_score
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import LinearSVC

NEIGHBORS = range(1, 22, 2)
CLASSIFIERS = {
    "nb": [GaussianNB()],
    "knn": [KNeighborsClassifier(k) for k in NEIGHBORS],
    "lda": [LinearDiscriminantAnalysis()],
    "svm": [
        make_pipeline(StandardScaler(), LinearSVC(C=10.0**power, dual=False, tol=1e-10))
        for power in range(-3, 4)
    ],
}


def three_levels(x):
    z = (x - x.mean(axis=0)) / x.std(axis=0, ddof=1)
    return (z >= -0.5).astype(int) + (z > 0.5)


def _information(x, y):
    levels = (three_levels(v) if len(np.unique(v)) > 2 else v for v in (x, y))
    return np.float64(mutual_info_score(*(v.ravel().astype(int) for v in levels)))


def _correlation(x, y):
    return abs(np.corrcoef(x.ravel(), y.ravel())[0, 1])


def _fisher(x, y):
    return f_classif(x.reshape(-1, 1), y.ravel())[0][0]


MEASURES = {
    "MI": (_information, _information),
    "FC": (_fisher, _correlation),
    "R": (dcor.distance_correlation_sqr,) * 2,
    "V": (dcor.distance_covariance_sqr,) * 2,
    "C": (_correlation, _correlation),
}


def selector(code, count=20):
    """Return scikit-fda's mRMR for one of the paper's codes."""
    relevance, redundancy = MEASURES[code[:-1]]
    return MinimumRedundancyMaximumRelevance(
        n_features_to_select=count,
        relevance_dependence_measure=relevance,
        redundancy_dependence_measure=redundancy,
        criterion={"D": "difference", "Q": "quotient"}[code[-1]],
    )


def run(train, validation, test):
    """Return the test accuracy of each method and classifier; a set is (X, y)."""
    curves, labels = zip(train, validation, test, strict=True)
    values = [X.data_matrix[..., 0] for X in curves]
    accuracy = {}
    for code in (measure + letter for letter in "DQ" for measure in MEASURES):
        ranking = selector(code).fit(*train).get_support(indices=True)
        views = [[X[:, ranking[:count]] for X in values] for count in range(1, 21)]
        for name, candidates in CLASSIFIERS.items():
            accuracy[code, name] = _validate(candidates, views, labels)
    for name in ("nb", "svm"):
        accuracy["Base", name] = _validate(CLASSIFIERS[name], [values], labels)
    functional = [FunctionalNeighbors(n_neighbors=k) for k in NEIGHBORS]
    accuracy["Base", "knn"] = _validate(functional, [curves], labels)
    return accuracy


def _validate(candidates, views, labels):
    def score(choice, held_out):
        view, estimator = choice
        estimator.fit(view[0], labels[0])
        return estimator.score(view[held_out], labels[held_out])

    choices = [(view, estimator) for view in views for estimator in candidates]
    return 100 * score(max(choices, key=lambda choice: score(choice, 1)), 2)
