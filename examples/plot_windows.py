"""
Windows in simulated weather
============================

When does the temperature decide the date on which a tree leafs? These data are
simulated, so the truth is known. A warm November and December delay leafing, because
the buds lack their chill. A warm March brings it forward.
"""

# %%
# The daily temperature has a season, and weather that persists for some days.
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from skfda_mrmr import ImpactWindows
from skfda_mrmr.datasets import lagged_curves
from skfda_mrmr.plotting import plot_windows
from skfda_mrmr.simulation import OrnsteinUhlenbeck

rng = np.random.default_rng(0)
days = pd.date_range("1940-01-01", "2020-12-31")
season = 10 - 9 * np.cos(2 * np.pi * (days.day_of_year - 15) / 365)
anomalies = OrnsteinUhlenbeck(variance=12.25, length_scale=2.8)
weather = anomalies.sample(1, range(len(days)), random_state=rng).data_matrix.ravel()
temperature = pd.Series(season + weather, index=days)

years = range(1941, 2021)
chill = np.array([temperature[f"{y - 1}-11" : f"{y - 1}-12"].mean() for y in years])
warmth = np.array([temperature[f"{y}-03"].mean() for y in years])
leafing = 120 + 3 * chill - 4 * warmth + rng.normal(0, 2, len(years))

# %%
# Each year's curve is the temperature on the 240 days up to 30 April. On that grid,
# November and December run from -180 to -120, and March runs from -60 to -30.
X = lagged_curves(temperature, [f"{year}-04-30" for year in years], before=240)
found = ImpactWindows(random_state=0).fit(X, leafing)
print(found.windows_.round(1).T)

# %%
# An effect is in days of leafing for each degree over the whole window, so the true
# effects are 3 and -4. The dashed lines are the true ends of the windows.
ax = plot_windows(found)
for day in (-180, -120, -60, -30):
    ax.axvline(day, color="0.3", linestyle="--", linewidth=0.8)
ax.set_xlabel("days from 30 April (simulated weather)")
plt.show()
