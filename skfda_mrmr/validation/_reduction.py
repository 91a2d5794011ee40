"""Curves reduced to columns, the most important first."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from .._typing import Floats, Ints
from ..inputs.curves import Curves
from ..samples import Sample
from ..search import Search


class Selected(NamedTuple):
    """The indices of selected points, and the first and last index of any intervals."""

    indices: Ints
    is_ranked: bool
    intervals: Ints | None = None


@dataclass(frozen=True)
class Reduction:
    """Columns for the training and the held-out curves.

    Validation chooses how many to keep: one of `counts`, times `dim_codomain`. They
    follow the `n_fixed` columns of the covariates. If a smaller count's columns are not
    the first of a larger one's, each count has a reduction of its own, in `by_count`.
    """

    train: Floats
    held_out: Floats
    counts: Ints
    dim_codomain: int = 1
    n_fixed: int = 0
    groups: Any = None  # of the training curves, for a learner that tunes itself
    by_count: tuple["Reduction", ...] = ()
    selected: Callable[[], Selected | None] | None = None  # found only when asked for

    @cached_property
    def widths(self) -> Ints:
        return self.n_fixed + self.counts * self.dim_codomain

    def points(self, n_true: int) -> Selected | None:
        """Return the points behind the columns, if there are any.

        Sets for each count are a ranking if they are nested. If not, the set with
        `n_true` points stands for them all, or else the largest.
        """
        if not self.by_count:
            return self.selected() if self.selected else None
        found = [each.points(n_true) for each in self.by_count]
        sets = [each for each in found if each is not None]
        if len(sets) < len(found):
            return None
        order = list(dict.fromkeys(i for each in sets for i in each.indices.tolist()))
        sizes = [len(each.indices) for each in sets]
        are_nested = all(
            {*each.indices} == {*order[:size]}
            for each, size in zip(sets, sizes, strict=True)
        )
        if are_nested and sizes == list(range(1, len(sets) + 1)):
            return sets[-1]._replace(indices=np.array(order), is_ranked=True)
        return sets[sizes.index(n_true) if n_true in sizes else -1]._replace(
            is_ranked=False
        )

    def rows(self, held_out: slice) -> "Reduction":
        """Keep some of the held-out curves."""
        by_count = tuple(each.rows(held_out) for each in self.by_count)
        return replace(self, held_out=self.held_out[held_out], by_count=by_count)

    def only(self, row: int) -> "Reduction":
        """Keep one of the counts."""
        if self.by_count:
            return replace(self.by_count[row], groups=self.groups)
        counts = self.counts[row : row + 1]
        width = self.widths[row]
        train = self.train[:, :width]
        held_out = self.held_out[:, :width]
        return replace(self, train=train, held_out=held_out, counts=counts)


Method = Callable[[Sample, Curves], Reduction]
"""Learns from a sample how to reduce curves, and reduces it and held-out ones."""


def reduce(method: Method, sample: Sample, held_out: Curves) -> Reduction:
    """Apply a method, and keep the sample's groups with the result."""
    return replace(method(sample, held_out), groups=sample.groups)


def along_ranking(
    search: Search, most: int, sample: Sample, held_out: Curves
) -> Reduction:
    """Reduce curves to the points that a search ranks first."""
    indices = search.rank(sample, most).indices
    counts = search.counts(len(indices))
    selected = partial(Selected, indices, is_ranked=True)
    data = at_points(indices, sample, held_out)
    return replace(data, counts=counts, selected=selected)


def at_points(indices: Ints, sample: Sample, held_out: Curves) -> Reduction:
    """Reduce curves to given points, all of which are kept."""
    train = sample.curves
    counts = np.array([len(indices)])
    return Reduction(
        train.at(indices),
        held_out.at(indices),
        counts,
        train.dim_codomain,
        train.fixed.shape[1],
    )


def whole_curves(sample: Sample, held_out: Curves) -> Reduction:
    """Keep every point. Each covariate and each channel gets a total variance of 1."""
    train = sample.curves
    counts = np.array([sample.curves.n_points])
    if not train.is_mixed:
        return Reduction(train.matrix, held_out.matrix, counts, train.dim_codomain)
    data = at_points(np.arange(train.n_points), sample, held_out)
    blocks = np.r_[: data.n_fixed, data.n_fixed + train.grid_or_indices.channel_codes]
    varies = np.ptp(data.train, axis=0) > 0
    variances = np.bincount(blocks, data.train.var(axis=0) * varies)
    units = np.sqrt(np.where(variances > 0, variances, 1.0))[blocks]
    return replace(data, train=data.train / units, held_out=data.held_out / units)


def standardised_curves(sample: Sample, held_out: Curves) -> Reduction:
    """Keep every point, centred and scaled to a mean squared length of 1.

    The channels, and the covariates together, get equal shares of it.
    """
    train = sample.curves
    data = at_points(np.arange(train.n_points), sample, held_out)
    channels = train.grid_or_indices.channel_codes.repeat(train.dim_codomain)
    blocks = np.r_[np.zeros(data.n_fixed, np.intp), 1 + channels]
    varies = np.ptp(data.train, axis=0) > 0
    centre = data.train.mean(axis=0)
    sizes = np.bincount(blocks, varies)
    units = data.train.std(axis=0) * np.sqrt(sizes[blocks] * np.count_nonzero(sizes))
    units[~varies] = np.inf
    known, new = ((each - centre) / units for each in (data.train, data.held_out))
    return replace(data, train=known, held_out=new)
