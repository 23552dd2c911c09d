"""The levels of one ion from several files, by energy: a paper's table, and a level diagram."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from atsp_analysis import Floats, Result, State, Table, analyze, hookimpl, labelled_axes, warn
from atsp_analysis.constants import HARTREE_IN_INVERSE_CM
from atsp_plugins.common.columns import Columns, tabulated, without_empty_columns
from atsp_plugins.common.merging import merge
from atsp_plugins.common.observed import (
    MATCH_COLUMNS,
    Level,
    level_at,
    match_levels,
    observed_intervals,
)
from atsp_plugins.common.states import energy_of, with_siblings

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LEAST_WEIGHT = 0.0005  # of a second component in the table, which would be 0.0%
_LABEL_HEIGHT = 0.05  # as a share of the diagram's
_OBSERVED: dict[str, Any] = {"color": "0.4", "linewidth": 0.3, "marker": "o", "markersize": 2}
_SOURCES: Columns = {"no.": "number", "file": "file", "state": "state"}
_FOR_A_PAPER: Columns = {
    "no.": "number",
    "name": "name",
    "J": "j",
    "parity": "parity",
    "energy (1/cm)": "excitation:.2f",
    "observed (1/cm)": "observed:.2f",
    "marks": lambda level: (level.match and level.match.marks) or None,
    "diff. (1/cm)": "difference:.2f",
    "g": "g:.4f",
    "weight (%)": (lambda level: _percent(level.weight), ".1f"),
    "next": lambda level: level.next_name if _percent(level.next_weight) else None,
    "next (%)": (lambda level: _percent(level.next_weight), ".1f"),
}
_IN_CSV: Columns = {
    "number": "number",
    "file": "file",
    "state": "state",
    "name": "name",
    "label": "label",
    "J": "j",
    "parity": "parity",
    "energy (hartree)": "energy",
    "excitation (1/cm)": "excitation",
    "g": "g",
    "weight": "weight",
    "next name": "next_name",
    "next weight": "next_weight",
}
_OBSERVED_IN_CSV: Columns = {
    "observed (1/cm)": "observed",
    "difference (1/cm)": "difference",
    **MATCH_COLUMNS,
}


@dataclass(frozen=True)
class Listed(Level):
    number: int  # by rising energy, from 1
    energy: float  # hartree
    excitation: float  # 1/cm above the lowest level, for an infinite mass
    observed: float | None  # 1/cm above the match of the lowest level
    difference: float | None  # computed minus observed
    g: float | None  # None for J = 0 and for an LS term
    configuration: Any  # these two are of the component that gives the name
    weight: float | None
    next_name: str | None  # the largest of the other components
    next_weight: float | None


@dataclass(frozen=True)
class Levels(Result):
    levels: list[Listed]
    _observed: bool

    def tables(self) -> list[Table]:
        """Where each level is from, and then the table for a paper."""
        sources = {**_SOURCES, **(MATCH_COLUMNS if self._observed else {"label": "label"})}
        return [
            tabulated(sources, self.levels, detail=True),
            without_empty_columns(tabulated(_FOR_A_PAPER, self.levels, keys=3)),
        ]

    def data(self) -> Table:
        columns = {**_IN_CSV, **_OBSERVED_IN_CSV} if self._observed else _IN_CSV
        return tabulated(columns, self.levels)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """A level diagram: a column for each parity and J, a colour for each configuration.

        Each level has its term beside it, and a dot at its observed energy.
        """
        from matplotlib import colormaps

        columns: dict[tuple[str, Any], list[Listed]] = {}
        for level in sorted(self.levels, key=lambda level: (level.parity, level.j or 0)):
            columns.setdefault((level.parity, level.j), []).append(level)
        ax = labelled_axes(ax, "$J$ and parity", "energy (1/cm)")
        heights = [e for v in self.levels for e in (v.excitation, v.observed) if e is not None]
        margin = 0.05 * (np.ptp(heights) or 1)
        ax.set(
            xlim=(-0.45, len(columns) - 0.1), ylim=(min(heights) - margin, max(heights) + margin)
        )
        ticks = [f"{'terms' if j is None else j}\n{parity}" for parity, j in columns]
        size = min(8, 90 / len(columns))  # of the text, in points
        ax.set_xticks(range(len(columns)), ticks, fontsize=size + 1)

        configurations = dict.fromkeys(level.configuration for level in self.levels)
        palette = colormaps["tab20"]([*range(0, 20, 2), *range(1, 20, 2)])  # the pale ones last
        colours = dict(zip(configurations, cycle(palette)))
        for x, column in enumerate(columns.values()):
            _draw_column(ax, x, column, colours, size)
        for configuration, colour in colours.items():
            ax.plot([], [], color=colour, label=configuration.mathtext)
        if any(level.observed is not None for level in self.levels):
            ax.plot([], [], **_OBSERVED, label="observed")
        ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, frameon=False, fontsize=7)
        return ax


def _percent(weight: float | None) -> float | None:
    return 100 * weight if weight and weight >= _LEAST_WEIGHT else None


def _draw_column(
    ax: "Axes", x: int, levels: list[Listed], colours: dict[str, Any], size: float
) -> None:
    bottom, top = ax.get_ylim()
    share = min(_LABEL_HEIGHT, 0.92 / len(levels))
    energies = np.array([level.excitation for level in levels])
    places = bottom + (top - bottom) * _spread((energies - bottom) / (top - bottom), share)
    for level, energy, place in zip(levels, energies, places, strict=True):
        colour = colours[level.configuration]
        ax.plot(
            [x - 0.15, x + 0.15], [energy] * 2, color=colour, linewidth=1.2, solid_capstyle="butt"
        )
        ax.plot([x + 0.15, x + 0.27], [energy, place], color=colour, linewidth=0.4)
        if level.observed is not None:
            ax.plot([x - 0.15, x - 0.27], [energy, level.observed], **_OBSERVED, markevery=[1])
        term = re.search(r"_(\d+)([A-Z][\dA]?)$", level.name)
        text = f"$^{{{term[1]}}}${term[2]}" if term else level.name.mathtext
        fontsize = min(size, 8 * share / _LABEL_HEIGHT)
        ax.text(x + 0.29, place, text, color=colour, va="center", fontsize=fontsize)


def _spread(wanted: Floats, gap: float) -> Floats:
    """Rising places between 0 and 1 that are a gap apart, and near the wanted ones."""
    steps = gap * np.arange(len(wanted))
    pushed_up = np.maximum.accumulate(wanted - steps)
    pushed_down = np.minimum.accumulate((wanted - steps)[::-1])[::-1]
    return np.asarray(steps + np.clip((pushed_up + pushed_down) / 2, gap / 2, 1 - gap * len(steps)))


def levels(
    merged_states: Sequence[State], observed: Path | None = None, match: Sequence[str] | None = None
) -> Levels:
    """The levels of one ion by rising energy, with their names, leading weights and g factors.

    Numbers and energies count from the lowest level of all the files that are named, whatever
    --state picks. The energies are those of an infinitely heavy nucleus.

    observed: an export of NIST's levels, to set beside the computed ones
    match: overrides for it, as in odd:3=12,odd:4=none, where 12 is a line of that file
    """
    merged = merge(merged_states, with_siblings(merged_states))
    states, rows = merged.states, match_levels(merged, observed, match)
    order = sorted(range(len(states)), key=lambda place: energy_of(states[place]))
    lowest = order[0]
    above_lowest = observed_intervals(rows)[:, lowest].tolist()
    if observed and not rows[lowest]:
        warn(f"{observed} has no match for {merged.title(lowest)}, from which energies count")

    def listed(number: int, place: int) -> Listed:
        state, seen = states[place], above_lowest[place]
        excitation = (energy_of(state) - energy_of(states[lowest])) * HARTREE_IN_INVERSE_CM
        return Listed(
            **vars(level_at(merged, place, rows[place])),
            number=number,
            energy=energy_of(state),
            excitation=float(excitation),
            observed=None if np.isnan(seen) else seen,
            difference=None if np.isnan(seen) else float(excitation - seen),
            g=float(analyze(state, "lande").levels[str(state.j)].g) if state.j else None,
            **_leading_components(state),
        )

    chosen = [listed(number, k) for number, k in enumerate(order, 1) if k in merged.chosen]
    return Levels(chosen, observed is not None)


def _leading_components(state: State) -> dict[str, Any]:
    found = analyze(state, "composition", top=2)
    named = found.named
    other = next((component for component in found.components if component != named), None)
    return {
        "configuration": named.configuration if named else found.configurations[0].configuration,
        "weight": named.weight if named else None,
        "next_name": other.name if other else None,
        "next_weight": other.weight if other else None,
    }


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"levels": levels}
