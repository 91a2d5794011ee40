"""New data in, the prepared values that a model's predictor takes out."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._checks import list_some, warn
from .._typing import Floats, Ints, Mask
from ..inputs.curves import Parts, Raw
from ..preparation import Channel, aligned, by_channel, measured, names_of
from ._contents import Contents

_MOST_LISTED = 8
_FILLED = "have a gap at a needed point, which is interpolated as in training"

Name = Callable[[int], str]


def values_at_points(model: Contents, parts: Parts, name: Name) -> tuple[Floats, Mask]:
    """Return the covariates and the points, with NaN where a curve cannot give them.

    The mask has the curves whose pooled values are less sure than the training ones.
    """
    fixed = model.covariates.encode(parts.table)
    for covariate, column in zip(model.covariates.names, fixed.T, strict=True):
        what = (
            f"lack the covariate {covariate.partition('=')[0]!r}, and get no prediction"
        )
        warn_of_rows(~np.isfinite(column), what, name)
    values = np.empty((len(parts), len(model.indices)))
    shares = [s for s in by_channel(model.channels, model.indices) if len(s[2])]
    if is_aligned := bool(shares and model.channels[-1].alignment):  # it takes all
        whole = measured(model.channels)
        shares = [*by_channel(whole, np.arange(sum(len(c.grid.points) for c in whole)))]
    raws = find_channels(model, parts, [each.name for each, *_ in shares]).channels
    is_sparse = np.zeros(len(parts), dtype=bool)
    prepared = []
    for channel, _, wanted in shares:
        raw = raws[channel.name]
        prepared.append(_prepared(channel, raw, wanted, name, is_aligned))
        limits = model.most_doubt
        if limits is not None and (most := limits[model.channels.index(channel)]).any():
            doubts = channel.doubts(channel.in_own_units(raw), wanted)
            is_sparse |= doubts is not None and (doubts > most).any(axis=1)
    if is_aligned:
        values = np.hstack([*aligned(model.channels, prepared)])[:, model.indices]
    for (_, is_own, _), own in zip(
        () if is_aligned else shares, prepared, strict=False
    ):
        values[:, is_own] = own
    return np.hstack([fixed, values]), is_sparse


def find_channels(model: Contents, parts: Parts, needed: Any = None) -> Parts:
    """Return the model's channels, or those `needed`, from among the new ones."""
    is_strict = bool(model.covariates.levels)
    return parts.pick(parts.find(names_of(model.channels), is_strict, needed))


def _prepared(
    channel: Channel, raw: Raw, wanted: Ints, name: Name, is_aligned: bool
) -> Floats:
    steps = channel.steps
    needed = channel.steps.needs(wanted)
    matrix, columns = channel.locate(raw, needed, name)
    _check_present(channel, needed[columns[needed] < 0], is_aligned)
    values = matrix[:, columns[needed]]
    if steps.interpolate and (columns >= 0).all():
        has_gap = ~is_finite(values)
        whole = matrix[np.ix_(has_gap, columns)]  # as filling takes in training
        with np.errstate(all="ignore"):
            steps.fill_gaps(whole)
        values[has_gap] = whole[:, needed]
        warn_of_rows(has_gap & is_finite(values), _FILLED, name)
    has_all = is_finite(values)
    out = np.full((len(values), len(wanted)), np.nan)
    with np.errstate(all="ignore"):  # as where SNV meets a constant curve
        out[has_all] = steps.apply(values[has_all], wanted)
    warn_of_rows(~has_all, "have a gap at a needed point, and get no prediction", name)
    what = "are constant, or too large to prepare, and get no prediction"
    warn_of_rows(has_all & ~is_finite(out), what, name)
    return out


def _check_present(channel: Channel, missing: Ints, is_aligned: bool) -> None:
    if not len(missing):
        return
    steps = channel.steps
    why = "The model needs points"
    if is_aligned or steps.snv or (steps.derivative and not steps.width):
        step = "SNV" if steps.snv else "a derivative without a width"
        step = "alignment" if is_aligned else step
        why = f"The model's preparation, {step}, needs whole curves, with points"
    elif steps.width:
        why = f"The model's bands, {steps.width:g} wide, need points"
    where = f" of {channel.name!r}" if channel.name else ""
    raise ValueError(
        f"{why}{where} that the new curves lack: "
        f"{list_some(channel.names(missing), _MOST_LISTED)}. Nothing is interpolated. "
        "Measure them, or bring the curves to the model's grid first."
    )


def is_finite(values: Floats) -> Mask:
    """Return a mask of the rows without a gap."""
    return np.asarray(np.isfinite(values).all(axis=1))


def warn_of_rows(curves: Mask, what: str, name: Name) -> None:
    """Warn with the number of these curves, and name the first."""
    if curves.any():
        warn(
            f"{curves.sum()} of the {len(curves)} curves {what}. The first is "
            f"{name(int(curves.argmax()))}."
        )
