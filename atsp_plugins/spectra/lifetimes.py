"""Radiative lifetimes, and the branches of each decay."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from atsp_analysis import Result, State, Table, Wavefunction, hookimpl
from atsp_plugins.common.columns import Columns, tabulated
from atsp_plugins.common.lines import Line, Multipole, find_lines, multipole_names, numbered
from atsp_plugins.common.partners import partners
from atsp_plugins.common.states import energy_of

_SHOWN = 10  # branches on a screen
_ON_SCREEN: Columns = {
    "to state": lambda branch: f"{branch.lower_file} {branch.lower}",
    "label": "lower_label",
    "type": "multipole",
    "wavelength (angstrom)": "wavelength:.3f",
    "rate (1/s)": "rate:.4e",
    "fraction": "fraction:.6f",
}
_IN_CSV: Columns = {
    "lower file": "lower_file",
    "lower": "lower",
    "lower label": "lower_label",
    "multipole": "multipole",
    "wavelength (angstrom)": "wavelength",
    "rate (1/s)": "rate",
    "fraction": "fraction",
}


@dataclass(frozen=True)
class Branch(Line):
    fraction: float


@dataclass(frozen=True)
class Lifetime(Result):
    lifetime: float | None  # s; None where no line leads down
    velocity_lifetime: float | None  # the same with the velocity form of the electric lines
    branches: list[Branch]  # the strongest first

    def tables(self) -> list[Table]:
        if self.lifetime is None:
            return [Table([], [], "No line leads down to any of the given states")]
        title = f"Lifetime {self.lifetime:.4e} s"
        if self.velocity_lifetime:
            title += f" ({self.velocity_lifetime:.4e} s in the velocity form)"
        if len(self.branches) > _SHOWN:
            title += f"; the {_SHOWN} strongest of {len(self.branches)} branches"
        return [tabulated(_ON_SCREEN, self.branches[:_SHOWN], title=title)]

    def data(self) -> Table:
        branches = tabulated(_IN_CSV, self.branches)
        rows = branches.rows or [[None] * len(_IN_CSV)]
        return Table(["lifetime (s)", *branches.columns], [[self.lifetime, *row] for row in rows])


def lifetimes(
    states: Sequence[State],
    to: Sequence[Wavefunction | State] | None = None,
    multipole: Multipole | Sequence[Multipole] = ("E1", "M1", "E2", "M2"),
    mass: float | None = None,
) -> list[Lifetime]:
    """The radiative lifetime of each state in s, with its branching fractions.

    A state decays to the lower ones of its own file and of --to, so every lower level must be in
    just one of these. The rates are those of the length form.

    to: more wave functions to decay to, as in A,B
    multipole: those that count
    mass: of the nucleus in u, for the reduced mass in the energies; by default infinite
    """
    names, lines = multipole_names(multipole), [list[Line]() for _ in states]
    files = [partners(states[0], one, None) for one in (None, *(to or ()))]
    numbers, seen = iter(numbered([state for file in files for state in file])), set[int]()
    for file in files:  # each on its own, since it has its own list and orbitals
        kets = []
        for state in file:
            if (number := next(numbers)) not in seen:
                seen.add(number)
                kets.append(state)
        if kets:
            below = np.greater.outer(list(map(energy_of, states)), list(map(energy_of, kets)))
            for place, line in find_lines(states, kets, below, names, mass):
                lines[place].append(line)
    return list(map(_lifetime, lines))


def _lifetime(lines: list[Line]) -> Lifetime:
    if not (total := sum(line.rate for line in lines)):
        return Lifetime(None, None, [])
    velocity = sum((line.velocity or line).rate for line in lines)
    strongest = sorted((line for line in lines if line.rate), key=lambda line: -line.rate)
    branches = [Branch(**vars(line), fraction=line.rate / total) for line in strongest]
    return Lifetime(1 / total, 1 / velocity if velocity else None, branches)


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., object]]:
    return {"lifetimes": lifetimes}
