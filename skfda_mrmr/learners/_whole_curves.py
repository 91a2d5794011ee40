"""Base: what is learnt from whole curves, for a selection to be set against."""

from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np
from scipy.integrate import simpson

from .._typing import Floats
from ..inputs.axes import Grid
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
    return not (isinstance(classifier, str) and classifier in ("lda", "qda", "blend"))


def whole_curve_learner(
    learner: Learner, grid: Grid | None, dim_codomain: int
) -> Learner:
    """Adapt a learner to all points: on a single grid, k-NN takes the L2 distance."""
    is_neighbors = learner.fast_path is neighbors_path
    if grid is None or grid.channels or not is_neighbors:
        return learner
    weights = np.ones(1)
    for number, axis in enumerate(grid.axes):
        along = np.empty(len(axis))
        steps = np.diff(np.unique(axis))
        # Each by itself, or the two points beside a gap would share its whole length.
        for stretch in grid.stretches(number):
            along[stretch] = _integration_weights(
                axis[stretch], np.median(steps) if len(steps) else 1.0
            )
        weights = np.outer(weights, along).ravel()
    path = partial(neighbors_path, weights=weights.repeat(dim_codomain))
    return replace(learner, fast_path=path)


def _integration_weights(t: Floats, lone: float) -> Floats:
    """Return Simpson's weights, as scikit-fda does, or trapezoids' if one is negative.

    Beside a much longer step, Simpson's would reward curves for differing.
    """
    if t[0] == t[-1]:
        return np.full(len(t), lone)
    has_repeats = not np.diff(t).all()
    if has_repeats or ((weights := _simpson_weights(t.tobytes())) < 0).any():
        return np.diff(np.r_[t[0], (t[1:] + t[:-1]) / 2, t[-1]])
    return weights


@lru_cache(maxsize=8)  # a study asks for the same grid in every run
def _simpson_weights(grid: bytes) -> Floats:
    t = np.frombuffer(grid)
    size = len(t)
    step = max(1, 2**20 // size)  # rows of the identity at a time
    return np.concatenate(
        [
            simpson(np.eye(min(step, size - start), size, start), x=t)
            for start in range(0, size, step)
        ]
    )
