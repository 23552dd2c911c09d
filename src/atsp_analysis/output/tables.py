"""Tables, as text, HTML and CSV."""

import csv
import html
import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from atsp_analysis.base.text import printable


@dataclass(frozen=True)
class Table:
    """Rows under column heads. `shown` thins them out on a screen; CSV always has them all."""

    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]
    title: str = ""
    shown: int | None = None

    def _cells(self) -> tuple[list[list[str]], str]:
        """The rows for a screen, and a title that says if they are not all."""
        step = -(-len(self.rows) // self.shown) if self.shown and self.rows else 1
        note = f" (one row in {step}; --csv and --json give all)" * (step > 1)
        cells = [[_cell(value) for value in row] for row in self.rows[::step]]
        return cells, printable(self.title + note).strip()

    def text(self) -> str:
        cells, title = self._cells()
        lines = [list(map(printable, self.columns))] * any(self.columns) + cells
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        left = [all(isinstance(row[k], str) for row in self.rows) for k in range(len(widths))]
        layout = "   ".join(
            f"{{:{'<' if a else '>'}{w}}}" for a, w in zip(left, widths, strict=True)
        )
        return "\n".join([title] * bool(title) + [layout.format(*line).rstrip() for line in lines])

    def html(self) -> str:
        def row(tag: str, cells: Sequence[str]) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(c)}</{tag}>" for c in cells) + "</tr>"

        cells, title = self._cells()
        body = row("th", self.columns) + "".join(row("td", line) for line in cells)
        return f"<table><caption>{html.escape(title)}</caption>{body}</table>"

    def csv(self) -> bytes:
        out = io.StringIO()
        csv.writer(out).writerows(map(_inert, row) for row in (self.columns, *self.rows))
        return out.getvalue().encode(errors="backslashreplace")


def _cell(value: Any) -> str:
    if isinstance(value, float | np.floating):
        return f"{value + 0.0:.10g}"
    return "" if value is None else printable(value)


def _inert(value: Any) -> Any:
    """Keep a spreadsheet from running text as a formula."""
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + value
    return value
