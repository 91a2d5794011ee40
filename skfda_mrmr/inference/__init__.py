"""Permutation tests and Bayesian models, above their least squares. Internal."""
