"""A study's tables, the paper's figures, and how both are written. Internal."""

from ._published import published
from ._report import render_report
from ._result import StudyResult

__all__ = ["StudyResult", "published", "render_report"]
