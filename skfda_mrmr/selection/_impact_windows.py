"""Over which part of the curve an effect acts."""

from dataclasses import replace
from itertools import pairwise
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._checks import check_count, check_generator, warn
from .._delegation import USES_GROUPS
from .._messages import Doubt, Message, NothingSelectedWarning, option
from .._parallel import check_jobs, one_thread
from .._typing import Floats, Seed
from ..inference.bayesian import Windows, cell_widths, find_stretches, locate_windows
from ..inputs.axes import Grid
from ..measures import Threads
from ..samples import Sample
from ..search import Limits
from ..validation import Selected
from ._bayesian import BayesianSelector

_COLUMNS = [
    "start",
    "end",
    "effect",
    "probability",
    "start_lower",
    "start_upper",
    "end_lower",
    "end_upper",
    "effect_lower",
    "effect_upper",
    "point_probability",
]


class ImpactWindows(BayesianSelector):
    """Find the windows of the curve over which an effect acts, with credible intervals.

    This is a Bayesian functional linear model whose effect curve β is a sparse step
    function, as in Grollemund and others' Bliss::

        y = α + ∫ β(t) X(t) dt + noise

    The candidate terms are the curve's means over windows of all widths, with a normal
    prior on their slopes. Gibbs sampling draws sets of them, and each draw is a step
    function. A window is reported where `level` of the draws have an effect of one
    sign. The :doc:`guide </windows>` says when to use windows and when points, and the
    :doc:`method page </method>` has the priors.

    With two classes, an effect is a change in the probability of the second in sorted
    order, or of an ordered categorical's last. For survival times, y is the martingale
    residual. With more classes or several responses there is no single effect curve.
    β(t) is then the length of the vector of effects, in standard deviations of y, and
    has no sign.

    Parameters
    ----------
    level : float, default=0.95
        The probability that a window must reach, and that of the credible intervals.
    max_windows : int, default=10
        The most terms in a draw. Overlapping terms can make up one reported window. No
        more than a third of the number of curves are used.
    target : {"auto", "classes", "continuous"}, default="auto"
        How to read y, as in `ImpactPoints`.
    exclude : array-like, default=None
        Points to leave out, as in `MRMR`. No window spans one.
    within : "auto" or bool, default="auto"
        Whether to compare curves within their `groups`, as in `ImpactPoints`.
    ordered : bool, default=False
        Whether the rows are in time order, as in `ImpactPoints`.
    random_state : int, Generator, RandomState or None, default=None
        Drives the sampler. It changes the Monte Carlo error, and not the model.
    n_jobs : int, default=None
        Number of threads for the four chains. Results do not depend on it.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    windows_ : DataFrame
        A row for each window, in the grid's order. ``start`` and ``end`` are its first
        and last grid points, and ``effect`` is the change of y when the curve rises by
        one unit over the whole window. These are posterior medians, and each has a
        credible interval in columns that end in ``_lower`` and ``_upper``.
        ``probability`` is that of an effect of this sign there, and
        ``point_probability`` is that the window is really one point. If there are
        channels, ``channel`` comes first.
    coef_ : FDataGrid
        The posterior mean of β(t). Channels are its coordinates. If their grids differ,
        it is on the union of those, and 0 beyond a channel's own range. It is 0 where
        the curves are constant, and across a gap in the grid, for which it has up to
        four more points inside the gap.
    coef_band_ : FDataGrid
        Two curves: the lower and the upper limit of β's pointwise credible band.
    converged_ : bool
        Whether the four chains agree on where there is an effect.
    within_ : bool or None
        Whether curves were compared within their groups. It is None without groups.
    design_effect_ : float
        The number by which the log-likelihood was divided, as in `ImpactPoints`.
    selected_indices_ : ndarray
        The grid points that lie in a window, zero-based.
    selected_points_ : ndarray
        The same in the grid's units.
    n_features_in_ : int
        The number of grid points.
    feature_names_in_ : ndarray of shape (n_points,)
        The headers of X, if it was a table with strings for headers.

    See Also
    --------
    ImpactPoints : For effects that act at single points.

    References
    ----------
    P.-M. Grollemund, C. Abraham, M. Baragatti and P. Pudlo (2019), "Bayesian functional
    linear regression with sparse step functions", *Bayesian Analysis* 14, 111-135.

    Examples
    --------
    >>> import numpy as np
    >>> from skfda import FDataGrid
    >>> from skfda_mrmr import ImpactWindows
    >>> rng = np.random.default_rng(0)
    >>> weather = rng.normal(size=(200, 60))
    >>> y = 3 * weather[:, 20:31].mean(axis=1) + rng.normal(0, 0.3, 200)
    >>> X = FDataGrid(weather, np.arange(60))
    >>> found = ImpactWindows(random_state=0).fit(X, y)
    >>> found.windows_[["start", "end", "effect"]].round()
       start   end  effect
    0   20.0  30.0     3.0
    >>> found.transform(X).shape
    (200, 1)
    """

    __metadata_request__fit = USES_GROUPS

    def __init__(
        self,
        level: float = 0.95,
        *,
        max_windows: int = 10,
        target: str = "auto",
        exclude: ArrayLike | None = None,
        within: bool | str = "auto",
        ordered: bool = False,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.level = level
        self.max_windows = max_windows
        self.target = target
        self.exclude = exclude
        self.within = within
        self.ordered = ordered
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """Sample the posterior, and find the windows.

        Parameters
        ----------
        X : FDataGrid, DataFrame or array-like of shape (n_samples, n_points)
            Curves of one variable; or a DataFrame of channels and covariates, as for
            `MRMR`. The coordinates of vector-valued curves are channels.
        y : array-like of shape (n_samples,) or (n_samples, n_responses)
            Labels, a response or several, or survival times, as for `MRMR`.
        groups : array-like of shape (n_samples,), default=None
            Such as the subject, the batch or the year of each curve.

        Returns
        -------
        self
        """
        return self._fit_sample(self._read(X, y, groups))

    def _fit_sample(self, sample: Sample) -> Self:
        room = check_count(self.max_windows, option("max_windows"))
        limits = Limits(np.empty(0, np.intp), self._excluded(sample.curves))
        with one_thread(), Threads(check_jobs(self.n_jobs)) as threads:
            found = locate_windows(
                replace(sample, threads=threads),
                usable=limits.usable(sample.columns.varying),
                excluded=limits.excluded,
                max_terms=room,
                level=self.level,
                rng=check_generator(self.random_state),
                verbose=self.verbose,
            )
        self._warn_of_run(found.run, sample.curves, "max_windows", room)
        _warn_of_quiet_parts(found, sample.curves.grid_or_indices)
        if not found.is_signed:
            warn(
                "With three or more classes, or several responses, there is no single "
                "effect curve. The effects are therefore sizes without a sign. For "
                "signs, fit two classes or one response at a time."
            )
        if not found.windows:
            lack = (
                "No window is selected: none has an effect of one sign with a "
                f"probability of {self.level:g}. The probability of any effect is "
                f"{100 * found.chance_of_any:.0f} %."
            )
            warn(Message(lack, sample.design.other_choice), NothingSelectedWarning)
        self._record(found, sample)
        return self

    def transform(self, X: Any) -> Floats:
        """Return the mean of each curve over each window.

        Parameters
        ----------
        X : FDataGrid, DataFrame or array-like of shape (n_samples, n_points)
            Curves on the grid that was seen in `fit`.

        Returns
        -------
        ndarray of shape (n_samples, n_windows)
            On an uneven grid, a point weighs as much as the length that it stands for.
            Any covariates come first.
        """
        return super().transform(X)

    def inverse_transform(self, X: Any) -> Any:
        """Put each window's mean at all of its points, with zeros at the others.

        Parameters
        ----------
        X : array-like of shape (n_samples, n_windows)
            As `transform` returns it.

        Returns
        -------
        ndarray of shape (n_samples, n_points)
        """
        return super().inverse_transform(X)

    def _record(self, found: Windows, sample: Sample) -> None:
        curves = sample.curves
        grid = curves.grid_or_indices
        members = np.concatenate([np.empty(0, np.intp), *found.members])
        self._keep(curves, np.unique(members))
        self._record_run(found.run, sample)
        self._windows = found
        self.coef_ = _as_fdatagrid(found.coefficients[:1], grid)
        self.coef_band_ = _as_fdatagrid(found.coefficients[1:], grid)

        rows = []
        for window in found.windows:
            start, *starts = curves.points[window.start]
            end, *ends = curves.points[window.end]
            effect, *effects = window.effect
            limits = [*starts, *ends, *effects]
            medians = [start, end, effect]
            rows.append(
                [*medians, window.probability, *limits, window.point_probability]
            )
        self.windows_ = pd.DataFrame(rows, columns=_COLUMNS, dtype=np.float64)
        if grid.has_channel_names:
            firsts = np.array([points[0] for points in found.members], np.intp)
            self.windows_.insert(0, "channel", grid.channel_names(firsts))

    def _selected_values(self, X: Any) -> Floats:
        curves = self._check_like_fit(X)
        if curves.dim_codomain != 1:
            raise ValueError(
                f"X has dim_codomain={curves.dim_codomain}, but the curves seen in fit "
                "had dim_codomain=1."
            )
        windows = zip(self._windows.members, self._windows.weights, strict=True)
        means = [curves.matrix[:, points] @ weights for points, weights in windows]
        return np.column_stack([curves.fixed, *means])

    def _selected(self) -> Selected:
        return Selected(self.selected_indices_, is_ranked=False)

    def _at_selected_points(self, values: Floats) -> Floats:
        spread = np.zeros((len(values), len(self.selected_indices_)))
        for means, points in zip(values.T, self._windows.members, strict=True):
            spread[:, self.selected_indices_.searchsorted(points)] = means[:, None]
        return spread

    def _point_names(self, input_features: Any) -> list[str]:
        names = super()._point_names(input_features)
        by_point = dict(zip(self.selected_indices_.tolist(), names, strict=True))
        return [
            f"{by_point[points[0]]} to {by_point[points[-1]]}"
            for points in self._windows.members
        ]


def _warn_of_quiet_parts(found: Windows, grid: Grid) -> None:
    for window in found.windows:
        if window.is_beside_quiet:
            low, high = grid.names([window.start[0], window.end[0]])
            warn(
                "The curves hardly vary beside or inside the window from "
                f"{low} to {high}, so the data cannot tell whether the effect goes on "
                "there. The window's ends and its effect stop where the curves become "
                "quiet, and its true start or end may be further out.",
                Doubt,
            )


def _as_fdatagrid(rows: Floats, grid: Grid) -> Any:
    """Return curves with a coordinate for each channel, on all the channels' points."""
    from skfda import FDataGrid

    zeros = [_inside_gaps(own) for _, own, _ in grid.spans]
    t = np.unique(np.concatenate([grid.points, *zeros]))
    values = np.empty((len(rows), len(t), len(grid.spans)))
    for number, (_, own, columns) in enumerate(grid.spans):
        points = np.append(own.points, zeros[number])
        order = points.argsort(kind="stable")
        padded = np.pad(rows[:, columns], [(0, 0), (0, len(zeros[number]))])
        for row, out in zip(padded, values, strict=True):
            out[:, number] = np.interp(t, points[order], row[order], 0, 0)
    names = [name for name, *_ in grid.spans]
    label = grid.spans[0][1].labels
    return FDataGrid(values, t, argument_names=label, coordinate_names=names)


def _inside_gaps(grid: Grid) -> Floats:
    """Return a point or two just inside each end of each gap, at the step beside it.

    With zeros there, neither the trapezoid rule nor Simpson's finds an area in a gap.
    """
    is_excluded = np.zeros(len(grid.points), bool)
    widths = cell_widths(grid, is_excluded)
    points = []
    for before, after in pairwise(find_stretches(grid, is_excluded)):
        low, high = grid.points[[before[-1], after[0]]]
        middle = (low + high) / 2
        steps = np.array([1, 2])
        points += np.minimum(low + widths[before[-1]] * steps, middle).tolist()
        points += np.maximum(high - widths[after[0]] * steps, middle).tolist()
    return np.unique(points)


def windows_of(selector: ImpactWindows) -> Windows:
    """Return all that the sampler found, for a report or a plot."""
    return selector._windows
