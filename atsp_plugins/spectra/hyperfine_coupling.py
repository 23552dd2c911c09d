"""The hyperfine interaction between different levels."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from math import sqrt

from atsp_analysis import Result, State, Table, hookimpl, reduced_matrix_elements
from atsp_plugins.common.columns import Columns, tabulated
from atsp_plugins.common.hyperfine import field_gradient, magnetic_field
from atsp_plugins.common.nucleus import Moments, nuclear_moments

_COLUMNS: Columns = {
    "state": "bra",
    "with state": "ket",
    "J": "bra_j",
    "with J": "ket_j",
    "A (MHz)": "A:z.4f",
    "B (MHz)": "B:z.4f",
    "name": "bra_name",
    "with name": "ket_name",
}


@dataclass(frozen=True)
class Coupling:
    bra: int  # the state's number
    ket: int
    bra_j: Fraction
    ket_j: Fraction
    A: float  # MHz
    B: float  # MHz
    bra_name: str = ""
    ket_name: str = ""


@dataclass(frozen=True)
class Couplings(Result):
    couplings: list[Coupling]
    nucleus: Moments

    def data(self) -> Table:
        return tabulated(_COLUMNS, self.couplings)

    def tables(self) -> list[Table]:
        title = str(self.nucleus) + ("" if self.couplings else ": no two levels are coupled")
        heads = "state", "name", "J", "with state", "with name", "with J", "A (MHz)", "B (MHz)"
        columns = {head: _COLUMNS[head] for head in heads}
        return [tabulated(columns, self.couplings, title=title, keys=6)]


def _factors(j: float, step: int) -> tuple[float, float]:
    """What turns reduced elements over sqrt(2J+1) into A(J, J - step) and B(J, J - step)."""
    if step == 0:
        return 1 / sqrt(j * (j + 1)), sqrt(j * (2 * j - 1) / ((j + 1) * (2 * j + 3)))
    if step == 1:
        return 1 / sqrt(j * (2 * j - 1)), sqrt(j * (j - 1) / ((j + 1) * (2 * j - 1))) / 4
    return 0, sqrt(j * (j - 1) * (2 * j - 1) / (2 * j - 3)) / 8


def hyperfine_coupling(
    states: Sequence[State],
    spin: Fraction | None = None,
    mu: float | None = None,
    q: float | None = None,
    isotope: str | None = None,
) -> Couplings:
    """The off-diagonal hyperfine constants A(J, J') and B(J, J') between levels, in MHz.

    Each pair of levels that can couple comes once, with J >= J'. An LS term stands for all its
    levels. The signs follow those of the vectors. For GRASP the nucleus defaults to isodata's.

    spin: the nuclear spin I, such as 3/2
    mu: the magnetic moment in nuclear magnetons
    q: the quadrupole moment in barn; else 0
    isotope: such as 87Sr, for the spin and the moments that are not given
    """
    nucleus = nuclear_moments(states[0], isotope, spin, mu, q, needs_spin=True)
    owners, js = zip(*((state, j) for state in states for j in state.levels), strict=True)
    a, b = (
        unit * reduced_matrix_elements(owners, operator, owners, bra_j=js, ket_j=js)
        for unit, operator in (
            (nucleus.magnetic, magnetic_field()),
            (nucleus.electric, field_gradient()),
        )
    )
    parity, found = [state.csfs.parity for state in owners], []
    for pair in combinations(range(len(js)), 2):
        bra, ket = sorted(pair, key=lambda k: -js[k])
        j, step = float(js[bra]), int(js[bra] - js[ket])
        if j and step <= 2 and parity[bra] == parity[ket]:
            dipole, quadrupole = (
                float(x[bra, ket]) * f / sqrt(2 * j + 1) + 0.0
                for x, f in zip((a, b), _factors(j, step), strict=True)
            )
            left, right = owners[bra], owners[ket]
            ends = left.index, right.index, js[bra], js[ket]
            found.append(Coupling(*ends, dipole, quadrupole, left.name, right.name))
    return Couplings(found, nucleus)


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"hyperfine-coupling": hyperfine_coupling}
