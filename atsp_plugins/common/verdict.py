"""Whether the energy that a state's list, vector and orbitals give is the stored one."""

from dataclasses import replace
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from atsp_analysis import State, density_matrix, radial_integral, warn
from atsp_analysis.constants import ALPHA
from atsp_plugins.common import energy


class Verdict(NamedTuple):
    difference: float | None  # computed minus stored, in hartree
    tolerance: float
    verdict: str  # "holds", "undecided" or "fails"
    reason: str


def judge(state: State, computed: float) -> Verdict:
    """Compare the computed energy, and the mass polarisation if that is stored too."""
    tolerance = _tolerance(state, abs(computed if state.energy is None else state.energy))
    difference = None if state.energy is None else computed - state.energy
    return Verdict(difference, tolerance, *_verdict(state, difference, tolerance))


def _tolerance(state: State, size: float) -> float:
    """What the programs' own quadrature leaves: a part of the energy, and more for a high n."""
    relative = 2e-7 if state.relativistic and state.nucleus.is_point else 1e-8
    nodes = density_matrix(state).diagonal() @ [p.n**5 for p in state.orbitals.values()]
    return float(relative * size + 1e-11 * _outer_charge(state) ** 2 * nodes)


def _outer_charge(state: State) -> float:
    """The charge that the outermost electron sees."""
    return max(1, state.z - state.csfs.electrons + 1)


def _beyond_coulomb(state: State) -> float:
    """A bound on the relative size of the relativistic, QED and mass terms."""
    return (ALPHA * state.z) ** 2 + 1e-3 / state.z


def _verdict(state: State, difference: float | None, tolerance: float) -> tuple[str, str]:
    # The energy is stationary, so it sees wrong orbitals in second order only; Ssms in first.
    ssms = state.mass_polarization
    if ssms and abs(off := energy.specific_mass_shift(state) - ssms) > 10 * tolerance:
        also = "" if difference is None else f", and the energy by {difference:.1e}"
        return "fails", f"the mass-polarisation energy (Ssms) is off by {off:.1e} hartree{also}"
    if difference is None or state.energy is None:
        return "undecided", "no energy is stored"
    if abs(difference) <= tolerance:
        return "holds", ""
    off_by, excuses = f"the energy is off by {difference:.1e} hartree", {}
    if state.zero_first:
        return "undecided", f"{off_by}, but that of a zero-first run is no expectation value"
    if ssms or not state.coulomb_only:  # mchf too has a relativistic option
        excuses["relativistic, Breit or QED terms in the stored energy"] = _beyond_coulomb(state)
    if state.relativistic:
        excuses["the coarse grid of the orbitals"] = 20 * _overlap_error(state)
    if abs(difference) <= tolerance + sum(excuses.values()) * abs(state.energy):
        return "undecided", f"{off_by}, which {max(excuses, key=excuses.__getitem__)} could explain"
    return "fails", off_by


def _overlap_error(state: State) -> float:
    pairs = combinations_with_replacement(state.orbitals.values(), 2)
    return max(abs(radial_integral(p, q) - (p is q)) for p, q in pairs if p.kappa == q.kappa)


def judge_vector(state: State) -> tuple[float, bool | None]:
    """The norm of r = H c - (c.H c) c, and whether c is as near an eigenvector as a true one is.

    Dividing r by the distances between the configurations estimates the error of the coefficients.
    That can be tested only against the mixing between configurations, so the answer may be None.
    """
    c = state.coefficients / np.sqrt(state.norm)
    product = energy.COULOMB.times(state) / np.sqrt(state.norm)
    residual = product - (c @ product) * c
    means = energy.COULOMB.configuration_energies(state)
    distance = np.abs(means - c**2 @ means)
    weight = 1 / (distance + _outer_charge(state) ** 2)
    error, mixing = np.linalg.norm(weight * residual), np.linalg.norm(weight * distance * c)
    # Dirac's equation already holds the largest terms; Breit's are smaller by a factor of Z.
    limit = _beyond_coulomb(state) / (state.z if state.relativistic else 1)
    size = float(np.linalg.norm(residual))
    if error < min(limit, mixing / 5) and mixing > 1e-6:
        return size, True
    return size, False if error > 3 * limit else None


def with_own_energy(part: State, whole: State) -> State:
    """A state that was cut from another, with its own energy and Ssms if those can be computed."""
    if (
        whole.energy is not None
        and (result := judge(whole, energy.total(whole))).verdict != "holds"
    ):
        cause = f"the energy of the kept vector cannot be computed, since {result.reason}"
        warn(str(whole.error(f"{cause}; it keeps the energy of the full state")))
    elif whole.energy is not None:
        part = replace(part, energy=energy.total(part))
    if whole.mass_polarization:
        part = replace(part, mass_polarization=energy.specific_mass_shift(part))
    return part
