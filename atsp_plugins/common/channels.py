"""A lifetime is only as good as its channels: warnings where one is plainly missing."""

from collections.abc import Sequence
from contextlib import suppress
from typing import get_args

import numpy as np

from atsp_analysis import AtspError, Floats, warn
from atsp_plugins.common.lines import Multipole, find_lines, intervals
from atsp_plugins.common.merging import Merged, first_few, monopoles
from atsp_plugins.common.states import symmetry

_MATTERS = 0.05  # a missing rate, over the one that was found
_ROUNDING = 1e-16  # a smaller line strength is what the quadrature leaves of a zero
# A level is metastable if its rate in 1/s is below this, times the cube of its highest photon
# energy in hartree. An E1 line with S = 1 has 2e10, and the two photons of hydrogen 2s have 156.
_METASTABLE = 1e5
# Hydrogen 2s to 1s: the two-photon rate in 1/s, the energy, and the element of r^2
_RATE, _OMEGA, _MONOPOLE = 8.229, 3 / 8, 512 * 2**0.5 / 243


def warn_of_missing_channels(
    merged: Merged, below: np.ndarray, names: Sequence[str], rates: Floats
) -> None:
    """`below` marks the decays [upper, lower]. `rates` is each state's sum over them by `names`."""
    _warn_of_one_parity(merged, names)
    omega = np.where(below, intervals(merged.states), 0)
    slow = below & (rates < _METASTABLE * omega.max(axis=1) ** 3)[:, None]
    if slow.any():
        omitted = _warn_of_other_multipoles(merged, slow, names, rates)
        _warn_of_two_photons(merged, slow, omega, rates + omitted)


def _warn_of_one_parity(merged: Merged, names: Sequence[str]) -> None:
    parities = {state.parity for state in merged.states}
    if len(parities) == 1 and "E1" in names:
        (other,) = {"even", "odd"} - parities
        warn(
            f"no {other} level was given, so the lifetimes lack every E1 decay; name the file of "
            f"the {other} levels too or, if none lies lower, say --multipole M1,E2"
        )


def _warn_of_other_multipoles(
    merged: Merged, slow: np.ndarray, names: Sequence[str], rates: Floats
) -> Floats:
    """Return each state's rate by the multipoles that were not chosen.

    Those of rank 1 and 2 are chosen by default, so the user has left them out on purpose. They
    count only for a level that has no line at all.
    """
    total, needs = np.zeros(len(rates)), []
    for name in (name for name in get_args(Multipole) if name not in names):
        wanted = slow if name[1] == "3" else slow & (rates == 0)[:, None]
        missing = np.zeros(len(rates))
        with suppress(AtspError):  # lists that cannot be joined must not stop the rest
            for _, upper, line in find_lines(merged, wanted, [name]):
                if line.line_strength > _ROUNDING:
                    missing[upper] += line.rate
        total += missing
        needs.append((name, missing))
    for name, missing in needs:
        if places := np.flatnonzero(missing > _MATTERS * (rates + total)).tolist():
            listed = first_few([f"{merged.title(k)} ({missing[k]:.2g}/s)" for k in places])
            warn(
                f"{name} is not among the multipoles, but leads down from {listed}; see --multipole"
            )
    return total


def _warn_of_two_photons(merged: Merged, slow: np.ndarray, omega: Floats, rates: Floats) -> None:
    """Two E1 photons compete only within one symmetry, where E2 cannot take their place.

    With every intermediate level about omega away, their rate is a constant times
    omega^5 <lower|r^2|upper>^2. Hydrogen gives the constant. That is an order of magnitude.
    """
    symmetries = list(map(symmetry, merged.states))
    alike = np.array([[a == b for b in symmetries] for a in symmetries])
    elements = monopoles(merged.states, slow & alike, 2)
    estimates = _RATE * np.nansum((omega / _OMEGA) ** 5 * (elements / _MONOPOLE) ** 2, axis=1)
    if places := np.flatnonzero(estimates > _MATTERS * rates).tolist():
        listed = first_few([f"{merged.title(k)} (roughly {estimates[k]:.1g}/s)" for k in places])
        warn(f"two-photon decay is not computed, but shortens the life of {listed}")
