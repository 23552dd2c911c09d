"""Radiative transitions between states on one set of orbitals."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Literal

from atsp_analysis import (
    AtspError,
    OneBodyOperator,
    Operator,
    Result,
    State,
    Table,
    Wavefunction,
    common_orbitals,
    hookimpl,
    radial_integral,
    reduced_c,
    reduced_matrix_element,
)
from atsp_plugins.constants import alpha, codata
from atsp_plugins.partners import energy, partners
from atsp_plugins.spectra.lande import magnetic_dipole

Multipole = Literal["E1", "E2", "E3", "M1"]


def electric_multipole(k: int = 1) -> OneBodyOperator:
    """r^k C^k, the length form of an Ek transition."""
    return OneBodyOperator(
        k, 0, k, lambda p, q: reduced_c(k, p, q) * radial_integral(p, q, power=k)
    )


@dataclass(frozen=True)
class Line:
    lower: int  # state numbers, each in its own file
    upper: int
    lower_label: str
    upper_label: str
    wavenumber: float  # 1/cm
    wavelength: float | None  # angstrom, in vacuum; None between degenerate states
    line_strength: float  # atomic units; squared Bohr magnetons for M1
    gf: float
    rate: float  # 1/s


@dataclass(frozen=True)
class Transitions(Result):
    multipole: str
    transitions: list[Line]

    def tables(self) -> list[Table]:
        columns = ["lower", "lower label", "upper", "upper label", "wavelength (angstrom)"]
        rows = [
            (
                t.lower,
                t.lower_label,
                t.upper,
                t.upper_label,
                t.wavelength,
                t.line_strength,
                t.gf,
                t.rate,
            )
            for t in self.transitions
        ]
        title = f"{self.multipole} transitions" + ": none is allowed by parity and J" * (not rows)
        return [Table([*columns, "S", "gf", "rate (1/s)"], rows, title)]


def transition(
    states: Sequence[State],
    multipole: Multipole = "E1",
    to: Wavefunction | State | None = None,
    to_state: int | str | None = None,
    mass: float | None = None,
) -> Transitions:
    """Line strengths, gf, rates and wavelengths: E1, E2, E3 (length form) or M1.

    The lines join the chosen states with the others of their file, or with those of --to, which
    must be on the same orbitals; --to-state picks one of those. Pairs that parity or J forbid are
    left out. An LS term is summed over its levels. --mass is the nuclear mass in u, for the
    reduced-mass correction of the energies; without it the mass is infinite.
    """
    if mass is not None and not mass > 0:
        raise AtspError(f"the nuclear mass must be positive, not {mass}")
    reduced_mass = 1 / (1 + codata("electron mass in u") / mass) if mass else 1.0
    others = partners(states[0], to, to_state)
    # A file that is named twice is read twice, so states are told apart by their files.
    identity = {s: (tuple(f.resolve() for f in s.files) or s, s.index) for s in (*states, *others)}
    pairs: dict[frozenset[object], tuple[State, State]] = {}
    for a, b in product(states, others):
        if identity[a] != identity[b]:
            pairs.setdefault(frozenset((identity[a], identity[b])), (a, b))
    if not pairs:
        raise AtspError("a transition needs a second state: name its file with --to")
    k, magnetic = int(multipole[1]), multipole == "M1"
    operator = magnetic_dipole(g_s=2) if magnetic else electric_multipole(k)
    lines = []
    for a, b in pairs.values():
        common_orbitals(a, b)  # refuse different orbitals even where the line is forbidden
        levels = [(j, j2) for j, j2 in product(a.levels, b.levels) if abs(j - j2) <= k <= j + j2]
        if levels and a.csfs.parity * b.csfs.parity == (-1) ** (k + magnetic):
            strength = sum(
                reduced_matrix_element(a, operator, b, bra_j=j, ket_j=j2) ** 2 for j, j2 in levels
            )
            lines.append(_line(a, b, strength, k, magnetic, reduced_mass))
    return Transitions(multipole, lines)


def _line(a: State, b: State, strength: float, k: int, magnetic: bool, reduced_mass: float) -> Line:
    """g_u A = 2 (2k+1)(k+1) / (k [(2k+1)!!]^2) (alpha w)^(2k+1) S, times alpha^2 / 4 for M1."""
    lower, upper = sorted((a, b), key=energy)
    omega = (energy(upper) - energy(lower)) * reduced_mass
    factor = 2 * (2 * k + 1) * (k + 1) / (k * prod(range(1, 2 * k + 2, 2)) ** 2)
    factor *= alpha() ** 2 / 4 if magnetic else 1
    gf = factor * (alpha() * omega) ** (2 * k - 1) * strength / (2 * alpha())
    weight = float(sum(2 * j + 1 for j in upper.levels))
    rate = 2 * alpha() ** 3 * omega**2 * gf / weight / codata("atomic unit of time")
    wavenumber = omega * codata("hartree-inverse meter relationship") / 100
    lower_label, upper_label = (s.label + f" J={s.j}" * (s.j is not None) for s in (lower, upper))
    wavelength = 1e8 / wavenumber if omega else None
    return Line(
        lower.index,
        upper.index,
        lower_label,
        upper_label,
        wavenumber,
        wavelength,
        strength,
        gf,
        rate,
    )


@hookimpl
def atsp_one_body_operators() -> dict[str, Callable[..., Operator]]:
    return {"electric-multipole": electric_multipole}


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"transition": transition}
