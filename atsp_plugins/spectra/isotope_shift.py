"""Isotope shifts: the electronic factors of a level or a line, and the shift in MHz."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import astuple, dataclass, field
from fractions import Fraction
from math import log, pi

import numpy as np

from atsp_analysis import (
    Floats,
    Nucleus,
    Result,
    State,
    Table,
    Wavefunction,
    hookimpl,
    spherical_density,
)
from atsp_analysis.constants import ELECTRON_MASS_IN_U, FEMTOMETRE_IN_BOHR, HARTREE_IN_MHZ
from atsp_plugins.common import energy
from atsp_plugins.common.captions import level_caption
from atsp_plugins.common.columns import listed, quantities, side_by_side
from atsp_plugins.common.contact import density_at_nucleus, field_shift, of_one_atom
from atsp_plugins.common.merging import warn_of_two_hamiltonians
from atsp_plugins.common.nucleus import TwoNuclei, two_nuclei
from atsp_plugins.common.partners import partner

_ORDERS = 2, 4, 6
_FEWEST_POINTS = 8  # in the nucleus, for a fit of the higher orders
_FACTORS = {
    "K normal (GHz u)": "normal_mass_shift:.3f",
    "K specific (GHz u)": "specific_mass_shift:.3f",
    "F (MHz/fm^2)": "field_shift:.4f",
}
_SHIFTS = {
    "normal shift (MHz)": "shift.normal:.3f",
    "specific shift (MHz)": "shift.specific:.3f",
    "field shift (MHz)": "shift.field:.3f",
    "total shift (MHz)": "shift.total:.3f",
}


@dataclass(frozen=True)
class Shift:
    """In MHz, the second isotope minus the first."""

    normal: float
    specific: float
    field: float | None
    total: float | None


@dataclass(frozen=True)
class Factors(Result):
    normal_mass_shift: float  # GHz u
    specific_mass_shift: float  # GHz u
    field_shift: float | None  # MHz/fm^2; None for Dirac orbitals at a point nucleus
    higher_field_shifts: dict[str, float] | None  # Dirac's F2, F4 and F6, in MHz/fm^(n+2)
    shift: Shift | None  # MHz, the second isotope minus the first

    def rows(self) -> dict[str, float | str]:
        """Every value, by its name in CSV."""
        rows: dict[str, float | None] = {
            "normal mass shift (GHz u)": self.normal_mass_shift,
            "specific mass shift (GHz u)": self.specific_mass_shift,
            "field shift (MHz/fm^2)": self.field_shift,
            **self._higher_rows(),
        }
        if self.shift:
            names = "normal mass", "specific mass", "field", "total"
            rows |= {
                f"{name} shift (MHz)": x for name, x in zip(names, astuple(self.shift), strict=True)
            }
        return {name: "none at a point nucleus" if x is None else x for name, x in rows.items()}

    def _higher_rows(self) -> dict[str, float]:
        orders = self.higher_field_shifts or {}
        return {f"{name} (MHz/fm^{int(name[1]) + 2})": value for name, value in orders.items()}

    def _tables(self, title: str, detail: bool = False) -> list[Table]:
        columns = _FACTORS | _SHIFTS if self.shift else _FACTORS
        tables = [quantities(columns, self, title=title, detail=detail)]
        if higher := self._higher_rows():
            formats = dict.fromkeys(higher, ".5e")
            tables.append(listed(higher, title="Its higher orders", formats=formats, detail=True))
        return tables


@dataclass(frozen=True)
class IsotopeShift(Factors):
    other_index: int | None
    other_label: str | None
    line: Factors | None  # this state minus the other
    other_name: str | None = None
    nuclei: TwoNuclei | None = None  # those of the shift
    _other_j: Fraction | None = field(default=None, repr=False)

    def tables(self) -> list[Table]:
        """With a line, a table of several levels holds the line's values alone."""
        tables = [Table([], [], str(self.nuclei))] if self.nuclei else []
        if self.line and self.other_index:
            other = level_caption(self.other_index, self.other_name or "", self._other_j)
            tables += self.line._tables(f"The line: this state minus {other}")
            tables += self._tables("The level alone", detail=True)
        else:
            tables += self._tables("")
        if self.field_shift is None:
            tables.append(Table([], [], "There is no F: the density diverges at a point nucleus"))
        return tables

    def data(self) -> Table:
        level = self.rows()
        columns: dict[str, Iterable[object]] = {"quantity": level, "level": level.values()}
        if self.line:
            other = f"minus state {self.other_index} {self.other_label}"
            columns[other] = map(self.line.rows().get, level)
        return side_by_side(columns)


