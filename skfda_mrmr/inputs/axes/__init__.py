"""Numbers, times and headers as text, and the grid that they give. Internal."""

from ._axis import Axis, find_axis
from ._calendar import MONTHS, Dates, date_text, dates_of_parts, read_dates
from ._grid import NUMBERED, Grid, check_grid_points, counts, is_monotonic
from ._headers import (
    ID_NAME,
    INDEX_NAME,
    REPLICATE_NAME,
    TIME_NAME,
    Headers,
    read_headers,
)
from ._midnight import unwrap
from ._numbers import (
    decimal_mark,
    doubt_mark,
    is_number,
    may_be_thousands,
    read_number,
    read_numbers,
    shows_thousands,
)
from ._times import (
    DAY_OF_LEAP_YEAR,
    DAY_OF_YEAR,
    as_dates,
    as_days,
    read_times,
    time_form,
)
from ._zones import on_one_calendar
