"""The hyperfine and Zeeman components of one line."""

import dataclasses
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from atsp_analysis import (
    AtspError,
    Result,
    State,
    Table,
    Wavefunction,
    check_pair,
    hookimpl,
    labelled_axes,
    warn,
)
from atsp_analysis.constants import HARTREE_IN_INVERSE_CM, HARTREE_IN_MHZ
from atsp_plugins.common.captions import level_caption
from atsp_plugins.common.columns import Columns, tabulated
from atsp_plugins.common.lines import Multipole, multipole_names, parity_of_multipole, unit_rate
from atsp_plugins.common.merging import merge
from atsp_plugins.common.nucleus import Moments, nuclear_moments
from atsp_plugins.common.partners import partner
from atsp_plugins.common.states import energy_of
from atsp_plugins.common.sublevels import (
    TERMS_NOTE,
    Ensemble,
    Level,
    Mixture,
    conditions,
    projection,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLUMNS: Columns = {
    "upper F": "upper_f",
    "upper M": "upper_m",
    "lower F": "lower_f",
    "lower M": "lower_m",
    "shift (MHz)": "shift:z.4f",
    "rate (1/s)": "rate:.4e",
    "intensity": "intensity:.4e",
}
_FAINTEST = 1e-12  # of the whole line's intensity
_NARROWEST = 1e-9  # MHz; sublevels that are nearer are degenerate
_OPERATORS = {"E": "electric-multipole", "M": "magnetic-multipole"}


@dataclass(frozen=True)
class End:
    """The upper or the lower level of the line."""

    file: str
    state: int
    name: str
    j: Fraction

    def __str__(self) -> str:
        return f"{level_caption(self.state, self.name, self.j)} of {self.file}"


@dataclass(frozen=True)
class Component:
    upper_f: Fraction
    lower_f: Fraction
    upper_m: Fraction | None  # None at zero field
    lower_m: Fraction | None
    shift: float  # MHz from the line between the two levels
    rate: float  # 1/s, of one upper sublevel
    intensity: float  # for equal populations; they add up to 1


@dataclass(frozen=True)
class Pattern(Result):
    components: list[Component]  # by rising frequency
    upper: End
    lower: End
    wavenumber: float  # 1/cm, between the two levels
    multipole: str  # those that were asked for, as in E1,M2
    field: float  # tesla
    nucleus: Moments
    _has_terms: bool = dataclasses.field(repr=False)

    def data(self) -> Table:
        return tabulated(_COLUMNS, self.components)

    def tables(self) -> list[Table]:
        line = f"{self.multipole} from {self.upper} to {self.lower}, at {self.wavenumber:.3f} 1/cm"
        if self.upper == self.lower:
            line = f"{self.multipole} within {self.upper}, so the shifts are the frequencies"
        title = conditions(self.nucleus, self.field)
        notes = [Table([], [], TERMS_NOTE)] if self._has_terms else []
        if not self.components:
            return [
                Table([], [], f"{line}. {title}: the selection rules leave no component"),
                *notes,
            ]
        columns = {head: get for head, get in _COLUMNS.items() if self.field or head[-1] != "M"}
        table = tabulated(columns, self.components, title=title, keys=len(columns) - 3)
        return [Table([], [], line), table, *notes]

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """A stick for each component, coloured by its change of M, or else by its lower F."""
        if not self.components:
            raise AtspError("there is no component to plot")
        quantity = "frequency" if self.upper == self.lower else "shift from the line"
        ax = labelled_axes(ax, f"{quantity} (MHz)", "relative intensity")
        groups: dict[Fraction, list[Component]] = {}
        for one in self.components:
            step = one.lower_f if one.upper_m is None else one.upper_m - (one.lower_m or 0)
            groups.setdefault(step, []).append(one)
        for step, members in sorted(groups.items()):
            x, y = [one.shift for one in members], [one.intensity for one in members]
            label = rf"$\Delta M$ = {step}" if self.field else f"lower $F$ = {step}"
            (tops,) = ax.plot(x, y, "o", markersize=3, label=label)
            ax.vlines(x, 0, y, tops.get_color(), linewidth=1)
        # The legend gets room above the sticks, and a frame, or its dots would pass for components.
        rows = -(-len(groups) // 3)
        ax.set_ylim(0, (1.08 + 0.09 * rows) * max(one.intensity for one in self.components))
        ax.legend(fontsize="small", loc="upper center", ncols=3)
        return ax


def _of_level(
    ensemble: Ensemble, level: Level, field: float
) -> Iterator[tuple[Mixture, np.ndarray]]:
    """The mixtures that hold sublevels of one level, each with the places of those."""
    for mixture in ensemble.mixtures(field):
        own = np.flatnonzero(ensemble.level[mixture.basis] == ensemble.levels.index(level))
        if len(own):
            yield mixture, own


def _components(
    upper: Level, lower: Level, nucleus: Moments, field: float, names: list[str]
) -> Iterator[Component]:
    """Each with the rate of all its M as the intensity. The amplitudes of all levels of both files
    add up before they are squared, so the operator needs its sign, with the upper level as bra."""
    above, below = (Ensemble(level.mixes_with(), nucleus) for level in (upper, lower))
    omega = energy_of(upper.state) - energy_of(lower.state)
    parity = upper.state.csfs.parity * lower.state.csfs.parity
    operators = {
        name: above.reduced(_OPERATORS[name[0]], int(name[1]), below, k=int(name[1]), omega=omega)
        for name in names
        if parity == parity_of_multipole(name)
    }
    if upper == lower and "M1" in operators:  # where the nucleus's own moment may be all there is
        operators["M1"] = above.magnetic_moment()
    pairs = product(_of_level(above, upper, field), _of_level(below, lower, field))
    for (u, rows), (l, columns) in pairs:
        f, f2 = above.f[u.basis], below.f[l.basis]
        shift = np.subtract.outer(u.shift[rows], l.shift[columns])
        rate = np.zeros(shift.shape)
        for name, reduced in operators.items():
            if u.m is None or l.m is None:
                angular = 1 / np.sqrt(2 * f[:, None] + 1)  # the sum over the lower M
            else:
                angular = projection(f, u.m, int(name[1]), f2, l.m)
            elements = angular * reduced[np.ix_(u.basis, l.basis)]
            amplitude = u.vectors[:, rows].T @ elements @ l.vectors[:, columns]
            rate += unit_rate(name, omega + shift / HARTREE_IN_MHZ) * amplitude**2
        if upper == lower:  # each pair of sublevels comes twice
            rate[shift < _NARROWEST] = 0
        for a, b in np.argwhere(rate):
            ends = Fraction(f[rows[a]]), Fraction(f2[columns[b]])
            count, own = 1 if field else int(2 * ends[0] + 1), float(rate[a, b])
            yield Component(*ends, u.m, l.m, float(shift[a, b]) + 0.0, own, count * own)


def _scaled(components: list[Component]) -> list[Component]:
    """Those that are emitted and not too faint, with intensities that add up to 1."""
    emitted = [one for one in components if one.rate > 0]  # a negative frequency gives a rate < 0
    if len(emitted) < len(components):
        warn("the sublevels of the two levels overlap; components that lead upwards are left out")
    total = sum(one.intensity for one in emitted)
    scaled = (replace(one, intensity=one.intensity / total) for one in emitted)
    return sorted((one for one in scaled if one.intensity >= _FAINTEST), key=lambda one: one.shift)


def pattern(
    states: Sequence[State],
    j: Fraction | None = None,
    to: Wavefunction | State | None = None,
    to_state: int | str | None = None,
    to_j: Fraction | None = None,
    multipole: Multipole | Sequence[Multipole] = "E1",
    isotope: str | None = None,
    spin: Fraction | None = None,
    mu: float | None = None,
    q: float | None = None,
    field: float = 0.0,
) -> Pattern:
    """The hyperfine and Zeeman components of one line, with their shifts, rates and intensities.

    The line joins the lowest of the chosen states with another; either may be the upper one. All
    levels of both files mix, so lines that only the nucleus or the field opens are found too. If
    both are one level, M1 gives the lines within it, such as hydrogen's at 21 cm. For GRASP the
    nucleus defaults to isodata's. The plot is the spectrum.

    j: the level of an LS term; by default the highest
    to: the other state's wave function; by default this one
    to_state: that state's number or label; by default the lowest
    to_j: as --j, for the other state
    multipole: one or several, as in E1,M2, whose rates add
    isotope: such as 87Sr, for the spin and the moments that are not given
    spin: the nuclear spin I, such as 3/2; 0 needs no moments
    mu: the magnetic moment in nuclear magnetons
    q: the quadrupole moment in barn; else 0
    field: in tesla
    """
    names, state = multipole_names(multipole), min(states, key=energy_of)
    other = partner(state, to, to_state)
    check_pair(state, other)
    nucleus = nuclear_moments(state, isotope, spin, mu, q)
    to_j = j if to_j is None and other is state else to_j  # a term's own J have no line
    ends = Level(state, state.level(j)), Level(other, other.level(to_j))
    lower, upper = sorted(ends, key=lambda level: energy_of(level.state))
    omega = energy_of(upper.state) - energy_of(lower.state)
    merged = merge([lower.state], [upper.state])  # which warns of two Hamiltonians
    if len(merged.states) == 1 and lower.j == upper.j and 1 in map(parity_of_multipole, names):
        upper = lower  # also if its file was read twice
    elif not omega:
        raise AtspError(
            "a line needs two levels of different energy: give --state, or --to; "
            "or --multipole M1 for the lines within one level"
        )
    return Pattern(
        _scaled(list(_components(upper, lower, nucleus, field, names))),
        End(merged.files[-1], upper.state.index, upper.state.name, upper.j),
        End(merged.files[0], lower.state.index, lower.state.name, lower.j),
        omega * HARTREE_IN_INVERSE_CM,
        ",".join(names),
        field,
        nucleus,
        upper.lacks_fine_structure or lower.lacks_fine_structure,
    )


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"pattern": pattern}
