"""
Published logistic models with points of impact
===============================================

The five models of Poß, Liebl, Kneip, Eisenbarth, Wager and Barrett (2020),
"Superconsistent estimation of points of impact in non-parametric regression with
functional predictors", https://arxiv.org/abs/1905.09021.
"""

# %%
# A model is a process and a formula for the log odds. The authors centre the curves,
# which matters only for the last process, whose mean is exp(t / 2).
import matplotlib.pyplot as plt
import numpy as np

from skfda_mrmr import ImpactPoints
from skfda_mrmr.simulation import BrownianMotion, GaussianProcess, LogisticModel, Point

t = np.linspace(0, 1, 100)
ou = GaussianProcess(
    lambda s, t: 1.225 * (np.exp(-5 * abs(s - t)) - np.exp(-5 * (s + t)))
)
smooth = GaussianProcess(lambda s, t: np.exp(-100 * (s - t) ** 2))
geometric = BrownianMotion().map(np.exp) - (lambda t: np.exp(t / 2))
two = 1 - 6 * Point(1 / 3) + 5 * Point(2 / 3)
four = 1 - 6 * Point(1 / 6) + 6 * Point(2 / 6) - 5 * Point(4 / 6) + 5 * Point(5 / 6)
models = [
    LogisticModel(ou, 1 + 4 * Point(1 / 2), grid_points=t),
    LogisticModel(ou, two, grid_points=t),
    LogisticModel(ou, four, grid_points=t),
    LogisticModel(smooth, two, grid_points=t),
    LogisticModel(geometric, two, grid_points=t),
]

# %%
# Each panel shows some curves, coloured by their class. The dashed lines are the true
# points, and the shaded ranges are the credible intervals from 300 curves.
_, axes = plt.subplots(1, 5, figsize=(12, 3), layout="constrained")
for number, (ax, model) in enumerate(zip(axes, models, strict=True), start=1):
    X, y = model.sample(300, random_state=0)
    for label, colour in enumerate(["#0072B2", "#D55E00"]):
        ax.plot(t, X.data_matrix[y == label][:6, :, 0].T, color=colour, linewidth=0.7)
    for point in t[model.relevant_indices]:
        ax.axvline(point, color="black", linestyle="--", linewidth=0.8)
    for row in ImpactPoints(random_state=0).fit(X, y).intervals_.itertuples():
        ax.axvspan(row.lower - 0.005, row.upper + 0.005, color="0.8")
    best = model.bayes_accuracy(random_state=0)
    ax.set(title=f"Model {number}: at best {best:.0f} %", xlabel="t")
plt.show()
