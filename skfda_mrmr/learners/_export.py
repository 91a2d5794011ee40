"""A fitted named learner in, the plain arrays that predict as it does out."""

from typing import Any

import numpy as np
from sklearn.dummy import DummyClassifier, DummyRegressor
from sklearn.pipeline import Pipeline

from .._typing import Floats
from ._predictors import (
    Discriminant,
    Gaussians,
    Hyperplanes,
    Linear,
    Neighbors,
    Predictor,
    ScaledNeighbors,
)


def export(name: str, fitted: Any, values: Floats, y: Any) -> Predictor:
    """Return the predictor of a learner that was fitted to these values and codes."""
    if isinstance(fitted, DummyRegressor):
        return Linear(np.asarray(y.mean(axis=0)), np.empty((0, *y.shape[1:])))
    if isinstance(fitted, DummyClassifier):
        return Discriminant(
            np.log(fitted.class_prior_), np.empty((0, fitted.n_classes_))
        )
    match name:
        case "ridge":
            return Linear(*_unscaled(*fitted))
        case "kernel" | "blend":
            return fitted.predictor_
        case "svm":
            return Hyperplanes(*_for_each_class(*_unscaled(*fitted)))
        case "lda":
            return Discriminant(*_for_each_class(fitted.intercept_, fitted.coef_.T))
        case "qda":
            return fitted.gaussians()
        case "nb":
            constants = np.log(fitted.class_prior_) - np.log(fitted.var_).sum(1) / 2
            whitenings = np.array([np.diag(v**-0.5) for v in fitted.var_])
            return Gaussians(constants, fitted.theta_, whitenings)
        case "knn" if isinstance(fitted, Pipeline):
            units = fitted[0].scale_
            plain = export(name, fitted[1], values / units, y)
            return ScaledNeighbors(**vars(plain), units=units)
        case "knn":
            memberships = np.eye(len(fitted.classes_))[y]
            return Neighbors(np.array(fitted.n_neighbors, float), values, memberships)
    raise NotImplementedError(name)


def _unscaled(scaler: Any, linear: Any) -> tuple[Floats, Floats]:
    """Return the intercept and the slopes in the data's own units."""
    slopes = (linear.coef_ / scaler.scale_).T
    return np.asarray(linear.intercept_ - scaler.mean_ @ slopes), slopes


def _for_each_class(intercepts: Floats, slopes: Floats) -> tuple[Floats, Floats]:
    """Of two classes, scikit-learn scores only the second; the first then scores 0."""
    if len(intercepts) > 1:
        return intercepts, slopes
    return np.r_[0.0, intercepts], np.c_[np.zeros(len(slopes)), slopes]
