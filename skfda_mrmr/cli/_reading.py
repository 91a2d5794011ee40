"""A user's files, read as the options say."""

import argparse
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd

from ..files import Options, Reading, read_files
from ..inputs.curves import Parts
from ._parser import split

_SEPARATORS = {"tab": "\t", r"\t": "\t", "space": " "}


def read(
    paths: Sequence[str],
    args: argparse.Namespace,
    wanted: Sequence[str] = (),
    **known: Any,
) -> Reading:
    """Read curves, with the `wanted` columns as no part of them.

    What is `known` of a model's curves goes into the options.
    """
    labels, sep = tuple(args.labels or ()), _SEPARATORS.get(args.sep, args.sep)
    # Unless asked, no labels are named: an id column could then pass for a point.
    if (labels or args.header is False) and args.reference is None:
        labels += tuple(wanted)
    text = args.header, sep, args.decimal, args.encoding, args.sheet
    long = tuple(split(args.long) or ())
    options = Options(args.layout, labels, *text, long, wanted=tuple(wanted), **known)
    if len(args.long or ()) > 2 and (n_ids := len(split(args.long[:1]) or ())) > 1:
        # A comma may also stand for a space, but then the first two tell rows apart.
        with suppress(ValueError):
            return read_files(paths, options, args.reference, args.on)
        options = replace(options, n_ids=n_ids)
    return read_files(paths, options, args.reference, args.on)


def with_covariates(reading: Reading, names: Iterable[str]) -> Parts:
    """Return the curves, and those of these columns that the files have."""
    columns = {k: reading.table[k].typed() for k in names if k in reading.table}
    return Parts(reading.channels, pd.DataFrame(columns, index=range(len(reading))))
