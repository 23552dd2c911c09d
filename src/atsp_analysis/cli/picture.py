"""One picture of the results of all states, for --plot."""

import io
from math import ceil
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from atsp_analysis.base.errors import AtspError
from atsp_analysis.base.text import printable
from atsp_analysis.cli.report import Results, of_each_state, with_new_states
from atsp_analysis.model.names import Name
from atsp_analysis.model.state import State
from atsp_analysis.output.level_table import level_table
from atsp_analysis.output.results import call, curves_of, has_own, same
from atsp_analysis.output.tables import Table

_MOST_PANELS, _MOST_NAMES, _MOST_QUANTITIES = 24, 100, 8


class _Panel(NamedTuple):
    view: list[str]  # one of the result's `plots`, if it has several
    results: Results


def picture(results: Results, kind: str) -> bytes:
    """Results with curves or a plot of their own draw those. A few numbers are drawn by level."""
    first, figure = results[0][1], Figure(layout="constrained")
    each = of_each_state(with_new_states(results))
    if each and not (has_own(first, "plot") or curves_of(first)) and (table := level_table(each)):
        _draw_by_level(figure, table)
    else:
        _draw_panels(figure, _panels(figure, results))
    out = io.BytesIO()
    figure.savefig(out, format=kind, dpi=130)
    return out.getvalue()


def _caption(number: int, name: Name, j: Any) -> str:
    """A formula holds the J, which any other name needs beside it."""
    name = Name(printable(name), name.odd, j)
    return f"{number}  {name.mathtext}" + ("" if name.formula or j is None else f"  J = {j}")


def _draw_by_level(figure: Figure, table: Table) -> None:
    """A panel for each quantity, with the levels from top to bottom."""
    rows = [row for row in table.rows if row[0] is not None]
    columns = [
        (head, np.array([row[k] if isinstance(row[k], float) else np.nan for row in rows]))
        for k, head in enumerate(table.columns)
    ]
    drawn = [column for column in columns if np.isfinite(column[1]).any()][:_MOST_QUANTITIES]
    if not drawn:
        raise AtspError("this result has no curve or number to plot")
    figure.set_size_inches(2.5 + 2.6 * len(drawn), 1.4 + 0.24 * min(len(rows), _MOST_NAMES))
    axes = figure.subplots(1, len(drawn), sharey=True, squeeze=False)[0]
    for ax, (head, values) in zip(axes, drawn, strict=True):
        known = values[np.isfinite(values)]
        if known.min() > 0 and known.max() > 1e3 * known.min():
            ax.set_xscale("log")
        else:
            ax.locator_params(axis="x", nbins=4)
        ax.plot(values, range(len(rows)), "o", markersize=4)
        ax.set_xlabel(printable(head), parse_math=False)
        ax.grid(axis="y", linewidth=0.4)
    named = range(0, len(rows), ceil(len(rows) / _MOST_NAMES))
    axes[0].set_yticks(named, [_caption(*rows[k][:3]) for k in named])
    axes[0].set_ylim(len(rows) - 0.5, -0.5)


def _panels(figure: Figure, results: Results) -> list[_Panel]:
    """Single curves share their axes. Richer views get a panel for each state, if there is room."""
    views = [[name] for name in getattr(type(results[0][1]), "plots", ())] or [[]]
    if not results[1:]:
        return [_Panel(view, results) for view in views]
    room, panels = _MOST_PANELS // len(views) or 1, list[_Panel]()
    for view in views:
        trial = _trial(results[0][1], view)
        if len(trial.lines) > 1 and all(_alike(trial, _trial(one, view)) for _, one in results[1:]):
            panels.append(_Panel(view, [(None, results[0][1])]))  # as the orbitals of one file are
            continue
        only_curves = not (trial.collections or trial.patches or trial.images)
        if only_curves and (len(trial.lines) == 1 or len(results) > room):
            panels.append(_Panel(view, results))
            continue
        if len(results) > room:
            figure.suptitle(f"Single panels show the first {room} of {len(results)} states")
        panels += [_Panel(view, [one]) for one in results[:room]]
    return panels


def _trial(result: Any, view: list[str]) -> Axes:
    call(result, "plot", ax := Figure().add_subplot(), *view)
    return ax


def _alike(a: Axes, b: Axes) -> bool:
    return same(*([line.get_xydata() for line in ax.lines] for ax in (a, b)))


def _draw_panels(figure: Figure, panels: list[_Panel]) -> None:
    columns = len(panels) if len(panels) <= 3 else min(4, ceil(len(panels) ** 0.5))
    rows, legend = ceil(len(panels) / columns), list[Line2D]()
    for number, (view, results) in enumerate(panels, 1):
        ax = figure.add_subplot(rows, columns, number)
        if results[1:]:
            legend = _draw_together(ax, view, of_each_state(results))
            continue
        state, result = results[0]
        call(result, "plot", ax, *view)
        if state is not None:
            ax.set_title(f"State {_caption(state.index, state.name, state.j)}", fontsize="medium")
    legend_columns = ceil(len(legend) / (16 * rows))
    figure.set_size_inches(5.2 * columns + 1.9 * legend_columns, 3.9 * rows)
    if legend:
        figure.legend(
            handles=legend,
            loc="outside right upper",
            ncols=legend_columns,
            frameon=False,
            fontsize="small",
        )


def _draw_together(ax: Axes, view: list[str], results: list[tuple[State, Any]]) -> list[Line2D]:
    """Each state in a colour of its own. Returns the entries of a legend."""
    count, entries = len(results), []
    colours = (
        colormaps["tab10"](range(count))
        if count <= 10
        else colormaps["turbo"](np.linspace(0, 1, count))
    )
    for (state, result), colour in zip(results, colours, strict=True):
        before = len(ax.lines)
        call(result, "plot", ax, *view)
        for line in ax.lines[before:]:
            line.set_color(colour)
        entries.append(
            Line2D([], [], color=colour, label=_caption(state.index, state.name, state.j))
        )
    if own_legend := ax.get_legend():
        own_legend.remove()
    return entries[:: ceil(count / _MOST_NAMES)]
