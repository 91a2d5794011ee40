"""What a reader of a model's scores should be told in words."""

from collections.abc import Iterator

import numpy as np

from .._checks import list_some
from .._typing import Floats
from ..inputs import Problem
from ._assessment import COVARIATES, NONE, SELECTED, Assessment
from ._class_scores import by_class
from ._procedure import Procedure

_CLEARLY = 2  # standard errors
_MOST_NAMED = 4


def remarks(
    problem: Problem,
    procedure: Procedure,
    assessment: Assessment,
    found: int,
    learner: str,
) -> Iterator[str]:
    """Yield a sentence for each thing that limits the result."""
    if not beats(problem, assessment, SELECTED, NONE):
        blind = "the mean" if problem.labels.classes is None else "the commonest class"
        if SELECTED in assessment.probabilities:
            blind = "with the classes' shares"
        yield (
            "The points do no better than no points, within the noise: on held-out "
            f"curves, always answering {blind} does about as well."
        )
    if COVARIATES in assessment.predicted:
        yield (
            "The curves add to the covariates: on held-out curves, the points beside "
            "them do clearly better than the covariates alone."
            if beats(problem, assessment, SELECTED, COVARIATES)
            else "The curves add nothing to the covariates, within the noise: on "
            "held-out curves, the covariates alone do about as well, or better."
        )
    if found < (procedure.n_points or 0):
        yield f"These curves allow only {found} of the {procedure.n_points} points."
    is_capped = found == procedure.max_points < problem.curves.n_points
    if is_capped and not procedure.n_points:
        more = "do better" if procedure.alpha is None else "pass the test"
        yield f"The count is at its cap of {found} points, so more may {more}."
    if (classes := problem.labels.classes) is None:
        return
    table = by_class(problem.labels.values, assessment.predicted[SELECTED], classes)
    is_rare = table["n"] < table["n"].mean() / 2
    missed = list(map(str, table.index[is_rare & (table["recall"] < 0.5)]))
    if missed and not procedure.is_balanced:
        yield (
            f"Most curves of a rare class are missed: {list_some(missed, _MOST_NAMED)}"
            ". If they matter, class_weight='balanced' (--balanced) finds more of "
            "them, for more false alarms."
        )
    if learner not in ("blend", "svm") and found:
        yield f"The probabilities of {learner} are not calibrated; the blend's are."


def beats(problem: Problem, assessment: Assessment, ours: str, theirs: str) -> bool:
    """Whether one row's held-out errors are clearly below another's.

    Curves are paired, and replicates count as one.
    """
    gains, is_ahead = _gains(problem, assessment, ours, theirs)
    groups = np.arange(len(gains)) if problem.groups is None else problem.groups
    totals = np.bincount(groups, gains - gains.mean())
    n_groups = len(set(groups))
    noise = np.sqrt((totals**2).sum() * n_groups / (n_groups - 1))
    return is_ahead and bool(gains.sum() > _CLEARLY * noise)


def _gains(
    problem: Problem, assessment: Assessment, *names: str
) -> tuple[Floats, bool]:
    """Return by how much the first row is better on each curve, and if it is in all."""
    truth, chances = problem.labels.values, assessment.probabilities
    if all(name in chances for name in names):
        # Halfway to the shares, so that one bold miss cannot outweigh the rest.
        ours, theirs = (
            np.log((chances[name] + chances[NONE])[np.arange(len(truth)), truth])
            for name in names
        )
        return ours - theirs, True
    # Absolute errors: the spread of squares would hide a perfect fit to a skewed y.
    ours, theirs = (
        np.abs(assessment.predicted[name] - truth).reshape(len(truth), -1)
        for name in names
    )
    if problem.labels.classes is None:
        ours, theirs = ours / truth.std(axis=0), theirs / truth.std(axis=0)
    else:
        ours, theirs = np.sign(ours), np.sign(theirs)
    return (theirs - ours).mean(axis=1), bool((ours**2).sum() < (theirs**2).sum())
