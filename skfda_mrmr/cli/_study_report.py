"""What the reports of `locate` and `windows` have in common."""

import argparse
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._messages import Message
from ..files import Cut
from ..inference.bayesian import Run
from ..model import Job
from ._spelling import spelt
from ._verdict import describe_job, facts_of

_NOTABLE_DESIGN_EFFECT = 1.5


@dataclass(frozen=True)
class Study:
    """A job on which the sampler has `run`, and the words for its parts."""

    job: Job
    run: Run
    args: argparse.Namespace
    cut: Cut | None = None

    @property
    def target(self) -> str:
        """The target's name, with any covariates that it is adjusted for."""
        given = " and ".join(self.job.sample.curves.covariates.levels)
        name = str(self.job.names[0])
        return f"{name}, beyond {given}," if given else name

    @cached_property
    def point_names(self) -> NDArray[np.str_]:
        """Each grid point, as the file writes it."""
        return np.hstack([each.grid.names(slice(None)) for each in self.job.channels])

    @property
    def unit(self) -> str:
        """The grid's unit in brackets, to follow a place."""
        grid = self.job.channels[0].grid
        return f" ({grid.labels[0]})" if grid.labels[0] and grid.start is None else ""

    @property
    def variable(self) -> str:
        """What was measured, as the model saw it after the preparation."""
        first, *others = self.job.channels
        name = first.name or first.coordinate or (self.cut and self.cut.quantity)
        return first.steps.applied_to("the curves" if others or not name else name)

    @property
    def in_variable(self) -> str:
        """Words to follow a place, unless it is in unnamed curves as they came."""
        return "" if self.variable == "the curves" else f" in {self.variable}"

    @property
    def has_dates(self) -> bool:
        return self.job.channels[0].grid.start is not None

    def place(self, first: int, last: int) -> str:
        """Write a range of grid points, with its channel if there are several."""
        low, high = self.point_names[[first, last]]
        words = f"at {low}" if first == last else f"from {low} to {high}"
        if len(self.job.channels) == 1:
            return words
        grid = self.job.sample.curves.grid_or_indices
        (channel,) = grid.channel_names(np.array([first]))
        return f"in {channel} {words}"

    @property
    def question(self) -> str:
        """Say what was compared with what, unless the curves were independent."""
        design = self.run.design
        words = ""
        if design.is_within:
            words = (
                "Curves were compared within their groups, with a fixed effect for "
                "each group. The question is whether a group's curves change with its "
                "y."
            )
        elif self.job.sample.groups is not None:
            words = (
                "Group means were compared. The question is whether groups with "
                "different y have different curves."
            )
        in_time = ""
        if design.is_ordered:
            in_time = (
                " The rows were taken in time order, and their autocorrelation was "
                "filtered out of y and the curves (prewhitening)."
            )
        return spelt(Message(words, design.other_choice, in_time), self.args)

    @property
    def remarks(self) -> list[str]:
        """What must be added about the preparation and the design effect."""
        remarks = self.job.remarks
        if any(self.job.measured):
            remarks.append(
                "Missing values were filled in, and the model takes them for measured. "
                "Where few curves were measured, credible intervals can be too narrow."
            )
        if self.run.design_effect >= _NOTABLE_DESIGN_EFFECT:
            remarks.append(
                f"The design effect is {self.run.design_effect:.1f}: the rows tell "
                "only as much as that many times fewer independent and equally noisy "
                "ones would. The probabilities and credible intervals allow for this."
            )
        return remarks

    def what_was_read(self, columns: list[str]) -> list[str]:
        """Return the report's last section. `columns` are the file's others."""
        return ["## What was read", "\n".join(describe_job(self.job, columns))]

    @property
    def facts(self) -> dict[str, Any]:
        """The keys that both commands have in their JSON."""
        has_groups = self.job.sample.groups is not None
        return facts_of(self.job) | {
            "level": self.args.level,
            "within": self.run.design.is_within if has_groups else None,
            "ordered": self.run.design.is_ordered,
            "question": self.question,
            "converged": self.run.disputed is None,
            "design_effect": self.run.design_effect,
        }


def listed(items: list[str]) -> str:
    """Join words by commas, and the last by "and"."""
    *first, last = items
    return f"{', '.join(first)} and {last}" if first else last
