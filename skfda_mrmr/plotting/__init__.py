"""Pictures of a selection, its validation, its stability and a study.

Each function draws on `ax`, or on a new figure, and returns the Axes. None of
them shows or saves it.
"""

from ._curves import plot_selection
from ._profiles import plot_relevance, plot_stability, plot_step_scores
from ._scores import draw_trials as draw_trials
from ._scores import plot_ranking, plot_validation

__all__ = [
    "plot_ranking",
    "plot_relevance",
    "plot_selection",
    "plot_stability",
    "plot_step_scores",
    "plot_validation",
]
