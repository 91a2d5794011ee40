"""
Published regression models
===========================

The ten models of Berrendero, Coín and Cuevas (2023), "A Bayesian approach to functional
regression: theory and computation", https://arxiv.org/abs/2312.14086.
"""

# %%
# Five processes meet two regression functions: a sum of three points, and an integral.
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from sklearn.cross_decomposition import PLSRegression
from sklearn.linear_model import LinearRegression
from sklearn.metrics import root_mean_squared_error
from sklearn.pipeline import make_pipeline

from skfda_mrmr import BestSubset
from skfda_mrmr import simulation as sim

t = np.arange(1, 101) / 100
processes = {
    "Brownian": sim.BrownianMotion(),
    "fractional": sim.FractionalBrownianMotion(hurst=0.8),
    "exponential": sim.OrnsteinUhlenbeck(variance=1, length_scale=1),
    "Gaussian": sim.GaussianProcess(lambda s, t: np.exp(-((s - t) ** 2) / 0.08)),
    "geometric": sim.BrownianMotion().map(np.exp),
}
signals = {
    "points": 5 - 5 * sim.Point(0.1) + 5 * sim.Point(0.6) + 10 * sim.Point(0.8),
    "integral": 5 + sim.Integral(lambda t: np.log(1 + 4 * t)),
}
models = {
    (shape, name): sim.RegressionModel(process, signal, noise=0.5**0.5, grid_points=t)
    for shape, signal in signals.items()
    for name, process in processes.items()
}


# %%
# Partial least squares (PLS) with ten components meets the best three points, on 30
# samples of 200 training curves each.
def mean_rmse(estimator, model):
    """Return the root mean squared error on new curves, averaged over samples."""
    errors = []
    for seed in range(30):
        X, y = model.sample(400, random_state=seed)
        values = X.data_matrix[..., 0]
        predictions = estimator.fit(values[:200], y[:200]).predict(values[200:])
        errors.append(root_mean_squared_error(y[200:], predictions))
    return np.mean(errors)


estimators = {
    "PLS": PLSRegression(10),
    "three points": make_pipeline(BestSubset(3), LinearRegression()),
}
table = pd.DataFrame(
    {
        name: {key: mean_rmse(estimator, model) for key, model in models.items()}
        for name, estimator in estimators.items()
    }
)

# %%
# The published errors of PLS, with up to ten components, are from the authors'
# repository rk-bfr-jump. Each rests on one sample, on which their best method gets
# about 0.67. That is below the errors' standard deviation of 0.707, so those samples
# were easy ones, and our means are higher.
points = table.loc["points"].copy()
points.insert(0, "PLS, published", [0.997, 0.731, 1.065, 0.673, 1.579])
print(points.round(3))
print(table.loc["integral"].round(3))

ax = points.plot.bar(rot=0, color=["0.7", "#0072B2", "#D55E00"], ylabel="RMSE")
ax.axhline(0.5**0.5, color="black", linestyle="--", label="best possible")
ax.set(title="The sum of three points", xlabel="process")
ax.legend()
plt.show()