def _higher_orders(state: State) -> Floats:
    """F_n = 4 pi Z b_n / ((n+2)(n+3)), from a fit of rho(0) + b2 r^2 + b4 r^4 + b6 r^6 over the
    nucleus, by least squares with weights r on the grid, as in GRASP's ris4."""
    edge = state.nucleus.radius + 2 * log(3) * state.nucleus.skin
    first = next(iter(state.orbitals.values())).grid.first_sound
    r, n = state.r[first : np.searchsorted(state.r, edge) + 1], np.array(_ORDERS)
    at_nucleus = density_at_nucleus(state)  # that of F: the fit magnifies any other's error
    if at_nucleus is None or not state.relativistic or len(r) < _FEWEST_POINTS:
        return np.full(len(n), np.nan)
    rise = (spherical_density(state, r) - at_nucleus) / state.norm
    powers, weights = (r[:, None] / edge) ** n, np.sqrt(r)
    b = np.linalg.lstsq(powers * weights[:, None], rise * weights)[0] / edge**n
    unit = HARTREE_IN_MHZ * FEMTOMETRE_IN_BOHR ** (n + 2)
    return np.asarray(4 * pi * state.z * b / ((n + 2) * (n + 3)) * unit)


def _factors(state: State) -> Floats:
    """The two mass shifts and the four field shifts. Those that the state has not are NaN."""
    unit = HARTREE_IN_MHZ / 1e3 * ELECTRON_MASS_IN_U
    masses = [unit * energy.normal_mass_shift(state), unit * energy.specific_mass_shift(state)]
    return np.array([*masses, field_shift(state), *_higher_orders(state)], float)


def _higher_moments(nucleus: Nucleus, pair: TwoNuclei) -> Floats:
    """The changes of <r^4>, <r^6> and <r^8> in fm, between two Fermi distributions with the skin a
    of `nucleus`. The first is that nucleus, unless the radii are known.

    With p = pi a, each moment is a polynomial in c^2 and p^2, and <r^2> = (3 c^2 + 7 p^2) / 5.
    """
    p2 = (pi * nucleus.skin / FEMTOMETRE_IN_BOHR) ** 2
    first = (nucleus.radius / FEMTOMETRE_IN_BOHR) ** 2
    if pair.radii:
        first = (5 * pair.radii[0] ** 2 - 7 * p2) / 3
    c2 = first + np.array([0, 5 / 3 * pair.delta_r2])
    moments = [  # without their terms in p alone, which cancel
        (3 * c2**2 + 18 * c2 * p2) / 7,
        (5 * c2**3 + 55 * c2**2 * p2 + 239 * c2 * p2**2) / 15,
        (3 * c2**4 + 52 * c2**3 * p2 + 410 * c2**2 * p2**2 + 1636 * c2 * p2**3) / 11,
    ]
    return np.asarray(np.diff(moments)[:, 0])


def _described(values: Floats, nucleus: Nucleus, pair: TwoNuclei | None) -> Factors:
    normal, specific, f, *higher = (None if np.isnan(x) else x for x in values.tolist())
    assert normal is not None and specific is not None
    orders = {f"F{n}": x for n, x in zip(_ORDERS, higher, strict=True) if x is not None}
    if pair is None:
        return Factors(normal, specific, f, orders or None, None)
    recoil = 1e3 * (1 / pair.masses[1] - 1 / pair.masses[0])
    size: float | None = None if pair.delta_r2 else 0.0
    if f is not None:
        size = f * pair.delta_r2 + 0.0
        if orders:
            size += float(_higher_moments(nucleus, pair) @ list(orders.values()))
    total = None if size is None else (normal + specific) * recoil + size
    shift = Shift(normal * recoil, specific * recoil, size, total)
    return Factors(normal, specific, f, orders or None, shift)


def isotope_shift(
    state: State,
    to: Wavefunction | State | None = None,
    to_state: int | str | None = None,
    masses: Sequence[float] | None = None,
    delta_r2: float | None = None,
    radii: Sequence[float] | None = None,
    isotopes: Sequence[str] | None = None,
) -> IsotopeShift:
    """The normal and specific mass shifts K and the field shift F, of a level or of a line.

    From a first isotope to a second, the energy rises by K (1/M2 - 1/M1) + F (<r^2>2 - <r^2>1).
    For GRASP the field shift has the higher moments of the nucleus too. The line's factors are
    this state's minus the other's, so give the upper state first.

    to: the wave function of the line's other state
    to_state: that state's number or label; by default the lowest
    masses: M1,M2 of the two nuclei in u, for the shift in MHz
    delta_r2: the change of the mean square radius in fm^2; else 0
    radii: or the two root mean square radii in fm
    isotopes: the first and the second, as in 6Li,7Li, for the masses and radii that are not given
    """
    pair = two_nuclei(state, isotopes, masses, radii, delta_r2)
    other = None if to is None and to_state is None else partner(state, to, to_state)
    if other and not of_one_atom(state, other):
        cause = "is of another Z, nuclear size or family"
        raise state.error(f"the line's other state, from {other.source}, {cause}")
    own = _factors(state)
    level = vars(_described(own, state.nucleus, pair))
    if other is None:
        return IsotopeShift(**level, other_index=None, other_label=None, line=None, nuclei=pair)
    warn_of_two_hamiltonians([state, other], "shift")
    return IsotopeShift(
        **level,
        other_index=other.index,
        other_label=other.label,
        line=_described(own - _factors(other), state.nucleus, pair),
        other_name=other.name,
        nuclei=pair,
        _other_j=other.j,
    )


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"isotope-shift": isotope_shift}
