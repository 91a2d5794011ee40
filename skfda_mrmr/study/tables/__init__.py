"""A study's tables, the paper's figures, and how both are written. Internal."""

from ._published import published
from ._render import ERROR_FORMATS, as_text, render
from ._report import render_report
from ._result import StudyResult

__all__ = [
    "ERROR_FORMATS",
    "StudyResult",
    "as_text",
    "published",
    "render",
    "render_report",
]
