from ._channel import Channel, by_channel, names_of, prepare_all
from ._filling import count_near, measured_visits, warn_of_dropout
from ._fitting import fit_channels
from ._pool import Population
from ._resampling import Resampling
from ._steps import Preparation
from ._transformer import CurvePreparation

__all__ = [
    "Channel",
    "CurvePreparation",
    "Population",
    "Preparation",
    "Resampling",
    "by_channel",
    "count_near",
    "fit_channels",
    "measured_visits",
    "names_of",
    "prepare_all",
    "warn_of_dropout",
]
