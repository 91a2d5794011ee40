"""The preparation of curves, as a step of a pipeline."""

from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from skfda import FDataGrid
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from ..inputs.curves import (
    Dense,
    Outline,
    Points,
    Raw,
    functional_columns,
    split_channels,
)
from ._channel import Channel
from ._filling import measured_visits, warn_of_dropout


class CurvePreparation(TransformerMixin, BaseEstimator, auto_wrap_output_keys=None):  # type: ignore[call-arg]
    """Cut, fill, normalise, smooth and differentiate curves, keeping their grid.

    Ranges are excluded first, then values are filled, and the other steps follow in
    the order of their parameters. Only `pool` learns from the sample, and never from
    y. The result is an `FDataGrid`, so that a selector after it still reads ranges and
    `spacing` in the grid's units. Channels are prepared one by one, and covariates are
    passed on as they are.

    Parameters
    ----------
    exclude : array-like, default=None
        Points to drop, given as in `MRMR`: for instance ``[(1350, 1450)]``.
    interpolate : bool, default=False
        Whether to fill NaN by straight lines, and past a curve's ends by its nearest
        value, with a warning. Otherwise NaN is an error, unless it is excluded.
    snv : bool, default=False
        Whether to bring each curve to mean 0 and standard deviation 1 (ddof 0): the
        standard normal variate.
    width : float, default=None
        In the grid's units. A value becomes the mean of the points within half this
        width: a band, as a filter or an LED measures it. A window ends at an excluded
        range, and at a step eight times as long as those around it.
    derivative : {0, 1, 2}, default=0
        With `width`, that of a least-squares quadratic over the same window, which on
        an even grid is Savitzky and Golay's. Without, that of the interpolating cubic
        spline, which does not smooth.
    grid : int or array-like, default=None
        The points to bring the curves to, or how many, evenly over their range. It
        takes `interpolate` or `pool`, and new curves may then be at any times. None
        keeps a common grid; curves at their own times get those, or else 41 points.
    pool : bool, default=False
        Whether to estimate each curve from its own values and from what all the curves
        have in common. It suits sparse curves, even of a single value.

    Attributes
    ----------
    n_features_in_ : int
        The number of grid points, before any is excluded.

    References
    ----------
    A. Savitzky and M. J. E. Golay (1964), *Analytical Chemistry* 36, 1627–1639.

    F. Yao, H.-G. Müller and J.-L. Wang (2005), *Journal of the American Statistical
    Association* 100, 577–590.

    Examples
    --------
    >>> from sklearn.pipeline import make_pipeline
    >>> from skfda_mrmr import CurvePreparation, PartialMRMR
    >>> from skfda_mrmr.datasets import load_tecator
    >>> bands = make_pipeline(CurvePreparation(width=10), PartialMRMR(3, spacing=10))
    >>> bands.fit(*load_tecator(target="fat"))[-1].selected_points_[0].round().item()
    931.0
    """

    def __init__(
        self,
        *,
        exclude: ArrayLike | None = None,
        interpolate: bool = False,
        snv: bool = False,
        width: float | None = None,
        derivative: int = 0,
        grid: int | ArrayLike | None = None,
        pool: bool = False,
    ) -> None:
        self.exclude = exclude
        self.interpolate = interpolate
        self.snv = snv
        self.width = width
        self.derivative = derivative
        self.grid = grid
        self.pool = pool

    def fit(self, X: Any, y: Any = None) -> Self:
        """Check the settings against the grid, and learn what `pool` takes.

        Parameters
        ----------
        X : FDataGrid, FDataIrregular or DataFrame
            A DataFrame has the grid for headers, or has such curves as columns.
        y : array-like, default=None
            Only to warn if it goes with when the curves were measured.

        Returns
        -------
        self
        """
        columns, every = _split(X)
        fitted: dict[str | None, list[Channel]] = {key: [] for key in columns}
        for key, curves in columns.items():
            for name, raw in _with_grids(curves, quiet=False).items():
                channel = Channel.fit(name, raw, **self.get_params())
                fitted[key].append(channel)
                if y is not None and (visits := measured_visits(channel, raw)):
                    warn_of_dropout(visits, y)
        self._channels = fitted
        self._columns = list(every) or None
        self.n_features_in_ = sum(len(first.source) for first, *_ in fitted.values())
        return self

    def transform(self, X: Any) -> Any:
        """Prepare curves.

        Parameters
        ----------
        X : FDataGrid, FDataIrregular or DataFrame
            On the grid that was seen in `fit`, unless they are brought to one.

        Returns
        -------
        FDataGrid, or a DataFrame like X
            On the grid in increasing order, less the excluded points.
        """
        check_is_fitted(self)
        columns, others = _split(X)
        if missing := self._channels.keys() - columns.keys():
            raise ValueError(
                f"X must hold its curves as in fit: in the columns {self._columns}"
                if None not in missing
                else "X must hold the curves alone, as it did in fit."
            )
        prepared = {
            key: _prepare(each, columns[key]) for key, each in self._channels.items()
        }
        if None in prepared:
            return prepared[None]
        return pd.DataFrame(others | prepared, index=getattr(X, "index", None))

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Name the points that `transform` returns, or the columns of its DataFrame."""
        check_is_fitted(self)
        names = self._columns or self._channels[None][0].grid.names(slice(None))
        return np.array(names, dtype=object)

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = {"grid": None, "pool": False} | state
        if steps := state.pop("_preparation", None):  # an older pickle
            outline = Outline.of(np.zeros((1, len(steps.source.points))))
            channel = Channel(None, Points(steps.source), steps, outline)
            state |= {"_channels": {None: [channel]}, "_columns": None}
        super().__setstate__(state)

    def set_output(self, *, transform: str | None = None) -> Self:
        """Let a pipeline set its output. This step's stays an FDataGrid."""
        return self

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = bool(self.interpolate or self.pool)
        tags.input_tags.two_d_array = False
        return tags


