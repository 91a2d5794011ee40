"""What the estimators that sample a posterior have in common."""

from functools import partial
from typing import Any

from sklearn.utils import Tags

from .._checks import check_flag, check_real, warn
from .._messages import Doubt, option
from ..inference.bayesian import Run
from ..inputs.curves import Curves, check_curves
from ..inputs.targets import check_labels
from ..samples import Sample, check_within, read_sample
from ._base import PointSelector

_OFTEN = 0.2  # of the draws


class BayesianSelector(PointSelector):
    """Reads the sample with its study design, and reports on the sampler's run."""

    level: float
    target: str
    within: bool | str
    ordered: bool

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.multi_output = True
        return tags

    def _check_curves(self, X: Any) -> Curves:
        return check_curves(X, self._excluded, as_channels=True)

    def _read(self, X: Any, y: Any, groups: Any) -> Sample:
        if check_real(self.level, option("level"), above=0) >= 1:
            raise ValueError(
                option("level") + f" is below 1, such as 0.95; got {self.level:g}."
            )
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

    def _record_run(self, run: Run, sample: Sample) -> None:
        self.converged_ = run.disputed is None
        self.within_ = None if sample.groups is None else run.design.is_within
        self.design_effect_ = run.design_effect
