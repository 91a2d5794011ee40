"""
Processes and trends
====================

The building blocks of the simulation models. A process plus a trend is a process.
"""

# %%
import matplotlib.pyplot as plt
import numpy as np

from skfda_mrmr.simulation import (
    BrownianBridge,
    BrownianMotion,
    Hillside,
    Linear,
    Mixture,
    OrnsteinUhlenbeck,
    Peak,
    RandomSlope,
    Smoothed,
)

t = np.linspace(0, 1, 201)
B = BrownianMotion()
processes = [
    B,
    BrownianBridge(),
    OrnsteinUhlenbeck(),
    Smoothed(B, 0.05),
    B + RandomSlope(sd=5),
    Mixture([B + 12 * Peak(2, 2), B - 5 * Linear()]),
]

_, axes = plt.subplots(2, 3, figsize=(11, 6), sharex=True, layout="constrained")
for ax, process in zip(axes.flat, processes, strict=True):
    X = process.sample(12, t, random_state=0)
    ax.plot(t, X.data_matrix[..., 0].T, color="#0072B2", linewidth=0.7)
    ax.set(title=str(process), xlabel="t")
plt.show()

# %%
# Trends add and scale, and any function of t can join them.
trends = [Linear(0.5), Hillside(0.5, 2), Peak(1, 1), Peak(3, 2), Peak(2, 2) - np.sin]

_, axes = plt.subplots(1, 5, figsize=(11, 2.5), sharey=True, layout="constrained")
for ax, trend in zip(axes, trends, strict=True):
    ax.plot(t, trend(t), color="#0072B2")
    ax.set(title=str(trend), xlabel="t")
plt.show()
