"""Tables, as text, HTML and CSV. Those of rich would add a sixth to a small run, by its import."""

import csv
import io
import os
import re
import sys
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np

from atsp_analysis.base.errors import AtspError
from atsp_analysis.base.text import html_table, printable

NUMBER = re.compile(r" *[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?%? *")


@dataclass(frozen=True)
class Table:
    """Rows under column heads. `shown` thins them out on a screen; CSV always has them all.

    A table that is too wide for the terminal is cut in parts, each with the first `keys` columns.
    `formats` gives the digits for the screen and for LaTeX, such as ".4e", by a column's head or,
    in a table of "quantity" and "value", by the quantity. CSV keeps all digits. A `detail` is left
    out when several states are printed as one table.
    """

    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]
    title: str = ""
    shown: int | None = None
    keys: int = 1
    _: KW_ONLY
    formats: Mapping[str, str] = field(default_factory=dict)
    detail: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "columns", list(self.columns))
        rows = self.rows  # perhaps an iterator or an array
        if not isinstance(rows, list) or not all(isinstance(row, list | tuple) for row in rows):
            object.__setattr__(self, "rows", list(map(tuple, rows)))
        if any(len(row) != len(self.columns) for row in self.rows):
            raise AtspError(f"each row of this table needs {len(self.columns)} cells")

    @property
    def lists_quantities(self) -> bool:
        """Whether each row is a name and its value."""
        return self.columns in (["quantity", "value"], ["", ""])

    def formats_of(self, row: Sequence[Any]) -> list[str]:
        heads = ["", str(row[0])] if self.lists_quantities else self.columns
        return [self.formats.get(head, "") for head in heads]

    def cells(self, rows: Sequence[Sequence[Any]]) -> list[list[str]]:
        """Some of the rows as text, with the digits of `formats`."""
        return [list(map(cell_text, row, self.formats_of(row))) for row in rows]

    def _shown(self) -> tuple[list[list[str]], str]:
        """The rows for a screen, and a title that says if they are not all."""
        step = -(-len(self.rows) // self.shown) if self.shown and self.rows else 1
        note = f" (one row in {step}; --csv and --json give all)" if step > 1 else ""
        return self.cells(self.rows[::step]), printable(self.title + note).strip()

    def text(self) -> str:
        """For a terminal, within its width."""
        (cells, title), room = self._shown(), terminal_width()
        columns = [
            _Column(
                printable(head),
                [row[k] for row in cells],
                is_text([row[k] for row in self.rows]),
            )
            for k, head in enumerate(self.columns)
        ]
        if not columns:
            return wrapped(title)
        keys, rest, parts = columns[: self.keys], columns[self.keys :], []
        while True:
            count = len(rest)
            while count > 1 and _widths(keys + rest[:count], room) is None:
                count -= 1
            parts.append(_laid_out(keys + rest[:count], room))
            if not (rest := rest[count:]):
                return "\n".join(filter(None, [wrapped(title), "\n\n".join(parts)]))

    def html(self) -> str:
        """For a notebook."""
        cells, title = self._shown()
        return html_table(title, self.columns, cells)

    def csv(self) -> bytes:
        """With all rows and all digits."""
        out = io.StringIO()
        csv.writer(out).writerows(map(_inert, row) for row in (self.columns, *self.rows))
        return out.getvalue().encode(errors="backslashreplace")


def terminal_width() -> int:
    """COLUMNS, or the terminal's width. A pipe has no limit."""
    try:
        return (
            int(os.environ.get("COLUMNS") or os.get_terminal_size(sys.stdout.fileno()).columns)
            or sys.maxsize
        )
    except (OSError, ValueError, AttributeError):
        return sys.maxsize


def wrapped(text: str) -> str:
    """One line of text, broken between words to fit the terminal."""
    return "\n".join(_wrap(text, terminal_width()))


def _wrap(text: str, width: int) -> list[str]:
    if len(text) <= width:
        return [text]
    return textwrap.wrap(text, max(width, 1), break_long_words=False, break_on_hyphens=False)


class _Column(NamedTuple):
    head: str
    cells: list[str]
    is_text: bool

    def limits(self) -> tuple[int, int, int]:
        """Its width as it is, with its head broken between words, and with all of it broken."""
        cells = max(map(len, self.cells), default=0)
        head = max(map(len, self.head.split()), default=0)
        words = max((len(word) for cell in self.cells for word in cell.split()), default=0)
        return max(cells, len(self.head)), max(cells, head), max(words, head, min(cells, 24))


def _widths(columns: list[_Column], room: int) -> tuple[list[int], int] | None:
    """The widths and the gap with which the columns fit, breaking as little as possible."""
    limits = [column.limits() for column in columns]
    widths, gaps = [limit[0] for limit in limits], len(columns) - 1
    if sum(widths) + 3 * gaps <= room:
        return widths, 3
    for level in 1, 2:
        for k in sorted(range(len(columns)), key=lambda k: limits[k][level] - widths[k]):
            excess = sum(widths) + 2 * gaps - room
            widths[k] = max(limits[k][level], widths[k] - max(excess, 0))
    return (widths, 2) if sum(widths) + 2 * gaps <= room else None


def _laid_out(columns: list[_Column], room: int) -> str:
    widths, gap = _widths(columns, room) or ([column.limits()[2] for column in columns], 2)
    aligned = (
        f"{{:{'<' if c.is_text else '>'}{w or ''}}}" for c, w in zip(columns, widths, strict=True)
    )
    layout, heads = (" " * gap).join(aligned), [column.head for column in columns]
    rows: list[Sequence[str]] = [heads] if any(heads) else []
    rows += zip(*(column.cells for column in columns), strict=True)
    lines = (line for row in rows for line in zip_longest(*map(_wrap, row, widths), fillvalue=""))
    return "\n".join(layout.format(*line).rstrip() for line in lines)


def is_text(column: list[Any]) -> bool:
    """Numbers stand on the right, also those that are formatted already."""
    filled = [value for value in column if value is not None]
    if not all(isinstance(value, str) for value in filled):
        return False
    return not all(NUMBER.fullmatch(value.partition("/")[0]) for value in filled if value)


def cell_text(value: Any, digits: str) -> str:
    if isinstance(value, np.ndarray):
        value = value[()]  # the number in one that has no axes
    if isinstance(value, float | complex | np.inexact):
        return format(value + 0.0, digits or ".7g")
    return "" if value is None else printable(value)


def _inert(value: Any) -> Any:
    """Keep a spreadsheet from running text as a formula, and a terminal from obeying it."""
    if not isinstance(value, str):
        return value
    is_formula = value.lstrip().startswith(("=", "+", "-", "@")) and not NUMBER.fullmatch(value)
    return f"'{printable(value)}" if is_formula else printable(value)
