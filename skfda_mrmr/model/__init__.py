"""The whole job for one sample. Internal: import from `skfda_mrmr`."""

from ._arguments import check_procedure
from ._assessment import Assessment, assess
from ._procedure import Choice, Procedure

__all__ = ["Assessment", "Choice", "Procedure", "assess", "check_procedure"]
