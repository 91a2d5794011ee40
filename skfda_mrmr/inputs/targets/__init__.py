"""The one reading of y, and of groups. Internal."""

from ._dates import warn_if_dates
from ._groups import by_appearance, check_groups
from ._reading import check_labels, is_curves, is_mostly_numbers
from ._survival import is_survival
from ._target import FEWEST_CURVES, Classes, Target, accuracy
