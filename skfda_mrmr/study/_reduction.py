"""Applying a method: from curves to columns, the most important first."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.feature_selection import SelectorMixin

from .._typing import Floats, Ints
from ..inputs import Curves, Labels
from ..measures import Columns, MeasureSet, Threads
from ..selection import MRMR, PointSelector, check_room, check_search
from ._entrants import BASE, selector_for


@dataclass(frozen=True)
class Reduction:
    """Columns for the training and the held-out curves.

    Validation chooses how many to keep: one of `counts`, times `dim_codomain`.
    """

    train: Floats
    held_out: Floats
    counts: Ints
    dim_codomain: int = 1

    @property
    def widths(self) -> Ints:
        return self.counts * self.dim_codomain

    def rows(self, held_out: slice) -> "Reduction":
        """Keep some of the held-out curves."""
        return Reduction(
            self.train, self.held_out[held_out], self.counts, self.dim_codomain
        )

    def only(self, row: int) -> "Reduction":
        """Keep one of the counts."""
        counts = self.counts[row : row + 1]
        width = counts.item() * self.dim_codomain
        train, held_out = self.train[:, :width], self.held_out[:, :width]
        return Reduction(train, held_out, counts, self.dim_codomain)


class Reducer:
    """Fits methods to one training set. Those that share a measure share its rows."""

    def __init__(
        self,
        train: Curves,
        labels: Labels,
        held_out: Curves,
        max_features: int,
        seed: int,
    ) -> None:
        self._train, self._labels, self._held_out = train, labels, held_out
        self._max_features, self._seed = max_features, seed
        self._target = labels.to_target()
        self._measures = MeasureSet(Columns(train.values), Threads(), remember=True)

    def apply(self, name: str, method: Any) -> Reduction:
        """Fit a method, given as a code or a selector, and reduce the curves."""
        if isinstance(method, str):
            return self._whole() if method == BASE else self._rank(selector_for(method))
        if type(method) is MRMR and method.target != "continuous":
            return self._rank(method)
        return self._transform(name, method)

    def _whole(self) -> Reduction:
        train, counts = self._train, np.array([self._train.n_points])
        return Reduction(
            train.matrix, self._held_out.matrix, counts, train.dim_codomain
        )

    def _rank(self, selector: MRMR) -> Reduction:
        search = check_search(selector, self._train)
        most = check_room(search, self._max_features, "max_features")
        if (own := selector.n_features_to_select) is not None:
            most = min(most, check_room(search, own, "n_features_to_select"))
        indices = search.run(self._measures, self._target, most).indices
        counts = np.arange(max(1, len(search.include)), len(indices) + 1)
        train, held_out = self._train.at(indices), self._held_out.at(indices)
        return Reduction(train, held_out, counts, self._train.dim_codomain)

    def _transform(self, name: str, method: Any) -> Reduction:
        # scikit-fda's selectors take only an FDataGrid, scikit-learn's only an array.
        failures = []
        for convert in (Curves.to_fdatagrid, lambda curves: curves.matrix.copy()):
            try:
                fitted = seeded(method, self._seed)
                fitted.fit(convert(self._train), self._labels.values.copy())
                train = _as_columns(fitted.transform(convert(self._train)))
                held_out = _as_columns(fitted.transform(convert(self._held_out)))
                break
            except Exception as error:
                failures.append(error)
        else:
            raise ValueError(
                f"Method {name!r} failed on an FDataGrid ({failures[0]!r}) and on an "
                f"array ({failures[1]!r})."
            ) from ExceptionGroup("both attempts", failures)
        is_finite = np.isfinite(train).all() and np.isfinite(held_out).all()
        if not (train.size and is_finite):
            raise ValueError(
                f"Method {name!r} returned no columns, or values that are not finite. "
                "It must keep at least one column of every training set."
            )
        if isinstance(fitted, SelectorMixin):  # a set in the grid's order: no ranking
            return Reduction(train, held_out, np.array([train.shape[1]]))
        dim = self._train.dim_codomain if isinstance(fitted, PointSelector) else 1
        most = min(train.shape[1] // dim, self._max_features)
        train, held_out = train[:, : most * dim], held_out[:, : most * dim]
        return Reduction(train, held_out, np.arange(1, most + 1), dim)


def seeded(estimator: Any, seed: int) -> Any:
    """Return a fresh copy, with `seed` wherever a `random_state` is left at None."""
    copy = clone(estimator, safe=False)
    params = copy.get_params() if hasattr(copy, "get_params") else {}
    for key, value in params.items():
        if key.split("__")[-1] == "random_state" and value is None:
            copy.set_params(**{key: seed})
    return copy


def _as_columns(output: Any) -> Floats:
    values = np.asarray(getattr(output, "data_matrix", output), dtype=np.float64)
    return values.reshape(len(values), values.size // len(values))
