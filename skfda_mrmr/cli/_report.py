"""What a command has to say, and the one writer of its three formats."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from .._checks import warn
from .._render import ERROR_FORMATS, as_text, render
from ._key import key_to


@dataclass(frozen=True)
class Report:
    """Markdown `sections` for a person, `content` for a program, and a `table`.

    The table has no room for the `remarks`, so beside it they are warnings.
    """

    sections: list[str]
    content: dict[str, Any]
    table: pd.DataFrame
    remarks: Sequence[str] = ()

    def write(self, form: str, doubts: list[str]) -> str:
        """Return it as "markdown" or "json", with the `doubts` first; or its table."""
        if form == "markdown":
            first = [f"**Check first.** {as_text(each, form)}" for each in doubts]
            return "\n\n".join(first + self.sections + key_to(*self.sections))
        if form == "json":
            content = {"doubts": doubts} | self.content
            return json.dumps(content, indent=2, allow_nan=False)
        for remark in self.remarks:
            warn(remark)
        return render(self.table, form, ERROR_FORMATS)
