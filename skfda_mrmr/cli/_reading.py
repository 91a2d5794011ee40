"""A user's files, read as the options say."""

import argparse
from collections.abc import Callable, Iterable, Sequence

import pandas as pd

from ..files import Options, Reading, read_files
from ..inputs.curves import Parts, Points
from ._parser import split

_SEPARATORS = {"tab": "\t", r"\t": "\t", "space": " "}


def read(
    paths: Sequence[str],
    args: argparse.Namespace,
    wanted: Sequence[str] = (),
    is_expected: Callable[[Points], bool] | None = None,
) -> Reading:
    """Read curves, with the `wanted` columns as no part of them."""
    labels, sep = tuple(args.labels or ()), _SEPARATORS.get(args.sep, args.sep)
    # Unless asked, no labels are named: an id column could then pass for a point.
    if (labels or args.header is False) and args.reference is None:
        labels += tuple(wanted)
    text = args.header, sep, args.decimal, args.encoding, args.sheet
    options = Options(
        args.layout, labels, *text, tuple(split(args.long) or ()), is_expected
    )
    return read_files(paths, options, args.reference, args.on)


def with_covariates(reading: Reading, names: Iterable[str]) -> Parts:
    """Return the curves, and those of these columns that the files have."""
    columns = {
        name: reading.table[name].typed() for name in names if name in reading.table
    }
    return Parts(reading.channels, pd.DataFrame(columns, index=range(len(reading))))
