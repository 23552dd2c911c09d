"""One picture of the results of all states, for --plot."""

import io
import re
from contextlib import suppress
from fractions import Fraction
from math import ceil
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from atsp_analysis.base.arrays import Floats
from atsp_analysis.base.errors import AtspError
from atsp_analysis.base.text import printable
from atsp_analysis.cli.report import Results, of_each_state, with_new_states
from atsp_analysis.model.names import Name
from atsp_analysis.model.state import State
from atsp_analysis.output.level_table import OfEachState, by_level, tables_of_each
from atsp_analysis.output.plots import as_label, real_parts
from atsp_analysis.output.results import call, curves_of, has_own, same
from atsp_analysis.output.tables import Table

_MOST_PANELS, _MOST_NAMES, _MOST_QUANTITIES = 24, 100, 8


class _Panel(NamedTuple):
    view: list[str]  # one of the result's `plots`, if it has several
    results: Results


def picture(results: Results, kind: str) -> bytes:
    """Results with curves or a plot of their own draw those. A few numbers are drawn by level."""
    figure = Figure(layout="constrained")
    drawn = [(state, one) for state, one in results if _has_picture(one)]
    if not drawn and (each := of_each_state(with_new_states(results))):
        _draw_by_level(figure, by_level([state for state, _ in each], list(tables_of_each(each))))
    else:
        _draw_panels(figure, _panels(figure, drawn or results))
    out = io.BytesIO()
    figure.savefig(out, format=kind, dpi=130)
    return out.getvalue()


def _has_picture(result: Any) -> bool:
    """A pair of values, such as the masses of two isotopes, is no curve."""
    return has_own(result, "plot") or any(len(y) > 2 for y in curves_of(result).values())


def _caption(number: int, name: Name, j: Any) -> str:
    """A formula holds the J, which any other name needs beside it."""
    name = Name(printable(name), name.odd, j)
    return f"{number}  {name.mathtext}" + ("" if name.formula or j is None else f"  J = {j}")


def _state_caption(state: State) -> str:
    return _caption(state.index, state.name, state.j)


def _number(cell: Any) -> complex:
    """A number of any type, also one that is formatted already. NaN for anything else."""
    with suppress(ValueError, ArithmeticError):
        if re.search(r"\d", text := str(cell)):  # Python would take the letter j for a number
            return complex(Fraction(text) if "/" in text else text)
    return np.nan


def _quantities(table: Table) -> list[tuple[str, Floats]]:
    """The columns of numbers. Integers and fractions mostly count, so they are a last resort."""
    measured, counted = list[tuple[str, Floats]](), list[tuple[str, Floats]]()
    for head, *cells in list(zip(table.columns, *table.rows, strict=True))[table.keys :]:
        if np.isfinite(numbers := list(map(_number, cells))).any():
            counts = all(cell is None or re.fullmatch(r"-?[\d/]+", str(cell)) for cell in cells)
            (counted if counts else measured).extend(real_parts(head, numbers).items())
    return measured or counted


def _draw_by_level(figure: Figure, table: Table) -> None:
    """A panel for each quantity, with the levels from top to bottom."""
    levels = [row[:3] for row in table.rows if row[0] is not None]
    level_of_row = np.cumsum([row[0] is not None for row in table.rows]) - 1
    if not (quantities := _quantities(table)):
        raise AtspError("this result has no curve or number to plot")
    if len(drawn := quantities[:_MOST_QUANTITIES]) < len(quantities):
        figure.suptitle(f"The first {len(drawn)} of {len(quantities)} quantities")
    figure.set_size_inches(2.5 + 2.6 * len(drawn), 1.4 + 0.24 * min(len(levels), _MOST_NAMES))
    axes = figure.subplots(1, len(drawn), sharey=True, squeeze=False)[0]
    for ax, (head, values) in zip(axes, drawn, strict=True):
        known = values[np.isfinite(values)]
        if known.min() > 0 and known.max() > 1e3 * known.min():
            ax.set_xscale("log")
        else:
            ax.locator_params(axis="x", nbins=4)
        ax.plot(values, level_of_row, "o", markersize=4)
        ax.set_xlabel(as_label(head))
        ax.grid(axis="y", linewidth=0.4)
    named = range(0, len(levels), ceil(len(levels) / _MOST_NAMES))
    axes[0].set_yticks(named, [_caption(*levels[k]) for k in named])
    axes[0].set_ylim(len(levels) - 0.5, -0.5)


def _panels(figure: Figure, results: Results) -> list[_Panel]:
    """Single curves share their axes. Richer views get a panel for each state, if there is room."""
    first = results[0][1]
    views = [[name] for name in getattr(type(first), "plots", ())] or [[]]
    if not results[1:]:
        return [_Panel(view, results) for view in views]
    room, panels = _MOST_PANELS // len(views) or 1, list[_Panel]()
    for view in views:
        curves, others = trial = _drawn(first, view)
        if len(curves) > 1 and all(same(trial, _drawn(one, view)) for _, one in results[1:]):
            panels.append(_Panel(view, [(None, first)]))  # as the orbitals of one file are
        elif curves and not others and (len(curves) == 1 or len(results) > room):
            panels.append(_Panel(view, results))
        else:
            if len(results) > room:
                figure.suptitle(f"Single panels show the first {room} of {len(results)} states")
            panels += [_Panel(view, [one]) for one in results[:room]]
    return panels


def _drawn(result: Any, view: list[str]) -> list[list[Any]]:
    """The data in a trial of a plot: those of the curves on its own axes, and all others."""
    figure = Figure()
    call(result, "plot", own := figure.add_subplot(), *view)
    others: list[Any] = [line.get_xydata() for ax in figure.axes[1:] for line in ax.lines]
    for ax in figure.axes:
        others += [image.get_array() for image in ax.images]
        others += [p.get_patch_transform().transform(p.get_path().vertices) for p in ax.patches]
        for marks in ax.collections:
            outlines = [path.vertices for path in marks.get_paths()]
            others.append([marks.get_offsets(), marks.get_array(), outlines])
    return [[line.get_xydata() for line in own.lines], others]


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
            ax.set_title(f"State {_state_caption(state)}", fontsize="medium")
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


def _draw_together(ax: Axes, view: list[str], results: OfEachState) -> list[Line2D]:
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
        entries.append(Line2D([], [], color=colour, label=_state_caption(state)))
    if own_legend := ax.get_legend():
        own_legend.remove()
    return entries[:: ceil(count / _MOST_NAMES)]
