"""
How many curves do I need?
==========================

A pilot of 30 curves is enough to simulate a larger study: fit a Gaussian process to it,
plant the effect that you hope to find, and see how often it is located.
"""

# %%
# The pilot is 30 children's growth rates. We suppose that the rates at the ages of 5
# and 13 together explain 40 % of some outcome.
import matplotlib.pyplot as plt
import numpy as np

from skfda_mrmr import CurvePreparation, ImpactPoints
from skfda_mrmr.datasets import load_growth
from skfda_mrmr.simulation import GaussianProcess, Point, RegressionModel
from skfda_mrmr.study import run_study

heights, _ = load_growth()
children = np.random.default_rng(0).permutation(len(heights))[:30]
pilot = CurvePreparation(derivative=1).fit_transform(heights[children])
process = GaussianProcess.fitted_to(pilot)
model = RegressionModel(process, 2 * Point(5) - Point(13), r2=0.4)

# %%
# Without regressors, the study only selects. A true point is *held* if it lies in a
# credible interval, and the width is in per cent of the grid. Many of the smallest
# samples get no interval, which the study reports in one warning.
result = run_study(
    {"planned": model},
    sample_sizes=[30, 60, 120, 240],
    methods={"ImpactPoints": ImpactPoints()},
    regressors=[],
    n_runs=30,
    verbose=False,
)
forecast = result.recovery().set_index("n")[["held", "width"]]
print(forecast.round())

ax = forecast.plot(marker="o", color=["#0072B2", "#D55E00"], ylim=(0, 102))
ax.set(xlabel="curves in the study", ylabel="per cent", xticks=forecast.index)
ax.legend(["true points in an interval", "width of an interval, of the grid"])
plt.show()

# %%
# How far can the forecast be trusted?
# ------------------------------------
# The benchmark ``forecast`` makes such a forecast from 16 pilots of 30 real curves, two
# from each of eight larger sets. It then plants the same effect in the other curves of
# that set, and counts the true points that are held in 20 studies of each kind. The
# gaps between the two are in percentage points.
#
# ======  ========  ====  =================  ===========
# curves  forecast  real  mean absolute gap  largest gap
# ======  ========  ====  =================  ===========
# 60      86 %      78 %  15                 50
# 240     95 %      95 %  2                  8
# ======  ========  ====  =================  ===========
#
# So the forecast is optimistic and rough where the study is only just large enough, and
# close where it is ample. Choose a size at which the line has levelled off. Its widths
# were 7 to 14 % too large in the median. All of this supposes that the effect which you
# plant is the true one, and that is the larger doubt.
