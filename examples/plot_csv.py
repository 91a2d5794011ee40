"""
Your own curves, from a CSV file
================================

``read_curves`` takes a file as a spreadsheet or an instrument wrote it, with a row or a
column for each curve. Here the numbers in its header are the grid.
"""

# %%
# First, a file to stand in for yours: made-up temperatures over a day, in three
# kinds of building, with a title, semicolons and decimal commas.
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from skfda_mrmr import MRMR
from skfda_mrmr.datasets import read_curves
from skfda_mrmr.plotting import plot_selection
from skfda_mrmr.simulation import BrownianMotion

hours = np.arange(0, 24, 0.5)
kinds = pd.Series(["bakery", "office", "theatre"] * 30, name="building")
warmest = kinds.map({"bakery": 5, "office": 13, "theatre": 21}).to_numpy()
values = 18 + 3 * np.exp(-((hours - warmest[:, None]) ** 2) / 4)
drift = BrownianMotion(0.08, start=-0.5).sample(90, hours, random_state=0)
values += drift.data_matrix[..., 0]

sheet = pd.DataFrame(values.round(2), kinds, [f"{hour:g} h" for hour in hours])
text = "Temperatures, week 12\n\n" + sheet.to_csv(sep=";", decimal=",")
print(*(line[:50] for line in text.splitlines()[:5]), sep="\n")

# %%
# The curves come back as an ``FDataGrid``, and the other columns as a table.
with tempfile.TemporaryDirectory() as folder:
    path = Path(folder) / "temperatures.csv"
    path.write_text(text)
    X, table = read_curves(path)

y = table["building"]
selector = MRMR(3).set_output(transform="pandas").fit(X, y)
print("Hours:", selector.selected_points_)
print(selector.transform(X).head(3))

plot_selection(selector, X, y).set_ylabel("temperature (°C)")
plt.show()

# %%
# With no script, ``skfda-mrmr fit temperatures.csv --target building`` also
# chooses the method and the number of points, and scores them.
