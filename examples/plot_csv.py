"""
Your own curves, from a CSV file
================================

A table with a row for each curve can be used as it is. If its headers are numbers,
they are the grid.
"""

# %%
# First, a file to stand in for yours: made-up temperatures over a day, in three
# kinds of building.
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from skfda_mrmr import MRMR
from skfda_mrmr.plotting import plot_selection

rng = np.random.default_rng(0)
hours = np.arange(0, 24, 0.5)
kinds = pd.Series(["bakery", "office", "theatre"] * 30, name="building")
warmest = kinds.map({"bakery": 5, "office": 13, "theatre": 21}).to_numpy()
values = 18 + 3 * np.exp(-((hours - warmest[:, None]) ** 2) / 4)
values += rng.normal(scale=0.2, size=values.shape).cumsum(axis=1)

with tempfile.TemporaryDirectory() as folder:
    path = Path(folder) / "temperatures.csv"
    pd.DataFrame(values, index=kinds, columns=hours).round(2).to_csv(path)
    table = pd.read_csv(path)  # with sep=";" and decimal="," for some spreadsheets
print(table.iloc[:3, :6])

# %%
# Take the labels, and any other column that is not part of the curves, out of X.
y = table["building"]
X = table.drop(columns="building")

selector = MRMR(3).set_output(transform="pandas").fit(X, y)
print("Hours:", selector.selected_points_)
print(selector.transform(X).head(3))

ax = plot_selection(selector, X, y)
ax.set(xlabel="hour", ylabel="temperature (°C)")
plt.show()
