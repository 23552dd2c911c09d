"""The results of several states together: as text, JSON, one table, files or one picture."""

import io
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from atsp_analysis.base.errors import AtspError
from atsp_analysis.base.text import printable
from atsp_analysis.model.state import State
from atsp_analysis.model.wavefunction import Wavefunction
from atsp_analysis.output.files import Content
from atsp_analysis.output.results import Result, call, jsonable, plain
from atsp_analysis.output.tables import Table

Results = Sequence[tuple[State | None, Any]]  # None: one result for all the states
_MAX_PANELS = 48


def identity(state: State) -> dict[str, Any]:
    return {name: getattr(state, name) for name in ("index", "label", "energy", "j", "norm")}


def heading(state: State) -> str:
    return printable(
        f"State {state.index}  {state.label}" + f"  J = {state.j}" * (state.j is not None)
    )


def dumps(data: Any) -> str:
    return json.dumps(jsonable(data))


def as_json(states: Sequence[State], results: Results) -> str:
    entries = {state: identity(state) for state in states}
    document: dict[str, Any] = {"states": list(entries.values())}
    for state, result in results:
        target = document if state is None else entries[state]
        target |= {f"result_{k}" if k in target else k: v for k, v in plain(result).items()}
    return dumps(document)


def as_text(results: Results) -> str:
    parts = []
    for state, result in results:
        if state is not None:
            energy = "" if state.energy is None else f"  E = {state.energy:.9f} hartree"
            parts.append(heading(state) + energy)
        parts.append(Result.__str__(result))
    return "\n\n".join(parts)


def as_table(results: Results) -> Table:
    rows: list[dict[str, Any]] = []
    columns: dict[str, None] = {}
    for state, result in results:
        table, first = call(result, "data"), {} if state is None else {"state": state.index}
        columns |= dict.fromkeys([*first, *table.columns])
        rows += [first | dict(zip(table.columns, row, strict=True)) for row in table.rows]
    return Table(list(columns), [[row.get(column) for column in columns] for row in rows])


def files(folder: Path, wavefunction: Wavefunction, results: Results) -> dict[Path, Content]:
    """NAME.* for a file of one state, and NAME_K.* for state K of several."""
    found: dict[Path, Content] = {}
    for state, result in results:
        stem = Path(wavefunction.name).name
        if state is not None and len(wavefunction.states) > 1:
            stem += f"_{state.index}"
        found |= {folder / name: content for name, content in call(result, "files", stem).items()}
    return found


def picture(results: Results, kind: str) -> bytes:
    """A panel for each state, or a row of them if the result lists several `plots`."""
    from matplotlib.figure import Figure

    panels = [
        (state, result, view)
        for state, result in results
        for view in [[name] for name in getattr(result, "plots", ())] or [[]]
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
