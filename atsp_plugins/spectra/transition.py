"""Radiative transitions: a line list."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from atsp_analysis import (
    AtspError,
    Floats,
    Operator,
    Result,
    State,
    Table,
    Wavefunction,
    hookimpl,
    labelled_axes,
)
from atsp_plugins.common.columns import Columns, tabulated, without_empty_columns
from atsp_plugins.common.lines import Line, Multipole, Rescaled, find_lines, multipole_names
from atsp_plugins.common.merging import merge
from atsp_plugins.common.nucleus import mass_caption, nuclear_mass
from atsp_plugins.common.observed import (
    MATCH_COLUMNS,
    Level,
    level_at,
    match_levels,
    observed_intervals,
)
from atsp_plugins.common.partners import partners_of_all
from atsp_plugins.common.radiation import electric

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NAMED = 12  # lines in a plot
_LEVELS: Columns = {"file": "file", "state": "state", "name": "name", "J": "j", "parity": "parity"}
_FILES: Columns = {"lower file": "lower_file", "upper file": "upper_file"}
_ENDS: Columns = {
    "lower": "lower_name",
    "J": "lower_name.j",
    "upper": "upper_name",
    "J'": "upper_name.j",
    "type": "multipole",
}
_IN_CSV: Columns = {
    "lower": "lower",
    "lower label": "lower_label",
    "upper": "upper",
    "upper label": "upper_label",
    "wavelength (angstrom)": "wavelength",
    "S": "line_strength",
    "gf": "gf",
    "rate (1/s)": "rate",
    "multipole": "multipole",
    "lower file": "lower_file",
    "upper file": "upper_file",
    "wavenumber (1/cm)": "wavenumber",
    "velocity S": "velocity.line_strength",
    "velocity gf": "velocity.gf",
    "velocity rate (1/s)": "velocity.rate",
    "gauge difference": "gauge_difference",
    "lower name": "lower_name",
    "upper name": "upper_name",
    "log gf": "log_gf",
    "air wavelength (angstrom)": "air_wavelength",
}
_OBSERVED_IN_CSV: Columns = {
    "observed wavenumber (1/cm)": "observed.wavenumber",
    "observed wavelength (angstrom)": "observed.wavelength",
    "observed air wavelength (angstrom)": "observed.air_wavelength",
    "observed gf": "observed.gf",
    "observed log gf": "observed.log_gf",
    "observed rate (1/s)": "observed.rate",
    "observed in reverse": "observed.reversed",
}


def electric_multipole(
    k: int = 1, omega: float = 0.0, form: Literal["length", "velocity"] = "length"
) -> Operator:
    """The operator of an Ek line, whose squared element is S. At long wavelengths it is r^k C^k.

    For Dirac states the two forms are the Babushkin and the Coulomb gauge. They have one sign.

    k: the rank
    omega: the bra's energy minus the ket's, in hartree; 0 is the limit of long wavelengths
    form: the velocity form needs omega
    """
    return electric(k, omega, form)


@dataclass(frozen=True)
class Transitions(Result):
    multipole: str  # those that were asked for, as in E1,M2
    transitions: list[Line]
    ends: list[Level]  # the levels that the lines join
    nuclear_mass: float | None  # u; None for an infinite one
    _observed: bool

    def _by_wavelength(self) -> list[Line]:
        return sorted(self.transitions, key=lambda line: -line.wavenumber)

    def tables(self) -> list[Table]:
        """The levels, and the lines. The last table is the one for a paper."""
        if not self.transitions:
            note = f"No {self.multipole} line is allowed by parity and J, or strong enough"
            return [Table([], [], note)]
        mass = mass_caption(self.nuclear_mass)
        if not self._observed:
            levels = tabulated({**_LEVELS, "label": "label"}, self.ends, keys=2, detail=True)
            return [levels, self._lines(lambda line: line, title=mass)]
        return [
            tabulated({**_LEVELS, **MATCH_COLUMNS}, self.ends, keys=2, detail=True),
            self._lines(
                lambda line: line,
                title=f"At the computed energies. {mass}".rstrip(". "),
                detail=True,
            ),
            self._lines(lambda line: line.observed, title="At the observed energies"),
        ]

    def _lines(self, at: Callable[[Line], Line | Rescaled | None], **options: Any) -> Table:
        """`at` gives what depends on the energy. A wavelength is in air where NIST's would be."""
        lines = self._by_wavelength()
        names_differ = len({(end.name, end.j) for end in self.ends}) == len(self.ends)
        ends = _ENDS if names_differ else {**_FILES, **_ENDS}

        def of(value: Callable[[Any], Any]) -> Callable[[Line], Any]:
            return lambda line: value(found) if (found := at(line)) else None

        columns: Columns = {
            **ends,
            "wavelength (angstrom)": (of(lambda t: t.air_wavelength or t.wavelength), ".3f"),
            "in": of(lambda t: "air" if t.air_wavelength else "vac"),
            "S": "line_strength:.3e",
            "log gf": (of(lambda t: t.log_gf), ".3f"),
            "rate (1/s)": (of(lambda t: t.rate), ".3e"),
            "gauges differ": "gauge_difference:.1%",
            "order": of(lambda t: "reversed" if isinstance(t, Rescaled) and t.reversed else None),
        }
        return without_empty_columns(tabulated(columns, lines, keys=len(ends), **options))

    def data(self) -> Table:
        columns = {**_IN_CSV, **_OBSERVED_IN_CSV} if self._observed else _IN_CSV
        return tabulated(columns, self._by_wavelength())

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """A stick for each line, at its observed energy if it has one, and the strongest named.

        An axis is logarithmic where a linear one would hide lines.
        """
        lines = [t for t in self.transitions if (t.observed or t).gf > 0]
        if not lines:
            raise AtspError("there is no line to plot")
        ax = labelled_axes(ax, "vacuum wavelength (Å)", "$gf$")
        x, y = np.array([((t.observed or t).wavelength, (t.observed or t).gf) for t in lines]).T
        names = np.array([t.multipole for t in lines])
        floor = max(y.min(), 1e-16 * y.max()) / 10 if y.min() < 1e-3 * y.max() else 0
        for name in dict.fromkeys(names):
            (tops,) = ax.plot(x[names == name], y[names == name], "o", markersize=3, label=name)
            ax.vlines(x[names == name], floor, y[names == name], tops.get_color(), linewidth=1)
        ax.set(
            xscale="log" if x.max() > 20 * x.min() else "linear",
            yscale="log" if floor else "linear",
        )
        ax.margins(x=0.08)
        ax.set_ylim(bottom=floor)
        ax.legend()  # in a frame, or its dots would pass for lines
        _name_the_strongest(ax, lines, x, y)
        return ax


