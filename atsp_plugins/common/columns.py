"""The one way in which these plugins build a table: from heads, and where their values are."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from atsp_analysis import Table

# By its head, where a value is: a field such as "velocity.rate", or a function of the item. The
# digits for the screen and for LaTeX may follow, as in "rate:.4e" or (function, ".4e").
Getter = Callable[[Any], Any]
Columns = Mapping[str, str | Getter | tuple[Getter, str]]


def tabulated(columns: Columns, items: Iterable[Any], **options: Any) -> Table:
    """A row for each item. The options are those of `Table`."""
    getters, formats = _parsed(columns)
    rows = [[get(item) for get in getters] for item in items]
    return Table(list(columns), rows, formats=formats, **options)


def quantities(columns: Columns, item: Any, **options: Any) -> Table:
    """A row for each quantity of one item."""
    getters, formats = _parsed(columns)
    values = {head: get(item) for head, get in zip(columns, getters, strict=True)}
    return listed(values, formats=formats, **options)


def listed(values: Mapping[str, Any], **options: Any) -> Table:
    """The same for values that are at hand."""
    return Table(["quantity", "value"], list(values.items()), **options)


def side_by_side(arrays: Mapping[str, Iterable[Any]], **options: Any) -> Table:
    """A column for each array."""
    return Table(list(arrays), list(zip(*arrays.values(), strict=True)), **options)


def without_empty_columns(table: Table) -> Table:
    """For columns that only some results fill."""
    kept = [k for k, _ in enumerate(table.columns) if any(row[k] is not None for row in table.rows)]
    heads, *rows = ([row[k] for k in kept] for row in (table.columns, *table.rows))
    return replace(table, columns=heads, rows=rows, keys=sum(k < table.keys for k in kept))


def _parsed(columns: Columns) -> tuple[list[Getter], dict[str, str]]:
    getters, formats = [], {}
    for head, column in columns.items():
        if isinstance(column, str):
            path, _, formats[head] = column.partition(":")
            getters.append(_field(path))
        elif isinstance(column, tuple):
            getters.append(column[0])
            formats[head] = column[1]
        else:
            getters.append(column)
    return getters, formats


def _field(path: str) -> Getter:
    """Like `attrgetter`, but a None on the way gives None."""

    def get(value: Any) -> Any:
        for name in path.split("."):
            value = None if value is None else getattr(value, name)
        return value

    return get
