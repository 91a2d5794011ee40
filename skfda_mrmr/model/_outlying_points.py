"""Points at which a few curves hold nearly all the variance, as in a peak's tails.

A new curve can lie hundreds of deviations out there, and then so does its prediction.
"""

import numpy as np
import pandas as pd

from .._typing import Mask
from ..samples import Sample

_FEW = 0.05  # of the curves
_MOST = 0.7  # of the sum of squares
_SMALL = 0.25  # of the channel's widest spread
_TELLING = 0.5  # a correlation with y


def outlying_points(sample: Sample) -> Mask:
    """Mask those at which the other curves hardly vary, unless y follows the few."""
    values = sample.curves.matrix
    codes = sample.curves.grid_or_indices.channel_codes
    if sample.target.n_classes or (few := int(_FEW * len(values))) < 1:
        return np.zeros(len(codes), dtype=bool)
    sizes = np.sort(np.abs(values - np.median(values, axis=0)), axis=0)
    squares = (sizes * sample.columns.scale) ** 2
    usual = pd.Series(sizes[-few - 1])
    is_wild = squares[-few:].sum(axis=0) > _MOST * squares.sum(axis=0)
    is_wild &= (usual < _SMALL * usual.groupby(codes).transform("max")).to_numpy()
    for part in sample.target.parts if is_wild.any() else ():
        among = np.flatnonzero(is_wild)
        is_wild[among] = sample.measures.correlation.relevance(part, among) < _TELLING
    return is_wild
