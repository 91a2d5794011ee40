"""A user's files, read as the options say."""

import argparse
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd

from .._messages import cure
from ..files import (
    Options,
    Reading,
    SeriesOptions,
    read_files,
    read_lagged,
    series_advice,
)
from ..inputs.curves import Parts
from ._parser import split

_SEPARATORS = {"tab": "\t", r"\t": "\t", "space": " "}
_NEEDED_FOR_A_SERIES = ("series", "series_dates", "series_values", "dates", "before")
_FOR_A_SERIES = (*_NEEDED_FOR_A_SERIES, "day", "sites", "after", "series_missing")


def read(
    paths: Sequence[str],
    args: argparse.Namespace,
    wanted: Sequence[str] = (),
    **known: Any,
) -> Reading:
    """Read curves, with the `wanted` columns as no part of them.

    What is `known` of a model's curves goes into the options.
    """
    labels = tuple(args.labels or ())
    # Unless asked, no labels are named: an id column could then pass for a point.
    if (labels or args.header is False) and args.reference is None:
        labels += tuple(wanted)
    options = replace(
        text_options(args),
        layout=args.layout,
        labels=labels,
        long=tuple(split(args.long) or ()),
        wanted=tuple(wanted),
        **known,
    )
    if "series" in args and _is_lagged(args):
        return _read_lagged(paths, args, options)
    if len(args.long or ()) > 2 and (n_ids := len(split(args.long[:1]) or ())) > 1:
        # A comma may also stand for a space, but then the first two tell rows apart.
        with suppress(ValueError):
            return read_files(paths, options, args.reference, args.on)
        options = replace(options, n_ids=n_ids)
    reading = read_files(paths, options, args.reference, args.on)
    lacks_target = wanted and wanted[0] not in reading.table
    if lacks_target and (advice := series_advice(list(paths), options)):
        is_a_column = any(wanted[0] in ids.texts for ids in reading.table.values())
        if is_a_column or len(reading) == 1:
            raise ValueError(advice)
    return reading


def text_options(args: argparse.Namespace) -> Options:
    """Return the options that say how a file's cells are written."""
    return Options(
        header=args.header,
        sep=_SEPARATORS.get(args.sep, args.sep),
        decimal=args.decimal,
        encoding=args.encoding,
        sheet=args.sheet,
    )


def _is_lagged(args: argparse.Namespace) -> bool:
    """Whether the curves are to be cut from a series, with all that this takes."""
    given = [name for name in _FOR_A_SERIES if getattr(args, name) is not None]
    if given and not set(_NEEDED_FOR_A_SERIES) <= set(given):
        raise ValueError(
            cure(
                "To cut curves from a daily series, give all of {series}, "
                "{series_dates}, {series_values}, {dates} and {before}."
            )
        )
    return bool(given)


def _read_lagged(
    paths: Sequence[str], args: argparse.Namespace, options: Options
) -> Reading:
    of_curves = [args.long, args.layout, args.labels, args.reference, args.on]
    if len(paths) > 1 or args.header is False or any(o is not None for o in of_curves):
        raise ValueError(
            cure(
                "With {series}, give one table of outcomes that has a header. Leave "
                "out {long}, {layout}, {labels}, {reference} and {on}."
            )
        )
    how = SeriesOptions(
        series_dates=args.series_dates,
        series_values=args.series_values,
        dates=args.dates,
        day=args.day,
        sites=args.sites,
        before=args.before,
        after=args.after or 0,
        missing=args.series_missing or (),
        are_ordered=args.ordered,
        groups=args.groups,
    )
    return read_lagged(paths[0], args.series, how, options)


def with_covariates(reading: Reading, names: Iterable[str]) -> Parts:
    """Return the curves, and those of these columns that the files have."""
    columns = {k: reading.table[k].typed() for k in names if k in reading.table}
    return Parts(reading.channels, pd.DataFrame(columns, index=range(len(reading))))
