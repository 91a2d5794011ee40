"""Bringing variables to a unit scale, at any offset and size that a float can hold."""

import numpy as np

from ._typing import Floats


def in_unit_range(rows: Floats) -> Floats:
    """Return each row less its first value, with a largest size of 1 unless it is 0."""
    rows = np.subtract(rows, rows[:, :1], order="C")  # before an offset costs digits
    rows /= np.abs(rows).max(axis=1, keepdims=True).clip(np.finfo(float).tiny)
    return rows


def standardized(rows: Floats, weights: Floats | None = None) -> Floats:
    """Return rows with a mean of 0 and a variance of 1. A constant row becomes 0."""
    rows = in_unit_range(rows)
    shares = np.ones(rows.shape[1]) if weights is None else weights
    shares = shares / shares.sum()
    rows -= (rows @ shares)[:, None]
    spreads = np.sqrt(np.einsum("ji,ji,i->j", rows, rows, shares))
    rows /= np.where(spreads > 0, spreads, np.inf)[:, None]
    return rows
