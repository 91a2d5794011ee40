"""What a reader of a model's scores should be told in words."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from .._checks import list_some
from .._typing import Floats, Ints
from ..samples import Sample
from ..validation import is_forward
from ._assessment import (
    COVARIATES,
    KERNEL,
    NONE,
    SELECTED,
    WHOLE,
    Assessment,
    split_scores,
)
from ._class_scores import by_class
from ._contents import best_whole
from ._outlying_points import outlying_points
from ._procedure import Procedure

_WORSE_RMSE = 1.1  # times that of no points
_SURE = 0.977  # two standard errors, where there are many curves
_N_BLOCKS = 5  # into which rows in time order are cut
_EXACT = 1e-6  # of the spread of y: an error below it is rounding
_MOST_NAMED = 4


def remarks(
    sample: Sample,
    procedure: Procedure,
    assessment: Assessment,
    found: int,
    learner: str,
) -> Iterator[str]:
    """Yield a sentence for each thing that limits the result."""
    if not is_clearly_better(sample, assessment, SELECTED, NONE):
        blind = "the mean" if not sample.target.n_classes else "the commonest class"
        if SELECTED in assessment.probabilities:
            blind = "with the classes' shares"
        if _is_worse(sample, assessment):
            yield (
                "The points do no better than no points, and did worse: on held-out "
                f"curves, always answering {blind} does better than they do."
            )
        else:
            yield (
                "The points do no better than no points, within the noise: on held-out "
                f"curves, always answering {blind} does about as well."
            )
    whole = WHOLE
    if KERNEL in assessment.predicted:
        better_row = best_whole(split_scores(assessment.scores)["whole_curves"])
        whole = WHOLE if better_row == 0 else KERNEL
    # Weighing classes alike gives away accuracy, by which alone the SVM is judged.
    if procedure.is_balanced and whole not in assessment.probabilities:
        whole = KERNEL if KERNEL in assessment.predicted else ""
    is_useful = whole and is_clearly_better(sample, assessment, whole, NONE)
    is_ahead = whole and is_clearly_better(sample, assessment, whole, SELECTED)
    if whole and is_useful and (is_ahead or _halves_error(assessment, whole)):
        yield (
            "Whole curves do clearly better than the points, so use them if you can "
            "measure them."
        )
    if COVARIATES in assessment.predicted:
        yield (
            "The curves add to the covariates: on held-out curves, the points beside "
            "them do clearly better than the covariates alone."
            if is_clearly_better(sample, assessment, SELECTED, COVARIATES)
            else "The curves add nothing to the covariates, within the noise: on "
            "held-out curves, the covariates alone do about as well, or better."
        )
    if n_outlying := outlying_points(sample).sum():
        yield (
            f"{n_outlying} points were not considered: a few curves hold nearly all "
            "their variance, as in a peak's tails, so predictions from them would be "
            "unstable."
        )
    if found < (procedure.n_points or 0):
        yield f"These curves allow only {found} of the {procedure.n_points} points."
    is_capped = found == procedure.max_points < sample.curves.n_points
    if is_capped and not procedure.n_points:
        more = "do better" if procedure.alpha is None else "pass the test"
        yield f"The count is at its cap of {found} points, so more may {more}."
    classes = sample.target.classes
    if classes is None:
        return
    truth = sample.target.values[assessment.rows]
    unseen = truth[assessment.unseen]
    if len(unseen):
        names = list_some(
            [f"'{name}'" for name in classes[np.unique(unseen)]], _MOST_NAMED
        )
        yield (
            f"{len(unseen)} curves were held out when their class, {names}, had no "
            "training curve. They count as wrong in the scores, but are left out of "
            "the calibration and of the search for outliers."
        )
    table = by_class(truth, assessment.predicted[SELECTED], classes)
    is_rare = table["n"] < table["n"].mean() / 2
    missed = [f"'{name}'" for name in table.index[is_rare & (table["recall"] < 0.5)]]
    if missed and not procedure.is_balanced:
        yield (
            f"Most curves of the rare class {list_some(missed, _MOST_NAMED)} are "
            "missed. If they matter, class_weight='balanced' (--balanced) finds more "
            "of them, for more false alarms."
        )
    if learner not in ("blend", "svm") and found:
        yield f"The probabilities of {learner} are not calibrated; the blend's are."


def _is_worse(sample: Sample, assessment: Assessment) -> bool:
    """Whether the points' score is too far behind that of none to call it a tie."""
    scores = assessment.scores.set_index("curves")
    if "rmse" in scores:
        return bool(scores["rmse"][SELECTED] > _WORSE_RMSE * scores["rmse"][NONE])
    loss = scores["accuracy"][NONE] - scores["accuracy"][SELECTED]
    return loss > 0 and is_clearly_better(sample, assessment, NONE, SELECTED)


def _halves_error(assessment: Assessment, name: str) -> bool:
    """Whether it has under half the points' RMSE, which a few huge errors may hide."""
    scores = assessment.scores.set_index("curves")
    if "rmse" not in scores:
        return False
    errors = scores["rmse"]
    return bool(errors[SELECTED] > max(2 * errors[name], _EXACT * errors[NONE]))


def is_clearly_better(
    sample: Sample, assessment: Assessment, ours: str, theirs: str
) -> bool:
    """Whether one row's held-out errors are clearly below another's.

    Curves are paired, and replicates count as one. So do rows that are near in time.
    """
    truth = sample.target.values[assessment.rows]
    units = assessment.units
    if ours in assessment.probabilities and theirs in assessment.probabilities:
        own, other = (_log_chances(assessment, k, truth) for k in (ours, theirs))
        gains = own - other
    else:
        predicted = assessment.predicted
        own, other = (_errors(sample, predicted[k], truth) for k in (ours, theirs))
        if (own**2).sum() >= (other**2).sum() or other.max() < _EXACT:
            return False
        # Absolute errors: the spread of squares would hide a perfect fit to a skewed y.
        gains = (other - own).mean(axis=1)
    if is_forward(assessment.folds):
        units = np.arange(len(gains)) * _N_BLOCKS // len(gains)
    totals = pd.Series(gains - gains.mean()).groupby(units).sum()
    noise = totals.std() * len(totals) ** 0.5
    return bool(gains.sum() > stats.t.ppf(_SURE, max(len(totals) - 1, 1)) * noise)


def _log_chances(assessment: Assessment, name: str, truth: Ints) -> Floats:
    """Go halfway to the shares, so that one bold miss cannot outweigh the rest."""
    chances = assessment.probabilities[name] + assessment.probabilities[NONE]
    return np.log(chances[np.arange(len(truth)), truth])


def _errors(sample: Sample, predicted: Any, truth: Any) -> Floats:
    errors = np.abs(predicted - truth).reshape(len(truth), -1)
    if not sample.target.n_classes:
        return errors / sample.target.values.std(axis=0)
    return np.sign(errors)
