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

PLS = Learner(build_pls, tuple({"n_components": k} for k in range(1, 21)), pls_path)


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
        weights = np.outer(weights, _simpson_weights(axis)).ravel()
    path = partial(neighbors_path, weights=weights.repeat(dim_codomain))
    return replace(learner, fast_path=path)


def _simpson_weights(axis: Floats) -> Floats:
    """Return the weights of the rule that scikit-fda integrates with."""
    size = len(axis)
    if size == 1:
        return np.ones(1)
    order, weights = axis.argsort(), np.empty(size)
    step = max(1, 2**20 // size)  # rows of the identity at a time
    for start in range(0, size, step):
        identity = np.eye(min(step, size - start), size, start)
        weights[order[start : start + step]] = simpson(identity, x=axis[order])
    return weights
