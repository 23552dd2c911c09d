"""What makes a set of orbitals valid, and when two states share theirs."""

from collections.abc import Sequence

import numpy as np

from atsp_analysis.base.errors import warn
from atsp_analysis.model.dirac import LIGHT, kinetic_balance
from atsp_analysis.model.integrals import overlaps
from atsp_analysis.model.orbitals import Orbital

# On the distance between two functions. The overlap would not do: it departs from 1 only by the
# square of that distance, while matrix elements are wrong in first order.
_SAME = 1e-6


def check_orbitals(orbitals: Sequence[Orbital]) -> None:
    """Refuse a set that is not orthonormal, on one grid and for one nucleus. Done once."""
    orbitals[0].cache.get("checked", orbitals, lambda: _check(orbitals))


def _check(orbitals: Sequence[Orbital]) -> None:
    first = orbitals[0]
    for orbital in orbitals:
        if orbital.z != first.z:
            raise orbital.error(f"has Z = {orbital.z:g}, but {first.label} has Z = {first.z:g}")
        if not orbital.shares_grid(first) or orbital.nucleus != first.nucleus:
            raise orbital.error(f"has another grid or nucleus than {first.label}")
    doubtful, refused = first.grid.tolerances
    unit = np.eye(len(orbitals))
    if first.own_grid and np.abs(overlaps(orbitals, orbitals, rough=True) - unit).max() < doubtful:
        return
    matrix = overlaps(orbitals, orbitals)
    deviation = np.abs(matrix - unit)
    a, b = sorted(divmod(int(deviation.argmax()), len(orbitals)))
    if not deviation[a, b] <= doubtful:
        cause = "has the norm" if a == b else f"and {orbitals[b].label} have the overlap"
        error = orbitals[a].error(f"{cause} {matrix[a, b]:.7g}, but orbitals must be orthonormal")
        if not deviation[a, b] <= refused:
            raise error
        warn(str(error))
    for orbital in (p for p in orbitals if p.l == 0 and not p.own_grid):
        # The density at the nucleus rests on AZ alone, which the norm hardly feels.
        r = orbital.r[:13:4]
        limit = np.polyfit(r * first.z, orbital.values[:13:4] / r, 3)[-1]
        if abs(orbital.az - limit) > 0.01 * abs(limit) + 0.05 * first.z**1.5:
            warn(str(orbital.error(f"has AZ = {orbital.az:.6g}, but its values give {limit:.6g}")))


def check_dirac_table(orbitals: Sequence[Orbital]) -> None:
    """Warn once of slips in a user's Dirac orbitals that leave them orthonormal."""
    first = orbitals[0]
    if 0 < first.nucleus.radius < first.grid.inner:
        cause = f"too few points lie inside the nucleus, of radius {first.nucleus.radius:.3g} bohr"
        warn(f"{cause}, so the density there is a guess; start the grid further in")
    largest = 1.5 + 2 * (first.z / LIGHT) ** 2  # a deep orbital's energy makes Q larger
    for p in orbitals:
        likeness, size = kinetic_balance(p.r, p.values, p.component("Q"), p.kappa or 0, p.z)
        if likeness < 0.9 or not 0.7 < size < largest:
            cause = f"is {size:.2g} times" if likeness >= 0.9 else "does not have the shape of"
            advice = "check its label, its units and the speed of light"
            warn(f"Q of orbital {p.label} {cause} (dP/dr + kappa P/r) / 2c; {advice}")
            return


def difference(bras: Sequence[Orbital], kets: Sequence[Orbital]) -> str:
    """Why two sets are not parts of one orthonormal set, or nothing if they are."""
    if list(bras) == list(kets):
        return ""
    overlap, bra_norms, ket_norms = (
        overlaps(*sets) for sets in ((bras, kets), (bras, bras), (kets, kets))
    )
    bra_labels, ket_labels = [p.label for p in bras], [q.label for q in kets]
    for a, p in enumerate(bras):
        if p.label in ket_labels:
            b = ket_labels.index(p.label)
            if abs(bra_norms[a, a] + ket_norms[b, b] - 2 * overlap[a, b]) > _SAME**2:
                return (
                    f"orbital {p.label} differs between the states (overlap {overlap[a, b]:.12g})"
                )
    for a, b in np.argwhere(np.abs(overlap) > _SAME).tolist():
        if bra_labels[a] not in ket_labels and ket_labels[b] not in bra_labels:
            pair = f"orbital {bra_labels[a]} of one state and {ket_labels[b]} of the other"
            return f"{pair} have the overlap {overlap[a, b]:.6g}"
    return ""
