"""How a run of the sampler went, and when its chains count as agreeing."""

from dataclasses import dataclass, field

import numpy as np

from ..._typing import Floats, Ints, Mask
from ...samples import StudyDesign

# Chains disagree if their probabilities for one finding differ by more than this.
_DISAGREEMENT = 0.3
# Sampling goes on, as far as its schedule allows, while they differ by more than this.
_PRECISION = 0.1


@dataclass(frozen=True)
class Run:
    """What a report says of the model and of the chains.

    `disputed` has the first and last grid point of a range on which they disagree.
    """

    design: StudyDesign = field(default_factory=StudyDesign)
    design_effect: float = np.nan
    n_slots: int = 0
    share_at_limit: float = 0.0
    disputed: Ints | None = None


def is_disputed(shares: Floats) -> Mask:
    """Mask the disputed findings, given a row of their probabilities for each chain."""
    return np.ptp(shares, axis=0) > _DISAGREEMENT


def is_precise(shares: Floats) -> bool:
    """Whether more sweeps would hardly change these probabilities."""
    return bool((np.ptp(shares, axis=0) <= _PRECISION).all())
