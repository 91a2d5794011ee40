"""`locate`: where a file's points are, in intervals and in a sentence."""

import argparse
import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._render import as_records, as_text, render
from ..model import Job
from ..selection import NOTHING_SELECTED, ImpactPoints, spans_of
from ._fit import shows_progress
from ._job import read_job
from ._outputs import check_picture, save_picture
from ._report import Report
from ._verdict import describe_job, facts_of

_ENDS = ["point", "lower", "upper"]


def locate(args: argparse.Namespace) -> Report:
    """Return the intervals that hold the points which matter."""
    check_picture(args.plot)
    kind = None if args.kind == "auto" else args.kind
    reading, job = read_job(
        args.files, args, kind, decimals_are_measured=True, event=args.event
    )
    selector = ImpactPoints(
        args.level,
        max_features=args.max_points,
        random_state=args.seed,
        n_jobs=args.jobs,
        verbose=shows_progress(args),
    )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", NOTHING_SELECTED)  # the report says so
        selector.fit(job.sample.curves, job.sample.target, job.sample.groups)
    if args.plot:
        from ..plotting import intervals_figure

        save_picture(intervals_figure(selector, job), args.plot)
    return _Findings(job, selector).report(list(reading.table))


@dataclass(frozen=True)
class _Findings:
    job: Job
    selector: ImpactPoints

    def report(self, columns: list[str]) -> Report:
        job, selector, table = self.job, self.selector, self._table()
        sentence = self._sentence()
        remarks = self._remarks()
        intervals = selector.intervals_
        sections = [as_text(each, "markdown") for each in (sentence, *remarks)]
        sections += ["## Intervals", render(table, "markdown")] if len(table) else []
        sections += ["## What was read", "\n".join(describe_job(job, columns))]
        if job.channels[0].grid.start is not None:
            intervals = intervals.join(table[_ENDS].add_suffix("_date"))
        content = facts_of(job) | {
            "level": selector.level,
            "intervals": as_records(intervals),
            "count_probability": selector.count_probability_.tolist(),
            "sentence": sentence,
            "remarks": remarks,
        }
        return Report(sections, content, table, remarks if len(table) else [sentence])

    def _table(self) -> pd.DataFrame:
        """Return the intervals, with their places written as the file has them."""
        names = np.concatenate(
            [each.grid.names(slice(None)) for each in self.job.channels]
        )
        indices = np.c_[self.selector.selected_indices_, spans_of(self.selector)]
        written = dict(zip(_ENDS, names[indices].T, strict=True))
        return self.selector.intervals_.assign(**written)

    def _sentence(self) -> str:
        target, grid = self.job.names[0], self.job.channels[0].grid
        sure = (
            f"with a posterior probability of at least {100 * self.selector.level:g} %"
        )
        if given := " and ".join(self.job.sample.curves.covariates.levels):
            target = f"{target}, beyond {given},"
        places = [
            (f"in {row.channel} " if len(self.job.channels) > 1 else "")
            + (
                f"at {row.point}"
                if row.lower == row.upper
                else f"from {row.lower} to {row.upper}"
            )
            for row in self._table().itertuples()
        ]
        if not places:
            chance = 1 - self.selector.count_probability_[0]
            return (
                f"No interval holds a point that matters for {target} {sure}. That any "
                f"point matters has a probability of {100 * chance:.0f} %."
            )
        unit = f" ({grid.labels[0]})" if grid.labels[0] and grid.start is None else ""
        if len(places) == 1:
            return f"A point that matters for {target} lies {places[0]}{unit}, {sure}."
        return (
            f"Points that matter for {target} lie {', '.join(places[:-1])} and "
            f"{places[-1]}{unit}, each {sure} given the others."
        )

    def _remarks(self) -> list[str]:
        spans, remarks = spans_of(self.selector), []
        codes = self.job.sample.curves.grid_or_indices.channel_codes[spans[:, 0]]
        if ((spans[1:, 0] - spans[:-1, 1] == 1) & (np.diff(codes) == 0)).any():
            remarks.append(
                "Some intervals touch. Report those as one broad effect, and not as "
                "separate points."
            )
        if any(self.job.measured):
            remarks.append(
                "Values were filled, and the intervals take them for measured. Where "
                "few curves were measured, they can be too narrow."
            )
        return remarks
