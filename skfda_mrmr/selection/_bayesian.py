"""What the estimators that sample a posterior have in common."""

from abc import abstractmethod
from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.utils import Tags

from .._checks import check_flag, check_real, warn
from .._messages import Doubt, option
from .._typing import Floats
from ..inference.bayesian import Locations, Run
from ..inputs.curves import Curves, check_curves
from ..inputs.targets import check_labels
from ..samples import Sample, check_within, read_sample
from ._base import PointSelector

_OFTEN = 0.2  # of the draws
_COLUMNS = pd.Index(["point", "lower", "upper", "probability"])


class SamplingSelector(PointSelector):
    """Has a `level`, and reports on the sampler's run."""

    level: float

    def _check_curves(self, X: Any) -> Curves:
        return check_curves(X, self._excluded, as_channels=True)

    def _check_level(self) -> None:
        if check_real(self.level, option("level"), above=0) >= 1:
            raise ValueError(
                option("level") + f" is below 1, such as 0.95; got {self.level:g}."
            )

    def _warn_of_run(self, run: Run, curves: Curves, limit: str, room: int) -> None:
        """Warn if the chains disagree, or the option `limit` holds the terms back."""
        if run.disputed is not None:
            low, high = curves.grid_or_indices.names(run.disputed)
            warn(
                f"The chains disagree on whether there is an effect from {low} to "
                f"{high}, so the sampler has not converged. Several sets of terms "
                "explain y about equally well. Report only what comes again with "
                "another " + option("random_state") + ".",
                Doubt,
            )
        if run.share_at_limit > _OFTEN:
            advice: str = "Raise " + option(limit) + "."
            if run.n_slots < room:
                advice = (
                    "The limit is a third of the number of independent curves, so it "
                    "takes more curves to raise it."
                )
            warn(
                f"The number of terms in the model often reaches its limit of "
                f"{run.n_slots}. More terms may be needed, and the credible intervals "
                "can then be in the wrong places. " + advice,
                Doubt,
            )


class IntervalSelector(SamplingSelector):
    """Has a credible interval for the location of each point that matters."""

    def _record_locations(self, locations: Locations, curves: Curves) -> None:
        self._locations = locations
        self.converged_ = locations.run.disputed is None
        self.probability_ = locations.by_point
        self.count_probability_ = locations.by_count
        t = curves.points
        numbers = np.c_[t[locations.peaks], t[locations.ends], locations.probabilities]
        self.intervals_ = pd.DataFrame(numbers, columns=_COLUMNS.copy())
        grid = curves.grid_or_indices
        if grid.has_channel_names:
            self.intervals_.insert(0, "channel", grid.channel_names(locations.peaks))


class BayesianSelector(SamplingSelector):
    """Takes any kind of y, and reads the sample with its study design."""

    target: str
    within: bool | str
    ordered: bool

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.multi_output = True
        return tags

    @abstractmethod
    def _fit_sample(self, sample: Sample) -> Self: ...

    def _read(self, X: Any, y: Any, groups: Any) -> Sample:
        self._check_level()
        check_flag(self.ordered, "ordered")
        read_y = partial(
            check_labels,
            target=self.target,
            only_selects=True,
            fractions_are_measured=True,
            is_tested=True,
        )
        return read_sample(
            X,
            y,
            groups,
            self._check_curves,
            read_y,
            ordered=self.ordered,
            within=check_within(self.within),
        )

    def _record_run(self, run: Run, sample: Sample) -> None:
        self.converged_ = run.disputed is None
        self.within_ = None if sample.groups is None else run.design.is_within
        self.design_effect_ = run.design_effect


def fit_to_sample(selector: BayesianSelector, sample: Sample) -> None:
    """Fit to a sample that was read already, with its study design."""
    selector._check_level()
    selector._fit_sample(sample)


def chance_of_any(by_count: Floats) -> str:
    """Say how sure it is that some point matters, where there is no interval."""
    chance = 100 * (1 - by_count[0])
    return f"That any point matters has a probability of {chance:.0f} %."


def locations_of(selector: IntervalSelector) -> Locations:
    """Return all that the sampler found, for a report or a plot."""
    return selector._locations
