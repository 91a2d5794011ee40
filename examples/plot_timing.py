"""
Higher, or later?
=================

Girls and boys both have a growth spurt. Do the spurts differ in their height, or in
their timing? Aligning the velocities, and keeping the timing, asks both.
"""

# %%
# The velocities start at age 8, from when heights were measured twice a year. Before
# they are aligned, a spurt that comes later looks like one that is higher.
import matplotlib.pyplot as plt
import numpy as np

from skfda_mrmr import CurvePreparation, ImpactPoints, relevance_pvalues
from skfda_mrmr.datasets import load_growth
from skfda_mrmr.plotting import plot_intervals

heights, y = load_growth()
sex = np.array(["boys", "girls"])[y]

derivative = CurvePreparation(exclude=[(1, 7.5)], width=2, derivative=1)
velocities = derivative.fit_transform(heights)
velocities.coordinate_names = ["velocity (cm a year)"]
plot_intervals(ImpactPoints(random_state=0).fit(velocities, sex), velocities, sex)
plt.show()

# %%
# Aligned, the spurts meet, and the second channel says how many years later each child
# reaches each place. It is both: the girls' spurt is lower, and two years earlier.
aligned = derivative.set_params(align=True).fit_transform(heights)
located = ImpactPoints(random_state=0).fit(aligned, sex)
print(located.intervals_.join(located.effects_["correlation"]).round(2))

plot_intervals(located, aligned, sex, relevance_pvalues(aligned, sex, random_state=0))
plt.show()
