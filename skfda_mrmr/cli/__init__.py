"""The command line: parsing and printing only. Internal.

A command's module is imported when it runs, so that `--help` is instant.
"""

from ._main import main

__all__ = ["main"]
