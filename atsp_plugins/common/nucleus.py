"""The nucleus of an analysis: what the options say, else the named isotope, else the files.

Once an isotope is named the files are not asked, since theirs may be another nucleus.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import inf, isfinite
from numbers import Real
from typing import Any

import numpy as np

from atsp_analysis import AtspError, Isotope, State, warn
from atsp_analysis.constants import (
    ALPHA,
    BARN_IN_SQUARE_BOHR,
    ELECTRON_PROTON_MASS_RATIO,
    HARTREE_IN_MHZ,
)

# What is missing from the table, and the options that stand in for it
_GAPS = {
    "spin": "spin: give --spin",
    "mu": "magnetic moment: give --mu",
    "q": "quadrupole moment: give --q, which may be 0",
    "radius": "radius: give --delta-r2 or --radii",
}
_DOUBTS = {
    "spin": "the spin is tentative",
    "mass": "the mass is estimated, not measured",
    "mu-sign": "the sign of mu was not measured, and may be wrong",
    "q-sign": "the sign of Q was not measured, and may be wrong",
    "mu-unconfirmed": "mu is unconfirmed, since it is from one source only",
    "q-unconfirmed": "Q is unconfirmed, since it is from one source only",
}


@dataclass(frozen=True)
class Moments:
    """A nucleus's spin I, its mu in nuclear magnetons, and its Q in barn."""

    spin: Fraction
    mu: float
    q: float
    isotope: str | None = None  # if one was named

    @property
    def g(self) -> float:
        """mu / I"""
        return self.mu / float(self.spin) if self.spin else 0.0

    @property
    def magnetic(self) -> float:
        """alpha^2 (m_e / m_p) mu / 2I, in MHz."""
        return ALPHA**2 / 2 * ELECTRON_PROTON_MASS_RATIO * self.g * HARTREE_IN_MHZ

    @property
    def electric(self) -> float:
        """-Q, in MHz."""
        return -HARTREE_IN_MHZ * BARN_IN_SQUARE_BOHR * self.q

    def __str__(self) -> str:
        values = f"I = {self.spin}, mu = {self.mu:.10g} nuclear magnetons, Q = {self.q:.10g} barn"
        return f"{self.isotope}: {values}" if self.isotope else values


@dataclass(frozen=True)
class TwoNuclei:
    """The first and the second nucleus of an isotope shift."""

    isotopes: list[str] | None
    masses: list[float]  # u
    radii: list[float] | None  # fm, root mean square; None if only their change is known
    delta_r2: float  # fm^2

    def __str__(self) -> str:
        first, second = self.isotopes or ("the first isotope", "the second")
        masses = f"masses {self.masses[0]:.11g} and {self.masses[1]:.11g} u"
        radii = f", radii {self.radii[0]:.7g} and {self.radii[1]:.7g} fm" if self.radii else ""
        return f"From {first} to {second}: {masses}{radii}, delta r^2 = {self.delta_r2:.7g} fm^2"


def nuclear_moments(
    state: State,
    isotope: str | None,
    spin: Fraction | None,
    mu: float | None,
    q: float | None,
    *,
    needs_spin: bool = False,
) -> Moments:
    """I, mu and Q. A spin of 0 needs no moments, and is refused if the analysis `needs_spin`."""
    named = _named(state, isotope)

    def settled(field: str, given: Any) -> Any:
        if given is not None:
            return given
        return _tabulated(named, field) if named else getattr(state.nucleus, field)

    chosen = settled("spin", spin)
    advice = "give --isotope, or --spin and --mu"
    if chosen is None:
        raise AtspError(f"the files hold no nuclear moments: {advice}")
    if not isinstance(chosen, Real) or not 0 <= float(chosen) < inf or 2 * float(chosen) % 1:
        raise AtspError(f"the nuclear spin must be a positive multiple of 1/2, not {chosen}")
    if not chosen:
        if needs_spin:
            cause = "has spin 0, and so no hyperfine structure"
            if named and spin is None:
                raise AtspError(f"{named.name} {cause}")
            raise AtspError(f"the nucleus {cause}: {advice}")
        if mu or q:
            warn("a nucleus of spin 0 has no moments: the given mu and Q are left out")
        return Moments(Fraction(0), 0.0, 0.0, named.name if named else None)

    has_quadrupole = float(chosen) >= 1
    if not named and state.nucleus.spin not in (None, chosen):
        _warn_of_other_nucleus(state, chosen, mu is None, q is None and has_quadrupole)
    mu = settled("mu", mu)
    if mu is None:
        raise AtspError(f"the files hold no nuclear moments: {advice}")
    q = (settled("q", q) if has_quadrupole or not named else q) or 0.0
    if not all(isinstance(moment, Real) and isfinite(moment) for moment in (mu, q)):
        raise AtspError(f"mu and q must be finite numbers, not {mu} and {q}")
    if q and not has_quadrupole:
        warn(f"a nucleus of spin 1/2 has no quadrupole moment: B for Q = {q:g} splits nothing")
    return Moments(Fraction(float(chosen)), mu, q, named.name if named else None)


