"""
A few visits a child
====================

In a clinic, each child is measured a few times, and at their own ages. Growth is
thinned to that here, and goes from a long table to the ages that tell the sexes apart.
"""

# %%
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from skfda_mrmr import CurvePreparation, fit_model
from skfda_mrmr.datasets import load_growth, read_curves
from skfda_mrmr.plotting import plot_selection

curves, sex = load_growth()
ages = curves.grid_points[0]
everything = pd.DataFrame(
    {
        "child": np.arange(len(curves)).repeat(len(ages)),
        "age": np.tile(ages, len(curves)),
        "height": curves.data_matrix.ravel(),
        "sex": np.array(["boy", "girl"])[sex].repeat(len(ages)),
    }
)
visits = everything.groupby("child").sample(5, random_state=0)
visits.head(7)

# %%
# The children do not share their ages, so the curves come as an ``FDataIrregular``.
with tempfile.TemporaryDirectory() as folder:
    visits.to_csv(path := Path(folder, "visits.csv"), index=False)
    X, children = read_curves(path, long=["child", "age", "height"])

# %%
# Pooling estimates each child's whole curve, with the help of all the others.
yearly = CurvePreparation(grid=range(1, 19), pool=True)
model = fit_model(X, children["sex"], prepare=yearly, max_points=4)
print(model)
model.scores.round(2)

# %%
# A pooled point is an estimate from all of a child's visits. It says when the curves
# differ, and not that a single visit at that age would do.
_, (left, right) = plt.subplots(
    1, 2, figsize=(10, 4), sharey=True, layout="constrained"
)
for _, child in visits.sort_values("age").groupby("child"):
    color = "#0072B2" if child["sex"].iloc[0] == "boy" else "#E69F00"
    left.plot(child["age"], child["height"], ".-", color=color, lw=0.4, markersize=3)
left.set(title="as measured", xlabel="age", ylabel="height (cm)")
plot_selection(model, X, children["sex"], ax=right).set(title="pooled", ylabel="")
plt.show()
