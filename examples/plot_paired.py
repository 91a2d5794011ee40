"""
A paired study
==============

Twenty simulated subjects are measured before and after a treatment. They differ far
more from each other than the treatment makes them, so only the pairs show its effect.
"""

# %%
# The treatment raises the curves around 60 % of the cycle.
import matplotlib.pyplot as plt
import numpy as np
from skfda import FDataGrid

from skfda_mrmr import ImpactPoints, relevance_pvalues
from skfda_mrmr.plotting import plot_intervals
from skfda_mrmr.simulation import BrownianMotion

rng = np.random.default_rng(0)
t = np.linspace(0, 100, 51)
subject = np.arange(20).repeat(2)
condition = np.tile(["control", "treated"], 20)

people = BrownianMotion(2, start=-2) + (lambda t: 30 * np.sin(np.pi * t / 100))
own_curves = people.sample(20, t, random_state=rng).data_matrix[..., 0]
effect = np.outer(condition == "treated", 2.5 * np.exp(-(((t - 60) / 6) ** 2)))
values = own_curves[subject] + effect + rng.normal(size=(40, 51))
X = FDataGrid(values, t, argument_names=["cycle (%)"], coordinate_names=["angle"])

# %%
# Taken as independent, the curves show nothing.
print(relevance_pvalues(X, condition, random_state=0).min())

# %%
# With ``groups``, each subject is compared with itself. ``within="auto"`` gives the
# permutation test a fixed effect for each subject, as ``ImpactPoints`` has. The bar
# marks the significant region, and the shaded range is the point's credible interval.
pvalues = relevance_pvalues(X, condition, groups=subject, within="auto", random_state=0)
located = ImpactPoints(random_state=0).fit(X, condition, groups=subject)
print(located.intervals_.join(located.effects_["correlation"]).round(2))

plot_intervals(located, X, condition, pvalues)
plt.show()
