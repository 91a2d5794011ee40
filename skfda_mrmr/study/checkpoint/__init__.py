"""A study on disk. Internal."""

from ._describe import describe
from ._folder import Checkpoint
from ._manifest import Manifest

__all__ = ["Checkpoint", "Manifest", "describe"]
