"""Hirshfeld's partition of a density among spherical atoms. Atomic units.

Atom A holds the integral of w_A rho, where w_A is its share of the promolecule rho_0. That of
w_A rho_0 is its own number of electrons. So only w_A (rho - rho_0) is integrated, in which the
cores nearly cancel.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from atsp_analysis.base.arrays import Floats, Ints, sums
from atsp_analysis.base.errors import AtspError, warn
from atsp_analysis.base.progress import track
from atsp_analysis.molecules.cell import cusp_adjustment
from atsp_analysis.molecules.lattice import into_cell, reduction, slabs
from atsp_analysis.molecules.nuclei import Around, Nuclei, shares

_DEGREES = {0.3: 9, 0.7: 17, 1.2: 29, np.inf: 41}  # of Lebedev's rule, up to each radius in bohr
_NEGLIGIBLE = np.log(1e-6)  # an atom's share of a point that its grid may leave out
_COARSEST = 0.5  # bohr: a longer step gets a warning
_DOUBT = 0.01  # electrons: a larger error gets a warning


def from_function(
    nuclei: Nuclei, numbers: Ints, density: Callable[[Floats], Floats], total: float | None
) -> Floats:
    """The charges of a density that is a function of places [point, 3], on atom-centred grids."""

    def at(places: Floats) -> Floats:
        return density(into_cell(places, nuclei.cell, nuclei.periodic))

    charges = _own_charges(nuclei, numbers)
    for z, position in track(list(zip(numbers, nuclei.positions, strict=True)), "Atoms"):
        offsets, r, volumes = _atomic_grid(int(z))
        claim, places = _claim(r), position + offsets
        used = claim - _claim(nuclei.nearest(places)) > _NEGLIGIBLE
        charges -= _gains(nuclei, places[used], at(places[used]), volumes[used], claim[used])
    in_cores = nuclei.positions + np.outer(0.5 / numbers, [0, 0, 1])
    misfits = 1 - at(in_cores) / nuclei.density(in_cores)
    _check_cores(numbers, numbers.sum() - charges.sum(), misfits, total)
    _check_total(charges, _own_charges(nuclei, numbers), total)
    return charges


def from_grid(nuclei: Nuclei, numbers: Ints, grid: Floats, total: float | None) -> Floats:
    """The charges of a density at the points (i/n1, j/n2, k/n3) @ cell."""
    steps = nuclei.cell / np.array(grid.shape)[:, None]
    volume = abs(np.linalg.det(steps))
    samples, misfits, errors = _at_the_cusps(nuclei, grid, steps)
    _check_cores(numbers, grid.sum() * volume, misfits, total)
    charges = _own_charges(nuclei, numbers)
    for slab in slabs(np.zeros(3, int), np.array(grid.shape), np.eye(3, dtype=int)):
        places, values = slab.places(steps, np.zeros(3)), samples[slab.flat(grid.shape)]
        charges -= _gains(nuclei, places, values, np.full(len(values), volume))
    step = np.linalg.norm(reduction(steps, np.full(3, True)) @ steps, axis=1).max()
    if step > _COARSEST or errors.max() * volume > _DOUBT:
        warn("the grid is too coarse for the cores: use a finer one, or give a function")
    _check_total(charges, _own_charges(nuclei, numbers), total)
    return charges


def _own_charges(nuclei: Nuclei, numbers: Ints) -> Floats:
    """Z - N of the spherical atoms. N is that of their tables, whose small errors then cancel."""
    electrons = np.array([table.charge_by_radius()[1].sum() for table in nuclei.tables])
    return np.asarray(numbers - electrons[nuclei.kind])


def _gains(
    nuclei: Nuclei, places: Floats, values: Floats, volumes: Floats, claim: Floats | None = None
) -> Floats:
    """Each atom's sum of w_A (rho - rho_0) dV over these places, where rho has these values.

    With `claim` they are one atom's grid, and count only by that atom's part of all claims.
    """

    def of_group(around: Around) -> tuple[Ints, Floats]:
        weights, promolecule = shares(around.logarithm)
        excess = (values[around.points] - promolecule) * volumes[around.points]
        if claim is not None:
            excess /= np.exp(_claim(around.distance) - claim[around.points]).sum(axis=0)
        return around.owner, weights @ excess

    gains = np.zeros(len(nuclei.kind))
    for owner, gain in nuclei.map(of_group, places):
        np.add.at(gains, owner, gain)
    return gains


def _claim(r: Floats) -> Floats:
    """The logarithm of an atom's claim on a point. Overlapping grids share space by their claims.

    It diverges at the nucleus, so that no grid has to resolve the core of another atom.
    """
    return np.asarray(-2 * r - 4 * np.log(np.maximum(r, 1e-12)))


@cache
def _atomic_grid(z: int) -> tuple[Floats, Floats, Floats]:
    """Points [point, 3] around a nucleus, their radii and their volumes.

    The radii are r = -a ln(1 - x^3), at even steps in x.
    """
    from scipy.integrate import lebedev_rule

    count, scale = 40 + z, 6.0
    x = (np.arange(count) + 0.5) / count
    radii = -scale * np.log1p(-(x**3))
    widths = 3 * scale * x**2 / (1 - x**3) / count
    shells = []
    for r, width in zip(radii, widths, strict=True):
        directions, angles = lebedev_rule(next(n for end, n in _DEGREES.items() if r < end))
        shells.append((r * directions.T, np.full(len(angles), r), r * r * width * angles))
    offsets, r, volumes = map(np.concatenate, zip(*shells, strict=True))
    return offsets, r, volumes


def _at_the_cusps(nuclei: Nuclei, grid: Floats, steps: Floats) -> tuple[Floats, Floats, Floats]:
    """The flattened grid, made fit to have the promolecule subtracted at the nuclei.

    Also gives for each atom |rho / rho_0 - 1| at its peak, and the likely error per volume.
    """
    each = [
        cusp_adjustment(grid.shape, nuclei.tables[k], nuclei.cell, position, nuclei.periodic)
        for k, position in zip(nuclei.kind, nuclei.positions, strict=True)
    ]
    owner = np.repeat(np.arange(len(each)), [len(flat) for flat, _ in each])
    flat, gains = map(np.concatenate, zip(*each, strict=True))
    samples, given = grid.flatten(), grid.ravel()[flat]
    expected = nuclei.density(np.transpose(np.unravel_index(flat, grid.shape)) @ steps)
    if np.abs(given - expected - gains).sum() < np.abs(given - expected).sum():
        np.subtract.at(samples, flat, gains)  # the grid was adjusted as `on_grid` does it
        expected, unresolved = expected + gains, np.zeros(len(gains))
    else:  # a point at the very tip of a cusp would magnify what a basis set lacks there
        at_tip = gains < -0.15 * expected
        samples[flat[at_tip]] = expected[at_tip]
        unresolved = np.where(at_tip, 0, gains)
    excess, peak, missed = (
        np.abs(sums(owner, x, len(each))) for x in (given - expected, expected, unresolved)
    )
    misfits = excess / np.maximum(peak, 1e-30)
    return samples, misfits, misfits * missed


def _check_cores(numbers: Ints, electrons: float, misfits: Floats, total: float | None) -> None:
    """Refuse a density that lacks electrons, and unlike an ion's lacks them in a core.

    Any coarse grid may sum to too few, but only a smooth density gives a whole number there.
    """
    expected, is_whole = numbers.sum() - (total or 0), abs(electrons - round(electrons)) < 0.1
    if electrons < expected - 0.5 and (misfits[numbers > 2] > (0.15 if is_whole else 0.5)).any():
        raise AtspError(
            f"the density holds {electrons:.2f} of {expected:g} electrons: it must be an "
            "all-electron density in electrons/angstrom^3, not a valence density; "
            "give an ion its initial charge"
        )


def _check_total(charges: Floats, own: Floats, total: float | None) -> None:
    """Unless the atoms state their charge, that of any likely ion will do."""
    if total is None:
        lowest, highest = sorted([0, round(own.sum())])
        total = np.clip(round(charges.sum()), lowest - 3, highest + 3)
    if abs(charges.sum() - total) > _DOUBT * np.sqrt(len(charges)):
        warn(
            f"the charges add up to {charges.sum():.3f}, not {total:g}: "
            "check the density's units, the atoms' initial charges and, for an array, its grid"
        )
