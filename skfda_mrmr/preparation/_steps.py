"""The steps of a preparation, for one grid. Each curve is prepared by itself."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from .._checks import check_count, check_flag, check_real, warn
from .._messages import cure, option
from .._typing import Floats, Ints, Mask
from ..inputs.axes import Grid
from ..inputs.curves import Curves, check_exclude, warn_if_no_grid
from ._windows import check_width, find_windows, window_weights

_ORDINALS = {1: "first", 2: "second"}


@dataclass(frozen=True, eq=False)
class Preparation:
    """Checked settings for curves on `source`, a grid in any order.

    Indices count along `grid`: the points that are not excluded, in increasing order.
    """

    source: Grid
    excluded: Mask
    interpolate: bool = False
    snv: bool = False
    width: float | None = None
    derivative: int = 0

    @classmethod
    def check(
        cls,
        curves: Curves,
        exclude: Any = None,
        interpolate: Any = False,
        snv: Any = False,
        width: Any = None,
        derivative: Any = 0,
    ) -> Self:
        """Read the arguments of `CurvePreparation`."""
        if width is not None and check_real(width, option("width"), above=0):
            warn_if_no_grid(curves, f"width={width:g}")
        grid = curves.grid_or_indices
        excluded = check_exclude(exclude, curves)
        return cls(grid, excluded, interpolate, snv, width and float(width), derivative)

    def __post_init__(self) -> None:
        check_flag(self.interpolate, "interpolate")
        check_flag(self.snv, "snv")
        if check_count(self.derivative, "derivative", 0) > 2:
            raise ValueError(f"derivative must be 0, 1 or 2; got {self.derivative}.")
        if self.excluded.all():
            raise ValueError("The excluded ranges cover every point. Narrow them.")
        t = self.grid.points
        steps = np.diff(t)
        if not steps.all():
            raise ValueError(
                f"The grid has {t[(steps == 0).argmax()]:g} twice. Drop one of the two."
            )
        for stretch in self._stretches if self.derivative else ():
            if len(stretch) <= (2 if self.width else self.derivative):
                raise ValueError(
                    f"The stretch from {t[stretch[0]]:g} to {t[stretch[-1]]:g} has too "
                    "few points for this derivative. Exclude it too."
                )
        if self.width is not None:
            width = check_real(self.width, "width", above=0)
            check_width(width, self.grid, self.derivative)

    @cached_property
    def kept(self) -> Ints:
        """Where each point of `grid` is in `source`."""
        order = self.source.points.argsort(kind="stable")
        return order[~self.excluded[order]]

    @cached_property
    def grid(self) -> Grid:
        order = self.source.points.argsort(kind="stable")
        ranks = np.flatnonzero(~self.excluded[order])
        cuts = 1 + np.flatnonzero(np.diff(ranks) > 1)
        axes = (self.source.points[self.kept],)
        return Grid(axes, self.source.labels, tuple(cuts.tolist()))

    @property
    def words(self) -> list[str]:
        """Names for the steps that change the values."""
        words = ["SNV"] if self.snv else []
        if self.derivative:
            over = f" over a width of {self.width:g}" if self.width else ""
            words.append(f"{_ORDINALS[self.derivative]} derivative{over}")
        elif self.width:
            words.append(f"bands {self.width:g} wide")
        return words

    def applied_to(self, name: str) -> str:
        """Name what a derivative and SNV make of a variable, for a sentence."""
        if self.derivative:
            name = f"the {_ORDINALS[self.derivative]} derivative of {name}"
        return f"{name} after SNV" if self.snv else name

    def prepare(self, values: Floats, name: Callable[[int], str]) -> Curves:
        """Prepare values at the kept points, or say which curve cannot be."""
        t = self.grid.points
        is_gap = np.isnan(values)
        if is_gap.any():
            self._check_gaps(is_gap, name)
            warn_of_ends(is_gap[:, 0] | is_gap[:, -1], name)
            self.fill_gaps(values)
        is_infinite = np.isinf(values)
        if is_infinite.any():
            curve, point = np.argwhere(is_infinite)[0]
            fault = f"X contains infinity in {name(curve)} at {t[point]:g}."
            raise ValueError(fault + " Correct it, or exclude that point.")
        if self.snv and (is_flat := np.ptp(values, axis=1) == 0).any():
            raise ValueError(
                f"SNV cannot scale {name(is_flat.argmax())}, which is constant. Remove "
                "it, or do without " + option("snv") + "."
            )
        return Curves(self.apply(values, np.arange(len(t)))[:, :, None], self.grid)

    def fill_gaps(self, values: Floats) -> None:
        """Join each gap's two sides by a line; past an end, repeat the last value."""
        t = self.grid.points
        is_known = ~np.isnan(values)
        for row in np.flatnonzero(~is_known.all(axis=1) & (is_known.sum(axis=1) > 1)):
            known = is_known[row]
            values[row, ~known] = np.interp(t[~known], t[known], values[row, known])

    def needs(self, wanted: Ints) -> Ints:
        """Return, in order, the points that prepared values at these are made of."""
        is_needed = np.full(len(self.kept), self.snv and len(wanted) > 0)
        for low, high in self.reaches(wanted):
            is_needed[low:high] = True
        return np.flatnonzero(is_needed)

    def apply(self, values: Floats, wanted: Ints) -> Floats:
        """Return prepared values at the wanted points, from those that they need."""
        needed = self.needs(wanted)
        t = self.grid.points
        if self.snv and len(needed):
            values = values - values.mean(axis=1, keepdims=True)
            values /= values.std(axis=1, keepdims=True)
        if not (self.width or self.derivative):
            return values.take(needed.searchsorted(wanted), axis=1)
        out = np.empty((len(values), len(wanted)))
        reaches = self.reaches(wanted)
        for low, high in np.unique(reaches, axis=0):
            sharing = np.flatnonzero((reaches[:, 0] == low) & (reaches[:, 1] == high))
            start = needed.searchsorted(low)
            part = values[:, start : start + high - low]
            out[:, sharing] = self._evaluate(t[low:high], part, t[wanted[sharing]])
        return out

    def _evaluate(self, t: Floats, values: Floats, at: Floats) -> Floats:
        if self.width:
            return values @ window_weights(t, at, self.derivative)
        from scipy.interpolate import CubicSpline

        return CubicSpline(t, values, axis=1)(at, self.derivative)

    def reaches(self, wanted: Ints) -> Ints:
        """Return the start and the stop of the points that each is made of."""
        if self.width:
            return find_windows(self.grid, self.width)[wanted]
        if not self.derivative:
            return np.column_stack([wanted, wanted + 1])
        ends = np.array([0, *self.grid.cuts, len(self.kept)])
        stretch = ends.searchsorted(wanted, side="right")
        return np.column_stack([ends[stretch - 1], ends[stretch]])

    @property
    def _stretches(self) -> list[Ints]:
        """A window ends at any gap; a spline, which has no width, at excluded ones."""
        if self.width:
            return self.grid.stretches()
        return np.split(np.arange(len(self.kept)), self.grid.cuts)

    def _check_gaps(self, is_gap: Mask, name: Callable[[int], str]) -> None:
        counts = (~is_gap).sum(axis=1)
        is_bare = (counts <= self.interpolate) & is_gap.any(axis=1)
        if is_bare.any():
            curve = int(is_bare.argmax())
            what = "a single value" if counts[curve] else "no values, or too few"
            raise ValueError(
                f"There is no curve to interpolate in {name(curve)}, which has {what}. "
                + cure("Remove it or, if it has one, use {}.", option("pool", True))
            )
        if not self.interpolate:
            curve, point = np.argwhere(is_gap)[0]
            advice = cure(
                "Fill them with {} or, if they are many, {}; or leave their ranges "
                "out with {exclude}.",
                option("interpolate", True, words="CurvePreparation(interpolate=True)"),
                option("pool", True),
            )
            raise ValueError(
                f"The curves have {is_gap.sum()} empty cells (NaN), the first in "
                f"{name(curve)} at {self.grid.points[point]:g}. " + advice
            )


def warn_of_ends(is_short: Mask, name: Callable[[int], str]) -> None:
    """Warn of curves whose first or last value is carried on."""
    if is_short.any():
        advice = "To avoid that, narrow {grid}, or leave the ends out with {exclude}."
        warn(
            f"{is_short.sum()} of the {len(is_short)} curves start late or end early, "
            f"such as {name(int(is_short.argmax()))}. Their nearest value is carried "
            "on. " + cure(advice)
        )
