"""Least squares on arrays with a row for each variable and a column for each curve."""

import numpy as np

from ..._typing import Floats

NEGLIGIBLE_LENGTH = 1e-6  # of a row that had a length of 1


def standardized(rows: Floats, weights: Floats | None = None) -> Floats:
    """Return rows with a mean of 0 and a variance of 1. A constant row becomes 0."""
    rows = np.subtract(rows, rows[:, :1], order="C")  # before an offset costs digits
    rows /= np.abs(rows).max(axis=1, keepdims=True).clip(np.finfo(float).tiny)
    shares = np.ones(rows.shape[1]) if weights is None else weights
    shares = shares / shares.sum()
    rows -= (rows @ shares)[:, None]
    spreads = np.sqrt(np.einsum("ji,ji,i->j", rows, rows, shares))
    rows /= np.where(spreads > 0, spreads, np.inf)[:, None]
    return rows


def lengths_of(rows: Floats) -> Floats:
    """Return the lengths of rows with values near 1; infinity for a row that is 0."""
    lengths = np.sqrt(np.vecdot(rows, rows))
    lengths[lengths <= NEGLIGIBLE_LENGTH * rows.shape[1] ** 0.5] = np.inf
    return lengths


def at_length_one(rows: Floats) -> Floats:
    """Scale rows in place. One that is as good as constant becomes 0."""
    rows /= lengths_of(rows)[:, None]
    return rows


def orthonormal(rows: Floats) -> Floats:
    """Return an orthonormal basis of rows that are no longer than 1."""
    if len(rows) <= 1:  # as is usual, and far quicker
        lengths = np.sqrt(np.vecdot(rows, rows))
        is_left = lengths > NEGLIGIBLE_LENGTH
        return rows[is_left] / lengths[is_left, None]
    _, lengths, basis = np.linalg.svd(rows, full_matrices=False)
    return basis[lengths > NEGLIGIBLE_LENGTH]


def projected_out(rows: Floats, basis: Floats) -> Floats:
    """Project an orthonormal basis out of rows."""
    return rows - rows @ basis.T @ basis if len(basis) else rows


def unit_rows(rows: Floats) -> Floats:
    """Scale to length 1 what is left of unit rows. A row that is gone stays 0."""
    lengths = np.sqrt(np.vecdot(rows, rows))
    return rows / np.where(lengths > NEGLIGIBLE_LENGTH, lengths, np.inf)[:, None]
