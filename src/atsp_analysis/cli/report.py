"""The results of several states together: as text, JSON, CSV, LaTeX or files."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from atsp_analysis import __version__
from atsp_analysis.base.errors import AtspError
from atsp_analysis.base.text import printable
from atsp_analysis.model.state import State
from atsp_analysis.model.wavefunction import Wavefunction
from atsp_analysis.output.files import Content
from atsp_analysis.output.latex import latex
from atsp_analysis.output.level_table import (
    Head,
    Row,
    by_level,
    level_table,
    main_tables,
    numbered,
)
from atsp_analysis.output.results import Result, call, has_own, jsonable, plain
from atsp_analysis.output.tables import Table, wrapped

Results = Sequence[tuple[State | None, Any]]  # None: one result for all the states


def identity(state: State) -> dict[str, Any]:
    return {name: getattr(state, name) for name in ("index", "label", "energy", "j", "norm")}


def _heading(state: State) -> str:
    words = [f"State {state.index}", state.name]
    if state.j is not None:
        words.append(f"J = {state.j}")
    words.append(state.parity)
    if state.energy is not None:
        words.append(f"E = {state.energy:.9f} hartree")
    if state.own_label and state.label != state.name:
        words.append(f"(label {state.label})")
    if state.remark:
        words.append(f"({state.remark})")
    return wrapped(printable("  ".join(words)))


def of_each_state(results: Results) -> list[tuple[State, Any]]:
    """Nothing, if there is one result for all."""
    return [(state, result) for state, result in results if state]


def dumps(data: Any) -> str:
    return json.dumps(jsonable(data))


def with_new_states(results: Results) -> Results:
    """A result that makes states is shown as those, each with its own result."""
    (state, result), *_ = results
    made = getattr(result, "states", None)
    if state is None and isinstance(made, Wavefunction) and hasattr(result, "results"):
        return list(zip(made, result.results, strict=True))
    return results


def as_json(chosen: Sequence[State], results: Results, names: list[str]) -> str:
    states = [state for state, _ in results if state] or chosen
    entries = {state: identity(state) for state in states}
    document: dict[str, Any] = {"states": list(entries.values())}
    for state, result in results:
        target = document if state is None else entries[state]
        target |= {f"result_{k}" if k in target else k: v for k, v in plain(result).items()}
    document.setdefault("about", {"version": __version__, "files": names})
    return dumps(document)


def as_text(results: Results) -> str:
    """One table of the levels, if there are several and it can hold them; else a section each."""
    if results[1:] and (table := level_table(of_each_state(results))):
        return table.text()
    parts = []
    for state, result in results:
        if state is not None:
            parts.append(_heading(state))
        parts.append(Result.__str__(result))
    return "\n\n".join(parts)


def as_latex(results: Results) -> bytes:
    """The table of the levels, or else the longest table of each result."""
    each = of_each_state(results)
    if each and (table := level_table(each)):
        return latex(table)
    longest = [
        max(main_tables(result), key=lambda table: len(table.rows), default=Table([], []))
        for _, result in results
    ]
    table = by_level([s for s, _ in each], [[one] for one in longest]) if each[1:] else longest[0]
    if not table.columns:
        raise AtspError(f"there is no table for --latex: {table.title or 'the result is empty'}")
    return latex(table)


def as_csv(results: Results, with_numbers: bool = True) -> bytes:
    """The data of all results. Columns go together by head, and equal heads by order.

    A state's number comes first. Its name, J and parity come last, where they move no column that
    a script may count on.
    """
    rows: list[Row] = []
    heads: dict[Head, None] = {}
    for state, result in results:
        table, first, last = call(result, "data"), Row(), Row()
        if state is not None:
            symmetry = {"J": state.j, "parity": state.parity}
            first = {("state", -1): state.index} if with_numbers else {}
            last = {("level name" if "name" in table.columns else "name", -2): state.name}
            last |= {(head, -2): x for head, x in symmetry.items() if head not in table.columns}
        own = numbered(table.columns)
        heads |= dict.fromkeys([*first, *own, *last])
        rows += [first | dict(zip(own, row, strict=True)) | last for row in table.rows]
    order = sorted(heads, key=lambda head: head[1] == -2)
    return Table([head for head, _ in order], [list(map(row.get, order)) for row in rows]).csv()


def files(folder: Path, stem: str, results: Results) -> dict[Path, Content]:
    """STEM.* for a file of one state, and STEM_K.* for state K of several.

    Results that say `shares_files` all have the same, so those of the first are written once.
    """
    states = [state for state, _ in results if state]
    if not states or getattr(type(results[0][1]), "shares_files", False):
        stems = [stem]
    elif any(state.siblings is not states[0].siblings for state in states[1:]):
        stems = [f"{stem}_{k}" for k, _ in enumerate(states, 1)]  # of several files
    else:
        stems = [f"{stem}_{state.index}" if state.siblings[1:] else stem for state in states]
    found: dict[Path, Content] = {}
    for own, (state, result) in zip(stems, results, strict=False):
        if has_own(result, "files"):
            found |= {folder / name: content for name, content in result.files(own).items()}
        else:
            found[folder / f"{own}.csv"] = as_csv([(state, result)], with_numbers=False)
    return found


def failure(results: Results) -> str:
    """One line for all the results that end the command in failure, or nothing."""
    lines = list(filter(None, (call(result, "exit_error") for _, result in results)))
    return f"{lines[0]} ({len(lines)} states fail)" if len(lines) > 1 else "".join(lines)
