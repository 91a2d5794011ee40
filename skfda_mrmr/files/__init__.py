"""A user's files become a grid, values and a table. Internal."""

from ._read import read_curves

__all__ = ["read_curves"]
