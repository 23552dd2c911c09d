"""The nucleus of an analysis: what the options say, and else what the files hold."""

from fractions import Fraction
from numbers import Real
from typing import NamedTuple

from atsp_analysis import AtspError, State, warn
from atsp_analysis.constants import (
    ALPHA,
    BARN_IN_SQUARE_BOHR,
    ELECTRON_PROTON_MASS_RATIO,
    HARTREE_IN_MHZ,
)


class Moments(NamedTuple):
    """A nucleus's spin I, its mu in nuclear magnetons, and its Q in barn."""

    spin: Fraction
    mu: float
    q: float

    @classmethod
    def of(
        cls, state: State, spin: Fraction | None, mu: float | None, q: float | None
    ) -> "Moments":
        """Those that are given, and else those that the state's files hold."""
        stored = state.nucleus
        chosen, mu = stored.spin if spin is None else spin, stored.mu if mu is None else mu
        if chosen is None or mu is None:
            raise AtspError("the files hold no nuclear moments: give --spin and --mu")
        if not isinstance(chosen, Real) or not chosen > 0 or (2 * chosen) % 1:
            hint = ": give --spin and --mu" if spin is None else ""
            raise AtspError(
                f"the nuclear spin must be a positive multiple of 1/2, not {chosen}{hint}"
            )
        q = (stored.q or 0.0) if q is None else q
        if q and chosen < 1:
            warn(f"a nucleus of spin 1/2 has no quadrupole moment: B for Q = {q:g} splits nothing")
        return cls(Fraction(chosen), mu, q)

    @property
    def magnetic(self) -> float:
        """alpha^2 (m_e / m_p) mu / 2I, in MHz."""
        nuclear_g = ELECTRON_PROTON_MASS_RATIO * self.mu / float(self.spin)
        return ALPHA**2 / 2 * nuclear_g * HARTREE_IN_MHZ

    @property
    def electric(self) -> float:
        """-Q, in MHz."""
        return -HARTREE_IN_MHZ * BARN_IN_SQUARE_BOHR * self.q

    def __str__(self) -> str:
        return f"I = {self.spin}, mu = {self.mu:.10g} nuclear magnetons, Q = {self.q:.10g} barn"
