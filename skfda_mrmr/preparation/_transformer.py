"""The preparation of curves, as a step of a pipeline."""

from dataclasses import replace
from itertools import chain
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from skfda import FDataGrid
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from .._parallel import check_jobs
from .._past import Stored
from ..inputs.curves import TIMING, Parts, Raw, row_labels
from ..inputs.targets import check_labels, is_curves, is_survival
from ._channel import Channel, aligned, measured, names_of
from ._filling import measured_visits, warn_of_dropout
from ._fitting import fit_channels


class CurvePreparation(  # type: ignore[call-arg]
    Stored, TransformerMixin, BaseEstimator, auto_wrap_output_keys=None
):
    """Cut, fill, normalise, smooth and differentiate curves, keeping their grid.

    Ranges are excluded first, then values are filled, and the other steps follow in
    the order of their parameters. Aligning comes last. Only `pool` and `align` learn
    from the sample, and never from y. The result keeps its grid, so that a selector
    after it still reads ranges and `spacing` in the grid's units. Channels are prepared
    one by one, and covariates are passed on as they are.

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
        keeps a common grid; curves at their own times get those that most of them
        share, or else 41 points. An FDataBasis is evaluated there, and needs no more.
    pool : bool, default=False
        Whether to estimate each curve from its own values and from what all the curves
        have in common. It suits sparse curves, even of a single value. Beside a channel
        with gaps, a complete one is not pooled.
    align : bool, default=False
        Whether to warp each prepared curve onto a template, by its square-root slopes.
        The result is then a DataFrame of the aligned curves and a channel "timing": how
        much later than the template a curve reaches each place, in the grid's units.
    n_jobs : int, default=None
        Number of threads for aligning. Results do not depend on it.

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
        align: bool = False,
        n_jobs: int | None = None,
    ) -> None:
        self.exclude = exclude
        self.interpolate = interpolate
        self.snv = snv
        self.width = width
        self.derivative = derivative
        self.grid = grid
        self.pool = pool
        self.align = align
        self.n_jobs = n_jobs

    def fit(self, X: Any, y: Any = None) -> Self:
        """Check the settings against the grid, and learn what `pool` and `align` take.

        Parameters
        ----------
        X : FDataGrid, FDataIrregular, FDataBasis or DataFrame
            A DataFrame has the grid for headers, or has such curves as columns.
        y : array-like, default=None
            Only to warn if it goes with when the curves were measured.

        Returns
        -------
        self
        """
        parts = _read(X, self.grid, quiet=False)
        steps = self.get_params()
        n_threads = check_jobs(steps.pop("n_jobs"))
        channels = fit_channels(parts, n_threads=n_threads, **steps)
        for channel in measured(channels) if y is not None else ():
            if visits := measured_visits(channel, parts.channels[channel.name]):
                if is_survival(y) or is_curves(y):
                    y = check_labels(y, len(parts), only_selects=True).values
                    y = y.reshape(len(y), -1).mean(axis=1)
                warn_of_dropout(visits, y)
        self._fitted = channels
        self._columns = list(map(str, X.columns)) if _is_frame(X, parts) else None
        firsts = [next(iter(names)) for _, names in parts.columns.values()] or [None]
        self.n_features_in_ = sum(len(c.source) for c in channels if c.name in firsts)
        return self

    def transform(self, X: Any) -> Any:
        """Prepare curves.

        Parameters
        ----------
        X : FDataGrid, FDataIrregular, FDataBasis or DataFrame
            On the grid that was seen in `fit`, unless they are brought to one.

        Returns
        -------
        FDataGrid, or a DataFrame if X is one or is aligned
            On the grid in increasing order, less the excluded points.
        """
        check_is_fitted(self)
        parts = _read(X, self.grid, quiet=True)
        found = parts.find(names_of(self._fitted), is_strict=bool(self._columns))
        channels = {found[channel.name]: channel for channel in measured(self._fitted)}
        columns = parts.columns or {None: (X, parts.names)}
        prepared = {
            column: _prepare(curves, [(channels[k], parts.channels[k]) for k in names])
            for column, (curves, names) in columns.items()
            if channels.keys() >= {*names}
        }
        if sum(each.dim_codomain for each in prepared.values()) < len(channels):
            raise ValueError("X has more coordinates than fit saw. Drop the others.")
        if self._fitted[-1].alignment:
            prepared = self._aligned(prepared, parts, [*channels])
        if _is_frame(X, parts):
            others = {str(name): column.array for name, column in X.items()}
            return pd.DataFrame(others | prepared, index=X.index)
        if self._fitted[-1].alignment:
            return pd.DataFrame(prepared, index=row_labels(X))
        (curves,) = prepared.values()
        curves.row_labels = row_labels(X)
        return curves

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Name the points that `transform` returns, or the columns of its DataFrame."""
        check_is_fitted(self)
        names = self._columns or self._fitted[0].grid.names(slice(None))
        if self._fitted[-1].alignment:
            own = self._columns or [each.name or "curves" for each in self._fitted[:-1]]
            names = [*own, TIMING]
        return np.array(names, dtype=object)

    def _aligned(
        self, prepared: dict[Any, FDataGrid], parts: Parts, order: list[Any]
    ) -> dict[Any, FDataGrid]:
        """Return the same columns aligned, or else one a channel; and the timing."""
        names = {k: [*parts.columns.get(k, (None, parts.names))[1]] for k in prepared}
        coordinates = (each for k in names for each in prepared[k].coordinates)
        by_name = dict(zip(chain(*names.values()), coordinates, strict=True))
        values = [by_name[name].data_matrix[:, :, 0] for name in order]
        *curves, timing = aligned(self._fitted, values, check_jobs(self.n_jobs))
        new = dict(zip(order, curves, strict=True))
        if self._columns:
            stacks = {k: np.dstack([new[name] for name in names[k]]) for k in names}
            out = {k: prepared[k].copy(data_matrix=stacks[k]) for k in names}
        else:
            titles = zip(self.get_feature_names_out(), order, strict=False)
            out = {title: by_name[k].copy(data_matrix=new[k]) for title, k in titles}
        like = by_name[order[0]]
        return out | {TIMING: like.copy(data_matrix=timing, coordinate_names=[TIMING])}

    def set_output(self, *, transform: str | None = None) -> Self:
        """Let a pipeline set its output. This step's stays an FDataGrid."""
        return self

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = bool(self.interpolate or self.pool)
        tags.input_tags.two_d_array = False
        return tags


