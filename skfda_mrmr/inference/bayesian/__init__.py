"""The Bayesian models of points and of windows: their samplers and their summaries."""

from ._places import find_stretches, marked_stretches
from ._points import Locations, locate_points
from ._run import Run
from ._window_summary import Window
from ._window_terms import cell_widths
from ._windows import Windows, locate_windows
