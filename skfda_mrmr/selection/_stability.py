"""How often a selector picks each point, over subsamples."""

import warnings
import zlib
from typing import Any, Self

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from .._checks import (
    check_count,
    check_generator,
    check_real,
    check_share,
    ignore_warnings,
    warn,
)
from .._delegation import USES_GROUPS, fit_with_groups, seeded
from .._messages import LeakWarning, NothingSelectedWarning, UnlikeCoordinatesWarning
from .._parallel import check_jobs, run_tasks
from .._progress import progress_bar
from .._typing import Floats, Ints, Mask, Seed
from ..inputs.curves import Curves
from ..samples import Sample, read_sample, warn_of_neighbours
from ..validation import Halves, names_rows
from ._base import PointSelector, excluded_by
from ._borrowed import check_one_channel, fit_borrowed
from ._mrmr import MRMR

_MOST_RESAMPLES = 10**6


class StabilitySelection(PointSelector):
    """Keep the places that a selector returns to, sample after sample.

    The selector is refitted on random halves of the curves, drawn without
    replacement and class by class. Neighbouring points of a smooth curve split the
    vote, so a pick counts for every point within `tolerance` of it. Points whose
    frequency reaches `threshold` are stable. Stable points within `tolerance` of
    each other form a region, and the point picked most often stands for it.

    No error rate is controlled. A point that fits y by chance does so in most
    halves of the same sample too, so noise can be stable. Test for that with
    `relevance_pvalues`.

    Parameters
    ----------
    selector : selector, default=None
        `MRMR`, `PartialMRMR`, `BestSubset`, `MRMRCV`, or a selector of scikit-fda or
        scikit-learn. None is ``MRMR()``, which picks 10 points. The fewer it picks, the
        less is stable by chance.
    n_resamples : int, default=100
        How many halves to draw.
    threshold : float, default=0.7
        The frequency, above 0 and at most 1, from which a point is stable.
    tolerance : float, default=0.0
        A distance in the grid's units, or in columns if X has no grid. Below the
        grid's step, every point stands alone.
    random_state : int, Generator, RandomState or None, default=None
        Draws the halves, and seeds a selector that has no seed.
    n_jobs : int, default=None
        How many halves to fit at once. Results do not depend on it.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    frequency_ : ndarray of shape (n_points,)
        The share of halves with a pick within `tolerance` of each point.
    selected_indices_ : ndarray of shape (n_selected,)
        One point for each region, the most frequent first. It may be empty.
    selected_points_ : ndarray of shape (n_selected,) or (n_selected, dim_domain)
        The same in the grid's units.
    selected_channels_ : ndarray of shape (n_selected,)
        The name of each one's column in a DataFrame of channels; else None.
    n_features_in_ : int
        The number of grid points.
    feature_names_in_ : ndarray of shape (n_points,)
        The headers of X, if it was a table with strings for headers.

    Examples
    --------
    >>> from skfda_mrmr import MRMR, StabilitySelection
    >>> from skfda_mrmr.datasets import load_growth
    >>> X, y = load_growth()
    >>> StabilitySelection(MRMR(1), random_state=0).fit(X, y).selected_points_
    array([18.])
    """

    __metadata_request__fit = USES_GROUPS

    def __init__(
        self,
        selector: Any = None,
        *,
        n_resamples: int = 100,
        threshold: float = 0.7,
        tolerance: float = 0.0,
        random_state: Seed = None,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.selector = selector
        self.n_resamples = n_resamples
        self.threshold = threshold
        self.tolerance = tolerance
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(self, X: Any, y: Any, groups: Any = None) -> Self:
        """Count the picks, and keep a point for each stable region.

        Parameters
        ----------
        X : FDataGrid, DataFrame or array-like of shape (n_samples, n_points)
            The curves; or a DataFrame of channels and covariates, as for `MRMR`.
        y : array-like of shape (n_samples,)
            Labels or a response, matched to the curves by position.
        groups : array-like of shape (n_samples,), default=None
            Such as the subject of each curve. Halves are then of whole groups, and
            the selector is given their groups too.

        Returns
        -------
        self
        """
        n_resamples = check_count(
            self.n_resamples, "n_resamples", maximum=_MOST_RESAMPLES
        )
        check_share(check_real(self.threshold, "threshold", above=0), "threshold")
        tolerance = check_real(self.tolerance, "tolerance", at_least=0)
        check_jobs(self.n_jobs)
        selector = self._check_selector()
        is_own = hasattr(selector, "_with_target")
        read_y = selector._check_labels if is_own else MRMR()._check_labels
        sample = read_sample(X, y, groups, self._check_curves, read_y)
        warn_of_neighbours(sample, "blocks of time as the groups")
        curves = sample.curves
        if is_own:  # a copy that reads every half of y as it reads the whole
            selector = selector._with_target(sample.target.kind)
        else:
            check_one_channel(selector, curves)
        rng = check_generator(self.random_state)
        halves = Halves(sample)
        tasks = ((selector, sample, halves.draw(rng)) for _ in range(n_resamples))
        with warnings.catch_warnings():
            # An empty selection is a vote like any other. The rest was told above.
            ignore_warnings(
                NothingSelectedWarning, UnlikeCoordinatesWarning, LeakWarning
            )
            results = run_tasks(_pick, tasks, self.n_jobs, prefer="threads")
            bar = progress_bar(
                results, "Resampling", "half", self.verbose, total=n_resamples
            )
            picks = list(bar)

        # A point exactly `tolerance` away is within it, however the grid was rounded.
        reach = tolerance and tolerance + curves.grid_or_indices.slack
        places = KDTree(curves.grid_or_indices.places(reach))
        votes = np.concatenate([_within(places, pick, reach) for pick in picks])
        frequency = np.bincount(votes, minlength=curves.n_points) / n_resamples
        times_picked = np.bincount(np.concatenate(picks), minlength=curves.n_points)
        regions = _regions(places, np.flatnonzero(frequency >= self.threshold), reach)
        if not regions:
            warn(
                f"No point is stable: the highest frequency is {frequency.max():.2f}, "
                f"and threshold={self.threshold}. If the curves are smooth and "
                "points were picked, set a tolerance of a few grid steps."
            )
        indices = _representatives(regions, places, reach, frequency, times_picked)
        self._keep(curves, indices)
        self.frequency_ = frequency
        return self

    def _excluded(self, curves: Curves) -> Mask:
        return excluded_by(self.selector, curves)

    def _check_selector(self) -> Any:
        selector = MRMR() if self.selector is None else self.selector
        is_other = not isinstance(selector, PointSelector | type)
        is_borrowed = is_other and hasattr(selector, "get_support")
        if not (is_borrowed or hasattr(type(selector), "_with_target")):
            raise TypeError(
                "selector must be a PartialMRMR, an MRMR or an MRMRCV, or a selector "
                f"of scikit-fda or scikit-learn; got {selector!r}."
            )
        if names_rows(getattr(selector, "cv", None)):
            raise ValueError(
                "The selector's cv gives explicit splits of the whole sample, but it "
                "is fitted on halves. Use a number of folds, or a splitter like KFold."
            )
        return selector


def _pick(selector: Any, sample: Sample, rows: Ints) -> Ints:
    # The half seeds whatever has no seed, so `random_state` alone decides the result.
    selector = seeded(selector, zlib.crc32(rows.astype("<i8").tobytes()))
    half = sample.rows(rows)
    if not isinstance(selector, PointSelector):
        return fit_borrowed(selector, half)
    X = half.curves.as_input()
    y = half.target.original
    return fit_with_groups(selector, X, y, half.groups).selected_indices_


def _within(places: KDTree, indices: Ints, reach: float) -> Ints:
    """Return the points within reach of any of these."""
    if not len(indices):
        return np.empty(0, dtype=np.intp)
    neighbourhoods = places.query_ball_point(places.data[indices], reach)
    return np.unique(np.concatenate(neighbourhoods))


def _regions(places: KDTree, stable: Ints, reach: float) -> list[Ints]:
    if not len(stable):
        return []
    pairs = KDTree(places.data[stable]).query_pairs(reach, output_type="ndarray")
    links = coo_array((np.ones(len(pairs)), pairs.T), shape=(len(stable),) * 2)
    count, membership = connected_components(links, directed=False)
    return [stable[membership == region] for region in range(count)]


def _representatives(
    regions: list[Ints], places: KDTree, reach: float, frequency: Floats, picked: Ints
) -> Ints:
    def strength(index: int) -> tuple[float, int, int]:
        return frequency[index], picked[index], -index

    chosen = set()
    for region in regions:
        # A region can lie between picks. Only a picked point is sure to be usable.
        members = region if picked[region].any() else _within(places, region, reach)
        chosen.add(max(members, key=lambda index: (picked[index], strength(index))))
    return np.array(sorted(chosen, key=strength, reverse=True), dtype=np.intp)
