"""A model is made of one choice on all the curves, its assessment and an export."""

import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, Self

import numpy as np

from .._checks import ignore_warnings
from .._messages import FewerPointsWarning, NothingSelectedWarning, ResamplingWarning
from .._parallel import check_jobs, one_thread
from .._typing import Floats, Ints
from ..inputs.curves import Covariates, Parts, Visits
from ..inputs.targets import Target
from ..learners import export
from ..preparation import (
    Channel,
    by_channel,
    count_near,
    fit_channels,
    measured_visits,
    prepare_all,
    warn_of_dropout,
)
from ..samples import Sample, read_sample
from ..selection import Winner
from ..validation import as_rmse, best_by_count, inner_folds, is_forward, warn_of_time
from ._assessment import SELECTED, Assessment, assess, split_scores
from ._contents import Contents, ValidationCurve
from ._procedure import Procedure
from ._remarks import remarks
from ._trust import Cloud, most_usual

_ALIGNED = (
    "The curves were aligned, so a point is a place on their template, and timing is "
    "how much later a curve reaches it. Either needs the whole curve to be measured."
)


class Result(NamedTuple):
    """A model, with the fitted selector and the assessment that it was made from."""

    model: Contents
    selector: Any
    assessment: Assessment


@dataclass(frozen=True)
class Job:
    """The fitted `channels` of X, and the `sample` that they prepare.

    `measured` has each channel's own values, if it has filled in others. `place` says
    which curve a row is.
    """

    channels: list[Channel]
    measured: list[Visits | None]
    sample: Sample
    names: list[str | None]
    place: Callable[[int], str]

    @classmethod
    def prepare(
        cls,
        given: tuple[Any, Any, Any],
        parts: Parts,
        labels: Target,
        steps: dict[str, Any],
        names: list[str | None],
        place: Callable[[int], str] = "curve {}".format,
        ordered: bool | None = None,
        within: bool | str | None = None,
    ) -> Self:
        """Prepare each channel by the arguments of `CurvePreparation`.

        `parts` and `labels` were read from the X, y and groups that were `given`.
        """
        steps = dict(steps)
        n_threads = check_jobs(steps.pop("n_jobs", None))
        channels = fit_channels(parts, n_threads=n_threads, **steps)
        curves = prepare_all(
            channels, Covariates.of(parts.table), parts, place, n_threads
        )
        sample = read_sample(
            *given, curves, labels, ordered=ordered, within=within, place=place
        )
        measured = list(map(measured_visits, channels, parts.channels.values()))
        measured += measured[:1] * (len(channels) - len(measured))  # for any timing
        for visits in filter(None, measured):
            warn_of_dropout(visits, labels.values, sample.groups)
        return cls(channels, measured, sample, names, place)

    @property
    def remarks(self) -> list[str]:
        """What any report on points of these curves must add."""
        return [_ALIGNED] if self.channels[-1].alignment else []

    def label(self, row: int) -> str:
        """Name a curve briefly: "the curve on line 7" is "line 7"."""
        return re.sub(r"^the curve \w+ ", "", self.place(row))

    def run(self, procedure: Procedure, n_jobs: int | None, verbose: bool) -> Result:
        """Choose, assess and export."""
        check_jobs(n_jobs)
        folds = inner_folds(self.sample, procedure.cv, procedure.seed)
        warn_of_time(self.sample, folds, ())
        procedure = replace(procedure, is_ordered=len(folds) > 1 and is_forward(folds))
        with one_thread(), warnings.catch_warnings():
            ignore_warnings(FewerPointsWarning)  # the report tells of it
            tested = procedure.test(self.sample)
            # The test on all the curves has told of these, and the folds would repeat
            # it.
            ignore_warnings(NothingSelectedWarning, ResamplingWarning)
            choose = partial(procedure.choose, self.sample, tested=tested)
            assessment, choice = assess(self.sample, procedure, n_jobs, verbose, choose)
            model = self._export(procedure, choice, assessment)
        return Result(model, choice.selector, assessment)

    def _export(
        self, procedure: Procedure, choice: Winner, assessment: Assessment
    ) -> Contents:
        sample = self.sample
        labels = self.sample.target
        indices = choice.indices
        learner = choice.learner
        values = sample.curves.at(indices)
        covariates = sample.curves.covariates
        folds = assessment.folds
        groups = sample.groups
        cloud = partial(Cloud.fit, values, len(covariates), folds, groups)
        return Contents(
            names=self.names,
            classes=labels.classes,
            channels=self.channels,
            covariates=covariates,
            n_measured=self._count_measured(indices),
            indices=indices,
            method=procedure.methods[choice.position],
            learner=learner,
            predictor=export(learner, choice.estimator, values, labels.values),
            cloud=cloud(),
            **split_scores(assessment.scores),
            unseen=assessment.unseen,
            most_doubt=self._most_doubt(indices),
            measured=labels.values,
            predicted=assessment.predicted[SELECTED],
            rows=assessment.rows,
            groups=sample.groups,
            validation=self._validation(procedure, choice),
            remarks=[
                *remarks(sample, procedure, assessment, len(indices), learner),
                *self.remarks,
            ],
            probabilities=assessment.probabilities.get(SELECTED),
            is_balanced=procedure.is_balanced,
            class_clouds=[
                cloud(labels.values, code) for code in range(labels.n_classes)
            ],
        )

    def _count_measured(self, indices: Ints) -> Ints | None:
        if not any(self.measured):
            return None
        counts = np.full(len(indices), len(self.sample.curves))
        shares = by_channel(self.channels, indices)
        for (channel, is_own, own), visits in zip(shares, self.measured, strict=True):
            if visits:
                counts[is_own] = count_near(channel, visits, own)
        return counts

    def _most_doubt(self, indices: Ints) -> Floats:
        limits = np.zeros((len(self.channels), 2))
        shares = by_channel(self.channels, indices)
        for row, (channel, _, own), visits in zip(
            limits, shares, self.measured, strict=True
        ):
            if self.channels[-1].alignment:  # which takes every point
                own = np.arange(len(channel.grid.points))
            if visits and (doubts := channel.doubts(visits, own)) is not None:
                row[:] = most_usual(doubts)
        return limits

    def _validation(
        self, procedure: Procedure, choice: Winner
    ) -> list[ValidationCurve]:
        """Return how each method and learner validated, as RMSE or accuracy."""
        if not len(choice.indices):
            return []
        if procedure.alpha:  # tested points were chosen on all the curves: rank anew
            ranked = replace(procedure, alpha=None, max_points=len(choice.indices))
            choice = ranked.choose(self.sample)
        curves = []
        y = self.sample.target.values
        metric = "accuracy" if "mean_test_accuracy" in choice.cv_results else "score"
        for position, name, counts, *scores in best_by_count(choice.cv_results, metric):
            if not self.sample.target.n_classes:
                unit = y.std() if y.ndim == 1 else 1.0  # several have no common one
                scores = [unit * each for each in as_rmse(*scores)]
            curves.append(
                ValidationCurve(
                    procedure.methods[position],
                    name or procedure.learners[0],
                    counts,
                    *scores,
                )
            )
        return curves
