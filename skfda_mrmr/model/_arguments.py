"""The arguments that say how points are chosen in, a checked procedure out."""

from collections.abc import Sequence

from .._checks import check_count, check_name
from .._names import PARTIAL, SELECTORS
from ._procedure import Procedure

_SMALLEST_ALPHA = 1e-4


def check_procedure(
    methods: Sequence[str],
    learners: Sequence[str],
    n_points: int | None,
    alpha: float | None,
    seed: int,
) -> Procedure:
    """Check the settings against each other."""
    for method in methods:
        check_name(method, "method", SELECTORS)
    if alpha is not None and (len(methods) > 1 or methods[0] not in PARTIAL):
        raise ValueError("alpha needs a single method, RP or CP. Name one of them.")
    if alpha is not None and not _SMALLEST_ALPHA <= alpha < 1:
        raise ValueError(f"alpha is a chance from {_SMALLEST_ALPHA:g} to below 1.")
    if n_points is not None:
        check_count(n_points, "The number of points")
    seed = check_count(seed, "The seed", 0, maximum=2**32 - 1)
    return Procedure(tuple(methods), tuple(learners), n_points, 20, alpha, seed)