def _split(X: Any) -> tuple[dict[str | None, Any], dict[Any, Any]]:
    """Return the curves by column, or under None if alone; and all the columns."""
    columns, _ = functional_columns(X)
    if columns and isinstance(X, pd.DataFrame) and X.shape[1] > 1:
        return columns, {str(name): column.array for name, column in X.items()}
    return {None: next(iter(columns.values()), X)}, {}


def _with_grids(X: Any, *, quiet: bool) -> dict[str | None, Raw]:
    channels = split_channels(X, None, quiet=quiet)
    # Its output would pass column numbers off as a grid, to every later step.
    if any(
        isinstance(raw, Dense) and not raw.curves.has_units for raw in channels.values()
    ):
        raise ValueError(
            "CurvePreparation needs a grid, and X has none. Pass FDataGrid(X, "
            "grid_points), or a table with the grid for headers, and make it the first "
            "step of a pipeline. Beside covariates, make the FDataGrid a column."
        )
    return channels


def _prepare(channels: list[Channel], X: Any) -> FDataGrid:
    raws, steps = _with_grids(X, quiet=True), channels[0].steps
    if len(raws) != len(channels):
        raise ValueError(f"X has {len(raws)} coordinates, and fit saw {len(channels)}.")
    if (by_name := {each.name: each for each in channels}).keys() == raws.keys():
        channels = [by_name[name] for name in raws]
    values = []
    for channel, raw in zip(channels, raws.values(), strict=True):
        if not channel.resampling:
            channel.source.check_same(raw.points)
            raw = replace(raw.to_dense(), points=channel.source)
        values.append(channel.prepare(raw).values)
    names = getattr(X, "coordinate_names", [None])
    return FDataGrid(
        np.concatenate(values, axis=2),
        steps.grid.axes,
        dataset_name=getattr(X, "dataset_name", None),
        sample_names=getattr(X, "sample_names", None),
        argument_names=steps.grid.labels,
        coordinate_names=[name and ", ".join([name, *steps.words]) for name in names],
    )
