"""The results of several states as one table, with a row for each level."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from atsp_analysis.model.state import State
from atsp_analysis.output.results import call
from atsp_analysis.output.tables import Table

_FEW_ROWS, _FEW_COLUMNS = 6, 20

Head = tuple[str, int]  # equal heads in one result are told apart by their order
Row = dict[Head, Any]


def main_tables(result: Any) -> list[Table]:
    return [table for table in call(result, "tables") if not table.detail]


def level_table(results: Sequence[tuple[State, Any]]) -> Table | None:
    """None unless each result is a few numbers."""
    tables = []
    for _, result in results:
        tables.append(main_tables(result))
        if not _is_short(tables[-1], result):
            return None
    table = by_level([state for state, _ in results], tables)
    return table if len(table.columns) - table.keys <= _FEW_COLUMNS else None


def _is_short(tables: list[Table], result: Any) -> bool:
    """By the shape of the tables, or else by their size and that of the data behind them."""
    others = [t for t in tables if t.keys and t.columns[:1] != ["J"] and not t.lists_quantities]
    if not any(table.rows for table in others):
        return True
    return (
        all(len(t.rows) <= _FEW_ROWS for t in others)
        and len(call(result, "data").rows) <= _FEW_ROWS
    )


def by_level(states: Sequence[State], tables: Sequence[list[Table]]) -> Table:
    """Each state's tables side by side, after the cells that say which level it is.

    Titles that all states have stand once, above. Any others become a column of remarks.
    """
    titles = [list(dict.fromkeys(table.title for table in own if table.title)) for own in tables]
    shared = [title for title in titles[0] if all(title in own for own in titles)]
    shows_labels = any(state.own_label and state.label != state.name for state in states)
    leads, rows, formats = list[dict[str, Any]](), list[Row](), dict[str, str]()
    for state, own, own_titles in zip(states, tables, titles, strict=True):
        lead = {"state": state.index, "name": state.name, "J": state.j, "parity": state.parity}
        if shows_labels:
            lead["label"] = state.label
        for number, row in enumerate(_side_by_side(own)):
            is_level = ("J", 0) in row  # a term has a row for each
            leads.append(lead if is_level or not number else dict.fromkeys(lead))
            if is_level:
                leads[-1] = lead | {"J": row.pop(("J", 0))}
            if not number and (remarks := [text for text in own_titles if text not in shared]):
                row["remark", -1] = "; ".join(remarks)
            rows.append(row)
        for table in own:
            formats |= table.formats
    heads = sorted(dict.fromkeys(head for row in rows for head in row), key=lambda h: h[1] < 0)
    return Table(
        [*leads[0], *(head for head, _ in heads)],
        [[*lead.values(), *map(row.get, heads)] for lead, row in zip(leads, rows, strict=True)],
        ". ".join(shared),
        keys=len(leads[0]),
        formats=formats,
    )


def numbered(heads: Sequence[str]) -> list[Head]:
    return [(head, heads[:k].count(head)) for k, head in enumerate(heads)]


def _side_by_side(tables: list[Table]) -> list[Row]:
    """At least one row. A list of quantities is turned to make a single row."""
    heads, columns = list[str](), list[Sequence[Any]]()
    for table in tables:
        if table.lists_quantities:
            heads += [str(name) for name, _ in table.rows]
            columns += [[value] for _, value in table.rows]
        elif table.rows:
            heads += table.columns
            columns += zip(*table.rows, strict=True)
    return [dict(zip(numbered(heads), row, strict=True)) for row in zip_longest(*columns)] or [{}]
