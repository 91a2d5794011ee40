"""The commands and their options."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from .. import __version__
from .._names import (
    CLASSIFIERS,
    CODES,
    MODEL_METHODS,
    PAPERS_CLASSIFIERS,
    PARTIAL,
    REGRESSORS,
    RULES,
    SELECTORS,
)
from ._console import PROGRAM
from ._file_options import FILES, add_preparing, add_reading, add_series, shield_ranges

PRESET_RUNS = 3
FULL_RUNS = 200

_TABLES = [
    "overview",
    "summary",
    "rankings",
    "models",
    "comparison",
    "bayes",
    "recovery",
]
_DATASETS = ["growth", "tecator", "phoneme"]
# These abbreviations were unique in a release, so they keep their meaning.
_SHORT_IN_JOBS = {
    "--a": "--alpha",
    "--al": "--alpha",
    "--o": "--on",
    "--w": "--width",
    "--wi": "--width",
}
_SHORT = {
    "fit": _SHORT_IN_JOBS,
    "locate": _SHORT_IN_JOBS,
    "select": _SHORT_IN_JOBS,
    "predict": {"--r": "--reference", "--re": "--reference"},
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{PROGRAM}: error: {message} (see '{self.prog} --help')\n")


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    """Return the options, or exit with one line if they make no sense."""
    purpose = "Find the few points of curves that matter, and compare methods."
    parser = _Parser(prog=PROGRAM, description=purpose)
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND", dest="command")

    for name, (_, add_options, summary) in COMMANDS.items():
        add_options(commands.add_parser(name, help=summary, description=summary))
    words = [*(sys.argv[1:] if argv is None else argv)]
    short = _SHORT.get(words[0], {}) if words else {}
    parts = (word.partition("=") for word in words)
    words = [short.get(name, name) + sign + value for name, sign, value in parts]
    args = parser.parse_args(shield_ranges(words))
    if args.command == "evaluate" and (mistake := _check_source(args)):
        commands.choices[args.command].error(mistake)
    return args


def split(words: list[str] | None) -> list[str] | None:
    """Take commas as well as spaces between names."""
    if not words:
        return None
    return [name for word in words for name in word.split(",") if name]


def _add_fit(command: argparse.ArgumentParser) -> None:
    _add_job_options(command)
    add = command.add_argument
    _add_count(command)
    _add_limit_and_kind(command)
    add(
        "--rule",
        choices=RULES,
        default="best",
        help="one_se keeps fewer points (default: best)",
    )
    add("--spacing", type=float, metavar="D", help="the least distance between points")
    usual = "RP, plus RD for classes and BS with --points"
    among = f"among {' '.join(MODEL_METHODS)} (default: {usual})"
    add("--methods", "--method", nargs="+", metavar="CODE", help=among)
    among = (
        f"among {' '.join(REGRESSORS)} (default: both), or "
        f"{' '.join(CLASSIFIERS)} (default: blend)"
    )
    add("--learners", "--learner", nargs="+", metavar="NAME", help=among)
    add(
        "--balanced",
        dest="class_weight",
        action="store_const",
        const="balanced",
        help="find a rare class more often, for more false alarms",
    )
    add("--ordered", action="store_true", help="the rows are in time order")
    add("--save", metavar="FILE", help="write the model as JSON, for predict")
    add(
        "--test",
        nargs="+",
        default=(),
        metavar="FILE",
        help="further curves on which to score the model",
    )


def _add_locate(command: argparse.ArgumentParser) -> None:
    _add_job_options(command)
    _add_limit_and_kind(command)
    _add_design(command)


def _add_windows(command: argparse.ArgumentParser) -> None:
    _add_job_options(command)
    command.add_argument(
        "--max-windows",
        "--max-points",
        type=int,
        default=10,
        metavar="N",
        help="the most terms in the model (default: 10)",
    )
    _add_kind(command)
    _add_design(command)
    add_series(command)


def _add_design(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--level",
        type=float,
        default=0.95,
        help="the probability of each credible interval (default: 0.95)",
    )
    add(
        "--event",
        metavar="COLUMN",
        help="for a survival time: 1 for an event, 0 if censored",
    )
    compared = "compare within --groups, or their means (default: where y varies most)"
    add("--within", choices=["auto", "yes", "no"], default="auto", help=compared)
    add("--ordered", action="store_true", help="the rows are in time order")


def _add_predict(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("model", metavar="MODEL", help="a file that fit --save wrote")
    add("files", nargs="+", metavar="FILE", help=FILES)
    add(
        "--level",
        type=float,
        default=0.9,
        help="the level of a prediction interval (default: 0.9)",
    )
    add(
        "--probabilities", action="store_true", help="add the probability of each class"
    )
    readings = "FILE has a column for each point or band of the model, and no curves"
    add("--readings", action="store_true", help=readings)
    add_reading(command)


def _add_job_options(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("files", nargs="+", metavar="FILE", help=FILES)
    add("--target", required=True, metavar="COLUMN", help="the labels or the response")
    add("--plot", metavar="FILE", help="draw the result in this .png, .pdf or .svg")
    _add_format(command, "json")
    _add_run_options(command)
    add_preparing(command)
    add_reading(command)


def _add_count(command: argparse.ArgumentParser) -> None:
    count = command.add_mutually_exclusive_group().add_argument
    count(
        "--points",
        type=int,
        metavar="N",
        help="how many points to keep (default: validated)",
    )
    count(
        "--alpha", type=float, help="keep the points that are significant at this level"
    )


def _add_limit_and_kind(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--max-points",
        type=int,
        default=20,
        metavar="N",
        help="the most points to keep (default: 20)",
    )
    _add_kind(command)


def _add_kind(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    rule = "how to read the target (default: decimal numbers are continuous)"
    add("--kind", choices=["auto", "classes", "continuous"], default="auto", help=rule)


def _add_select(command: argparse.ArgumentParser) -> None:
    _add_job_options(command)
    _add_count(command)
    add = command.add_argument
    among = f"among {' '.join(SELECTORS)} (default: RD RP)"
    add("--method", nargs="+", metavar="CODE", help=among)
    usual = "what predicts from the points (default: lda, or ridge for a response)"
    add("--learner", choices=[*CLASSIFIERS, *REGRESSORS], help=usual)


def _add_evaluate(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    sources = f"files as for fit, or one of {' '.join(_DATASETS)}"
    add("data", nargs="+", metavar="DATA", help=sources)
    add("--target", metavar="COLUMN", help="a file's labels or response")
    add("--path", metavar="FILE", help="read Phoneme from this file")
    _add_contest_options(command)
    among = f"among {' '.join(REGRESSORS)} (default: ridge)"
    regressors = add("--regressors", nargs="+", metavar="NAME", help=among)
    _add_format(command, "latex")
    only_files = [regressors, *add_preparing(command), *add_reading(command)]
    command.set_defaults(file_options=only_files)


def _add_study(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    patterns = "names or patterns, as 'G*' (default: all 100)"
    add("--models", nargs="+", metavar="NAME", help=patterns)
    sizes = [[30, 50, 100, 200]]
    usual = "training sizes (default: 30 50 100 200)"
    add("--sizes", nargs="+", type=_sizes, default=sizes, metavar="N", help=usual)
    runs = command.add_mutually_exclusive_group().add_argument
    runs(
        "--runs",
        type=int,
        help=f"the runs for each model and size (default: {PRESET_RUNS})",
    )
    runs("--full", action="store_true", help=f"the paper's {FULL_RUNS} runs")
    add("--out", metavar="DIR", help="keep runs here, and resume from it")
    add("--scheduler", metavar="ADDRESS", help="the address of a Dask cluster to use")
    _add_contest_options(command)
    _add_table_options(command)


def _add_report(command: argparse.ArgumentParser) -> None:
    command.add_argument("folder", metavar="DIR")
    _add_table_options(command)


def _add_models(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("patterns", nargs="*", metavar="NAME", help="names or patterns")


def _add_contest_options(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    among = f"among {' '.join(CODES)} (default: these) and {' '.join(PARTIAL)}"
    add("--methods", nargs="+", metavar="CODE", help=among)
    among = f"among {' '.join(CLASSIFIERS)} ({' '.join(PAPERS_CLASSIFIERS)})"
    add("--classifiers", nargs="+", metavar="NAME", help=among)
    _add_run_options(command)


def _add_run_options(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--seed", type=int, default=0, help="the random seed (default: 0)"
    )
    command.add_argument(
        "--jobs",
        type=int,
        default=-1,
        help="the number of workers (default: one for each core)",
    )
    command.add_argument("--quiet", action="store_true", help="show no progress bar")


def _add_table_options(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--table",
        choices=_TABLES,
        default="overview",
        help="which table to print (default: overview)",
    )
    _add_format(command, "latex")


def _add_format(command: argparse.ArgumentParser, third: str) -> None:
    add = command.add_argument
    forms = ["markdown", "csv", third]
    add(
        "--format",
        choices=forms,
        default="markdown",
        help="the format of the output (default: markdown)",
    )


def _check_source(args: argparse.Namespace) -> str | None:
    """Say what is wrong, if `evaluate` mixes a file's options with a data set's."""
    dataset = " ".join(args.data)
    if args.path is not None and dataset != "phoneme":
        return f"--path is for phoneme, not for {dataset}"
    if args.target is not None:
        return None
    if dataset not in _DATASETS:
        if Path(args.data[0]).exists():
            return "a file needs --target, the column of its labels or response"
        return f"invalid choice: {dataset!r} is no file, nor among {_DATASETS}"
    for option in args.file_options:
        if getattr(args, option.dest) is not None:
            return f"{option.option_strings[0]} is for a file, with --target"
    return None


def _sizes(word: str) -> list[int]:
    try:
        return [int(size) for size in word.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{word!r} is not a whole number") from None


# The function of a command's name in its module runs it, and is loaded only then.
COMMANDS = {
    "fit": ("_fit", _add_fit, "Find the points and a learner that predict a target."),
    "locate": ("_locate", _add_locate, "Say where the points that matter are."),
    "windows": ("_windows", _add_windows, "Say over which windows an effect acts."),
    "predict": ("_predict", _add_predict, "Predict with a model that fit saved."),
    "select": ("_select", _add_select, "Select points from a file, and score them."),
    "evaluate": ("_compare", _add_evaluate, "Compare the methods on real curves."),
    "study": ("_compare", _add_study, "Run the simulation study, or a short preview."),
    "report": ("_compare", _add_report, "Print the tables of a study run with --out."),
    "models": ("_compare", _add_models, "List the models and their formulas."),
}
