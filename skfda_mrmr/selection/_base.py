"""What the selectors have in common once points are chosen."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn import get_config
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import Tags, check_array
from sklearn.utils.validation import check_is_fitted, validate_data

from .._past import Stored
from .._typing import Floats, Ints, Mask
from ..inputs.axes import Grid, read_headers
from ..inputs.curves import (
    Curves,
    Outline,
    Parts,
    Points,
    check_curves,
    check_exclude,
    check_finite,
    column_labels,
    row_labels,
)
from ..validation import Selected

_SAME_POINT = 1e-5  # relative, since names have six digits


class PointSelector(Stored, TransformerMixin, BaseEstimator):
    """A transformer that keeps `selected_indices_`, in their order.

    scikit-learn's `SelectorMixin` works from a mask, which has no order.
    """

    selected_indices_: Ints
    n_features_in_: int
    _output: str | None = None  # what `set_output` was asked for

    def transform(self, X: Any) -> Floats:
        """Return the values of the curves at the selected points.

        Parameters
        ----------
        X : FDataGrid, DataFrame or array-like of shape (n_samples, n_points)
            Curves on the grid that was seen in `fit`.

        Returns
        -------
        ndarray of shape (n_samples, n_selected * dim_codomain)
            Columns in order of selection, a point's coordinates side by side. Any
            covariates come first.
        """
        values = self._selected_values(X)
        if (self._output or get_config()["transform_output"]) == "pandas":
            # scikit-learn finds no index on prepared curves, and would number them.
            return pd.DataFrame(values, row_labels(X))
        return values

    def set_output(self, *, transform: str | None = None) -> Self:
        """Choose what `transform` returns, as for any scikit-learn transformer.

        Parameters
        ----------
        transform : {"default", "pandas", "polars"}, default=None
            None leaves the choice as it is.

        Returns
        -------
        self
        """
        if transform is not None:
            self._output = transform
        return super().set_output(transform=transform)

    def __sklearn_clone__(self) -> Self:
        return super().__sklearn_clone__().set_output(transform=self._output)

    def inverse_transform(self, X: Any) -> Any:
        """Put values back at their points, with zeros at all the others.

        Whatever was fitted on whole curves and starts with this selector can then
        predict for curves of which only the selected points were measured.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_selected * dim_codomain)
            Columns in order of selection, as `transform` returns them.

        Returns
        -------
        ndarray of shape (n_samples, n_points)
            Or an FDataGrid for vector-valued curves, which no matrix can hold.
        """
        check_is_fitted(self)
        if self._is_mixed:
            raise ValueError(
                "A DataFrame of channels or covariates cannot be put back together. "
                "Predict from the values with best_estimator_, or use fit_model."
            )
        values = self._at_selected_points(self._check_selected(X))
        shape = len(values), len(self.selected_indices_), self._dim_codomain
        whole = np.zeros((len(values), self.n_features_in_, self._dim_codomain))
        whole[:, self.selected_indices_] = values.reshape(shape)
        curves = Curves(whole, self._grid)
        return curves.to_fdatagrid() if self._dim_codomain > 1 else curves.matrix

    def get_support(self, indices: bool = False) -> NDArray[Any]:
        """Return a mask of the selected points, or their indices.

        Parameters
        ----------
        indices : bool, default=False
            Whether to return indices, in order of selection.

        Returns
        -------
        ndarray of shape (n_points,) or (n_selected,)
        """
        check_is_fitted(self)
        if indices:
            return self.selected_indices_.copy()
        return np.isin(np.arange(self.n_features_in_), self.selected_indices_)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Name the columns that `transform` returns.

        Parameters
        ----------
        input_features : array-like of str, default=None
            A name for each point. By default the headers of a table, else
            the grid points, else "x0", "x1" and so on.

        Returns
        -------
        ndarray of str objects
        """
        check_is_fitted(self)
        names = self._point_names(input_features)
        if self._dim_codomain > 1:
            names = [f"{n}[{i}]" for n in names for i in range(self._dim_codomain)]
        return np.array([*self._covariates.names, *names], dtype=object)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        return tags

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "selected_indices_")

    @property
    def selected_channels_(self) -> NDArray[np.object_]:
        """The name of each selected point's channel; None if it has none."""
        check_is_fitted(self)
        if self._grid and self._is_mixed:
            return self._grid.channel_names(self.selected_indices_)
        return np.full(len(self.selected_indices_), self._name, dtype=object)

    @property
    def _is_mixed(self) -> bool:
        return bool(self._grid and self._grid.channels)

    @property
    def _points(self) -> Points:
        """The points that were seen in `fit`."""
        headers = None if self._headers is None else pd.Index(self._headers)
        empty = np.empty((0, self.n_features_in_, 1))
        return replace(Points.of(Curves(empty, self._grid, headers)), calendar=False)

    def _keep(self, curves: Curves, indices: Ints) -> None:
        """Record a selection. Called last in `fit`, so a failure changes nothing."""
        headers = curves.headers
        table = curves.values[:, :, 0] if headers is None else _empty_table(headers)
        validate_data(self, table, skip_check_array=True)
        self._grid = curves.grid
        self._dim_codomain = curves.dim_codomain
        self._covariates = curves.covariates
        self._name = curves.name
        self._headers = _to_builtin(headers)
        self._channels = curves.channels
        self._outline = Outline.of(curves.values[:, :, 0])
        self.selected_indices_ = indices
        self.selected_points_ = curves.points[indices]

    def _selected(self) -> Selected:
        """Return the points, whether the best come first, and any intervals."""
        return Selected(self.selected_indices_, is_ranked=True)

    def _selected_values(self, X: Any) -> Floats:
        curves = self._check_like_fit(X)
        if curves.dim_codomain != self._dim_codomain:
            raise ValueError(
                f"X has dim_codomain={curves.dim_codomain}, but the curves seen in fit "
                f"had dim_codomain={self._dim_codomain}."
            )
        return curves.at(self.selected_indices_)

    def _at_selected_points(self, values: Floats) -> Floats:
        """Return what the output of `transform` says of each selected point."""
        return values

    def _check_like_fit(self, X: Any) -> Curves:
        """Read curves, which must be at the points seen in `fit`."""
        check_is_fitted(self)
        curves = self._read_like_fit(X)
        fitted = self._points
        new = Points.of(curves)
        headers = curves.headers
        if headers is not None and _go_by_name(fitted, new):
            # For scikit-learn's own errors and warnings about names.
            table = _empty_table(headers)
            validate_data(self, table, skip_check_array=True, reset=False)
        if len(fitted) == len(new) or not (fitted.is_counted or new.is_counted):
            fitted.check_same(new)
        if curves.n_points != self.n_features_in_:
            raise ValueError(
                f"X has {curves.n_points} features, but {type(self).__name__} is "
                f"expecting {self.n_features_in_} features as input: one for each "
                "point of the grid seen in fit."
            )
        known = replace(curves, grid=self._grid, headers=None)
        check_finite(known, lambda each: self._excluded(each) & ~self.get_support())
        if self._outline and curves.grid is None and headers is None:
            self._outline.warn_if_mirrored(curves.values[:, :, 0])
        return curves

    def _read_like_fit(self, X: Any) -> Curves:
        """Take the channels and covariates that were seen in `fit`, by their names."""
        if isinstance(X, Curves):
            return X
        parts = Parts.of(X, quiet=True)
        known = self._channels
        if self._grid and self._is_mixed:
            known = dict.fromkeys(name for name, _ in self._grid.channels)
            found = parts.find(known, is_strict=True)
            return parts.pick(found).joined(self._covariates)
        if len(parts.columns) < 2 and len(parts.channels) != self._dim_codomain:
            return parts.stacked()  # to be refused, or drawn as one coordinate
        if known is None:  # nothing is known but the column
            known = parts.columns.get(self._name, (None, parts.names))[1]
        return parts.pick(parts.find(known, is_strict=False)).stacked()

    def _check_curves(self, X: Any) -> Curves:
        return check_curves(X, self._excluded)

    def _excluded(self, curves: Curves) -> Mask:
        """Return the points that are never taken, and so may have gaps."""
        return check_exclude(getattr(self, "exclude", None), curves)

    def _check_selected(self, X: Any) -> Floats:
        """Read values, which must be as `transform` returns them."""
        width = len(self.get_feature_names_out())
        headers = column_labels(X)
        if headers is not None:
            self._check_order(headers)
        values = check_array(X, dtype=np.float64, ensure_min_features=0, input_name="X")
        if values.shape[1] != width:
            raise ValueError(
                f"X has {values.shape[1]} columns, but transform returns {width}. Give "
                "the selected points, in their order."
            )
        return values

    def _check_order(self, headers: pd.Index) -> None:
        """Refuse a table that has the selected points in another order."""
        names = list(self.get_feature_names_out())
        grid = read_headers(headers).grid
        given = [str(header) for header in headers]
        if grid and self._grid and self.selected_points_.shape == (len(given),):
            is_point = np.isclose(
                grid.points[:, None], self.selected_points_, _SAME_POINT, 0
            )
            if (is_point.sum(axis=1) == 1).all():
                given = [names[position] for position in is_point.argmax(axis=1)]
        if given != names and sorted(given) == sorted(names):
            raise ValueError(f"X must have its columns in order of selection: {names}.")

    def _point_names(self, input_features: Any) -> list[str]:
        known = getattr(self, "feature_names_in_", None)
        # A ColumnTransformer names the columns that hold the curves, not their points.
        is_one_name = np.size(input_features) == 1 < self.n_features_in_
        is_column = known is None and self._grid and is_one_name
        if input_features is not None and not (is_column or self._is_mixed):
            given = np.asarray(input_features, dtype=object)
            if known is not None and not np.array_equal(given, known):
                raise ValueError("input_features is not equal to feature_names_in_.")
            if len(given) != self.n_features_in_:
                raise ValueError(
                    "input_features should have length equal to the number of points "
                    f"({self.n_features_in_}), got {len(given)}."
                )
            known = given
        if known is not None:
            return list(known[self.selected_indices_])
        if self._grid:
            return self._grid.names(self.selected_indices_)
        return [f"x{index}" for index in self.selected_indices_]


