"""The commands that compare methods: on the paper's models, or on real curves."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from joblib import parallel_config

from .. import study as studies
from .._render import ERROR_FORMATS, render
from ..study.tables import render_report
from ..validation import shuffled_folds
from ._job import read_job
from ._key import key_to
from ._parser import FULL_RUNS, PRESET_RUNS, split
from ._report import Report

_OUTER_FOLDS = 10


def study(args: argparse.Namespace) -> str:
    """Run the simulation study, and return its tables."""
    default_runs = FULL_RUNS if args.full else PRESET_RUNS
    with _cluster(args.scheduler):
        result = studies.run_study(
            split(args.models),
            sample_sizes=[size for sizes in args.sizes for size in sizes],
            n_runs=default_runs if args.runs is None else args.runs,
            checkpoint=args.out,
            **_contest_options(args),
        )
    return _tables(result, args)


def report(args: argparse.Namespace) -> str:
    """Return the tables of a stored study."""
    return _tables(studies.load_study(args.folder), args)


def evaluate(args: argparse.Namespace) -> Report | str:
    """Compare the methods on a file, or on one of the paper's data sets."""
    options = _contest_options(args)
    if args.target is None:
        table = studies.reproduce(*args.data, path=args.path, **options)
        return render(table, args.format)
    kind = "classes" if args.classifiers else "continuous" if args.regressors else None
    sample = read_job(args.data, args, kind)[1].sample
    result = studies.evaluate(
        sample.curves,
        sample.target,
        regressors=split(args.regressors),
        cv=shuffled_folds(sample, _OUTER_FOLDS, args.seed),
        groups=sample.groups,
        **options,
    )
    table = result.summary()
    return Report([render(table, "markdown", ERROR_FORMATS)], {}, table)


def models(args: argparse.Namespace) -> str:
    """List models with their formulas."""
    found = studies.check_models(split(args.patterns))
    return "\n".join(f"{name:8} {model}" for name, model in found.items())


def _tables(result: studies.StudyResult, args: argparse.Namespace) -> str:
    """Write the chosen tables. The overview also explains its terms."""
    text = render_report(result, args.table, args.format)
    if args.table == "overview" and args.format == "markdown":
        return "\n\n".join([text, *key_to(text)])
    return text


def _contest_options(args: argparse.Namespace) -> dict[str, Any]:
    return {
        "methods": split(args.methods),
        "classifiers": split(args.classifiers),
        "random_state": args.seed,
        "n_jobs": args.jobs,
        "verbose": not args.quiet,
    }


@contextmanager
def _cluster(address: str | None) -> Iterator[None]:
    if address is None:
        yield
        return
    try:
        from distributed import Client
    except ImportError:
        raise ImportError("--scheduler needs Dask: install the [dask] extra.") from None
    with Client(address), parallel_config(backend="dask"):
        yield
