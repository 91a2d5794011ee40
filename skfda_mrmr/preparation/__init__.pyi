from ._alignment import Alignment
from ._channel import Channel, aligned, by_channel, measured, names_of, prepare_all
from ._filling import count_near, measured_visits, warn_of_dropout
from ._fitting import fit_channels
from ._pool import Population
from ._resampling import Resampling
from ._steps import Preparation
from ._transformer import CurvePreparation

__all__ = [
    "Alignment",
    "Channel",
    "CurvePreparation",
    "Population",
    "Preparation",
    "Resampling",
    "aligned",
    "by_channel",
    "count_near",
    "fit_channels",
    "measured",
    "measured_visits",
    "names_of",
    "prepare_all",
    "warn_of_dropout",
]
