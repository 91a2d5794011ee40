"""
Processes and trends
====================

The building blocks of the simulation models. Sums, multiples, smoothed versions and
mixtures of processes are processes, and each prints as its formula.
"""

# %%
import matplotlib.pyplot as plt
import numpy as np
from skfda.misc.covariances import Matern

from skfda_mrmr.simulation import (
    BrownianBridge,
    BrownianMotion,
    FractionalBrownianMotion,
    GaussianProcess,
    Hillside,
    Linear,
    Mixture,
    OrnsteinUhlenbeck,
    Peak,
    RandomSlope,
    Smoothed,
    WhiteNoise,
)

t = np.linspace(0, 1, 201)
B = BrownianMotion()
processes = [
    B,
    BrownianBridge(),
    OrnsteinUhlenbeck(),
    FractionalBrownianMotion(hurst=0.8),
    GaussianProcess(Matern(length_scale=0.2)),
    Smoothed(B, 0.05) + WhiteNoise(0.001),
    (B / 2).map(np.exp),
    B + RandomSlope(sd=5),
    Mixture([B + 12 * Peak(2, 2), B - 5 * Linear()]),
]

_, axes = plt.subplots(3, 3, figsize=(11, 8), sharex=True, layout="constrained")
for ax, process in zip(axes.flat, processes, strict=True):
    X = process.sample(12, t, random_state=0)
    ax.plot(t, X.data_matrix[..., 0].T, color="#0072B2", linewidth=0.7)
    ax.set_title(str(process), fontsize=9)
    ax.set_xlabel("t")
plt.show()

# %%
# Trends add and scale, and any function of t can join them.
trends = [Linear(0.5), Hillside(0.5, 2), Peak(1, 1), Peak(3, 2), Peak(2, 2) - np.sin]

_, axes = plt.subplots(1, 5, figsize=(11, 2.5), sharey=True, layout="constrained")
for ax, trend in zip(axes, trends, strict=True):
    ax.plot(t, trend(t), color="#0072B2")
    ax.set(title=str(trend), xlabel="t")
plt.show()
