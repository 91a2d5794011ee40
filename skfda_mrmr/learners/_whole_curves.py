"""Base: what is learnt from whole curves, for a selection to be set against."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy.integrate import simpson

from .._typing import Floats
from ._base import Learner
from ._neighbors import neighbors_path
from ._pls import build_pls, pls_path

PLS = Learner(
    build_pls,
    tuple({"n_components": k} for k in range(1, 21)),
    pls_path,
    "continuous",
    ("n_components",),
)


def has_base(classifier: Any) -> bool:
    """Whether it can take whole curves, whose covariance LDA and QDA cannot invert."""
    return not (isinstance(classifier, str) and classifier in ("lda", "qda"))


def whole_curve_learner(
    learner: Learner, axes: Sequence[Floats] | None, dim_codomain: int
) -> Learner:
    """Adapt a learner to all points: on a grid, k-NN takes the L2 distance."""
    is_neighbors = learner.fast_path is neighbors_path
    if axes is None or not is_neighbors:
        return learner
    weights = np.ones(1)
    for axis in axes:
        weights = np.outer(weights, _integration_weights(axis)).ravel()
    path = partial(neighbors_path, weights=weights.repeat(dim_codomain))
    return replace(learner, fast_path=path)


def _integration_weights(axis: Floats) -> Floats:
    """Return Simpson's weights, as scikit-fda does, or trapezoids' if one is negative.

    Beside a gap in the grid, Simpson's would reward curves for differing.
    """
    order, weights = axis.argsort(), np.ones(len(axis))
    t = axis[order]
    if t[0] == t[-1]:
        return weights
    has_repeats = not np.diff(t).all()
    if has_repeats or ((along_t := _simpson_weights(t)) < 0).any():
        along_t = np.diff(np.r_[t[0], (t[1:] + t[:-1]) / 2, t[-1]])
    weights[order] = along_t
    return weights


def _simpson_weights(t: Floats) -> Floats:
    size = len(t)
    step = max(1, 2**20 // size)  # rows of the identity at a time
    return np.concatenate(
        [
            simpson(np.eye(min(step, size - start), size, start), x=t)
            for start in range(0, size, step)
        ]
    )
