"""The options that say how to read and prepare a user's files."""

import argparse
from collections.abc import Callable, Sequence

from .._typing import Floats
from ..files import Options, Reading, read_files

_SEPARATORS = {"tab": "\t", r"\t": "\t", "space": " "}


def read(
    paths: Sequence[str],
    args: argparse.Namespace,
    wanted: Sequence[str] = (),
    is_expected: Callable[[Floats], bool] | None = None,
) -> Reading:
    """Read curves, with the `wanted` columns as no part of them."""
    labels = tuple(args.labels or ())
    # Unless asked, no labels are named: an id column could then pass for a point.
    if (labels or args.header is False) and args.reference is None:
        labels += tuple(wanted)
    options = Options(
        args.layout,
        labels,
        args.header,
        _SEPARATORS.get(args.sep, args.sep),
        args.decimal,
        args.encoding,
        args.sheet,
        is_expected,
    )
    return read_files(paths, options, args.reference, args.on)
