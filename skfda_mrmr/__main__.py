"""The entry point of `skfda-mrmr` and `python -m skfda_mrmr`."""

import sys

from .cli import main

__all__ = ["main"]

if __name__ == "__main__":
    sys.exit(main())
