"""The blend: a mean of calibrated QDA and kernel classifiers.

A member's scores s become probabilities ``softmax(slope * s + log(shares))``. The
slopes, and which members to take, come from `validation/_calibration.py`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from .._typing import Floats, Ints
from ._kernel import WhitenedKernelRidge, kernel_path
from ._predictors import Blended, Gaussians, Kernel, tamed
from ._qda import ShrunkQDA, qda_likelihoods


class Blend(ClassifierMixin, BaseEstimator):
    """The mean probabilities of `members`.

    Each is a mapping with "n_columns" to read, a "slope", and either QDA's "shrinkage"
    or the kernel's "gamma" and "alpha".
    """

    def __init__(self, members: Sequence[Mapping[str, float]] = ()) -> None:
        self.members = members

    def fit(self, X: Any, y: Any) -> Self:
        """Fit each member to its first columns."""
        X, y = validate_data(self, X, y, dtype=np.float64)
        self.classes_, codes = np.unique(y, return_inverse=True)
        shares = np.bincount(codes) / len(codes)
        slopes = np.array([each["slope"] for each in self.members])
        members = [_fit(m, X[:, : int(m["n_columns"])], codes) for m in self.members]
        self.predictor_ = Blended(shares, slopes, members)
        return self

    def predict_proba(self, X: Any) -> Floats:
        """Return the probability of each of `classes_`."""
        check_is_fitted(self)
        values = validate_data(self, X, dtype=np.float64, reset=False)
        return self.predictor_.probabilities(values)

    def predict(self, X: Any) -> NDArray[Any]:
        """Return the most probable class."""
        best = self.predict_proba(X).argmax(axis=1)
        return self.classes_[best]

    def decision_function(self, X: Any) -> Floats:
        """Return the log odds of two classes, or the log probabilities of more."""
        logs = np.log(self.predict_proba(X).clip(np.finfo(float).tiny))
        return logs[:, 1] - logs[:, 0] if len(self.classes_) == 2 else logs


def blend_path(
    train: Floats,
    codes: Ints,
    test: Floats,
    widths: Ints,
    shrinkages: Floats,
    gammas: Floats,
    alphas: Floats,
) -> Floats:
    """Return scores of shape (n_widths, n_candidates, n_classes, n_test).

    A candidate has NaN for the parameters that it lacks.
    """
    indicators = np.eye(codes.max() + 1)[codes]
    is_qda = ~np.isnan(shrinkages)
    out = np.empty((len(widths), len(is_qda), indicators.shape[1], len(test)))
    if is_qda.any():
        likelihoods = qda_likelihoods(train, codes, test, widths, shrinkages[is_qda])
        out[:, is_qda] = tamed(likelihoods, axis=2)
    is_kernel = ~is_qda
    if is_kernel.any():
        centred = indicators - indicators.mean(axis=0)
        outputs = kernel_path(
            train, centred, test, widths, gammas[is_kernel], alphas[is_kernel]
        )
        out[:, is_kernel] = outputs.swapaxes(2, 3)
    return out


def _fit(member: Mapping[str, float], X: Floats, codes: Ints) -> Gaussians | Kernel:
    """Return a member's predictor, in which the classes' shares play no part."""
    if "shrinkage" in member:
        qda = ShrunkQDA(member["shrinkage"]).fit(X, codes)
        gaussians = qda.gaussians()
        return replace(gaussians, constants=gaussians.constants - np.log(qda.priors_))
    kernel = WhitenedKernelRidge(member["gamma"], member["alpha"])
    predictor = kernel.fit(X, np.eye(codes.max() + 1)[codes]).predictor_
    return replace(predictor, intercept=np.zeros_like(predictor.intercept))
