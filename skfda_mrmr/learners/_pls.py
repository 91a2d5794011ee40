"""Partial least squares on whole curves: one fit serves every number of components."""

import warnings

import numpy as np
from sklearn.cross_decomposition import PLSRegression

from .._typing import Floats, Ints


def build_pls(n_components: int) -> PLSRegression:
    """Centre but do not scale, as is usual for spectra: all points share a unit."""
    return PLSRegression(n_components, scale=False)


def pls_path(
    train: Floats, y: Floats, test: Floats, _: Ints, n_components: Floats
) -> Floats:
    """Add one component at a time, as far as the rank of the curves allows."""
    centre = train.mean(axis=0)
    responses = y.reshape(len(y), -1)
    # scikit-learn's thresholds are absolute, so each side is brought to unit size.
    # Several responses are standardised, or their units would decide the components.
    x_unit = np.ptp(train, axis=0).max() or 1.0
    y_unit = responses.std(axis=0)
    y_unit[y_unit == 0] = 1.0
    known = (train - centre) / x_unit
    unknown = (test - centre) / x_unit
    rank = np.linalg.matrix_rank(known - known.mean(axis=0))
    most = min(int(n_components[-1]), len(train) - 1, int(rank))
    terms = np.zeros((1 + most, len(test), responses.shape[1]))
    terms[0] = responses.mean(axis=0)
    if most:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "y residual is constant")
            fitted = build_pls(most).fit(known, responses / y_unit)
        scores = unknown @ fitted.x_rotations_
        terms[1:] = np.einsum(
            "ik,jk->kij", scores, fitted.y_loadings_ * y_unit[:, None]
        )
    predictions = terms.cumsum(axis=0)[np.minimum(n_components.astype(int), most)]
    return predictions.reshape(1, len(n_components), len(test), *y.shape[1:])
