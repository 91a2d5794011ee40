"""An estimator with the parameter values that are to be tried."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.dummy import DummyClassifier, DummyRegressor

from .._delegation import fit_with_groups
from .._typing import Floats, Ints

_LARGEST = 1e150

Codes = NDArray[np.int32]

FastPath = Callable[..., NDArray[Any]]
"""``path(train, y, test, widths, ...)`` predicts y for each test row.

It does so from the first `width` columns, for each of the increasing `widths`
and each candidate; an argument follows `widths` for each of the path's parameters,
with its value in each candidate. The result has shape (n_widths, n_candidates,
n_test), and an axis more for several responses. Classes are codes from 0, and
every one is in `train`.
"""


@dataclass(frozen=True)
class Learner:
    """`build(**params)` for each of the `candidates`, the simplest first.

    A `fast_path` predicts this `kind` of target, and takes these `parameters`. If
    the learner `is_blended`, it gives each class's score instead, to be calibrated.
    A fast path `is_cheap_to_apply` if further test curves cost far less than a refit.
    `selected` finds any points that a fitted candidate took from its training matrix.
    """

    build: Callable[..., Any]
    candidates: tuple[dict[str, Any], ...]
    fast_path: FastPath | None = None
    kind: str | None = None
    parameters: tuple[str, ...] = ()
    is_blended: bool = False
    is_cheap_to_apply: bool = False
    selected: Callable[[Any, Floats], Any] | None = None

    def only(self, params: dict[str, Any]) -> "Learner":
        """Keep one candidate."""
        return replace(self, candidates=(params,))

    def for_training_size(self, size: int) -> "Learner":
        """Drop the candidates that need more neighbours than there are curves."""
        kept = tuple(c for c in self.candidates if c.get("n_neighbors", 1) <= size)
        if not kept:
            raise ValueError(
                f"Every n_neighbors in param_grid is above {size}, the number of "
                "training curves. Add a smaller one."
            )
        return replace(self, candidates=kept)

    def fit(
        self,
        params: dict[str, Any],
        train: Floats,
        y: Any,
        kind: str,
        groups: Any = None,
    ) -> Any:
        """Fit a candidate; with no column, the majority class or the mean."""
        if self.kind:
            _check_size(train)
        if train.shape[1]:
            return fit_with_groups(self.build(**params), train.copy(), y, groups)
        blind = DummyClassifier() if kind == "classes" else DummyRegressor()
        return blind.fit(train, y)

    def predict(
        self, train: Floats, y: NDArray[Any], test: Floats, widths: Ints
    ) -> NDArray[Any]:
        """Predict a response, or class codes, by the fast path."""
        assert self.fast_path
        train = _for_kernels(_check_size(train))
        test = _for_kernels(test)
        if self.kind == "continuous":
            return self.fast_path(train, y, test, widths, *self._values)
        present = np.bincount(y).nonzero()[0]
        if present[-1] == len(present) - 1:
            return self.fast_path(train, y, test, widths, *self._values)
        codes = present.searchsorted(y)
        positions = self.fast_path(train, codes, test, widths, *self._values)
        return present.astype(np.int32)[positions]

    def class_scores(
        self, train: Floats, codes: Ints, test: Floats, widths: Ints, n_classes: int
    ) -> Floats:
        """Return a blended learner's scores. A class that is absent gets the lowest."""
        assert self.fast_path
        if not widths[0]:
            return np.zeros((1, len(self.candidates), n_classes, len(test)))
        present, codes = np.unique(codes, return_inverse=True)
        train = _for_kernels(_check_size(train))
        test = _for_kernels(test)
        scores = self.fast_path(train, codes, test, widths, *self._values)
        if len(present) == n_classes:
            return scores
        out = scores.min(axis=2, keepdims=True).repeat(n_classes, axis=2)
        out[:, :, present] = scores
        return out

    @cached_property
    def _values(self) -> list[Floats]:
        """Each parameter's value in each candidate."""
        return [
            np.array([params.get(name, np.nan) for params in self.candidates], float)
            for name in self.parameters
        ]


def _check_size(values: Floats) -> Floats:
    """Refuse values whose squares overflow: liblinear then never returns."""
    largest = np.abs(values).max(initial=0)
    if largest > _LARGEST:
        raise ValueError(
            f"The curves reach {largest:.0e}, and the learners take values up to "
            f"{_LARGEST:.0e}. Correct a code for missing values, or divide the curves "
            "by a power of ten."
        )
    return values


def _for_kernels(values: Floats) -> Floats:
    """Return a contiguous, writeable array, so that each kernel compiles once."""
    return values if values.flags.carray else values.copy()
