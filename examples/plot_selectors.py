"""
Beside scikit-fda's selectors
=============================

scikit-fda's selectors and ours take the same curves. Here are the points that each
chooses, and how well LDA does on them.
"""

# %%
import matplotlib.pyplot as plt
import numpy as np
from skfda.preprocessing.dim_reduction import variable_selection
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import train_test_split
from sklearn.pipeline import make_pipeline

from skfda_mrmr import MRMR, ImpactPoints, PartialMRMR
from skfda_mrmr.datasets import load_tecator
from skfda_mrmr.simulation import MODELS

selectors = [
    variable_selection.MaximaHunting(),
    variable_selection.RecursiveMaximaHunting(),
    variable_selection.RKHSVariableSelection(n_features_to_select=3),
    MRMR(3),
    PartialMRMR(3),
    ImpactPoints(random_state=0),
]


def compare(X, y, title):
    """Draw a row of points for each selector, beside its held-out accuracy."""
    known, new, y_known, y_new = train_test_split(X, y, test_size=0.4, random_state=0)
    _, ax = plt.subplots(figsize=(9, 3.2), layout="constrained")
    names = []
    for row, selector in enumerate(selectors):
        model = make_pipeline(selector, LinearDiscriminantAnalysis())
        model.fit(known, y_known)
        names.append(f"{type(selector).__name__}: {model.score(new, y_new):.0%}")
        points = X.grid_points[0][selector.get_support(indices=True)]
        ax.plot(points, np.full(len(points), row), "o", color="#0072B2")
        if isinstance(selector, ImpactPoints):
            for ends in selector.intervals_[["lower", "upper"]].to_numpy():
                ax.plot(ends, [row, row], color="#0072B2")
    ax.set_yticks(range(len(names)), names)
    ax.set(title=title, ylim=(len(names) - 0.5, -0.5))
    return ax


# %%
# In this model of the paper, the class depends on the three dashed points. Those at the
# sides tell little alone, so a method that judges each point by itself can miss them.
model = MODELS["L5_B"]
ax = compare(*model.sample(500, random_state=0), "L5_B")
for point in model.grid_points[model.relevant_indices]:
    ax.axvline(point, color="0.5", linestyle="--", linewidth=1)
plt.show()

# %%
# On real curves no truth is known. One split of 215 spectra cannot rank the methods;
# ``study.evaluate`` does that by nested cross-validation.
compare(*load_tecator(derivative=2), "Tecator, second derivatives").set_xlabel("nm")
plt.show()
