"""The Bayesian models of points and of windows: their samplers and their summaries."""

from ._chains import Sampling
from ._logistic import LogisticFit, Predictor, fit_logistic
from ._places import find_stretches, marked_stretches
from ._point_posterior import Locations
from ._points import locate_points
from ._run import Run
from ._window_summary import Window
from ._window_terms import cell_widths
from ._windows import Windows, locate_windows
