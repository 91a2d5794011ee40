"""X, y and groups in, one checked sample out: the way into every estimator."""

from collections.abc import Callable
from typing import Any

from .._messages import option
from ..inputs.curves import Curves, warn_of_order
from ..inputs.targets import Target, check_groups
from ._leaks import warn_of_copies, warn_of_covariates
from ._neighbours import warn_of_neighbours, warn_of_shared_trend
from ._sample import Sample


def read_sample(
    X: Any,
    y: Any,
    groups: Any,
    curves: Curves | Callable[[Any], Curves],
    target: Target | Callable[[Any, int], Target],
    *,
    is_tested: bool = True,
    ordered: bool | None = None,
    within: bool | str | None = None,
    place: Callable[[int], str] = "curve {}".format,
) -> Sample:
    """Check the three against each other, and warn of what would fake a finding.

    `curves` and `target` are what X and y were read as, or how to read them. Copies
    only matter if the sample `is_tested` or validated. Whoever hands over an X that is
    `Curves` has had it read here before, so it is not warned of again. A test says if
    it takes the rows as `ordered`, and gets a sample whose study design is resolved by
    that and by `within`. Of a validation, only its folds can tell.
    """
    curves = curves(X) if callable(curves) else curves
    target = target(y, len(curves)) if callable(target) else target
    sample = Sample(curves, target, check_groups(groups, len(curves), place))
    _ = sample.coded  # a fault of the whole is not to be reported as a fold's
    has_design = is_tested and ordered is not None
    if has_design:
        sample = sample.with_design(within, bool(ordered))
    if not isinstance(X, Curves):
        warn_of_order(X, y, groups)
        warn_of_covariates(sample)
        if is_tested:
            warn_of_copies(sample)
        if has_design and not ordered:
            is_told = warn_of_neighbours(sample, option("ordered", True))
            if not is_told:
                warn_of_shared_trend(sample)
    return sample
