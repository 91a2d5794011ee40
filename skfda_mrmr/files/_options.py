"""What a user can say of a file, to settle a doubt."""

from collections.abc import Callable
from dataclasses import dataclass

from .._checks import check_count, check_name
from .._messages import cure, option
from ..inputs.axes import Axis
from ..inputs.curves import Points


@dataclass(frozen=True)
class Options:
    """The keywords of `read_curves`.

    `is_expected` tells whether points are a model's, with those it needs. That shows
    the layout of a file with too few points to show it by itself.
    """

    layout: str | None = None
    labels: tuple[str, ...] = ()
    header: int | bool | None = None
    sep: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    long: tuple[str, ...] = ()
    n_ids: int = 1  # of the first in `long`
    channels: tuple[str, ...] = ()  # of a model that was fitted to a long table
    wanted: tuple[str, ...] = ()  # the only columns of the table that will be used
    is_expected: Callable[[Points], bool] | None = None

    def expects(self, axis: Axis | None) -> bool:
        """Whether these are the points that a model is to be given."""
        if self.is_expected is None or axis is None or not axis.numbers:
            return False
        try:
            return self.is_expected(Points(axis.grid(".")))
        except ValueError:
            return False

    def __post_init__(self) -> None:
        fewest = max(self.n_ids + 2, len(self.long)) if self.n_ids else float("inf")
        if self.long and (len(set(self.long)) < fewest or self.layout):
            rule = "{long} names the id, the time and one or more values, each once, "
            raise ValueError(cure(rule + "and takes no {layout}."))
        if self.layout is not None:
            check_name(self.layout, "layout", ("rows", "columns"))
        if self.header is not None and self.header is not False:
            check_count(self.header, option("header") + ", a line counted from 1,")
        if self.sep is not None and not (
            isinstance(self.sep, str) and len(self.sep) == 1 and self.sep not in '"\r\n'
        ):
            fault = f" must be one character, or ' ' for spaces; got {self.sep!r}."
            raise ValueError(option("sep") + fault)
        if self.decimal is not None:
            check_name(self.decimal, "decimal mark", (".", ","))
