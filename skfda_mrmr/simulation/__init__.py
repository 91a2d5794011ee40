"""Stochastic processes, models of classes and responses, and the paper's 100.

Examples
--------
>>> from skfda_mrmr.simulation import BrownianMotion, ConditionalModel, Peak
>>> noise = BrownianMotion()
>>> model = ConditionalModel([noise, noise + 4 * Peak(2, 1)])
>>> X, y = model.sample(50, random_state=0)
>>> print(model)
X | Y=0 ~ B; X | Y=1 ~ B + 4·Φ(2, 1)
"""

from ._catalogue import MODELS
from ._gaussian import FractionalBrownianMotion, WhiteNoise
from ._markov import BrownianBridge, BrownianMotion, OrnsteinUhlenbeck
from ._models import ConditionalModel, LogisticModel, Model
from ._places import Integral, Point
from ._processes import GaussianProcess, Mixture, Process, Smoothed
from ._regression import RegressionModel
from ._trends import Hillside, Linear, Peak, RandomSlope, Trend

__all__ = [
    "MODELS",
    "BrownianBridge",
    "BrownianMotion",
    "ConditionalModel",
    "FractionalBrownianMotion",
    "GaussianProcess",
    "Hillside",
    "Integral",
    "Linear",
    "LogisticModel",
    "Mixture",
    "Model",
    "OrnsteinUhlenbeck",
    "Peak",
    "Point",
    "Process",
    "RandomSlope",
    "RegressionModel",
    "Smoothed",
    "Trend",
    "WhiteNoise",
]
