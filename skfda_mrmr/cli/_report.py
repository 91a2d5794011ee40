"""What a command has to say, and the one writer of its three formats."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from .._checks import warn
from .._render import render


@dataclass(frozen=True)
class Report:
    """Markdown `sections` for a person, `content` for a program, and a `table`.

    The table has no room for the `remarks`, so beside it they are warnings.
    """

    sections: list[str]
    content: dict[str, Any]
    table: pd.DataFrame
    remarks: Sequence[str] = ()

    def write(self, form: str) -> str:
        """Return it as "markdown", "json" or "csv"."""
        if form == "markdown":
            return "\n\n".join(self.sections)
        if form == "json":
            return json.dumps(self.content, indent=2, allow_nan=False)
        for remark in self.remarks:
            warn(remark)
        return render(self.table, form)
