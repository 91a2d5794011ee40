"""A user's files and options in, the curves, target and groups to work on out."""

import argparse
from dataclasses import dataclass

import numpy as np

from .._checks import warn
from .._messages import option, reason
from ..files import Reading
from ..inputs import Curves, Problem, check_labels, is_mostly_numbers
from ..model import has_decimals
from ..preparation import Preparation
from ._file import read
from ._target import (
    check_numbers,
    find_column,
    read_groups,
    read_target,
    warn_of_replicates,
)


@dataclass(frozen=True)
class Job:
    """What was read, the `raw` curves that have a target, and those prepared."""

    reading: Reading
    raw: Curves
    preparation: Preparation
    problem: Problem


def read_job(
    paths: list[str],
    args: argparse.Namespace,
    kind: str | None,
    *,
    decimals_are_measured: bool = False,
) -> Job:
    """Read the curves and the target as a `kind`, if the options show one.

    Otherwise, if `decimals_are_measured`, they are a response however they repeat.
    """
    target, groups = args.target, args.groups
    reading = read(paths, args, [target] if groups is None else [target, groups])
    values = read_target(find_column(reading, target), kind)
    if (y := values.dropna()).empty:
        raise ValueError(f"Column {target!r} is empty. Name another target.")
    if len(y) < len(values):
        warn(f"{len(values) - len(y)} curves have no {target!r}, and are left out.")
    rows, is_decimal = y.index.to_numpy(), has_decimals(y)

    is_response = (is_decimal and decimals_are_measured) or is_mostly_numbers(
        y.to_numpy()
    )
    as_kind = kind or ("continuous" if is_response else "auto")
    if as_kind == "continuous":
        check_numbers(
            y,
            target,
            reading.place,
            " or, for labels, use " + option("target", "classes"),
        )
    try:
        labels = check_labels(y.to_numpy(), len(y), as_kind)
        labels.to_target()
    except ValueError as error:
        raise ValueError(f"In column {target!r}: " + reason(error)) from None
    if kind is None and is_decimal and labels.classes is not None:
        warn(
            f"{target!r} holds decimal numbers, but they repeat, so it is read as "
            f"{len(labels.classes)} classes. If it is a measurement, use "
            + option("target", "continuous")
            + "."
        )
    codes = None
    if groups is None:
        warn_of_replicates(reading, target, y, labels.classes is not None)
    else:
        codes = read_groups(find_column(reading, groups), rows, reading.place)

    raw = reading.curves(rows if len(rows) < len(values) else np.s_[:])
    preparation = Preparation.check(
        raw,
        args.exclude,
        bool(args.interpolate),
        bool(args.snv),
        args.width,
        args.derivative or 0,
    )
    curves = preparation.prepare(raw, lambda curve: reading.place(rows[curve]))
    return Job(reading, raw, preparation, Problem(curves, labels, codes))
