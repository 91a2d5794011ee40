"""What a reader of a model's scores should be told in words."""

import numpy as np

from ..inputs import Problem
from ._assessment import Assessment
from ._procedure import Procedure

_CLEARLY = 2  # standard errors


def remarks(
    problem: Problem, procedure: Procedure, assessment: Assessment, found: int
) -> list[str]:
    """Return a sentence for each thing that limits the result."""
    sentences = []
    if not beats_no_points(problem, assessment):
        blind = "the mean" if problem.labels.classes is None else "the commonest class"
        sentences.append(
            "The points do no better than no points, within the noise: on held-out "
            f"curves, always answering {blind} does about as well."
        )
    if found < (procedure.n_points or 0):
        sentences.append(
            f"These curves allow only {found} of the {procedure.n_points} points."
        )
    if (
        not procedure.n_points
        and found == procedure.max_points < problem.curves.n_points
    ):
        more = "do better" if procedure.alpha is None else "pass the test"
        sentences.append(
            f"The count is at its cap of {found} points, so more may {more}."
        )
    return sentences


def beats_no_points(problem: Problem, assessment: Assessment) -> bool:
    """Whether the held-out errors are clearly below those of the mean or majority.

    Curves are paired, and replicates count as one. The errors are absolute, as the
    spread of squares would hide even a perfect fit to a skewed response.
    """
    truth = problem.labels.values.reshape(len(problem.curves), -1)
    ours, blind = (
        np.abs(each.reshape(truth.shape) - truth)
        for each in (assessment.predicted, assessment.guessed)
    )
    if problem.labels.classes is None:
        ours, blind = ours / truth.std(axis=0), blind / truth.std(axis=0)
    else:
        ours, blind = np.sign(ours), np.sign(blind)
    gains = (blind - ours).mean(axis=1)
    groups = np.arange(len(gains)) if problem.groups is None else problem.groups
    totals = np.bincount(groups, gains - gains.mean())
    n_groups = len(set(groups))
    noise = np.sqrt((totals**2).sum() * n_groups / (n_groups - 1))
    return bool(gains.sum() > _CLEARLY * noise and (ours**2).sum() < (blind**2).sum())
