"""Radiative lifetimes, and the branches of each decay."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from atsp_analysis import Result, State, Table, Wavefunction, hookimpl
from atsp_plugins.partners import energy, partners
from atsp_plugins.spectra.lines import Line, Multipole, find_lines, multipole_names, numbered
from atsp_plugins.spectra.transition import rounded

_SHOWN = 10  # branches on a screen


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
        title += f"; the {_SHOWN} strongest of {len(self.branches)} branches" * (
            len(self.branches) > _SHOWN
        )
        rows = [
            (
                f"{t.lower_file} {t.lower}",
                t.lower_label,
                t.multipole,
                rounded(t.wavelength, ".3f"),
                f"{t.rate:.4e}",
                f"{t.fraction:.6f}",
            )
            for t in self.branches[:_SHOWN]
        ]
        return [
            Table(
                ["to state", "label", "type", "wavelength (angstrom)", "rate (1/s)", "fraction"],
                rows,
                title,
            )
        ]

    def data(self) -> Table:
        columns = ["lifetime (s)", "lower file", "lower", "lower label", "multipole"]
        rows = [
            (
                self.lifetime,
                t.lower_file,
                t.lower,
                t.lower_label,
                t.multipole,
                t.wavelength,
                t.rate,
                t.fraction,
            )
            for t in self.branches
        ]
        return Table(
            [*columns, "wavelength (angstrom)", "rate (1/s)", "fraction"], rows or [(None,) * 8]
        )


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
            below = np.greater.outer(list(map(energy, states)), list(map(energy, kets)))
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
