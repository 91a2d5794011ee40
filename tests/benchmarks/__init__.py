"""Measurements beside peers, outside the test run: `python -m tests.benchmarks`."""
