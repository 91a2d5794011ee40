"""The last section of a report, which says what its codes and columns stand for."""

import re

from .._names import BASE, CRITERIA, MEASURES, PARTIAL, SUBSET

_OF_MEASURES = {
    "MI": "mutual information",
    "FC": "the F statistic and correlation",
    "R": "distance correlation",
    "V": "distance covariance",
    "C": "correlation",
}
_OF_METHODS = {
    code + letter: f"mRMR with {_OF_MEASURES[code]}, by the {criterion} criterion"
    for letter, criterion in CRITERIA.items()
    for code in MEASURES
} | {
    code: f"PartialMRMR with {_OF_MEASURES[code[0]]}, a greedy search on residuals"
    for code in PARTIAL
}
_MEANINGS = _OF_METHODS | {
    SUBSET: "BestSubset, a search that exchanges the points of a whole set",
    BASE: "the learner on whole curves",
    "blend": "a calibrated mean of discriminant and kernel classifiers",
    "kernel": "kernel ridge regression with a Gaussian kernel",
    "knn": "the k-nearest-neighbours classifier",
    "lda": "linear discriminant analysis",
    "nb": "the naive Bayes classifier",
    "pls": "partial least squares regression",
    "qda": "quadratic discriminant analysis",
    "ridge": "ridge regression",
    "svm": "a linear support vector machine",
    "accuracy_se": "the standard error of the accuracy, which is in per cent",
    "auc": "the area under the ROC curve",
    "balanced_accuracy": "the mean of the classes' recalls, in per cent",
    "log_loss": "the mean negative logarithm of the true class's probability",
    "n_features": "the mean number of points",
    "r2": "the share of the variance that is explained",
    "rmse": "the root mean squared error",
    "rmse_se": "the standard error of the root mean squared error",
}


def key_to(*sections: str) -> list[str]:
    """Return a section on the terms in these tables and headings, if there are any."""
    lines = "\n".join(sections).splitlines()
    labelled = " ".join(line for line in lines if line.startswith(("|", "#")))
    words = set(re.findall(r"\w+", labelled))
    items = [
        f"- {term} is {text}." for term, text in _MEANINGS.items() if term in words
    ]
    return ["## Terms", "\n".join(items)] if items else []
