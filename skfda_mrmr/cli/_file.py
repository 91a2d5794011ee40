"""The options that say how to read a user's file."""

import argparse

from ..inputs import Problem
from ._problem import read_problem


def read_file(path: str, args: argparse.Namespace, kind: str | None) -> Problem:
    """Read and prepare the curves; `kind` is the target's, if the learner shows it."""
    return read_problem(
        path,
        args.target,
        kind=kind,
        groups=args.groups,
        exclude=args.exclude,
        derivative=args.derivative or 0,
        interpolate=bool(args.interpolate),
        labels=args.labels,
        header=args.header,
        sep={"tab": "\t", r"\t": "\t", "space": " "}.get(args.sep, args.sep),
        decimal=args.decimal,
        encoding=args.encoding,
        sheet=args.sheet,
    )
