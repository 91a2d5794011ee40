"""The report of `locate`, which keeps its two questions apart."""

import argparse
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from .._messages import Message
from .._render import as_records, as_text, render
from .._typing import Floats, Ints
from ..inference import marked_stretches
from ..inputs.curves import TIMING
from ..model import Job
from ..selection import ImpactPoints, chance_of_any, n_dropped_by, spans_of
from ._report import Report
from ._spelling import spelt
from ._verdict import describe_job, facts_of

_ENDS = ["point", "lower", "upper"]
_SLOPES = "slope", "slope_lower", "slope_upper"
_FORMATS = dict.fromkeys(_SLOPES, "#.3g") | {"pvalue": ".2g"}
_MOST_QUOTED = 6
_TWO_QUESTIONS = (
    "These answer two questions. A stretch says where the curves differ, each place "
    "taken alone. An interval says which point matters, given the others. That takes "
    "more curves, so no interval does not mean no effect."
)


@dataclass(frozen=True)
class Findings:
    """A fitted selector, and each point's p-value if it was tested."""

    job: Job
    selector: ImpactPoints
    pvalues: Floats | None
    flipped: str | None

    def report(self, columns: list[str], args: argparse.Namespace) -> Report:
        """Tell of them, and of the file's other `columns`."""
        job, selector = self.job, self.selector
        indices = np.c_[selector.selected_indices_, spans_of(selector)]
        table, stretches = self._written(selector.intervals_, indices), self._stretches
        written = self._written(stretches, self._stretch_ends)
        sentence, differing = self._sentence(table), self._differing(written)
        question, remarks = spelt(self._question(), args), self._remarks()
        opening = sentence, differing, _TWO_QUESTIONS, question, *remarks
        sections = [as_text(each, "markdown") for each in opening if each]
        if len(table):
            shown = table.join(selector.effects_.dropna(axis=1, how="all"))
            sections += ["## Intervals", render(shown, "markdown", _FORMATS)]
            sections.append(as_text(self._of_effects(), "markdown"))
        if len(written):
            sections += ["## Stretches", render(written, "markdown", _FORMATS)]
        sections += ["## What was read", "\n".join(describe_job(job, columns))]
        intervals = selector.intervals_
        if job.channels[0].grid.start is not None:
            intervals = intervals.join(table[_ENDS].add_suffix("_date"))
            stretches = stretches.join(written[_ENDS[1:]].add_suffix("_date"))
        content = facts_of(job) | {
            "level": selector.level,
            "intervals": as_records(intervals),
            "count_probability": selector.count_probability_.tolist(),
            "sentence": sentence,
            "remarks": remarks,
            "effects": as_records(selector.effects_),
            "n_dropped": n_dropped_by(selector),
            "stretches": None if self.pvalues is None else as_records(stretches),
            "stretch_sentence": differing,
            "within": None
            if job.sample.groups is None
            else self.job.sample.design.is_within,
            "ordered": selector.ordered,
            "question": question,
        }
        told = remarks if len(table) else [sentence]
        asked = [question] * self.job.sample.design.has_choice
        return Report(sections, content, table, told + asked)

    @cached_property
    def _stretch_ends(self) -> Ints:
        grid = self.job.sample.curves.grid_or_indices
        pvalues = np.ones(len(grid.points)) if self.pvalues is None else self.pvalues
        return marked_stretches(grid, pvalues <= round(1 - self.selector.level, 9))

    @property
    def _stretches(self) -> pd.DataFrame:
        grid, ends = self.job.sample.curves.grid_or_indices, self._stretch_ends
        table = pd.DataFrame(grid.points[ends], columns=_ENDS[1:])
        table["pvalue"] = [np.min(np.asarray(self.pvalues)[a : b + 1]) for a, b in ends]
        if "channel" in self.selector.intervals_:
            table.insert(0, "channel", grid.channel_names(ends[:, 0]))
        return table

    def _written(self, table: pd.DataFrame, indices: Ints) -> pd.DataFrame:
        """Write a table's places as the file has them."""
        names = np.hstack([each.grid.names(slice(None)) for each in self.job.channels])
        columns = _ENDS[-indices.shape[1] :]
        return table.assign(**dict(zip(columns, names[indices].T, strict=True)))

    @property
    def _target(self) -> str:
        given = " and ".join(self.job.sample.curves.covariates.levels)
        return f"{self.job.names[0]}" + f", beyond {given}," * bool(given)

    def _places(self, table: pd.DataFrame, most: int | None = None) -> str:
        places = []
        for row in table[:most].itertuples():
            channel = f"in {row.channel} " if len(self.job.channels) > 1 else ""
            start = "at" if row.lower == row.upper else f"from {row.lower} to"
            places.append(f"{channel}{start} {row.upper}")
        grid, rest = self.job.channels[0].grid, len(table) - len(places)
        unit = f" ({grid.labels[0]})" if grid.labels[0] and grid.start is None else ""
        *first, last = places + [f"in {rest} more"] * bool(rest)
        return " and ".join(filter(None, [", ".join(first), last])) + unit

    def _sentence(self, table: pd.DataFrame) -> str:
        selector, target = self.selector, self._target
        sure = f"with a posterior probability of at least {100 * selector.level:g} %"
        if not len(table):
            any_ = chance_of_any(selector.count_probability_, n_dropped_by(selector))
            return f"No interval holds a point that matters for {target} {sure}. {any_}"
        places, timing = self._places(table), self._of_timing(table)
        if len(table) == 1:
            return f"A point that matters for {target} lies {places}, {sure}.{timing}"
        each = f"each {sure} given the others"
        return f"Points that matter for {target} lie {places}, {each}.{timing}"

    def _of_timing(self, table: pd.DataFrame) -> str:
        """Say of each point in the timing whether it is reached earlier or later."""
        is_aligned = self.job.channels[-1].alignment is not None
        if not (is_aligned and (is_timing := table["channel"] == TIMING).any()):
            return ""
        target, places = self.job.sample.target, table["point"][is_timing]
        if target.n_classes > 2:
            return f" The classes reach {' and '.join(places)} earlier or later."
        is_later = self.selector.effects_["correlation"][is_timing] > 0
        ways = " and ".join(places + np.where(is_later, " later", " earlier"))
        return f" Curves with {target.rising(self.job.names[0])} reach {ways}."

    def _differing(self, table: pd.DataFrame) -> str | None:
        if self.pvalues is None:
            return None
        target, alpha = self._target, round(1 - self.selector.level, 9)
        test = f"at p ≤ {alpha:g} in a permutation test that allows for the whole grid"
        if not len(table):
            return f"At no single place do the curves differ with {target} {test}."
        places = self._places(table, _MOST_QUOTED)
        return f"The curves differ with {target} {places}, {test}."

    def _question(self) -> Message:
        """Say what was compared with what, unless the curves were independent."""
        words = ""
        if self.job.sample.groups is not None and self.job.sample.design.is_within:
            words = (
                "Curves were compared within their groups: does a group's curve change "
                "with its y? The answer is about these groups."
            )
        elif self.job.sample.groups is not None:
            words = "Group means were compared: do groups with different y differ?"
        in_time = " The rows were taken in time order, and their drift filtered out."
        other = self.job.sample.design.other_choice
        return Message(words, other, in_time * self.selector.ordered)

    def _of_effects(self) -> str:
        target, name = self.job.sample.target, self.job.names[0]
        if target.n_classes > 2:
            return "A correlation is that with the classes, given the other points."
        return (
            "Given the others, a positive correlation says that a higher value goes "
            f"with {target.rising(name)}. One near 0 acts through a bend or a product."
        ) + target.has_units * (
            f" The slope is the change of {name} for a unit of the curves, with its "
            f"{100 * self.selector.level:g} % interval."
        )

    def _remarks(self) -> list[str]:
        spans, remarks = spans_of(self.selector), self.job.remarks
        codes = self.job.sample.curves.grid_or_indices.channel_codes[spans[:, 0]]
        if len(spans) and (count := n_dropped_by(self.selector)):
            remarks.append(
                f"A second look dropped {count} more: given any smooth function of the "
                "other points, too little was left to explain."
            )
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
        if self.flipped:
            remarks.append(self.flipped)
        return remarks
