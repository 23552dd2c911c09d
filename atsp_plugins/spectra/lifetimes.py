"""Radiative lifetimes, and the branches of each decay."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from atsp_analysis import Result, State, Table, Wavefunction, hookimpl, warn
from atsp_plugins.common.channels import warn_of_missing_channels
from atsp_plugins.common.columns import Columns, tabulated
from atsp_plugins.common.lines import (
    Line,
    Multipole,
    Placed,
    find_lines,
    intervals,
    multipole_names,
)
from atsp_plugins.common.merging import Merged, merge, warn_of_twins
from atsp_plugins.common.nist import Row
from atsp_plugins.common.nucleus import mass_caption, nuclear_mass
from atsp_plugins.common.observed import (
    MATCH_COLUMNS,
    Level,
    described,
    level_at,
    match_levels,
    observed_intervals,
)
from atsp_plugins.common.partners import partners
from atsp_plugins.common.states import with_siblings

_SHOWN = 10  # branches on a screen
_LIFETIMES: Columns = {"lifetime (s)": "lifetime:.4e", "velocity form (s)": "velocity_lifetime:.4e"}
_OBSERVED: Columns = {
    "rescaled (s)": "observed_lifetime:.4e",
    "matched with": MATCH_COLUMNS["matched with"],
    "in line": MATCH_COLUMNS["in line"],
}
_BRANCHES: Columns = {
    "to state": lambda branch: f"{branch.lower_file}:{branch.lower}",
    "name": "lower_name",
    "J": "lower_name.j",
    "type": "multipole",
    "wavelength (angstrom)": "wavelength:.3f",
    "rate (1/s)": "rate:.4e",
    "fraction": "fraction:.6f",
}
_BRANCHES_IN_CSV: Columns = {
    "lower file": "lower_file",
    "lower": "lower",
    "lower label": "lower_label",
    "multipole": "multipole",
    "wavelength (angstrom)": "wavelength",
    "rate (1/s)": "rate",
    "fraction": "fraction",
    "lower name": "lower_name",
}
_LAST_IN_CSV: Columns = {
    "file": "file",
    "velocity lifetime (s)": "velocity_lifetime",
    "observed lifetime (s)": "observed_lifetime",
}


@dataclass(frozen=True)
class Branch(Line):
    fraction: float  # of the level's decays


@dataclass(frozen=True)
class Lifetime(Result):
    lifetime: float | None  # s; None where no line leads down
    velocity_lifetime: float | None  # the same with the velocity form of the electric lines
    branches: list[Branch]  # the strongest first
    observed_lifetime: float | None  # the length form at the observed energies
    file: str
    match: Row | None
    other_matches: list[Level]  # of the lower levels that were not asked about
    nuclear_mass: float | None  # u; None for an infinite one
    _columns: Columns  # those that all results of one call show

    def tables(self) -> list[Table]:
        tables = [tabulated(self._columns, [self], keys=0, title=mass_caption(self.nuclear_mass))]
        if self.lifetime is None:
            note = "No line leads down to any of the given states by the chosen multipoles"
            tables.append(Table([], [], note, detail=True))
        else:
            title = f"The {_SHOWN} strongest of {len(self.branches)} branches"
            title = title if len(self.branches) > _SHOWN else ""
            tables.append(tabulated(_BRANCHES, self.branches[:_SHOWN], title=title, detail=True))
        for level in self.other_matches:
            row = level.match
            where = f" at {row.energy:.3f}/cm in line {row.line}" if row else ""
            note = f"{level.file}:{level.state} ({level.name}) is matched with"
            tables.append(Table([], [], f"{note} {described(row)}{where}"))
        return tables

    def data(self) -> Table:
        branches, last = tabulated(_BRANCHES_IN_CSV, self.branches), tabulated(_LAST_IN_CSV, [self])
        rows = branches.rows or [[None] * len(branches.columns)]
        return Table(
            ["lifetime (s)", *branches.columns, *last.columns],
            [[self.lifetime, *row, *last.rows[0]] for row in rows],
        )


def lifetimes(
    merged_states: Sequence[State],
    to: Sequence[Wavefunction | State] | None = None,
    multipole: Multipole | Sequence[Multipole] = ("E1", "M1", "E2", "M2"),
    mass: float | None = None,
    observed: Path | None = None,
    match: Sequence[str] | None = None,
    isotope: str | None = None,
) -> list[Lifetime]:
    """The radiative lifetime of each state in s, with its branching fractions.

    A state decays to the lower ones of all the files that are named, so every lower level must be
    in just one of these. The rates are those of the length form.

    to: more wave functions to decay to, as in A,B
    multipole: those that count
    mass: of the nucleus in u, for the reduced mass in the energies; by default infinite
    observed: an export of NIST's levels, for the lifetimes at the observed energies too
    match: overrides for it, as in odd:3=12,odd:4=none, where 12 is a line of that file
    isotope: such as 7Li, for the mass
    """
    names, mass = multipole_names(multipole), nuclear_mass(merged_states[0], isotope, mass)
    further = [state for one in to or () for state in partners(merged_states[0], one, None)]
    merged = merge(merged_states, [*with_siblings(merged_states), *further])
    rows = match_levels(merged, observed, match)
    pairs, seen = merged.pairs(merged.chosen, merged.others), observed_intervals(rows)
    below = pairs & (intervals(merged.states) > 0)
    found = find_lines(merged, below | (pairs & (seen > 0)), names, mass, seen)

    leaving: list[list[Placed]] = [[] for _ in merged.states]
    for placed in found:
        if placed.line.rate:
            leaving[placed.upper].append(placed)
    rates = np.array([sum(placed.line.rate for placed in lines) for lines in leaving], float)
    warn_of_twins(merged, np.flatnonzero(below.any(axis=0)), "a decay to it counts twice")
    warn_of_missing_channels(merged, below, names, rates)

    observed_rates = _observed_rates(merged, found, rows)
    unchosen = {place for placed in found for place in placed[:2]} - set(merged.chosen)
    other_matches = [level_at(merged, k, rows[k]) for k in sorted(unchosen) if observed]
    several_files = len({merged.files[place] for place in merged.chosen}) > 1
    columns = {**_LIFETIMES, **(_OBSERVED if observed else {})}
    return [
        Lifetime(
            _inverse(rates[k]),
            _inverse(sum((line.velocity or line).rate for _, _, line in leaving[k])),
            _branches([placed.line for placed in leaving[k]], rates[k]),
            _inverse(observed_rates[k]),
            merged.files[k],
            rows[k],
            other_matches,
            mass,
            {"file": "file", **columns} if several_files else columns,
        )
        for k in merged.chosen
    ]


def _inverse(rate: float) -> float | None:
    return 1 / float(rate) if rate else None


def _branches(lines: list[Line], total: float) -> list[Branch]:
    strongest = sorted(lines, key=lambda line: -line.rate)
    return [Branch(**vars(line), fraction=line.rate / float(total)) for line in strongest]


def _observed_rates(merged: Merged, found: list[Placed], rows: list[Row | None]) -> list[float]:
    """For each chosen state with a match, the sum of the lines that are observed to lead down."""
    rates, chosen, unobserved = [0.0 for _ in rows], set(merged.chosen), set[int]()
    for lower, upper, line in found:
        start = lower if line.observed and line.observed.reversed else upper
        if start in chosen and rows[start] and (rate := (line.observed or line).rate):
            rates[start] += rate
            if not line.observed:
                unobserved.add(start)
    if unobserved:
        titles = merged.titles(sorted(unobserved))
        warn(f"lines from {titles} have no observed energy, and keep their computed rates")
    return rates


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., object]]:
    return {"lifetimes": lifetimes}
