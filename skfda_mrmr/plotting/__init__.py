"""Pictures of a selection, a model, their validation and a study.

Each function draws on `ax`, or on a new figure, and returns the Axes. None of
them shows or saves it. Several channels get a panel each: `ax` is then divided, or is
a list, and an array of Axes is returned.
"""

from ._curves import plot_selection
from ._figures import intervals_figure as intervals_figure
from ._figures import model_figure as model_figure
from ._figures import selection_figure as selection_figure
from ._figures import windows_figure as windows_figure
from ._intervals import plot_intervals
from ._mean_ranks import plot_mean_ranks
from ._model import plot_predictions
from ._profiles import plot_relevance, plot_stability, plot_step_scores
from ._scores import plot_validation
from ._study import plot_learning_curves, plot_points, plot_ranking
from ._windows import plot_windows

# The figures are for the command line, and private.
__all__ = [
    "plot_intervals",
    "plot_learning_curves",
    "plot_mean_ranks",
    "plot_points",
    "plot_predictions",
    "plot_ranking",
    "plot_relevance",
    "plot_selection",
    "plot_stability",
    "plot_step_scores",
    "plot_validation",
    "plot_windows",
]
