"""The options of every command that takes a user's files."""

import argparse
import re
from functools import partial
from typing import Any

_NUMBER = r"\s*(-?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*"
_RANGE = re.compile(f"{_NUMBER}(?:[-:]{_NUMBER})?")

_STEPS = "exclude", "interpolate", "snv", "width", "derivative", "grid", "pool", "align"
FILES = "CSV, text, gzip or xlsx; or a folder or a list, with a file for each curve"


def add_preparing(command: argparse.ArgumentParser) -> list[argparse.Action]:
    """Add the options of `CurvePreparation`, and the groups."""
    add = command.add_argument_group("preparing a file's curves").add_argument
    flag = partial(add, action="store_true", default=None)
    return [
        add(
            "--groups",
            metavar="COLUMN",
            help="the column of the subject, batch or sample",
        ),
        add(
            "--exclude",
            nargs="+",
            action="extend",
            type=_range,
            metavar="LOW:HIGH",
            help="ranges to leave out, in the file's units",
        ),
        flag("--interpolate", help="fill empty cells"),
        flag("--pool", help="estimate sparse curves from each other"),
        add(
            "--grid",
            nargs="+",
            type=float,
            metavar="T",
            help="bring the curves to this number of points, or to these points",
        ),
        flag("--align", help="warp the curves onto a template, and keep their timing"),
        flag("--snv", help="standardise each curve (standard normal variate)"),
        add(
            "--width",
            type=float,
            help="the width of the bands, or of the derivative's window",
        ),
        add(
            "--derivative",
            type=int,
            choices=[0, 1, 2],
            help="take this derivative, smoothed if --width is given",
        ),
    ]


def add_reading(command: argparse.ArgumentParser) -> list[argparse.Action]:
    """Add the options of `read_curves`."""
    shape = command.add_argument_group("what a file holds").add_argument
    second = command.add_argument_group("a second file, with the target")
    join = second.add_mutually_exclusive_group().add_argument
    title = "reading a file, where it is ambiguous"
    add = command.add_argument_group(title).add_argument
    columns = partial(shape, nargs="+", metavar="COLUMN")
    long = "for a row for each value: the id (or id,id), the time and the values"
    off: dict[str, Any] = {"action": "store_const", "const": False}
    return [
        columns("--long", help=long),
        columns(
            "--covariates",
            help="columns that are always in the model, beside the points",
        ),
        second.add_argument(
            "--reference", metavar="FILE", help="a table with a row for each sample"
        ),
        join(
            "--on",
            metavar="COLUMN",
            help="join by ID, by ID,ID or by OWN=THEIRS (default: the shared column)",
        ),
        join("--by-position", dest="on", help="join the rows in their order", **off),
        add(
            "--layout",
            choices=["rows", "columns"],
            help="whether each curve is a row or a column",
        ),
        add(
            "--labels",
            nargs="+",
            metavar="COLUMN",
            help="columns that are no part of the curves",
        ),
        add(
            "--header",
            type=int,
            metavar="LINE",
            help="the header's line, counted from 1",
        ),
        add(
            "--no-header",
            dest="header",
            help="there is no header, so columns are called 1, 2, ...",
            **off,
        ),
        add("--sep", help="the separator: a character, tab or space"),
        add(
            "--decimal",
            choices=[".", ","],
            metavar="MARK",
            help="the decimal mark: a point or a comma",
        ),
        add("--encoding", help="the text's encoding, such as cp1250"),
        add("--sheet", help="which sheet of a workbook to read"),
    ]


def add_series(command: argparse.ArgumentParser) -> None:
    """Add the options that cut curves from a daily series, as `lagged_curves` does."""
    title = "cutting curves from a daily series, if FILE is a table of outcomes"
    add = command.add_argument_group(title).add_argument
    date = "DATE|YEAR,MONTH,DAY"
    add("--series", metavar="FILE", help="a table with a row for each day")
    add("--series-dates", metavar=date, help="the series' column of dates, or three")
    add(
        "--series-values",
        nargs="+",
        metavar="COLUMN",
        help="its columns of values, one for each channel",
    )
    add(
        "--series-missing",
        nargs="+",
        action="extend",
        type=float,
        metavar="CODE",
        help="numbers that stand for a missing value in it, such as -999.9",
    )
    add("--dates", metavar=date, help="the outcomes' column of dates, or three")
    add("--day", metavar="MM-DD", help="each year's date, if --dates holds years")
    add(
        "--sites", metavar="COLUMN", help="the column of both files that names the site"
    )
    add("--before", type=int, metavar="N", help="a curve starts so many days earlier")
    add(
        "--after",
        type=int,
        metavar="N",
        help="a curve ends so many days later (default: 0)",
    )


def preparation(args: argparse.Namespace) -> dict[str, Any]:
    """Return the arguments of `CurvePreparation` that were given."""
    steps = {name: getattr(args, name) for name in _STEPS}
    if args.grid and len(args.grid) == 1 and args.grid[0].is_integer():
        steps["grid"] = int(args.grid[0])
    return {k: v for k, v in steps.items() if v is not None} | {"n_jobs": args.jobs}


def shield_ranges(words: list[str]) -> list[str]:
    """Put a space before a range such as -5:860, or argparse takes it for an option."""
    found = (w.startswith("-") and _RANGE.fullmatch(w) for w in words)
    pairs = zip(words, found, strict=True)
    return [f" {w}" if m and (m[2] or "e" in w.lower()) else w for w, m in pairs]


def _range(word: str) -> tuple[float, float]:
    match = _RANGE.fullmatch(word)
    if not match:
        raise argparse.ArgumentTypeError(f"{word!r} is not a range such as 1350:1450")
    return float(match[1]), float(match[2] or match[1])
