"""Spectral lines between states: which there are, and their S, gf and rates."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod
from typing import Literal, get_args

import numpy as np

from atsp_analysis import AtspError, Floats, State, check_pair
from atsp_analysis.constants import (
    ALPHA,
    ATOMIC_TIME_IN_S,
    ELECTRON_MASS_IN_U,
    HARTREE_IN_INVERSE_CM,
)
from atsp_plugins.common.radiation import strengths
from atsp_plugins.common.states import degeneracy, energy_of

Multipole = Literal["E1", "E2", "E3", "M1", "M2", "M3"]


@dataclass(frozen=True)
class Form:
    line_strength: float
    gf: float
    rate: float


@dataclass(frozen=True)
class Line:
    lower: int  # state numbers, each in its own file
    upper: int
    lower_label: str
    upper_label: str
    wavenumber: float  # 1/cm
    wavelength: float | None  # angstrom, in vacuum; None between degenerate states
    line_strength: float  # atomic units, with the Bohr magneton for Mk
    gf: float
    rate: float  # 1/s
    multipole: str
    lower_file: str
    upper_file: str
    velocity: Form | None  # None for Mk, and between degenerate states
    gauge_difference: float | None  # of the two rates, over the larger


def multipole_names(given: str | Sequence[str]) -> list[str]:
    names = [str(name).upper() for name in ([given] if isinstance(given, str) else given)]
    if not names or not set(names) <= set(get_args(Multipole)):
        raise AtspError(
            f"each multipole must be one of {', '.join(get_args(Multipole))}, not {given}"
        )
    return list(dict.fromkeys(names))


def numbered(states: Sequence[State]) -> list[int]:
    """A number for each state, equal for the same state of a file that was read twice."""
    known: dict[object, int] = {}
    resolved = {files: frozenset(f.resolve() for f in files) for files in {s.files for s in states}}
    return [
        known.setdefault((resolved[s.files] or s, s.index, s.energy), len(known)) for s in states
    ]


def find_lines(
    bras: Sequence[State],
    kets: Sequence[State],
    wanted: np.ndarray,
    names: Sequence[str],
    mass: float | None,
) -> list[tuple[int, Line]]:
    """The lines of the pairs [bra, ket] that are wanted and that parity and J allow, each with its
    bra's place. They come by multipole, then by bra and by ket."""
    if mass is not None and not mass > 0:
        raise AtspError(f"the nuclear mass must be positive, not {mass}")
    for state in (*bras, *kets):
        check_pair(bras[0], state)
    reduced_mass = 1 / (1 + ELECTRON_MASS_IN_U / mass) if mass else 1.0
    parity = np.outer([s.csfs.parity for s in bras], [s.csfs.parity for s in kets])
    lowest, highest = _ranks(bras, kets)
    found = []
    for name in names:
        k = int(name[1])
        sign = (-1) ** (k + (name[0] == "M"))
        allowed = wanted & (parity == sign) & (lowest <= k) & (k <= highest)
        if allowed.any():
            omega = np.subtract.outer(list(map(energy_of, bras)), list(map(energy_of, kets)))
            s = strengths(bras, kets, name, np.where(allowed, omega, np.nan))[allowed]
            found += _lines(bras, kets, np.nonzero(allowed), name, omega[allowed], s, reduced_mass)
    return found


def _ranks(bras: Sequence[State], kets: Sequence[State]) -> tuple[Floats, Floats]:
    """[bra, ket]: the lowest and highest rank that joins any level of one to any of the other."""
    low, high = np.array([[s.levels[0], s.levels[-1]] for s in bras], float).T[:, :, None]
    low2, high2 = np.array([[s.levels[0], s.levels[-1]] for s in kets], float).T
    return np.maximum(low - high2, low2 - high), high + high2


def _forms(name: str, s: Floats, omega: Floats, upper_weight: np.ndarray) -> Floats:
    """S, gf and A as [line, form, 3], from S [line, form].

    g_u A = 2 (2k+1)(k+1) / (k [(2k+1)!!]^2) (alpha w)^(2k+1) S, times alpha^2 / 4 for Mk
    """
    k = int(name[1])
    factor = 2 * (2 * k + 1) * (k + 1) / (k * prod(range(1, 2 * k + 2, 2)) ** 2)
    factor *= ALPHA**2 / 4 if name[0] == "M" else 1
    gf = factor * (ALPHA * omega[:, None]) ** (2 * k - 1) * s / (2 * ALPHA)
    rate = 2 * ALPHA**3 * (omega**2 / upper_weight)[:, None] * gf / ATOMIC_TIME_IN_S
    return np.stack([s, gf, rate], axis=-1)


def _lines(
    bras: Sequence[State],
    kets: Sequence[State],
    pairs: tuple[np.ndarray, ...],
    name: str,
    difference: Floats,
    s: Floats,
    reduced_mass: float,
) -> list[tuple[int, Line]]:
    """The lines of one multipole, from each pair's difference of energies and its `strengths`."""
    states, omega = [*bras, *kets], np.abs(difference) * reduced_mass
    bra, ket = pairs[0], pairs[1] + len(bras)
    lower, upper = np.where(difference > 0, [ket, bra], [bra, ket])
    s[:, 1:] /= np.where(omega, difference, np.inf)[:, None] ** 2  # never scaled by the mass
    forms = _forms(name, s, omega, np.array(list(map(degeneracy, states)))[upper]).tolist()
    wavenumbers = omega * HARTREE_IN_INVERSE_CM
    labels = [s.label if s.j is None else f"{s.label} J={s.j}" for s in states]
    found = []
    for place, a, b, sigma, (first, *second) in zip(
        bra.tolist(), lower.tolist(), upper.tolist(), wavenumbers.tolist(), forms, strict=True
    ):
        length, velocity = Form(*first), Form(*second[0]) if second and sigma else None
        line = Line(
            lower=states[a].index,
            upper=states[b].index,
            lower_label=labels[a],
            upper_label=labels[b],
            wavenumber=sigma,
            wavelength=1e8 / sigma if sigma else None,
            **vars(length),
            multipole=name,
            lower_file=states[a].source,
            upper_file=states[b].source,
            velocity=velocity,
            gauge_difference=_apart(length.rate, velocity.rate) if velocity else None,
        )
        found.append((place, line))
    return found


def _apart(a: float, b: float) -> float:
    return abs(a - b) / (max(a, b) or 1)
