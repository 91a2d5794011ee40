"""The command line: parsing and printing only.

Each command imports what it needs when it runs, so that `--help` is instant.
"""

import argparse
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn

from . import __version__

_PROGRAM = "skfda-mrmr"
_PRESET_RUNS, _FULL_RUNS = 3, 200
_TABLES = ["overview", "summary", "rankings", "models", "comparison", "bayes"]


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{_PROGRAM}: error: {message} (see '{self.prog} --help')\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    args = _parser().parse_args(argv)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: _tell(f"warning: {message}")
            text = args.command(args)
        _print(text)
    except BrokenPipeError:  # as with `| head`; Python would complain on the way out
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ValueError, OSError, ImportError) as error:
        _tell(f"error: {error}")
        return 1
    except KeyboardInterrupt:
        can_resume = getattr(args, "out", None)
        _tell("interrupted" + ("; the same command resumes" if can_resume else ""))
        return 130
    return 0


def _print(text: str) -> None:
    encoding = sys.stdout.encoding or "utf-8"  # a legacy one lacks ψ and Φ
    print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)


def _tell(message: str) -> None:
    print(f"{_PROGRAM}: {' '.join(message.split())}", file=sys.stderr)


def _study(args: argparse.Namespace) -> str:
    from .study import render_report, run_study

    default_runs = _FULL_RUNS if args.full else _PRESET_RUNS
    with _cluster(args.scheduler):
        result = run_study(
            _split(args.models),
            sample_sizes=[size for sizes in args.sizes for size in sizes],
            n_runs=default_runs if args.runs is None else args.runs,
            checkpoint=args.out,
            **_contest_options(args),
        )
    return render_report(result, args.table, args.format)


def _report(args: argparse.Namespace) -> str:
    from .study import load_study, render_report

    return render_report(load_study(args.folder), args.table, args.format)


def _evaluate(args: argparse.Namespace) -> str:
    if args.path is not None and args.dataset != "phoneme":
        raise ValueError(f"--path is for phoneme; {args.dataset} is in the package.")

    from .study import render, reproduce

    table = reproduce(args.dataset, path=args.path, **_contest_options(args))
    return render(table, args.format)


def _models(args: argparse.Namespace) -> str:
    from .study import check_models

    models = check_models(_split(args.patterns))
    return "\n".join(f"{name:8} {model}" for name, model in models.items())


def _contest_options(args: argparse.Namespace) -> dict[str, Any]:
    return {
        "methods": _split(args.methods),
        "classifiers": _split(args.classifiers),
        "random_state": args.seed,
        "n_jobs": args.jobs,
        "verbose": not args.quiet,
    }


def _split(words: list[str] | None) -> list[str] | None:
    """Take commas as well as spaces between names."""
    if not words:
        return None
    return [name for word in words for name in word.split(",") if name]


def _sizes(word: str) -> list[int]:
    try:
        return [int(size) for size in word.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{word!r} is not a whole number") from None


@contextmanager
def _cluster(address: str | None) -> Iterator[None]:
    if address is None:
        yield
        return
    try:
        from distributed import Client
    except ImportError:
        raise ImportError("--scheduler needs Dask: install the [dask] extra.") from None
    from joblib import parallel_config

    with Client(address), parallel_config(backend="dask"):
        yield


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog=_PROGRAM,
        description="Rerun the comparative study of mRMR for functional data.",
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def add(function: Any, summary: str) -> Any:
        name = function.__name__.lstrip("_")
        command = commands.add_parser(name, help=summary, description=summary)
        command.set_defaults(command=function)
        return command

    study = add(_study, "Run the simulation study: by default a preview of a minute.")
    study.add_argument(
        "--models",
        nargs="+",
        metavar="NAME",
        help="names or patterns, as 'G*' (all 100)",
    )
    study.add_argument(
        "--sizes",
        nargs="+",
        type=_sizes,
        default=[[30, 50, 100, 200]],
        metavar="N",
        help="training sizes (30 50 100 200)",
    )
    runs = study.add_mutually_exclusive_group()
    runs.add_argument(
        "--runs", type=int, help=f"for each model and size ({_PRESET_RUNS})"
    )
    runs.add_argument(
        "--full", action="store_true", help=f"the paper's {_FULL_RUNS} runs"
    )
    study.add_argument(
        "--out", metavar="DIR", help="keep runs here, and resume from it"
    )
    study.add_argument(
        "--scheduler", metavar="ADDRESS", help="of a Dask cluster to use"
    )

    report = add(_report, "Print the tables of a study that was run with --out.")
    report.add_argument("folder", metavar="DIR")

    evaluate = add(_evaluate, "Compare the methods on real data, beside the paper.")
    evaluate.add_argument("dataset", choices=["growth", "tecator", "phoneme"])
    evaluate.add_argument(
        "--path", metavar="FILE", help="read Phoneme from this CSV file"
    )

    models = add(_models, "List the models and their formulas.")
    models.add_argument("patterns", nargs="*", metavar="NAME", help="names or patterns")

    for command in (study, evaluate):
        _add_contest_options(command)
    for command in (study, report):
        command.add_argument(
            "--table", choices=_TABLES, default="overview", help="to print (overview)"
        )
    for command in (study, report, evaluate):
        command.add_argument(
            "--format",
            choices=["markdown", "csv", "latex"],
            default="markdown",
            help="of the tables (markdown)",
        )
    return parser


def _add_contest_options(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--methods",
        nargs="+",
        metavar="CODE",
        help="among MID FCD RD VD CD MIQ FCQ RQ VQ CQ Base (all)",
    )
    command.add_argument(
        "--classifiers", nargs="+", metavar="NAME", help="among nb knn lda svm (all)"
    )
    command.add_argument("--seed", type=int, default=0, help="random seed (0)")
    command.add_argument("--jobs", type=int, default=-1, help="workers (one a core)")
    command.add_argument("--quiet", action="store_true", help="show no progress bar")


if __name__ == "__main__":
    sys.exit(main())
