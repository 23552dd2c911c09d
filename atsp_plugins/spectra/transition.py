"""Radiative transitions: a line list."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from atsp_analysis import (
    AtspError,
    Operator,
    Result,
    State,
    Table,
    Wavefunction,
    hookimpl,
    labelled_axes,
)
from atsp_plugins.common.columns import Columns, tabulated
from atsp_plugins.common.lines import Line, Multipole, find_lines, multipole_names, numbered
from atsp_plugins.common.partners import partners
from atsp_plugins.common.radiation import electric

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ON_SCREEN: Columns = {
    "type": "multipole",
    "wavelength (angstrom)": "wavelength:.3f",
    "S": "line_strength:.4e",
    "gf": "gf:.4e",
    "rate (1/s)": "rate:.4e",
    "gauges differ": "gauge_difference:.1%",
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

    def _by_wavelength(self) -> list[Line]:
        return sorted(self.transitions, key=lambda line: -line.wavenumber)

    def tables(self) -> list[Table]:
        """The states first, with short names such as b2, so that a line fits a row."""
        if not (lines := self._by_wavelength()):
            note = f"No {self.multipole} line is allowed by parity and J, or strong enough"
            return [Table([], [], note)]
        states = {(t.lower_file, t.lower, t.lower_label) for t in lines}
        states |= {(t.upper_file, t.upper, t.upper_label) for t in lines}
        files = sorted({file for file, _, _ in states})

        def short(file: str, index: int) -> str:
            return (chr(ord("a") + files.index(file)) if len(files) > 1 else "") + str(index)

        ends: Columns = {
            "lower": lambda t: short(t.lower_file, t.lower),
            "upper": lambda t: short(t.upper_file, t.upper),
        }
        named = [(short(file, index), file, label) for file, index, label in sorted(states)]
        return [
            Table(["state", "file", "label"], named),
            tabulated({**ends, **_ON_SCREEN}, lines, keys=3),
        ]

    def data(self) -> Table:
        return tabulated(_IN_CSV, self._by_wavelength())

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """A stick for each line. An axis is logarithmic where a linear one would hide lines."""
        lines = [t for t in self.transitions if t.wavelength and t.gf > 0]
        if not lines:
            raise AtspError("there is no line to plot")
        ax = labelled_axes(ax, "vacuum wavelength (Å)", "$gf$")
        x, y, names = map(
            np.array, zip(*((t.wavelength, t.gf, t.multipole) for t in lines), strict=True)
        )
        floor = max(y.min(), 1e-16 * y.max()) / 10 if y.min() < 1e-3 * y.max() else 0
        for name in dict.fromkeys(names):
            (tops,) = ax.plot(x[names == name], y[names == name], "o", markersize=3, label=name)
            ax.vlines(x[names == name], floor, y[names == name], tops.get_color(), linewidth=1)
        ax.set(
            xscale="log" if x.max() > 20 * x.min() else "linear",
            yscale="log" if floor else "linear",
        )
        ax.set_ylim(bottom=floor)
        ax.legend()  # in a frame, or its dots would pass for lines
        return ax


def transition(
    states: Sequence[State],
    multipole: Multipole | Sequence[Multipole] = "E1",
    to: Wavefunction | State | None = None,
    to_state: int | str | None = None,
    mass: float | None = None,
    min_gf: float = 0.0,
) -> Transitions:
    """A line list: wavelengths, line strengths, gf and rates, in the length and the velocity form.

    The lines join the chosen states with the others of their file, or with those of --to, which
    may be on its own orbitals. Pairs that parity or J forbid are left out, and an LS term is summed
    over its levels. For GRASP the two forms are the Babushkin and the Coulomb gauge.

    multipole: one or several, as in E1,M2
    to: the other states' wave function; by default this one
    to_state: only this one of them, by its number or label
    mass: of the nucleus in u, for the reduced mass in the energies; by default infinite
    min_gf: leave out weaker lines
    """
    names, others = multipole_names(multipole), partners(states[0], to, to_state)
    if not min_gf >= 0:
        raise AtspError(f"min_gf must not be negative, as {min_gf} is")
    own, other = np.split(np.array(numbered([*states, *others])), [len(states)])
    # Each pair is taken where it first occurs.
    pair = np.maximum.outer(own, other) * (len(own) + len(other)) + np.minimum.outer(own, other)
    wanted = np.zeros(pair.shape, bool)
    wanted.flat[np.unique(pair, return_index=True)[1]] = True
    wanted &= np.not_equal.outer(own, other)
    if not wanted.any():
        raise AtspError("a transition needs a second state: name its file with --to")
    lines = find_lines(states, others, wanted, names, mass)
    return Transitions(",".join(names), [line for _, line in lines if line.gf >= min_gf])


@hookimpl
def atsp_one_body_operators() -> dict[str, Callable[..., Operator]]:
    return {"electric-multipole": electric_multipole}


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"transition": transition}
