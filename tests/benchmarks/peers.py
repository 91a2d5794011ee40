"""Other selectors, as methods for `evaluate`."""

import abess
import numpy as np
from skfda.preprocessing.dim_reduction.variable_selection import (
    RecursiveMaximaHunting,
    RKHSVariableSelection,
)
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin
from sklearn.linear_model import lars_path
from sklearn.preprocessing import label_binarize, scale
from sklearn.utils import check_array

MOST = 20


def as_columns(y):
    """Return a response, or the classes' indicators, as standardised columns."""
    is_response = y.dtype.kind == "f"
    return scale(
        y[:, None] if is_response else 1.0 * label_binarize(y, classes=np.unique(y))
    )


class LassoOrder(BaseEstimator):
    """Rank points by the penalty at which they enter the lasso's path."""

    def fit(self, X, y):
        values = scale(X.data_matrix[..., 0])
        entry = np.zeros(values.shape[1])
        for column in as_columns(y).T:
            penalties, _, path = lars_path(values, column, method="lasso")
            # A point is first nonzero at the knot after the one where it enters.
            entry = np.maximum(entry, ((path[:, 1:] != 0) * penalties[:-1]).max(axis=1))
        self.order_ = np.argsort(-entry)[: min(MOST, np.count_nonzero(entry))]
        return self

    def transform(self, X):
        return X.data_matrix[:, self.order_, 0]


class BestSubset(SelectorMixin, BaseEstimator):
    """abess's least squares. Its subsets are not nested, so it validates their size."""

    def fit(self, X, y):
        X = check_array(X)
        varies = np.ptp(X, axis=0) > 0  # abess refuses a constant
        values, Y = scale(X[:, varies]), as_columns(y)
        options = {"support_size": range(1, MOST + 1), "cv": 5}
        if Y.shape[1] == 1:
            fitted = abess.LinearRegression(**options).fit(values, Y[:, 0])
        else:
            fitted = abess.MultiTaskRegression(**options).fit(values, Y)
        self.n_features_in_, self.mask_ = len(varies), varies.copy()
        self.mask_[varies] = fitted.coef_.reshape(values.shape[1], -1).any(axis=1)
        return self

    def _get_support_mask(self):
        return self.mask_


def peers(n_classes):
    """Return those that suit a target; a response has 0 classes."""
    methods = {"lasso": LassoOrder(), "abess": BestSubset()}
    if n_classes <= 2:  # it would read more classes as ordered numbers
        methods["RMH"] = RecursiveMaximaHunting(max_features=MOST)
    if n_classes == 2:
        methods["RKHS"] = RKHSVariableSelection(n_features_to_select=MOST)
    return methods
