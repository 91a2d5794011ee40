"""The report of `locate`, which keeps its two questions apart."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from .._render import as_records, as_text, render
from .._typing import Floats, Ints
from ..inference.bayesian import Locations, marked_stretches
from ..inputs.curves import TIMING
from ..selection import ImpactPoints, chance_of_any, locations_of
from ._report import Report
from ._study_report import Study, listed

_ENDS = ["point", "lower", "upper"]
_SLOPES = ["slope", "slope_lower", "slope_upper"]
_FORMATS = dict.fromkeys(_SLOPES, "#.3g") | {"pvalue": ".2g"}
_MOST_QUOTED = 6
_DIGITS_OF_A_LEVEL = 9  # 1 − 0.95 is not exactly 0.05
_TWO_QUESTIONS = (
    "These answer two questions. A significant region says where the curves differ, "
    "with each point taken alone. A credible interval says where a point lies that "
    "matters given the others. That takes more curves, so there can be an effect "
    "although there is no interval."
)
_LINKS = {
    "logarithm": "The target is skewed, so its logarithm was modelled.",
    "spline": "The target is a curved function of its points, which a spline took up.",
}


def alpha_of(level: float) -> float:
    """Return the significance level that goes with a credible level."""
    return round(1 - level, _DIGITS_OF_A_LEVEL)


@dataclass(frozen=True)
class Findings:
    """A fitted selector, and each point's p-value if it was tested.

    If the test resampled whole groups, `flipped` says so.
    """

    study: Study
    selector: ImpactPoints
    pvalues: Floats | None
    flipped: str | None

    def report(self, columns: list[str]) -> Report:
        """Tell of them, and of the file's other `columns`."""
        study = self.study
        found = self._found
        table = self._written(self.selector.intervals_, np.c_[found.peaks, found.ends])
        regions = self._written(self._regions, self._region_ends)
        sentence = self._sentence()
        differing = self._differing()
        remarks = self._remarks()

        opening = [sentence, differing, _TWO_QUESTIONS, study.question, *remarks]
        sections = [as_text(each, "markdown") for each in opening if each]
        if len(table):
            shown = table.join(self.selector.effects_.dropna(axis=1, how="all"))
            sections += ["## Credible intervals", render(shown, "markdown", _FORMATS)]
            sections.append(as_text(self._of_columns(), "markdown"))
        if len(regions):
            sections += [
                "## Significant regions",
                render(regions, "markdown", _FORMATS),
            ]
        sections += study.what_was_read(columns)

        intervals = self.selector.intervals_
        stretches = self._regions
        if study.has_dates:
            intervals = intervals.join(table[_ENDS].add_suffix("_date"))
            stretches = stretches.join(regions[_ENDS[1:]].add_suffix("_date"))
        content = study.facts | {
            "intervals": as_records(intervals),
            "count_probability": self.selector.count_probability_.tolist(),
            "sentence": sentence,
            "remarks": remarks,
            "effects": as_records(self.selector.effects_),
            "n_dropped": 0,  # nothing is pruned; programs may still read the key
            "stretches": None if self.pvalues is None else as_records(stretches),
            "stretch_sentence": differing,
        }
        beside_the_table = [*remarks] if len(table) else [sentence]
        if study.run.design.has_choice:
            beside_the_table.append(study.question)
        return Report(sections, content, table, beside_the_table)

    @property
    def _found(self) -> Locations:
        return locations_of(self.selector)

    @cached_property
    def _region_ends(self) -> Ints:
        grid = self.study.job.sample.curves.grid_or_indices
        pvalues = np.ones(len(grid.points)) if self.pvalues is None else self.pvalues
        return marked_stretches(grid, pvalues <= alpha_of(self.selector.level))

    @property
    def _regions(self) -> pd.DataFrame:
        grid = self.study.job.sample.curves.grid_or_indices
        ends = self._region_ends
        table = pd.DataFrame(grid.points[ends], columns=_ENDS[1:])
        table["pvalue"] = [np.min(np.asarray(self.pvalues)[a : b + 1]) for a, b in ends]
        if "channel" in self.selector.intervals_:
            table.insert(0, "channel", grid.channel_names(ends[:, 0]))
        return table

    def _written(self, table: pd.DataFrame, indices: Ints) -> pd.DataFrame:
        """Write a table's places as the file has them."""
        columns = _ENDS[-indices.shape[1] :]
        names = self.study.point_names[indices].T
        return table.assign(**dict(zip(columns, names, strict=True)))

    def _sentence(self) -> str:
        study = self.study
        target = study.target
        percent = f"{100 * self.selector.level:g} %"
        sure = f"with a posterior probability of at least {percent}"
        places = []
        for number, (first, last) in enumerate(self._found.ends):
            place = study.place(first, last)
            if number in self._found.modes:
                one, other = study.point_names[list(self._found.modes[number])]
                place += f" (most likely near {one} or near {other})"
            places.append(place)
        if not places:
            chance = chance_of_any(self._found.by_count)
            return (
                f"No interval holds a point that matters for {target} {sure}. {chance}"
            )
        where = listed(places) + study.unit + study.in_variable
        if len(places) == 1:
            sentence = f"A point that matters for {target} lies {where}, {sure}."
        else:
            each = f"each {sure} given the others"
            sentence = f"Points that matter for {target} lie {where}, {each}."
        return " ".join([sentence, *self._of_timing()])

    def _of_timing(self) -> list[str]:
        """Say of each point in the timing what the model knows of its direction."""
        job = self.study.job
        if job.channels[-1].alignment is None:
            return []
        found = self._found
        assert found.sign_certainty is not None
        target = job.sample.target
        has_others = (
            len(found.peaks) > 1 or found.by_count[2:].sum() > found.by_count[1]
        )
        sentences = []
        for number in np.flatnonzero(self.selector.selected_channels_ == TIMING):
            place = f"the place {self.study.point_names[found.peaks[number]]}"
            if found.sign_certainty[number] >= self.selector.level:
                way = "later" if found.effects[number, 0] > 0 else "earlier"
                curves = f"curves with {target.rising(job.names[0])}"
                told = f"{curves} are {way} in reaching {place}."
            else:
                told = f"it matters when a curve reaches {place}, in no sure direction."
            told = f"given the other points, {told}" if has_others else told
            sentences.append(told[0].upper() + told[1:])
        return sentences

    def _differing(self) -> str | None:
        if self.pvalues is None:
            return None
        study = self.study
        alpha = alpha_of(self.selector.level)
        test = f"at p ≤ {alpha:g} in a permutation test with family-wise error control"
        places = [study.place(first, last) for first, last in self._region_ends]
        if not places:
            return (
                f"At no single place do the curves differ with {study.target} {test}."
            )
        if len(places) > _MOST_QUOTED:
            places[_MOST_QUOTED:] = [f"in {len(places) - _MOST_QUOTED} more regions"]
        where = listed(places) + study.unit + study.in_variable
        return f"The curves differ with {study.target} {where}, {test}."

    def _of_columns(self) -> str:
        job = self.study.job
        target = job.sample.target
        text = "Each row has an interval's most probable point, and then its ends. "
        if target.n_classes > 2:
            return text + "The correlation is with the classes, given the other points."
        text += (
            "The correlation is partial: given the other points, a positive one says "
            f"that a higher value goes with {target.rising(job.names[0])}. A point "
            "with a correlation near 0 acts nonlinearly, or together with another."
        )
        if target.has_units:
            text += (
                f" The slope is the change of {job.names[0]} for one unit of "
                f"{self.study.variable}, with its {100 * self.selector.level:g} % "
                "credible interval."
            )
        return text

    def _remarks(self) -> list[str]:
        study = self.study
        found = self._found
        remarks = study.remarks
        codes = study.job.sample.curves.grid_or_indices.channel_codes[found.peaks]
        do_touch = found.ends[1:, 0] - found.ends[:-1, 1] == 1
        if (do_touch & (np.diff(codes) == 0)).any():
            remarks.append(
                "Some intervals touch. Report those as one broad effect, and not as "
                "separate points."
            )
        if len(found.peaks) and study.args.width and not study.args.derivative:
            remarks.append(
                f"The curves were averaged over bands of width {study.args.width:g}, "
                "so an interval is for a band's centre. The band reaches half its "
                "width further on each side."
            )
        links = [text for link, text in _LINKS.items() if link in found.links]
        if links and len(found.peaks):
            remarks.append(" ".join([*links, "A slope is therefore an average slope."]))
        if self.flipped:
            remarks.append(self.flipped)
        return remarks
