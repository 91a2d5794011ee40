"""A study's tables, the paper's figures, and how both are written. Internal."""

from ._blocks import Block
from ._paired import holm, means_by_model, means_over_models, wilcoxon_pvalue
from ._published import published
from ._quantities import as_error, errors_of_one_learner, frequencies
from ._report import render_report
from ._result import StudyResult
