"""A user's files, read as the options say."""

import argparse
from collections.abc import Callable, Sequence

from ..files import Options, Reading, read_files
from ..inputs import Points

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
    options = Options(args.layout, labels, *text, is_expected)
    return read_files(paths, options, args.reference, args.on)
