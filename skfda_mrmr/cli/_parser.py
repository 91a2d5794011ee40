"""The commands and their options."""

import argparse
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from .. import __version__
from .._names import (
    CLASSIFIERS,
    CODES,
    PAPERS_CLASSIFIERS,
    PARTIAL,
    REGRESSORS,
    SELECTORS,
)

PROGRAM = "skfda-mrmr"
PRESET_RUNS, FULL_RUNS = 3, 200

_TABLES = ["overview", "summary", "rankings", "models", "comparison", "bayes"]
_DATASETS = ["growth", "tecator", "phoneme"]
_NUMBER = r"\s*(-?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{PROGRAM}: error: {message} (see '{self.prog} --help')\n")


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    """Return the options, or exit with one line if they make no sense."""
    parser = _Parser(
        prog=PROGRAM,
        description="Find the few points of curves that matter, and compare methods.",
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND", dest="command")

    def add(name: str, summary: str) -> Any:
        return commands.add_parser(name, help=summary, description=summary)

    _add_select(add("select", "Select points from a file of curves, and score them."))
    evaluate = add("evaluate", "Compare the methods on a file, or on the paper's data.")
    file_options = _add_evaluate(evaluate)
    _add_study(
        add("study", "Run the simulation study: by default a preview of a minute.")
    )
    report = add("report", "Print the tables of a study that was run with --out.")
    report.add_argument("folder", metavar="DIR")
    _add_table_options(report)
    models = add("models", "List the models and their formulas.")
    models.add_argument("patterns", nargs="*", metavar="NAME", help="names or patterns")

    args = parser.parse_args(argv)
    if args.command == "evaluate" and (mistake := _check_source(args, file_options)):
        evaluate.error(mistake)
    return args


def split(words: list[str] | None) -> list[str] | None:
    """Take commas as well as spaces between names."""
    if not words:
        return None
    return [name for word in words for name in word.split(",") if name]


def _add_select(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("file", metavar="FILE", help="a row for each curve: CSV, text, gzip or xlsx")
    add("--target", required=True, metavar="COLUMN", help="the labels or the response")
    count = command.add_mutually_exclusive_group().add_argument
    count("--points", type=int, metavar="N", help="how many (validated, up to 20)")
    count("--alpha", type=float, help="keep those that beat chance at this level")
    add(
        "--method",
        nargs="+",
        metavar="CODE",
        help=f"among {' '.join(SELECTORS)} (RD RP)",
    )
    add(
        "--learner",
        choices=[*CLASSIFIERS, *REGRESSORS],
        help="(lda for classes, ridge for a response)",
    )
    add("--plot", metavar="FILE", help="draw the selection in this .png, .pdf or .svg")
    _add_format(command, "json")
    _add_run_options(command)
    _add_file_options(command)


def _add_evaluate(command: argparse.ArgumentParser) -> list[argparse.Action]:
    """Return the options that only a file takes."""
    add = command.add_argument
    add("dataset", metavar="DATA", help=f"a file, or one of {' '.join(_DATASETS)}")
    add("--target", metavar="COLUMN", help="a file's labels or response")
    add("--path", metavar="FILE", help="read Phoneme from this file")
    _add_contest_options(command)
    regressors = add(
        "--regressors", nargs="+", metavar="NAME", help="for a response (ridge)"
    )
    _add_format(command, "latex")
    return [regressors, *_add_file_options(command)]


def _add_study(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--models",
        nargs="+",
        metavar="NAME",
        help="names or patterns, as 'G*' (all 100)",
    )
    add(
        "--sizes",
        nargs="+",
        type=_sizes,
        default=[[30, 50, 100, 200]],
        metavar="N",
        help="training sizes (30 50 100 200)",
    )
    runs = command.add_mutually_exclusive_group().add_argument
    runs("--runs", type=int, help=f"for each model and size ({PRESET_RUNS})")
    runs("--full", action="store_true", help=f"the paper's {FULL_RUNS} runs")
    add("--out", metavar="DIR", help="keep runs here, and resume from it")
    add("--scheduler", metavar="ADDRESS", help="of a Dask cluster to use")
    _add_contest_options(command)
    _add_table_options(command)


def _add_file_options(command: argparse.ArgumentParser) -> list[argparse.Action]:
    prepare = command.add_argument_group("preparing a file's curves").add_argument
    read = command.add_argument_group(
        "reading a file, where it leaves a doubt"
    ).add_argument
    return [
        prepare("--groups", metavar="COLUMN", help="keep such curves in one fold"),
        prepare(
            "--exclude",
            nargs="+",
            action="extend",
            type=_range,
            metavar="LOW:HIGH",
            help="ranges to leave out, in the file's units",
        ),
        prepare(
            "--interpolate", action="store_true", default=None, help="fill empty cells"
        ),
        prepare("--derivative", type=int, choices=[0, 1, 2], help="of a cubic spline"),
        read("--labels", nargs="+", metavar="COLUMN", help="no part of the curves"),
        read("--header", type=int, metavar="LINE", help="counted from 1"),
        read(
            "--no-header",
            dest="header",
            action="store_const",
            const=False,
            help="columns are 1, 2, ...",
        ),
        read("--sep", help="a character, tab or space"),
        read(
            "--decimal", choices=[".", ","], metavar="MARK", help="a point or a comma"
        ),
        read("--encoding", help="such as cp1250"),
        read("--sheet", help="of a workbook"),
    ]


def _add_contest_options(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--methods",
        nargs="+",
        metavar="CODE",
        help=f"among {' '.join(CODES)} (these) and {' '.join(PARTIAL)}",
    )
    add(
        "--classifiers",
        nargs="+",
        metavar="NAME",
        help=f"among {' '.join(CLASSIFIERS)} ({' '.join(PAPERS_CLASSIFIERS)})",
    )
    _add_run_options(command)


def _add_run_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("--seed", type=int, default=0, help="random seed (0)")
    command.add_argument("--jobs", type=int, default=-1, help="workers (one a core)")
    command.add_argument("--quiet", action="store_true", help="show no progress bar")


def _add_table_options(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--table", choices=_TABLES, default="overview", help="to print (overview)"
    )
    _add_format(command, "latex")


def _add_format(command: argparse.ArgumentParser, third: str) -> None:
    command.add_argument(
        "--format",
        choices=["markdown", "csv", third],
        default="markdown",
        help="of the output (markdown)",
    )


def _check_source(
    args: argparse.Namespace, file_options: list[argparse.Action]
) -> str | None:
    """Say what is wrong, if `evaluate` mixes a file's options with a data set's."""
    if args.path is not None and args.dataset != "phoneme":
        return f"--path is for phoneme, not for {args.dataset}"
    if args.target is not None:
        return None
    if args.dataset not in _DATASETS:
        if Path(args.dataset).exists():
            return "a file needs --target, the column of its labels or response"
        return f"invalid choice: {args.dataset!r} is no file, nor among {_DATASETS}"
    for option in file_options:
        if getattr(args, option.dest) is not None:
            return f"{option.option_strings[0]} is for a file, with --target"
    return None


def _sizes(word: str) -> list[int]:
    try:
        return [int(size) for size in word.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{word!r} is not a whole number") from None


def _range(word: str) -> tuple[float, float]:
    if not (match := re.fullmatch(f"{_NUMBER}(?:[-:]{_NUMBER})?", word)):
        raise argparse.ArgumentTypeError(f"{word!r} is not a range such as 1350:1450")
    return float(match[1]), float(match[2] or match[1])
