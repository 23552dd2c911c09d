"""The hyperfine and Zeeman sublevels of levels."""

import dataclasses
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from atsp_analysis import Result, State, Table, check_pair, hookimpl, labelled_axes
from atsp_analysis.constants import BOHR_MAGNETON_IN_MHZ_PER_TESLA
from atsp_plugins.common.columns import Columns, tabulated
from atsp_plugins.common.nucleus import Moments, nuclear_moments
from atsp_plugins.common.sublevels import TERMS_NOTE, Ensemble, Level, conditions, heights

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLUMNS: Columns = {
    "state": "state",
    "name": "name",
    "J": "j",
    "F": "f",
    "M": "m",
    "shift (MHz)": "shift:z.4f",
    "weight of the level": "weight:.6f",
}
_STEPS = 40  # of the field in a plot
_COLOURS = 10  # that matplotlib tells apart


@dataclass(frozen=True)
class Sublevel:
    state: int
    name: str
    j: Fraction
    f: Fraction  # in a field only a name
    m: Fraction | None  # None at zero field
    shift: float  # MHz from its own level
    weight: float  # of that level


class _Problem:
    """The levels that were asked for, and all that they mix with."""

    def __init__(self, states: Sequence[State], nucleus: Moments) -> None:
        self.heights = {
            Level(state, j): height
            for state, height in zip(states, heights(states), strict=True)
            for j in state.levels
        }
        self.ensembles: list[Ensemble] = []
        for level in self.heights:
            if not any(level in ensemble.levels for ensemble in self.ensembles):
                self.ensembles.append(Ensemble(level.mixes_with(), nucleus))

    def solve(self, field: float) -> Iterator[tuple[Level, Sublevel]]:
        for ensemble in self.ensembles:
            for m, basis, _, shifts, weights in ensemble.mixtures(field):
                for place, shift, weight in zip(basis, shifts, weights, strict=True):
                    if (level := ensemble.levels[ensemble.level[place]]) in self.heights:
                        names = level.state.index, level.state.name, level.j
                        f = Fraction(ensemble.f[place])
                        yield level, Sublevel(*names, f, m, float(shift) + 0.0, float(weight))


@dataclass(frozen=True)
class Sublevels(Result):
    sublevels: list[Sublevel]  # by rising energy
    field: float  # tesla
    nucleus: Moments
    _problem: _Problem = dataclasses.field(repr=False)

    def data(self) -> Table:
        return tabulated(_COLUMNS, self.sublevels)

    def tables(self) -> list[Table]:
        columns = {head: get for head, get in _COLUMNS.items() if self.field or head != "M"}
        title = conditions(self.nucleus, self.field)
        tables = [tabulated(columns, self.sublevels, title=title, keys=len(columns) - 2)]
        if any(level.lacks_fine_structure for level in self._problem.heights):
            tables.append(Table([], [], TERMS_NOTE))
        return tables

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The sublevels against the field, from zero to the given one.

        Without a field, the range is that in which the field overcomes the hyperfine structure.
        Levels that come near each other share one scale of energy. Others are each set to zero.
        """
        splitting = np.ptp([sublevel.shift for sublevel in self.sublevels])
        highest = self.field or 2 * splitting / BOHR_MAGNETON_IN_MHZ_PER_TESLA or 1.0
        fields = highest * np.linspace(1e-3, 1, _STEPS) ** 2  # dense where the curves bend
        curves: dict[tuple[Level, Fraction, Fraction | None], list[float]] = {}
        for field in fields:
            for level, one in self._problem.solve(field):
                curves.setdefault((level, one.f, one.m), []).append(one.shift)
        levels = self._problem.heights
        is_near = 0 < max(levels.values()) < 3 * np.ptp(list(curves.values()))
        quantity = "energy above the lowest level" if is_near else "shift from the level"
        ax = labelled_axes(ax, "magnetic field (T)", f"{quantity} (MHz)")
        groups: dict[str, list[np.ndarray]] = {}
        for (level, f, _), shifts in curves.items():
            label = _label(level) if len(levels) > 1 else f"$F$ = {f}"
            height = levels[level] if is_near else 0.0
            groups.setdefault(label, []).append(np.add(shifts, height))
        for number, (label, energies) in enumerate(groups.items()):
            colour = f"C{number % _COLOURS}"
            ax.plot(fields, np.transpose(energies), color=colour, linewidth=1)[0].set_label(label)
        ax.set_xlim(0, highest)
        if len(groups) <= _COLOURS:
            ax.legend(fontsize="small")
        elif len(levels) > 1:
            ax.set_title(f"{len(groups)} levels; --state picks one", fontsize="medium")
        return ax


def _label(level: Level) -> str:
    label = f"{level.state.index}  {level.state.name.mathtext}"
    return f"{label}  $J$ = {level.j}" if level.state.j is None else label


def sublevels(
    states: Sequence[State],
    isotope: str | None = None,
    spin: Fraction | None = None,
    mu: float | None = None,
    q: float | None = None,
    field: float = 0.0,
) -> Sublevels:
    """The hyperfine and Zeeman sublevels in any magnetic field, in MHz from their levels.

    All levels of the file mix, also those that are not printed. Each J of an LS term stands alone.
    For GRASP the nucleus defaults to isodata's. The plot is the diagram against the field.

    isotope: such as 87Sr, for the spin and the moments that are not given
    spin: the nuclear spin I, such as 3/2; 0 needs no moments
    mu: the magnetic moment in nuclear magnetons
    q: the quadrupole moment in barn; else 0
    field: in tesla
    """
    for state in states:
        check_pair(states[0], state)
    nucleus = nuclear_moments(states[0], isotope, spin, mu, q)
    problem = _Problem(states, nucleus)
    found = [(problem.heights[level] + one.shift, one) for level, one in problem.solve(field)]
    found.sort(key=lambda pair: (pair[0], pair[1].shift))  # the sum may round a splitting away
    return Sublevels([one for _, one in found], field, nucleus, problem)


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"sublevels": sublevels}
