"""Spectral lines between states: which there are, and their S, gf and rates."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import isnan, log10, prod
from typing import Any, Literal, NamedTuple, get_args

import numpy as np

from atsp_analysis import AtspError, Floats, State
from atsp_analysis.constants import (
    ALPHA,
    ATOMIC_TIME_IN_S,
    ELECTRON_MASS_IN_U,
    HARTREE_IN_INVERSE_CM,
)
from atsp_plugins.common.merging import Merged, by_orbitals
from atsp_plugins.common.radiation import strengths
from atsp_plugins.common.states import degeneracy, energy_of

Multipole = Literal["E1", "E2", "E3", "M1", "M2", "M3"]


@dataclass(frozen=True)
class Form:
    line_strength: float
    gf: float
    rate: float


@dataclass(frozen=True)
class Rescaled:
    """A line at its observed energy, with the computed S of the length form."""

    wavenumber: float  # 1/cm
    wavelength: float | None  # angstrom, in vacuum
    gf: float
    rate: float  # of the level that is observed to be the higher one
    log_gf: float | None
    air_wavelength: float | None
    reversed: bool  # whether that level is the computed lower one


@dataclass(frozen=True)
class Line:
    lower: int  # the state's number in its own file
    upper: int
    lower_label: str
    upper_label: str
    wavenumber: float  # 1/cm
    wavelength: float | None  # angstrom, in vacuum; None between degenerate states
    line_strength: float  # atomic units, with the Bohr magneton for Mk
    gf: float  # the weighted oscillator strength
    rate: float  # Einstein's A in 1/s
    multipole: str
    lower_file: str
    upper_file: str
    velocity: Form | None  # the velocity form or Coulomb gauge; None for Mk or degenerate states
    gauge_difference: float | None  # the difference of the two rates, over the larger
    lower_name: Any  # the level's name
    upper_name: Any
    log_gf: float | None  # None for gf = 0
    air_wavelength: float | None  # angstrom; None outside 5,000 to 50,000 /cm
    observed: Rescaled | None  # the line at the observed energies, if both levels have a match


class Placed(NamedTuple):
    """A line, with the places of its ends among the merged states."""

    lower: int
    upper: int
    line: Line


def multipole_names(given: str | Sequence[str]) -> list[str]:
    names = [str(name).upper() for name in ([given] if isinstance(given, str) else given)]
    if not names or not set(names) <= set(get_args(Multipole)):
        raise AtspError(
            f"each multipole must be one of {', '.join(get_args(Multipole))}, not {given}"
        )
    return list(dict.fromkeys(names))


def find_lines(
    merged: Merged,
    wanted: np.ndarray,
    names: Sequence[str],
    mass: float | None = None,
    observed: Floats | None = None,
) -> list[Placed]:
    """The lines that parity and J allow between the wanted pairs of places, each pair once.

    They come by multipole, then by their places. `observed` holds the observed energy of one
    place above another in 1/cm, or NaN.
    """
    if mass is not None and not mass > 0:
        raise AtspError(f"the nuclear mass must be positive, not {mass}")
    reduced_mass = 1 / (1 + ELECTRON_MASS_IN_U / mass) if mass else 1.0
    states, wanted, found = merged.states, np.triu(wanted | wanted.T, 1), []
    observed = np.full(wanted.shape, np.nan) if observed is None else observed
    # All multipoles take the same bras and kets, and so share their angular work.
    sides = list(by_orbitals(states, wanted))
    for name in names:
        allowed = wanted & _allowed(states, name)
        if not allowed.any():
            continue
        omega = np.where(allowed, intervals(states), np.nan)
        s = np.zeros((*wanted.shape, 2 if name[0] == "E" else 1))
        for rows, columns in sides:
            if allowed[part := np.ix_(rows, columns)].any():
                bras, kets = ([states[k] for k in side] for side in (rows, columns))
                s[part] = strengths(bras, kets, name, omega[part])
        found += _lines(merged, allowed, name, s[allowed], reduced_mass, observed)
    return found


def intervals(states: Sequence[State]) -> Floats:
    """[a, b]: the energy of a above b, in hartree."""
    energies = np.array([energy_of(state) for state in states])
    return np.asarray(np.subtract.outer(energies, energies))


def air_wavelength(wavenumber: float) -> float | None:
    """In angstrom from 1/cm, in the range where NIST gives one.

    The index of standard air is that of Peck and Reeder, J. Opt. Soc. Am. 62, 958 (1972).
    """
    if not 5_000 < wavenumber < 50_000:
        return None
    square = (wavenumber / 1e4) ** 2
    index = 1 + 1e-8 * (8060.51 + 2480990 / (132.274 - square) + 17455.7 / (39.32957 - square))
    return 1e8 / wavenumber / index


def parity_of_multipole(name: str) -> int:
    """1 if it joins levels of one parity, and else -1."""
    return -1 if (int(name[1]) + (name[0] == "M")) % 2 else 1


def _allowed(states: Sequence[State], name: str) -> np.ndarray:
    """[a, b]: whether parity and J let the multipole join any level of a to any of b."""
    k, parity = int(name[1]), np.array([state.csfs.parity for state in states])
    low, high = np.array([[s.levels[0], s.levels[-1]] for s in states], float).T
    gap = np.subtract.outer(low, high)
    triangle = (np.maximum(gap, gap.T) <= k) & (k <= np.add.outer(high, high))
    return np.asarray(triangle & (np.outer(parity, parity) == parity_of_multipole(name)))


def unit_rate(name: str, omega: Floats) -> Floats:
    """g_u A in 1/s for S = 1, at a photon energy in hartree:

    2 (2k+1)(k+1) / (k [(2k+1)!!]^2) (alpha omega)^(2k+1), times alpha^2 / 4 for Mk
    """
    k = int(name[1])
    factor = 2 * (2 * k + 1) * (k + 1) / (k * prod(range(1, 2 * k + 2, 2)) ** 2)
    factor *= ALPHA**2 / 4 if name[0] == "M" else 1
    return np.asarray(factor * (ALPHA * omega) ** (2 * k + 1) / ATOMIC_TIME_IN_S)


def _forms(name: str, s: Floats, omega: Floats, upper_weight: np.ndarray) -> Floats:
    """S, gf and A as [line, form, 3], from S [line, form]. g_u A = 2 alpha^3 omega^2 gf"""
    weighted_rate = unit_rate(name, omega)[:, None] * s
    gf = weighted_rate * ATOMIC_TIME_IN_S / (2 * ALPHA**3 * np.where(omega, omega, 1)[:, None] ** 2)
    return np.stack([s, gf, weighted_rate / upper_weight[:, None]], axis=-1)


def _lines(
    merged: Merged, allowed: np.ndarray, name: str, s: Floats, reduced_mass: float, observed: Floats
) -> list[Placed]:
    """The lines of one multipole, from the `strengths` of the allowed pairs."""
    states, (bra, ket) = merged.states, np.nonzero(allowed)
    difference = intervals(states)[allowed]
    lower, upper = np.where(difference > 0, [ket, bra], [bra, ket])
    omega, weights = np.abs(difference) * reduced_mass, np.array(list(map(degeneracy, states)))
    s[:, 1:] /= np.where(omega, difference, np.inf)[:, None] ** 2  # never scaled by the mass
    each = zip(
        lower.tolist(),
        upper.tolist(),
        (omega * HARTREE_IN_INVERSE_CM).tolist(),
        _forms(name, s, omega, weights[upper]).tolist(),
        _rescaled(name, s[:, :1], observed[upper, lower], weights[lower], weights[upper]),
        strict=True,
    )
    labels = [s.label if s.j is None else f"{s.label} J={s.j}" for s in states]
    names = {place: states[place].name for place in {*lower.tolist(), *upper.tolist()}}
    found = []
    for a, b, sigma, (first, *second), rescaled in each:
        length, velocity = Form(*first), Form(*second[0]) if second and sigma else None
        line = Line(
            lower=states[a].index,
            upper=states[b].index,
            lower_label=labels[a],
            upper_label=labels[b],
            line_strength=length.line_strength,
            **_as_listed(sigma, length.gf, length.rate),
            multipole=name,
            lower_file=merged.files[a],
            upper_file=merged.files[b],
            velocity=velocity,
            gauge_difference=_apart(length.rate, velocity.rate) if velocity else None,
            lower_name=names[a],
            upper_name=names[b],
            observed=rescaled,
        )
        found.append(Placed(a, b, line))
    return found


def _rescaled(
    name: str, s: Floats, observed: Floats, lower_weight: np.ndarray, upper_weight: np.ndarray
) -> list[Rescaled | None]:
    """Each line at the observed height of its upper level over the lower, which may be negative."""
    omega = np.abs(observed) / HARTREE_IN_INVERSE_CM
    forms = _forms(name, s, omega, np.where(observed < 0, lower_weight, upper_weight))[:, 0]
    return [
        None if isnan(sigma) else Rescaled(**_as_listed(abs(sigma), gf, rate), reversed=sigma < 0)
        for sigma, (_, gf, rate) in zip(observed.tolist(), forms.tolist(), strict=True)
    ]


def _as_listed(wavenumber: float, gf: float, rate: float) -> dict[str, Any]:
    """The fields that a computed line and a rescaled one share."""
    return {
        "wavenumber": wavenumber,
        "wavelength": 1e8 / wavenumber if wavenumber else None,
        "air_wavelength": air_wavelength(wavenumber),
        "gf": gf,
        "log_gf": log10(gf) if gf else None,
        "rate": rate,
    }


def _apart(a: float, b: float) -> float:
    return abs(a - b) / (max(a, b) or 1)