def _name_the_strongest(ax: "Axes", lines: list[Line], x: Floats, y: Floats) -> None:
    """Upright beside each stick, unless a stronger line's names would be in the way."""
    ax.autoscale_view()
    across, up = (ax.transScale + ax.transLimits).transform(np.column_stack([x, y])).T  # 0 to 1
    named: list[int] = []
    for k in np.argsort(-y):
        if len(named) < _NAMED and np.all(np.abs(across[named] - across[k]) > 0.05):
            named.append(k)
            hangs = up[k] > 0.5
            ax.annotate(
                f"{lines[k].lower_name.mathtext} \N{EN DASH} {lines[k].upper_name.mathtext}",
                (x[k], y[k]),
                (-2, -3 if hangs else 3),
                textcoords="offset points",
                rotation=90,
                ha="right",
                va="top" if hangs else "bottom",
                fontsize="x-small",
                bbox={"color": "white", "alpha": 0.7, "pad": 0},
            ).set_in_layout(False)


def transition(
    merged_states: Sequence[State],
    multipole: Multipole | Sequence[Multipole] = "E1",
    to: Wavefunction | State | None = None,
    to_state: int | str | None = None,
    mass: float | None = None,
    min_gf: float = 0.0,
    observed: Path | None = None,
    match: Sequence[str] | None = None,
    isotope: str | None = None,
) -> Transitions:
    """A line list: wavelengths, line strengths, gf and rates, in the length and the velocity form.

    The lines join the chosen states with the others of their files, or with those of --to, which
    may be on its own orbitals. Pairs that parity or J forbid are left out, and an LS term is summed
    over its levels. For GRASP the two forms are the Babushkin and the Coulomb gauge.

    multipole: one or several, as in E1,M2
    to: the other states' wave function; by default this one
    to_state: only this one of them, by its number, name or label
    mass: of the nucleus in u, for the reduced mass in the energies; by default infinite
    min_gf: leave out weaker lines
    observed: an export of NIST's levels, for the lines at the observed energies too
    match: overrides for it, as in odd:3=12,odd:4=none, where 12 is a line of that file
    isotope: such as 7Li, for the mass
    """
    names, mass = multipole_names(multipole), nuclear_mass(merged_states[0], isotope, mass)
    if not min_gf >= 0:
        raise AtspError(f"min_gf must not be negative, as {min_gf} is")
    merged = merge(merged_states, partners_of_all(merged_states, to, to_state))
    wanted = merged.pairs(merged.chosen, merged.others)
    if not wanted.any():
        raise AtspError("a transition needs a second state: name its file with --to")
    rows = match_levels(merged, observed, match)
    found = find_lines(merged, wanted, names, mass, observed_intervals(rows))
    strong = [placed for placed in found if placed.line.gf >= min_gf]
    places = {place for lower, upper, _ in strong for place in (lower, upper)}
    ends = sorted((level_at(merged, k, rows[k]) for k in places), key=attrgetter("file", "state"))
    lines = [placed.line for placed in strong]
    return Transitions(",".join(names), lines, ends, mass, observed is not None)


@hookimpl
def atsp_one_body_operators() -> dict[str, Callable[..., Operator]]:
    return {"electric-multipole": electric_multipole}


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"transition": transition}
