"""A study on disk. Internal."""

from ._describe import describe
from ._folder import Checkpoint

__all__ = ["Checkpoint", "describe"]
