"""Isotope shifts: the electronic factors of a level or a line, and the shift in MHz."""

from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass
from math import log, pi

import numpy as np

from atsp_analysis import AtspError, Result, State, Table, Wavefunction, hookimpl, spherical_density
from atsp_analysis.constants import ELECTRON_MASS_IN_U, FEMTOMETRE_IN_BOHR, HARTREE_IN_MHZ
from atsp_plugins.common import energy
from atsp_plugins.common.contact import density_at_nucleus, field_shift
from atsp_plugins.common.partners import partner

_ORDERS = 2, 4, 6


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
    specific_mass_shift: float
    field_shift: float | None  # MHz/fm^2; None for Dirac orbitals at a point nucleus
    higher_field_shifts: dict[str, float] | None  # Dirac's F2, F4 and F6, in MHz/fm^(n+2)
    shift: Shift | None

    def rows(self) -> dict[str, float | str]:
        none = "none at a point nucleus"
        rows: dict[str, float | None] = {
            "normal mass shift (GHz u)": self.normal_mass_shift,
            "specific mass shift (GHz u)": self.specific_mass_shift,
            "field shift (MHz/fm^2)": self.field_shift,
        }
        for name, value in (self.higher_field_shifts or {}).items():
            rows[f"{name} (MHz/fm^{int(name[1]) + 2})"] = value
        if self.shift:
            names = "normal mass", "specific mass", "field", "total"
            rows |= {
                f"{name} shift (MHz)": x for name, x in zip(names, astuple(self.shift), strict=True)
            }
        return {name: none if value is None else value for name, value in rows.items()}


@dataclass(frozen=True)
class IsotopeShift(Factors):
    other_index: int | None
    other_label: str | None
    line: Factors | None  # this state minus the other

    def tables(self) -> list[Table]:
        title = "Shifts are the second isotope minus the first" if self.shift else ""
        if not self.line:
            return [Table(["quantity", "level"], list(self.rows().items()), title)]
        line = self.line.rows()
        rows = [(name, value, line.get(name)) for name, value in self.rows().items()]
        other = f"minus state {self.other_index} {self.other_label}"
        return [Table(["quantity", "level", other], rows, title)]


def _higher_orders(state: State) -> list[float]:
    """F_n = 4 pi Z b_n / ((n+2)(n+3)), from a fit of rho(0) + b2 r^2 + b4 r^4 + b6 r^6 over the
    nucleus, by least squares with weights r on the grid, as in GRASP's ris4."""
    edge = state.nucleus.radius + 2 * log(3) * state.nucleus.skin
    first = next(iter(state.orbitals.values())).grid.first_sound
    r = state.r[first : np.searchsorted(state.r, edge) + 1]
    if len(r) < 8:
        return [np.nan] * len(_ORDERS)
    rise, n = spherical_density(state, r) - spherical_density(state, 0.0), np.array(_ORDERS)
    powers, weights = (r[:, None] / edge) ** n, np.sqrt(r)
    b = np.linalg.lstsq(powers * weights[:, None], rise * weights)[0] / edge**n
    return list(
        4 * pi * state.z * b / ((n + 2) * (n + 3)) * HARTREE_IN_MHZ * FEMTOMETRE_IN_BOHR ** (n + 2)
    )


def _factors(state: State) -> np.ndarray:
    """The two mass shifts and the four field shifts. Those that the state has not are NaN."""
    unit = HARTREE_IN_MHZ / 1e3 * ELECTRON_MASS_IN_U
    masses = [unit * energy.normal_mass_shift(state), unit * energy.specific_mass_shift(state)]
    density, fields = density_at_nucleus(state), np.full(4, np.nan)
    if density is not None:
        fields[0] = field_shift(state.z, density)
        fields[1:] = _higher_orders(state) if state.relativistic else np.nan
    return np.append(masses, fields / state.norm)


def _described(values: np.ndarray, masses: Sequence[float] | None, delta_r2: float) -> Factors:
    normal, specific, field, *higher = (None if np.isnan(x) else x for x in values.tolist())
    assert normal is not None and specific is not None
    shift = None
    orders = {f"F{n}": x for n, x in zip(_ORDERS, higher, strict=True) if x is not None}
    if masses is not None:
        recoil = 1e3 * (1 / masses[1] - 1 / masses[0])
        size = 0.0 if not delta_r2 else field and field * delta_r2
        total = None if size is None else (normal + specific) * recoil + size
        shift = Shift(normal * recoil, specific * recoil, size, total)
    return Factors(normal, specific, field, orders or None, shift)


def _of_one_atom(a: State, b: State) -> bool:
    """The electron counts may differ, as for the shift of an electron affinity."""
    return (a.z, a.relativistic) == (b.z, b.relativistic) and a.nucleus.has_size_of(b.nucleus)


def isotope_shift(
    state: State,
    to: Wavefunction | State | None = None,
    to_state: int | str | None = None,
    masses: Sequence[float] | None = None,
    delta_r2: float | None = None,
    radii: Sequence[float] | None = None,
) -> IsotopeShift:
    """The normal and specific mass shifts K and the field shift F, of a level or of a line.

    From a first isotope to a second, the energy rises by K (1/M2 - 1/M1) + F (<r^2>2 - <r^2>1).
    The line's factors are this state's minus the other's, so give the upper state first.

    to: the wave function of the line's other state
    to_state: that state's number or label; by default the lowest
    masses: M1,M2 of the two nuclei in u, for the shift in MHz
    delta_r2: the change of the mean square radius in fm^2; else 0
    radii: or the two root mean square radii in fm
    """
    for name, pair in ("masses", masses), ("radii", radii):
        if pair is not None and (np.shape(pair) != (2,) or not all(0 < x < np.inf for x in pair)):
            raise AtspError(
                f"{name} must be two positive numbers, the first isotope's and the second's"
            )
    if radii is not None and delta_r2 is not None:
        raise AtspError("give either delta_r2 or radii")
    if masses is None and (radii is not None or delta_r2 is not None):
        raise AtspError("a shift needs the two masses too, as in --masses 6.0135,7.0144")
    change = (delta_r2 or 0.0) if radii is None else radii[1] ** 2 - radii[0] ** 2
    other = None if to is None and to_state is None else partner(state, to, to_state)
    if other and not _of_one_atom(state, other):
        cause = "is of another Z, nuclear size or family"
        raise state.error(f"the line's other state, from {other.source}, {cause}")
    own = _factors(state)
    level = vars(_described(own, masses, change))
    if other is None:
        return IsotopeShift(**level, other_index=None, other_label=None, line=None)
    line = _described(own - _factors(other), masses, change)
    return IsotopeShift(**level, other_index=other.index, other_label=other.label, line=line)


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"isotope-shift": isotope_shift}
