"""
Where the points are
====================

A selected point is a guess. ``ImpactPoints`` gives credible intervals, here first where
the truth is known, and then for the ages at which height tells girls from boys.
"""

# %%
# The class in this model of the paper depends on two points, the dashed lines.
import matplotlib.pyplot as plt
import numpy as np

from skfda_mrmr import ImpactPoints
from skfda_mrmr.datasets import load_growth
from skfda_mrmr.plotting import plot_intervals
from skfda_mrmr.simulation import MODELS

model = MODELS["L3_B"]
X, y = model.sample(300, random_state=0)
located = ImpactPoints(random_state=0).fit(X, y)
print(model, located.intervals_.round(2), sep="\n")

ax = plot_intervals(located, X, y)
for point in model.grid_points[model.relevant_indices]:
    ax.axvline(point, color="k", linestyle="--", linewidth=1)
plt.show()

# %%
# On Growth, no single age stands out, but two ranges do: one in which girls have had
# their spurt, and one in which boys have overtaken them.
X, y = load_growth()
located = ImpactPoints(random_state=0).fit(X, y)
print(located.intervals_.round(2))
print("That 0, 1, 2, 3, 4 points matter:", located.count_probability_[:5].round(2))

plot_intervals(located, X, np.array(["boys", "girls"])[y])
plt.show()
