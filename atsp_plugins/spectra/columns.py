"""Tables of lines, declared column by column."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from atsp_analysis import Table

# By its head, a column's function of a line, or its field: "velocity.rate", or "rate:.4e" to round.
Columns = Mapping[str, str | Callable[[Any], Any]]


def tabulated(columns: Columns, lines: Iterable[Any], **options: Any) -> Table:
    rows = [[_cell(line, column) for column in columns.values()] for line in lines]
    return Table(list(columns), rows, **options)


def _cell(line: Any, column: str | Callable[[Any], Any]) -> Any:
    if callable(column):
        return column(line)
    path, _, form = column.partition(":")
    value = line
    for name in path.split("."):
        value = None if value is None else getattr(value, name)
    if form:
        return "" if value is None else format(value, form)
    return value
