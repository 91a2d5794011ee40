"""
From five bands to tomorrow's samples
=====================================

Design an instrument with five filters, save its calibration, and use it on samples that
it has never seen. One of them is measured wrongly.
"""

# %%
# Each filter is 10 nm wide, and ``spacing`` keeps them from overlapping.
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from sklearn.model_selection import train_test_split

from skfda_mrmr import CurvePreparation, fit_model, load_model
from skfda_mrmr.datasets import load_tecator
from skfda_mrmr.plotting import plot_selection

X, fat = load_tecator(target="fat")
known, new, known_fat, new_fat = train_test_split(
    X, pd.Series(fat, name="fat (%)"), random_state=0
)
model = fit_model(
    known, known_fat, prepare=CurvePreparation(width=10), spacing=10, n_points=5
)
print(model.scores.round(2))

plot_selection(model, known, known_fat)
plt.show()

# %%
# The file is JSON, and holds the preparation too. Loading runs no code from it.
with tempfile.TemporaryDirectory() as folder:
    model.save(Path(folder) / "fat.json")
    loaded = load_model(Path(folder) / "fat.json")

# %%
# The new samples need only the wavelengths within the bands. The first is spoiled: it
# comes as transmittance, not as absorbance.
t = X.grid_points[0]
is_in_a_band = (np.abs(t[:, None] - loaded.points) <= 5).any(axis=1)
spectra = pd.DataFrame(new.data_matrix[:, is_in_a_band, 0], columns=t[is_in_a_band])
spectra.iloc[0] = 10 ** -spectra.iloc[0]

table = loaded.predict_table(spectra, level=0.9).assign(measured=new_fat.to_numpy())
print(table.head().round(1))

# %%
# An interval holds on average, and only for spectra like the training ones. That is why
# ``unusual`` matters: the spoiled spectrum's prediction could pass for a real one.
_, ax = plt.subplots(layout="constrained")
ax.axline((0, 0), slope=1, color="0.6", linewidth=1)
for is_unusual, rows in table.groupby("unusual"):
    covered = rows["measured"].between(rows["lower"], rows["upper"]).sum()
    name = "unusual" if is_unusual else "usual"
    ax.errorbar(
        rows["measured"],
        rows["prediction"],
        rows["upper"] - rows["prediction"],
        fmt="X" if is_unusual else ".",
        color="#D55E00" if is_unusual else "#0072B2",
        elinewidth=0.8,
        label=f"{name}: {covered} of {len(rows)} covered",
    )
ax.set(xlabel="measured fat (%)", ylabel="predicted fat (%), with its 90 % interval")
ax.legend()
plt.show()