def _is_frame(X: Any, parts: Parts) -> bool:
    """Whether X holds its curves beside other columns."""
    return isinstance(X, pd.DataFrame) and bool(parts.columns) and X.shape[1] > 1


def _read(X: Any, grid: Any, *, quiet: bool) -> Parts:
    parts = Parts.of(X, grid=grid, quiet=quiet)
    # Its output would pass column numbers off as a grid, to every later step.
    if not (parts.columns or parts.stacked().has_units):
        raise ValueError(
            "CurvePreparation needs a grid, and X has none. Pass FDataGrid(X, "
            "grid_points), or a table with the grid for headers, and make it the first "
            "step of a pipeline. Beside covariates, make the FDataGrid a column."
        )
    return parts


def _prepare(X: Any, coordinates: list[tuple[Channel, Raw]]) -> FDataGrid:
    values = []
    for channel, raw in coordinates:
        if not channel.resampling:
            channel.source.check_same(raw.points)
            raw = replace(raw.to_dense(), points=channel.source)
        values.append(channel.prepare(raw).values)
    names = getattr(X, "coordinate_names", [None])
    steps = channel.steps
    return FDataGrid(
        np.concatenate(values, axis=2),
        steps.grid.axes,
        dataset_name=getattr(X, "dataset_name", None),
        sample_names=getattr(X, "sample_names", None),
        argument_names=steps.grid.labels,
        coordinate_names=[name and ", ".join([name, *steps.words]) for name in names],
    )
