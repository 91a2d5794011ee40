"""The Bayesian models of points and of windows: their samplers and their summaries."""

from ._places import marked_stretches
from ._points import Locations, locate_points
from ._run import Run
from ._window_summary import Window
from ._windows import Windows, locate_windows
