"""`locate`: which of a file's points matter, and where its curves differ."""

import argparse
import math
import warnings

from .._checks import check_generator, ignore_warnings, warn
from .._messages import NothingSelectedWarning, reason
from .._typing import Floats
from ..samples import Sample
from ..selection import ImpactPoints, fit_to_sample, locations_of, pvalues_of
from ._fit import shows_progress
from ._job import read_study
from ._locate_report import Findings, alpha_of
from ._outputs import check_picture, save_picture
from ._report import Report
from ._study_report import Study

_FEWEST_PERMUTATIONS = 999
_MOST_PERMUTATIONS = 9999
_DRAWS_IN_THE_TAIL = 10


def locate(args: argparse.Namespace) -> Report:
    """Return the credible intervals of the points, and the significant regions."""
    check_picture(args.plot)
    reading, job = read_study(args)
    sample = job.sample
    selector = ImpactPoints(
        args.level,
        max_features=args.max_points,
        random_state=args.seed,
        n_jobs=args.jobs,
        verbose=shows_progress(args),
    )
    with warnings.catch_warnings():
        ignore_warnings(NothingSelectedWarning)  # the report says so
        fit_to_sample(selector, sample)
    pvalues = None
    flipped = None
    if args.plot or args.format != "csv":
        pvalues, flipped = _test(sample, args)
    if args.plot:
        from ..plotting import intervals_figure

        save_picture(intervals_figure(selector, job, pvalues), args.plot)
    study = Study(job, locations_of(selector).run, args)
    return Findings(study, selector, pvalues, flipped).report(list(reading.table))


def _test(sample: Sample, args: argparse.Namespace) -> tuple[Floats | None, str | None]:
    """Return each point's p-value, and a remark if whole groups were resampled."""
    try:
        count = _count_permutations(args.level)
        rng = check_generator(args.seed)
        return pvalues_of(sample, count, rng, args.jobs, shows_progress(args))
    except ValueError as error:  # which must not cost the intervals
        warn("Where the curves differ is not tested. " + reason(error))
        return None, None


def _count_permutations(level: float) -> int:
    alpha = alpha_of(level)
    if alpha < 1 / (1 + _MOST_PERMUTATIONS):
        raise ValueError("That takes a --level of 0.9999 or less.")
    wanted = math.ceil(_DRAWS_IN_THE_TAIL / alpha) - 1
    return min(max(wanted, _FEWEST_PERMUTATIONS), _MOST_PERMUTATIONS)
