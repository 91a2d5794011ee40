"""Least squares on arrays with a row for each variable and a column for each curve."""

import numpy as np

from ..._typing import Floats

NEGLIGIBLE_LENGTH = 1e-6  # of a row that had a length of 1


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
