"""The arguments of `CurvePreparation` and some curves in, fitted channels out."""

import re
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from .._checks import check_flag, warn
from .._messages import Doubt, cure, option
from ..inputs.axes import find_axis
from ..inputs.curves import (
    Curves,
    Dense,
    Outline,
    Parts,
    Points,
    Raw,
    Visits,
    check_exclude,
    check_one_variable,
)
from ._channel import Channel
from ._resampling import Resampling, check_grid
from ._steps import Preparation
from ._timing import with_timing


def fit_channels(
    parts: Parts,
    grid: Any = None,
    pool: Any = False,
    exclude: Any = None,
    interpolate: Any = False,
    align: Any = False,
    n_threads: int = 1,
    **steps: Any,
) -> list[Channel]:
    """Check the arguments against each channel, and learn what they take."""
    check_flag(align, "align")
    check_flag(pool, "pool")
    check_flag(interpolate, "interpolate")
    raws = parts.channels
    channels = []
    has_basis = any(hasattr(curves, "basis") for curves, _ in parts.columns.values())
    if has_basis and not (pool or interpolate):
        grid = None  # it was evaluated there
    for raw in raws.values():
        if isinstance(raw, Dense):
            check_one_variable(raw.curves)
            if grid is not None or pool or interpolate or align or any(steps.values()):
                _check_headers(raw, exclude)
        elif raw.apart and (interpolate or not pool):
            raise ValueError(raw.apart)
        elif raw.apart:
            warn(raw.apart, Doubt)
        is_resampled = pool or grid is not None or isinstance(raw, Visits)
        if pool == interpolate and is_resampled:
            raise _no_way(has_grid=pool or grid is not None)
    gappy = {name for name, raw in raws.items() if pool and _has_gaps(raw, exclude)}
    # The coordinates of one object must end on one grid.
    by_column = [names for _, names in parts.columns.values()]
    for names in by_column or [dict.fromkeys(raws)]:
        own = None if gappy and gappy.isdisjoint(names) else grid
        for name in names:
            raw = raws[name]
            is_pooled = pool and (name in gappy or not gappy)
            if isinstance(raw, Dense) and own is None and not is_pooled:
                channel = _on_its_grid(name, raw, exclude, interpolate or pool, steps)
            else:
                points = check_grid(own, [raws[each] for each in names])
                resampling = Resampling.fit(raw, points, exclude, is_pooled)
                channel = _resampled(name, raw, resampling, steps)
            channels.append(replace(channel, coordinate=parts.names[name]))
    return with_timing(channels, parts, n_threads) if align else channels


def _on_its_grid(
    name: str | None, raw: Dense, exclude: Any, fills: bool, steps: dict[str, Any]
) -> Channel:
    checked = Preparation.check(raw.curves, exclude, fills, **steps)
    outline = Outline.of(np.where(checked.excluded, np.nan, raw.curves.matrix))
    return Channel(name, raw.points, checked, outline)


def _resampled(
    name: str | None, raw: Raw, resampling: Resampling, steps: dict[str, Any]
) -> Channel:
    blank = Curves(np.zeros((1, len(resampling.grid.points), 1)), resampling.grid)
    checked = Preparation.check(blank, resampling.excluded, **steps)
    if not isinstance(raw, Dense):
        raw = Dense(blank, Points(resampling.grid, calendar=True))
    return Channel(name, raw.points, checked, Outline.of(raw.curves.matrix), resampling)


def _no_way(has_grid: bool) -> ValueError:
    own = "The curves are at their own times"
    return ValueError(
        ("To bring the curves to a grid" if has_grid else own)
        + cure(
            ": use either {}, for sparse curves, or {}, for dense ones.",
            option("pool", True, words="CurvePreparation(pool=True)"),
            option("interpolate", True),
        )
    )


def _has_gaps(raw: Raw, exclude: Any) -> bool:
    if isinstance(raw, Dense):
        kept = ~check_exclude(exclude, raw.curves)
        return bool(np.isnan(raw.curves.matrix[:, kept]).any())
    _, counts = np.unique(raw.times[~np.isnan(raw.values)], return_counts=True)
    return not len(counts) or (counts != len(raw)).any()


def _check_headers(raw: Dense, exclude: Any) -> None:
    """Refuse to prepare a stray column among numbered ones, as an age among x1, x2."""
    if raw.curves.headers is None or not raw.points.is_counted:
        return
    texts = list(map(str, raw.curves.headers))
    axis = find_axis(texts)
    # B8A is at home among B1 to B12, and NIR_900 beside NIR_950.
    stems = [re.sub(r"\d.*", "0", text) for text in texts]
    kin = Counter(stems if axis.prefix else [])
    for column in np.flatnonzero(~check_exclude(exclude, raw.curves)):
        is_stray = column not in axis.numbers and kin[stems[column]] < 2
        if is_stray and 2 * len(axis.numbers) > len(texts):
            raise ValueError(
                f"CurvePreparation needs a grid, and X has none: {texts[column]!r} "
                "would be prepared as a point of the curves. Exclude it, or give the "
                "curves as a column of FDataGrid, beside any covariates."
            )
