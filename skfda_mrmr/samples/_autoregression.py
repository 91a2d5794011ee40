"""An autoregression that several series and several runs of rows have in common."""

from typing import Any

import numpy as np

from .._typing import Floats, Ints

_EXACT_FIT = 1e-12  # the share of the variance that rounding may leave
_MOST_CORRECTIONS = 100
_SETTLED = 1e-6  # a change of the coefficients that no longer matters
_LONGEST_MEMORY = 200  # rows; in a run that is longer, the bias is negligible


def fit_autoregression(lagged: Floats, run_lengths: Ints) -> Floats:
    """Return the coefficients of the order with the least BIC.

    `lagged` has the shape (1 + most lags, n_series, n_rows), and is centred within each
    run. Its first entry holds the series themselves.
    """
    n_series = lagged.shape[1]
    now, *before = lagged.reshape(len(lagged), -1)
    n_values = n_series * (run_lengths.sum() - len(run_lengths) + 1)
    floor = _EXACT_FIT * now.var() + np.finfo(float).tiny
    fits: list[tuple[float, Floats, Any]] = []
    for order in range(1, len(lagged)):
        lags = np.transpose(before[:order])
        coefficients = np.linalg.lstsq(lags, now)[0]
        variance = np.mean((now - lags @ coefficients) ** 2) + floor
        bic = n_values * np.log(variance) + order * np.log(n_values)
        fits.append((bic, lags, coefficients))
    _, lags, coefficients = min(fits, key=lambda fit: fit[0])
    if len(run_lengths) == 1:  # its bias is far below its standard error
        return coefficients
    return _without_bias(coefficients, lags, now, run_lengths)


def _without_bias(biased: Floats, lags: Floats, now: Floats, lengths: Ints) -> Floats:
    """Undo the bias that comes from subtracting each run's mean (Nickell's bias).

    An innovation enters the later values of its run, and so their mean. The centred
    lags are therefore correlated with it, by an amount that the coefficients give.
    That amount is added back to the normal equations until they settle.
    """
    gram = lags.T @ lags
    inverse = np.linalg.pinv(gram)
    least_squares = np.sum((now - lags @ biased) ** 2)
    degrees_of_freedom = max(lengths.sum() - len(lengths), 1)
    n_steps = min(lengths.max(), _LONGEST_MEMORY)
    # For each distance, the pairs of rows that lie so far apart, over their run's size.
    distances = np.arange(1, n_steps + len(biased))
    distinct, counts = np.unique(lengths, return_counts=True)
    pairs = counts @ (1 - distances / distinct[:, None]).clip(0)
    pairs_by_lag = np.lib.stride_tricks.sliding_window_view(pairs, n_steps)

    coefficients = biased
    for _ in range(_MOST_CORRECTIONS):
        change = coefficients - biased
        variance = (least_squares + change @ gram @ change) / degrees_of_freedom
        overlaps = pairs_by_lag @ _impulse_response(coefficients, n_steps)
        corrected = biased + variance * inverse @ overlaps
        is_explosive = np.abs(np.roots([1, *-corrected])).max(initial=0) > 1
        if is_explosive or np.abs(corrected - coefficients).max() < _SETTLED:
            break
        coefficients = corrected
    return coefficients


def _impulse_response(coefficients: Floats, n_steps: int) -> Floats:
    """Return what one innovation adds to its own row and to each later one."""
    from scipy.signal import lfilter  # slow to import, and seldom needed

    impulse = np.zeros(n_steps)
    impulse[0] = 1
    return lfilter([1], [1, *-coefficients], impulse)
