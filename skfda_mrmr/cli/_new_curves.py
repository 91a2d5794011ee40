"""A file of curves that a model has not seen, and its score on them."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .._checks import warn
from ..files import Reading, read_table
from ..inputs.curves import Points
from ..inputs.targets import accuracy
from ..model import SPARSE, Contents, NewCurves, match_headers
from ..preparation import by_channel, measured
from ._reading import read, text_options, with_covariates
from ._target import check_numbers


def read_new_curves(
    model: Contents,
    paths: Sequence[str],
    args: argparse.Namespace,
    wanted: Sequence[str] = (),
) -> tuple[Reading, NewCurves]:
    """Read curves, and find the model's points among theirs."""
    channel, _, own = next(by_channel(model.channels, model.indices))
    own = np.arange(len(channel.grid.points)) if model.channels[-1].alignment else own
    source = channel.source
    covariates = list(model.covariates.levels)
    used = () if source.is_counted or channel.resampling else channel.steps.kept[own]

    def is_expected(points: Points) -> bool:
        found = source.locate(points) >= 0
        return bool(found[used].all() and 2 * found.sum() > len(points))

    reading = read(
        paths,
        args,
        [*wanted, *covariates],
        is_expected=is_expected if len(used) else None,
        channels=tuple(each.name for each in measured(model.channels) if each.name),
    )
    if reading.points.only_counts and len(reading.points) > len(source):
        # The file that the model learnt from, in which the target is a column too.
        names = [k for k in [*model.names, *covariates] if k and k.isdigit()]
        reading = read(paths, args, names)
    elif args.header is False and not wanted and any(map(str.isdigit, covariates)):
        warn(
            "Without a header, covariates are known by their columns' numbers. If the "
            "target stood before them in fit, it must have its column here too."
        )
    parts = with_covariates(reading, covariates)
    return reading, NewCurves.of_curves(model, parts, reading.place)


def read_readings(
    model: Contents, args: argparse.Namespace
) -> tuple[Reading, NewCurves]:
    """Read a table that has a column for each of the model's points or bands."""
    of_curves = [args.long, args.layout, args.reference, args.on]
    is_plain = all(each is None for each in of_curves) and args.header is not False
    if len(args.files) > 1 or not is_plain:
        raise ValueError(
            "--readings takes one table, with a header and a row for each sample. "
            "Leave out --long, --layout, --no-header, --reference and --on."
        )
    covariates = list(model.covariates.levels)
    reading = read_table(args.files[0], text_options(args), model.point_names)
    used = match_headers(model, [k for k in reading.table if k not in covariates])
    columns = {k: reading.table[k].typed(is_measured=True) for k in used}
    columns |= {k: reading.table[k].typed() for k in covariates if k in reading.table}
    new = NewCurves.of_readings(model, pd.DataFrame(columns), reading.place)
    others = {k: column for k, column in reading.table.items() if k not in used}
    return replace(reading, table=others), new


def warn_of_unusual(new: NewCurves, reading: Reading) -> None:
    """Warn with the number of unusual curves and the causes, if there are any."""
    unlike = new.unlike
    beyond = new.beyond
    unusual = unlike | beyond | new.sparse
    if not unusual.any():
        return
    causes = {
        "unlike those that the model learnt from (if many are, check the units and the "
        "instrument)": unlike,
        "predicted beyond the range of the targets that it learnt from": beyond,
        SPARSE: new.sparse,
    }
    counted = [f"{mask.sum()} {cause}" for cause, mask in causes.items() if mask.any()]
    warn(
        f"{unusual.sum()} of the {len(unusual)} curves are unusual: "
        f"{'; '.join(counted)}. The first is {reading.place(int(unusual.argmax()))}. "
        "Do not trust their predictions."
    )


def score_on(
    model: Contents, reading: Reading, predictions: NDArray[Any], response: int = 0
) -> dict[str, float] | None:
    """Score the curves that have both a prediction and a value of the target."""
    column = reading.table.get(model.names[response] or "")
    if column is None:
        return None
    predicted = pd.Series(predictions.reshape(len(predictions), -1)[:, response])
    are_numbers = model.classes is None or model.classes.dtype.kind in "if"
    measured = column.typed(is_measured=are_numbers)
    if model.classes is None:
        check_numbers(measured, column.name, reading.place)
    elif model.classes.dtype.kind not in "if" or measured.dtype.kind not in "if":
        measured = column.as_text()
        predicted = predicted.map(str, na_action="ignore")
    known = measured.notna() & predicted.notna()
    if not known.any():
        return None
    measured = measured[known].to_numpy()
    predicted = predicted[known].to_numpy()
    if model.classes is not None:
        names = set(model.classes.tolist()) | set(map(str, model.classes))
        if strange := [name for name in measured.tolist() if name not in names]:
            warn(
                f"{len(strange)} curves are of a class that the model does not know, "
                f"such as {strange[0]!r}. They count as wrong."
            )
        return {"n_curves": len(measured), "accuracy": accuracy(predicted, measured)}
    mse = float(np.mean((measured - predicted) ** 2))
    variance = float(np.var(measured))
    r2 = 1 - mse / variance if variance else np.nan
    return {"n_curves": len(measured), "rmse": mse**0.5, "r2": r2}
