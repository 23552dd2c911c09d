"""The results of several states as one table, with a row for each level."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from numbers import Integral
from typing import Any

from atsp_analysis.model.state import State
from atsp_analysis.output.results import call, has_own, is_column, leaves, plain, tables_of_fields
from atsp_analysis.output.tables import Table

_FEW_ROWS, _FEW_COLUMNS = 6, 20

Head = tuple[str, int]  # equal heads in one result are told apart by their order
Row = dict[Head, Any]
OfEachState = Sequence[tuple[State, Any]]


def main_tables(result: Any) -> list[Table]:
    return [table for table in call(result, "tables") if not table.detail]


def level_table(results: OfEachState) -> Table | None:
    """None unless each result is a few numbers."""
    tables = []
    for (state, result), own in zip(results, tables_of_each(results), strict=True):
        if not _is_short(state, result, own):
            return None
        tables.append(own)
    table = by_level([state for state, _ in results], tables)
    return table if len(table.columns) - table.keys <= _FEW_COLUMNS else None


def tables_of_each(results: OfEachState) -> Iterator[list[Table]]:
    """The main tables of each result. A field that is a dict by J becomes a table of levels."""
    if any(has_own(result, "tables") for _, result in results):
        yield from (main_tables(result) for _, result in results)
        return
    each = [(state, plain(result)) for state, result in results]
    by_j = [name for name in each[0][1] if all(_is_by_j(s, own.get(name)) for s, own in each)]
    for _, fields in each:
        of_levels = [_table_by_j(name, fields.pop(name)) for name in by_j]
        yield of_levels + tables_of_fields(fields)


def _is_by_j(state: State, field: Any) -> bool:
    """Whether it has single values for each level; J < 1 may lack them. Integer keys are ranks."""
    if not isinstance(field, dict) or any(isinstance(key, Integral) for key in field):
        return False
    levels, needed = {_level(state, key) for key in field}, {str(j) for j in state.levels if j >= 1}
    is_complete = None not in levels and needed <= levels
    return is_complete and not any(map(is_column, leaves(field).values()))


def _table_by_j(name: str, field: dict[Any, Any]) -> Table:
    rows = [{"J": j} | leaves({name: value}) for j, value in field.items()]
    heads = list(dict.fromkeys(head for row in rows for head in row))
    return Table(heads, [list(map(row.get, heads)) for row in rows])


def _level(state: State, j: Any) -> str | None:
    """A J of this state, in whichever form, as text such as 3/2. None for anything else."""
    return next((str(own) for own in state.levels if j in (own, str(own), str(float(own)))), None)


def _levels_in(state: State, table: Table) -> list[Head]:
    """The J of each row, if the table starts with a column of this state's levels."""
    found = [_level(state, row[0]) for row in table.rows] if table.columns[:1] == ["J"] else []
    return numbered([j for j in found if j]) if all(found) else []


def _is_short(state: State, result: Any, tables: list[Table]) -> bool:
    """By the shape of the tables, or else by their size and that of the data behind them."""
    others = [t for t in tables if t.keys and not t.lists_quantities and not _levels_in(state, t)]
    if not (longest := max((len(table.rows) for table in others), default=0)):
        return True
    has_more = has_own(result, "data") and len(result.data().rows) > _FEW_ROWS
    return longest <= _FEW_ROWS and not has_more


def by_level(states: Sequence[State], tables: Sequence[list[Table]]) -> Table:
    """Each state's tables side by side, after the cells that say which level it is.

    Titles that all states have stand once, above. Any others become a column of remarks.
    """
    titles = [list(dict.fromkeys(table.title for table in own if table.title)) for own in tables]
    shared = [title for title in titles[0] if all(title in own for own in titles)]
    keys = ["state", "name", "J", "parity"]
    if any(state.own_label and state.label != state.name for state in states):
        keys.append("label")
    leads, rows, remarks = list[list[Any]](), list[Row](), list[str | None]()
    for state, own, own_titles in zip(states, tables, titles, strict=True):
        levels = list(dict.fromkeys(j for table in own for j in _levels_in(state, table)))
        rows += _side_by_side(state, own, levels)
        remarks.append("; ".join(title for title in own_titles if title not in shared) or None)
        for j in [j for j, _ in levels] if levels else [state.j]:
            leads.append([state.index, state.name, j, state.parity, state.label][: len(keys)])
        leads += [[None] * len(keys)] * (len(rows) - len(leads))  # further rows of the last level
        remarks += [None] * (len(rows) - len(remarks))
    heads = list(dict.fromkeys(head for row in rows for head in row))
    columns = [*keys, *(head for head, _ in heads)]
    cells = [[*lead, *map(row.get, heads)] for lead, row in zip(leads, rows, strict=True)]
    if any(remarks):
        columns.append("remark")
        cells = [[*row, remark] for row, remark in zip(cells, remarks, strict=True)]
    formats = {head: x for own in tables for table in own for head, x in table.formats.items()}
    return Table(columns, cells, ". ".join(shared), keys=len(keys), formats=formats)


def numbered(heads: Sequence[str]) -> list[Head]:
    return [(head, heads[:k].count(head)) for k, head in enumerate(heads)]


def _side_by_side(state: State, tables: list[Table], levels: list[Head]) -> list[Row]:
    """A row for each of the levels, and at least one. A list of quantities makes a single row."""
    heads, columns = list[str](), list[Sequence[Any]]()
    for table in tables:
        if table.lists_quantities:
            heads += [str(name) for name, _ in table.rows]
            columns += [[value] for _, value in table.rows]
        elif own := _levels_in(state, table):
            by_j, empty = dict(zip(own, table.rows, strict=True)), [None] * len(table.columns)
            heads += table.columns[1:]
            columns += zip(*(by_j.get(j, empty)[1:] for j in levels), strict=True)
        elif table.rows:
            heads += table.columns
            columns += zip(*table.rows, strict=True)
    own_heads = numbered(heads)
    rows = [dict(zip(own_heads, row, strict=True)) for row in zip_longest(*columns)]
    return rows or [{} for _ in levels] or [{}]
