"""Hyperfine constants."""

from collections.abc import Callable
from dataclasses import astuple, dataclass
from fractions import Fraction
from types import SimpleNamespace

from atsp_analysis import (
    OneBodyOperator,
    Result,
    State,
    Table,
    expectation,
    hookimpl,
)
from atsp_plugins.common.columns import Columns, tabulated
from atsp_plugins.common.hyperfine import (
    contact,
    field_gradient,
    magnetic_field,
    magnetic_parts,
    orbital,
    spin_dipole,
)
from atsp_plugins.common.nucleus import Moments, nuclear_moments

_OPERATORS = {
    "hyperfine-orbital": orbital,
    "hyperfine-spin-dipole": spin_dipole,
    "hyperfine-contact": contact,
    "hyperfine-quadrupole": field_gradient,
}
_CONSTANTS = {"J": "j", "A (MHz)": "A:z.4f", "B (MHz)": "B:z.4f"}
_PARTS = {
    "A orbital (MHz)": "orbital:z.4f",
    "A spin-dipole (MHz)": "spin_dipole:z.4f",
    "A contact (MHz)": "contact:z.4f",
}


@dataclass(frozen=True)
class Constants:
    """In MHz. A is the sum of the last three, which a relativistic state does not have."""

    A: float
    B: float
    orbital: float | None = None  # A's orbital part; None for a relativistic state, like the next
    spin_dipole: float | None = None
    contact: float | None = None


@dataclass(frozen=True)
class Hyperfine(Result):
    levels: dict[str, Constants]  # by J, in MHz
    al: float | None  # the orbital parameter of an LS term; None for a level
    ad: float | None  # its spin-dipole parameter
    ac: float | None  # its contact parameter
    bq: float | None  # its quadrupole parameter
    nuclear_spin: Fraction  # the I that was used
    nuclear_mu: float  # nuclear magnetons
    nuclear_q: float  # barn
    isotope: str | None = None  # if one was named

    def _by_level(self, columns: Columns, title: str = "") -> Table:
        rows = (SimpleNamespace(j=j, **vars(constants)) for j, constants in self.levels.items())
        return tabulated(columns, rows, title=title)

    def data(self) -> Table:
        return self._by_level(_CONSTANTS | _PARTS)

    def tables(self) -> list[Table]:
        title = str(Moments(self.nuclear_spin, self.nuclear_mu, self.nuclear_q, self.isotope))
        if any(constants.contact is None for constants in self.levels.values()):
            note = "A has no orbital, spin-dipole and contact parts in a relativistic state"
            return [self._by_level(_CONSTANTS, title), Table([], [], note, detail=True)]
        tables = [self._by_level(_CONSTANTS | _PARTS, title)]
        if self.al is not None:
            columns = {name: name for name in ("al", "ad", "ac", "bq")}
            tables.append(tabulated(columns, [self], title="In atomic units", keys=0, detail=True))
        return tables


def hyperfine(
    state: State,
    spin: Fraction | None = None,
    mu: float | None = None,
    q: float | None = None,
    isotope: str | None = None,
) -> Hyperfine:
    """The hyperfine constants A and B of every level, in MHz.

    An LS term also gets al, ad, ac and bq. For GRASP the nucleus's values default to isodata's.

    spin: the nuclear spin I, such as 3/2
    mu: the magnetic moment in nuclear magnetons
    q: the quadrupole moment in barn; else 0
    isotope: such as 87Sr, for the spin and the moments that are not given
    """
    nucleus, levels = nuclear_moments(state, isotope, spin, mu, q, needs_spin=True), {}
    operators = [magnetic_field()] if state.relativistic else magnetic_parts()
    for j in state.levels:
        scale = nucleus.magnetic / float(j) if j else 0.0
        parts = [scale * expectation(state, part, j=j) + 0.0 for part in operators]
        b = nucleus.electric * expectation(state, field_gradient(), j=j) + 0.0
        levels[str(j)] = Constants(sum(parts), b, *([] if state.relativistic else parts))
    # A term stands for its level J = L+S, whose M = J is the state M_L = L, M_S = S.
    al, ad, ac, bq = (
        expectation(state, make()) if state.j is None else None for make in _OPERATORS.values()
    )
    return Hyperfine(levels, al, ad, ac, bq, *astuple(nucleus))


@hookimpl
def atsp_one_body_operators() -> dict[str, Callable[[], OneBodyOperator]]:
    return dict(_OPERATORS)


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"hyperfine": hyperfine}
