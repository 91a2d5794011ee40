"""A Gaussian kernel on whole curves: the baseline for points with a nonlinear learner.

It takes centred curves with a mean |z|² of 1. For classes it fits their indicators, and
its best candidates are calibrated and averaged as the blend's members are.
"""

from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np

from .._typing import Floats, Ints
from ._base import Learner
from ._kernel_system import KernelSystem
from ._predictors import softmax

_LANDMARKS = 320  # whole curves fill more dimensions than a few points do
_BEYOND = 0.25  # of the range of the training responses
_SETTINGS = "slope", "gamma", "alpha"
_CANDIDATES = tuple(
    {"gamma": gamma, "alpha": 10.0**power}
    for gamma in (0.003, 0.03, 0.3, 1.0)
    for power in range(1, -9, -1)
)


def curve_kernel(kind: str) -> Learner:
    """Return the learner for this kind of target."""
    path = _class_path if kind == "classes" else _response_path
    parameters = "gamma", "alpha"
    return Learner(_Members, _CANDIDATES, path, kind, parameters, kind == "classes")


def _response_path(train: Floats, y: Floats, test: Floats, *settings: Any) -> Floats:
    outputs = _centred(train, y.reshape(len(y), -1), test, *settings)
    predictions = outputs.reshape(*outputs.shape[:3], *y.shape[1:]) + y.mean(axis=0)
    # Under a tiny penalty, one outlying curve's prediction could outweigh all the
    # others.
    room = _BEYOND * np.ptp(y, axis=0)
    return predictions.clip(y.min(axis=0) - room, y.max(axis=0) + room)


def _class_path(train: Floats, codes: Ints, test: Floats, *settings: Any) -> Floats:
    indicators = np.eye(codes.max() + 1)[codes]
    return _centred(train, indicators, test, *settings).swapaxes(2, 3)


def _centred(
    train: Floats, y: Floats, test: Floats, _: Ints, gammas: Floats, alphas: Floats
) -> Floats:
    responses = y - y.mean(axis=0)
    system = KernelSystem(train, responses, has_plane=False, most_landmarks=_LANDMARKS)
    return system.predict(test, gammas, alphas)[None]


class _Members:
    """The mean probabilities of calibrated candidates. A response needs only a path."""

    def __init__(self, members: Sequence[Mapping[str, float]]) -> None:
        self._settings = [np.array([each[k] for each in members]) for k in _SETTINGS]

    def fit(self, X: Floats, y: Any) -> Self:
        self.classes_, self._codes = np.unique(y, return_inverse=True)
        self._train = X
        return self

    def predict_proba(self, X: Floats) -> Floats:
        slopes, *settings = self._settings
        (scores,) = _class_path(self._train, self._codes, X, None, *settings)
        priors = np.log(np.bincount(self._codes))[:, None]
        return softmax(slopes[:, None, None] * scores + priors, axis=1).mean(axis=0).T

    def predict(self, X: Floats) -> Any:
        return self.classes_[self.predict_proba(X).argmax(axis=1)]
