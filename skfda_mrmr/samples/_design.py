"""The study design: what is compared with what, and whether the rows are in order."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from .._messages import option
from .._typing import Floats, Ints, Mask
from ..inputs.curves import Curves
from ..inputs.targets import Target, by_appearance
from ._rows import RowFilter

# Arithmetic or single precision may have made equal values differ by this share of
# their range, or by this many units in their last place.
_EQUAL_SHARE_OF_RANGE = 1e-6
_EQUAL_LAST_PLACES = 16
_MOSTLY = 0.5
_POINTS_AT_ONCE = 64
_ROWS_TO_TELL = 50
_POINTS_PER_SHIFT = 8
_LONGEST_SHIFT = 45  # steps


@dataclass(frozen=True)
class StudyDesign:
    """How the rows of a sample are compared. The default is for independent rows.

    Attributes
    ----------
    is_within : bool
        Whether curves are compared within their groups. Otherwise the groups, or the
        curves if there are no groups, are compared with each other.
    is_ordered : bool
        Whether the rows are in time order.
    has_choice : bool
        Whether the other comparison would be possible too.
    tests_raw_rows : bool
        Whether a permutation test leaves the rows as they are. Otherwise it first
        subtracts each group's mean, or replaces each group by its mean.
    share_within : float
        How much of y varies within the groups; see `_share_within`.
    curves_vary_within : bool
        Whether any group has curves that differ.
    """

    is_within: bool = False
    is_ordered: bool = False
    has_choice: bool = False
    tests_raw_rows: bool = True
    share_within: float = 0.0
    curves_vary_within: bool = False

    @classmethod
    def resolve(
        cls,
        curves: Curves,
        target: Target,
        groups: Ints | None,
        within: Any,
        is_ordered: bool,
    ) -> Self:
        """Decide between the two comparisons, as the `within` argument says.

        "auto" goes by where y varies most, unless a group's curves are one curve,
        shifted by a few steps. None compares within the groups if y varies there at
        all, and leaves the rows as they are.
        """
        if groups is None:
            if within is True:
                raise _nothing_to_compare("There are no " + option("groups"), True)
            return cls(is_ordered=is_ordered)

        share = _share_within(target, groups)
        curves_vary = _curves_vary_within(curves, groups)
        can_compare_within = share > 0 and curves_vary
        can_compare_between = _means_differ(target, groups)
        if within is True and not can_compare_within:
            cause = "y is constant" if share == 0 else "The curves are the same"
            raise _nothing_to_compare(cause + " within each group", True)
        if within is False and not can_compare_between:
            raise _nothing_to_compare("Every group has the same mean of y", False)
        if not (can_compare_within or can_compare_between):
            raise ValueError(
                "The curves are the same within each group, and every group has the "
                "same mean of y, so there is nothing to compare. Check the "
                + option("groups")
                + "."
            )

        if within is None:
            is_within = can_compare_within
        elif within == "auto":
            is_preferred = share > _MOSTLY and not _are_shifts(curves, groups)
            is_within = can_compare_within and (is_preferred or not can_compare_between)
        else:
            is_within = within
        return cls(
            is_within=is_within,
            is_ordered=is_ordered,
            has_choice=can_compare_within and can_compare_between,
            tests_raw_rows=share == 0 or (within is None and is_within),
            share_within=share,
            curves_vary_within=curves_vary,
        )

    @property
    def is_against_auto(self) -> bool:
        """Whether curves are compared within groups, where "auto" would take means."""
        return self.is_within and self.has_choice and self.share_within <= _MOSTLY

    @property
    def other_choice(self) -> str:
        """A sentence to append, if the other question could be asked."""
        if not self.has_choice:
            return ""
        if self.is_within:
            told = "between the groups: to ask whether groups with different y differ"
        else:
            told = "within the groups: to ask whether a group's curves change with y"
        advice = option("within", not self.is_within)
        return f" y also varies {told}, use " + advice + "."


def check_within(within: Any, *, may_be_none: bool = False) -> bool | str | None:
    """Return the `within` argument, with NumPy's booleans as Python's."""
    if isinstance(within, bool | np.bool_):
        return bool(within)
    if isinstance(within, str) and within == "auto":
        return within
    if within is None and may_be_none:
        return None
    raise ValueError(f"within must be 'auto', True or False; got {within!r}.")


def _nothing_to_compare(cause: str, within: bool) -> ValueError:
    advice = " has nothing to compare. Leave it out."
    return ValueError(cause + ", so " + option("within", within) + advice)


def _share_within(target: Target, groups: Ints) -> float:
    """Return the share of a response's variance that lies within the groups.

    For classes, it is the share of the groups that have more than one class. It is 0
    only if y is constant in each group.
    """
    y = target.as_columns()
    codes, first = by_appearance(groups)
    differs = _differs_from(y, first[codes])
    if target.n_classes or not differs.any():
        return len(np.unique(codes[differs])) / len(first)
    scaled = ((y - y[0]) / np.ptp(y, axis=0)).T
    variances_within = RowFilter(codes).centred(scaled).var(axis=1)
    return float((variances_within / scaled.var(axis=1)).mean())


def _means_differ(target: Target, groups: Ints) -> bool:
    y = target.as_columns().T
    means = RowFilter.between(groups)(y)
    tolerance = _EQUAL_SHARE_OF_RANGE * np.ptp(y, axis=1)
    return bool((np.ptp(means, axis=1) > tolerance).any())


def _curves_vary_within(curves: Curves, groups: Ints) -> bool:
    codes, first = by_appearance(groups)
    matrix = curves.matrix
    starts = range(0, matrix.shape[1], _POINTS_AT_ONCE)
    parts = (matrix[:, start : start + _POINTS_AT_ONCE] for start in starts)
    return any(_differs_from(part, first[codes]).any() for part in parts)


def _are_shifts(curves: Curves, groups: Ints) -> bool:
    """Whether most curves are their group's first, moved by a few grid steps.

    Such curves were cut from one series at nearly the same date. They hold the same
    weather, so comparing them with each other cannot show its effect.
    """
    codes, first = by_appearance(groups)
    others = np.setdiff1d(np.arange(len(codes)), first)
    others = others[:: 1 + len(others) // _ROWS_TO_TELL]
    values = curves.values[:, curves.grid_or_indices.spans[0][2], 0]
    size = values.shape[1]
    reach = min(size // _POINTS_PER_SHIFT, _LONGEST_SHIFT)
    if not (reach and len(others)):
        return False
    # The middle alone, which smoothing leaves alike.
    start = size // 4
    stop = size - start
    own = values[others, start:stop]
    theirs = values[first[codes[others]]]
    tolerance = _EQUAL_SHARE_OF_RANGE * np.ptp(own, axis=1, keepdims=True)
    matches = np.array(
        [
            (np.abs(own - theirs[:, start + step : stop + step]) < tolerance).all(
                axis=1
            )
            for step in range(-reach, reach + 1)
        ]
    )
    is_shifted = matches.any(axis=0) & ~matches[reach]
    return bool(is_shifted.sum() > _MOSTLY * (~matches[reach]).sum())


def _differs_from(values: Floats, other_rows: Ints) -> Mask:
    """Mask the rows that differ from the given other rows by more than rounding."""
    last_place = np.spacing(np.abs(values).max(axis=0))
    tolerance = _EQUAL_SHARE_OF_RANGE * np.ptp(values, axis=0)
    tolerance += _EQUAL_LAST_PLACES * last_place
    return (np.abs(values - values[other_rows]) > tolerance).any(axis=1)
