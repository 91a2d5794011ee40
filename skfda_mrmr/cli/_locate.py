"""`locate`: which of a file's points matter, and where its curves differ."""

import argparse
import math
import warnings
from typing import Any

from .._checks import warn
from .._messages import Doubt, reason
from .._typing import Floats
from ..samples import Comparison, RowFilter, Sample, filtered
from ..search import MOSTLY_BETWEEN
from ..selection import NOTHING_SELECTED, ImpactPoints, relevance_pvalues
from ._fit import shows_progress
from ._job import read_job
from ._locate_report import Findings
from ._outputs import check_picture, save_picture
from ._report import Report

_WITHIN: dict[str, bool | str] = {"auto": "auto", "yes": True, "no": False}
_FEWEST_TURNS, _MOST_TURNS = 999, 9999  # permutations
_IN_THE_REPORT = f"{NOTHING_SELECTED}|.*{MOSTLY_BETWEEN}"


def locate(args: argparse.Namespace) -> Report:
    """Return the intervals that hold the points which matter, and the stretches."""
    check_picture(args.plot)
    kind = None if args.kind == "auto" else args.kind
    told = {"event": args.event, "ordered": args.ordered}
    reading, job = read_job(args.files, args, kind, decimals_are_measured=True, **told)
    how = {"random_state": args.seed, "n_jobs": args.jobs, "ordered": args.ordered}
    how["verbose"] = shows_progress(args)
    sample, within = job.sample, _WITHIN[args.within]
    selector = ImpactPoints(args.level, max_features=args.max_points, **how)
    selector.set_params(within=within)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", _IN_THE_REPORT)
        selector.fit(sample.curves, sample.target, sample.groups)
        comparison, pvalues = Comparison.check(sample, within), None
        warnings.simplefilter("ignore", Doubt)  # the fit has told of each
        if args.plot or args.format != "csv":
            pvalues = _test(sample, comparison, args.level, how)
    if args.plot:
        from ..plotting import intervals_figure

        save_picture(intervals_figure(selector, job, pvalues), args.plot)
    findings = Findings(job, selector, comparison, pvalues)
    return findings.report(list(reading.table), args)


def _test(
    sample: Sample, comparison: Comparison, level: float, how: dict[str, Any]
) -> Floats | None:
    """Return each point's p-value, of the same comparison as the intervals'."""
    measure = "correlation" if sample.target.only_mean_tells else "distance_correlation"
    # Within groups, their own levels would hide the effect. Time order takes them out.
    is_within = comparison.is_within
    if (is_within and not how["ordered"]) or (comparison.has_choice and not is_within):
        sample = filtered(sample, RowFilter.of(sample, is_within)) or sample
    count = max(math.ceil(round(10 / (1 - level), 6)) - 1, _FEWEST_TURNS)
    try:
        if (1 - level) * (1 + _MOST_TURNS) < 1 - 1e-9:
            raise ValueError("That takes a --level of 0.9999 or less.")
        how = how | {"groups": sample.groups, "n_permutations": min(count, _MOST_TURNS)}
        return relevance_pvalues(sample.curves, sample.target, measure=measure, **how)
    except ValueError as error:  # which must not cost the intervals
        warn("Where the curves differ is not tested. " + reason(error))
        return None