def _go_by_name(fitted: Points, new: Points) -> bool:
    """Whether headers count as words, and not by their numbers as "850 nm" does."""
    if fitted.is_counted or new.is_counted:
        return True
    labels = {str(each.grid.labels[0]) for each in (fitted, new) if each.grid.labels[0]}
    are_dates = all(label.startswith("day") for label in labels)
    return bool(fitted.headers) and len(labels) > 1 and not are_dates


def _to_builtin(headers: pd.Index | None) -> Sequence[Any] | None:
    """Return labels in a form whose pickle does not depend on pandas' internals."""
    if isinstance(headers, pd.RangeIndex):
        return range(headers.start, headers.stop, headers.step)
    return None if headers is None else headers.tolist()


def _empty_table(headers: pd.Index) -> Any:
    """Stand in for a table of any library, where scikit-learn looks for names."""
    empty = np.empty((0, len(headers)))
    if all(isinstance(header, str) for header in headers) and headers.is_unique:
        return pd.DataFrame(empty, columns=[str(header) for header in headers])
    return empty


def grid_of(selector: PointSelector) -> Grid:
    """Return the grid that a selector was fitted on, or else its indices."""
    return selector._points.grid


def read_like_fit(selector: PointSelector, X: Any) -> Curves:
    """Read curves as a fitted selector does."""
    return selector._check_like_fit(X)


def excluded_by(selector: Any, curves: Curves) -> Mask:
    """Return the points that any kind of selector never takes."""
    is_own = isinstance(selector, PointSelector)
    return selector._excluded(curves) if is_own else np.zeros(curves.n_points, bool)


def dim_codomain_of(selector: Any) -> int:
    """Return how many columns any kind of selector gives for a point."""
    return selector._dim_codomain if isinstance(selector, PointSelector) else 1
