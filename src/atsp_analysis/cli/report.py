"""The results of several states together: as text, JSON, one table, files or one picture."""

import io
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
from atsp_analysis.output.results import Result, call, jsonable, plain
from atsp_analysis.output.tables import Table, wrapped

Results = Sequence[tuple[State | None, Any]]  # None: one result for all the states
_MAX_PANELS = 48


def identity(state: State) -> dict[str, Any]:
    return {name: getattr(state, name) for name in ("index", "label", "energy", "j", "norm")}


def heading(state: State) -> str:
    j = "" if state.j is None else f"  J = {state.j}"
    return printable(f"State {state.index}  {state.label}{j}")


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
    parts = []
    for state, result in results:
        if state is not None:
            energy = "" if state.energy is None else f"  E = {state.energy:.9f} hartree"
            remark = printable(f"  ({state.remark})") if state.remark else ""
            parts.append(wrapped(heading(state) + energy + remark))
        parts.append(Result.__str__(result))
    return "\n\n".join(parts)


def as_table(results: Results) -> Table:
    """One table of all results. Columns go together by head, and equal heads by order."""
    rows: list[dict[tuple[str, int], Any]] = []
    columns: dict[tuple[str, int], None] = {}
    for state, result in results:
        table, first = call(result, "data"), {} if state is None else {("state", -1): state.index}
        heads = [
            (head, list(table.columns)[:k].count(head)) for k, head in enumerate(table.columns)
        ]
        columns |= dict.fromkeys([*first, *heads])
        rows += [first | dict(zip(heads, row, strict=True)) for row in table.rows]
    return Table(
        [head for head, _ in columns], [[row.get(column) for column in columns] for row in rows]
    )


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
    return {
        folder / name: content
        for own, (_, result) in zip(stems, results, strict=False)
        for name, content in call(result, "files", own).items()
    }


def failure(results: Results) -> str:
    """One line for all the results that end the command in failure, or nothing."""
    lines = list(filter(None, (call(result, "exit_error") for _, result in results)))
    return f"{lines[0]} ({len(lines)} states fail)" if len(lines) > 1 else "".join(lines)


def picture(results: Results, kind: str) -> bytes:
    """A panel for each state, or a row of them if the result lists several `plots`."""
    from matplotlib.figure import Figure

    panels = [
        (state, result, view)
        for state, result in results
        for view in [[name] for name in getattr(type(result), "plots", ())] or [[]]
    ]
    if len(panels) > _MAX_PANELS:
        raise AtspError(f"{len(results)} states are too many for one plot: pick one with --state")
    per_state = len(panels) // len(results)
    columns = per_state if per_state > 1 else min(3, round(len(panels) ** 0.5))
    rows = -(-len(panels) // columns)
    figure = Figure(figsize=(5.2 * columns, 3.9 * rows), layout="constrained")
    for number, (state, result, view) in enumerate(panels, 1):
        ax = figure.add_subplot(rows, columns, number)
        call(result, "plot", ax, *view)
        if state is not None:
            ax.set_title(heading(state), fontsize="medium", parse_math=False)
    out = io.BytesIO()
    figure.savefig(out, format=kind, dpi=130)
    return out.getvalue()