def _warn_of_other_nucleus(state: State, spin: Any, takes_mu: bool, takes_q: bool) -> None:
    """The files' moments belong to the files' spin."""
    taken = {"--mu": takes_mu and state.nucleus.mu is not None, "--q": takes_q and state.nucleus.q}
    if options := " and ".join(option for option, is_taken in taken.items() if is_taken):
        warn(
            f"the spin is {spin}, but moments are taken from the files' nucleus of spin "
            f"{Fraction(state.nucleus.spin or 0)}: give {options} too, or --isotope"
        )


def nuclear_mass(state: State, isotope: str | None, mass: float | None) -> float | None:
    """The mass in u, or None for an infinite one. That of the files is never taken unasked."""
    named = _named(state, isotope)
    return _tabulated(named, "mass") if named and mass is None else mass


def mass_caption(mass: float | None) -> str:
    """For a table's title. An infinite mass goes without saying."""
    return "" if mass is None else f"For a nuclear mass of {mass:.11g} u"


def two_nuclei(
    state: State,
    isotopes: Sequence[str] | None,
    masses: Sequence[float] | None,
    radii: Sequence[float] | None,
    delta_r2: float | None,
) -> TwoNuclei | None:
    """The nuclei of an isotope shift, or None if nothing is said of them."""
    for name, pair in ("masses", masses), ("radii", radii):
        if pair is not None and (np.shape(pair) != (2,) or not all(0 < x < inf for x in pair)):
            raise AtspError(
                f"{name} must be two positive numbers, the first isotope's and the second's"
            )
    if radii is not None and delta_r2 is not None:
        raise AtspError("give either delta_r2 or radii")
    names = None
    if isotopes is not None:
        if np.shape(isotopes) != (2,):
            raise AtspError(f"isotopes must be two names, as in 6Li,7Li, not {isotopes}")
        named = [_of_element(state, name) for name in isotopes]
        names = [one.name for one in named]
        if masses is None:
            masses = [_tabulated(one, "mass") for one in named]
        if radii is None and delta_r2 is None:
            radii = [_tabulated(one, "radius") for one in named]
    if masses is None:
        if radii is not None or delta_r2 is not None:
            raise AtspError("a shift needs the two masses too: give --isotopes or --masses")
        return None
    if radii is None:
        return TwoNuclei(names, list(masses), None, delta_r2 or 0.0)
    return TwoNuclei(names, list(masses), list(radii), radii[1] ** 2 - radii[0] ** 2)


def _named(state: State, name: str | None) -> Isotope | None:
    return None if name is None else _of_element(state, name)


def _of_element(state: State, name: str) -> Isotope:
    isotope = Isotope.named(name)
    if isotope.z != state.z:
        raise state.error(f"{isotope.name} has Z = {isotope.z}, but this state has Z = {state.z:g}")
    return isotope


def _tabulated(isotope: Isotope, field: str) -> Any:
    """A value that is needed, with a warning for each doubt about it."""
    value = getattr(isotope, field)
    if value is None:
        raise AtspError(f"for {isotope.name} the table has no {_GAPS[field]}")
    for doubt in isotope.doubts:
        if doubt.partition("-")[0] == field:
            warn(f"{isotope.name}: {_DOUBTS[doubt]}")
    return value
