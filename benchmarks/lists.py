"""Write synthetic wave functions of any size: complete active spaces of four electrons.

The vectors are random. That costs as much as real ones, but for the name of a jj-coupled level,
which costs more. The CSFs are listed by the package's own core, so this module, unlike a plugin,
uses names that are not public.
"""

from bisect import bisect
from collections import Counter
from functools import cache
from itertools import combinations_with_replacement
from pathlib import Path

import numpy as np
from scipy.special import genlaguerre

from atsp_analysis import (
    CSFList,
    Nucleus,
    Orbital,
    State,
    csf_list,
    radial_grid,
    radial_integral,
    save,
)
from atsp_analysis.basis.couplings import Manifolds, all_csfs, count_csfs
from atsp_analysis.model.codes import shell_code

Z, ELECTRONS, LIGHT = 4.0, 4, 137.036
NUCLEUS = Nucleus(radius=3.9e-5, skin=1e-5, mass=9.01, spin=1.5, mu=-1.18, q=0.053)
GRASP_GRID = 2e-6 / Z * np.expm1(0.05 * np.arange(1, 400))
# For each manifold: its coupling, a CSF with the total 3P or J = 1, and its kinds of orbitals
FAMILIES = {
    "ATSP2K": ("LS", "2p(2)", "3P2", ["s", "p", "d", "f"]),
    "GRASP": ("jj", "1s(1) 2s(1)", "1/2 1/2 1", ["s", "p-", "p", "d-", "d", "f-", "f"]),
}


def manifolds_on(seed: CSFList, parity: int) -> Manifolds:
    """All configurations of one parity on a list's subshells, with its total term."""
    chosen = np.array(list(combinations_with_replacement(range(len(seed.subshells)), ELECTRONS)))
    chosen = chosen[(-1) ** seed.l[chosen].sum(axis=1) == parity]
    rows = [[shell_code(*shell) for shell in Counter(row).items()] for row in chosen.tolist()]
    shells = np.array([row + [0] * (ELECTRONS - len(row)) for row in rows])
    capacity = np.array([shell.capacity for shell in seed.subshells])
    fits = ((chosen[:, :, None] == chosen[:, None]).sum(axis=2) <= capacity[chosen]).all(axis=1)
    return Manifolds(shells[fits], np.full(fits.sum(), seed.total[0]))


def active_space(manifold: str, parity: int, size: int) -> CSFList:
    """The complete list that is nearest to a size, with subshells added by n and then l."""
    scheme, configuration, coupling, symmetries = FAMILIES[manifold]
    labels = [f"{n}{a}" for n in range(1, 30) for a in symmetries if n > "spdf".index(a[0])]

    @cache
    def space(subshells: int) -> tuple[int, CSFList, Manifolds]:
        seed = csf_list([configuration], [coupling], scheme=scheme, order=labels[:subshells])
        manifolds = manifolds_on(seed, parity)
        return count_csfs(seed, manifolds).sum(), seed, manifolds

    above = bisect(range(80), size, lo=5, key=lambda subshells: space(subshells)[0])
    _, seed, manifolds = min(space(above - 1), space(above), key=lambda one: abs(one[0] - size))
    return all_csfs(seed, manifolds).tidied()


def laguerre_function(shell, exponent: float) -> Orbital:
    """A function with the right nodes, and for GRASP a small component of the right size."""
    kappa = getattr(shell, "kappa", None)
    polynomial = genlaguerre(shell.n - shell.l - 1, 2 * shell.l + 2)
    r = radial_grid(Z) if kappa is None else GRASP_GRID
    x = exponent * r
    envelope = np.where(x < 300, x ** (shell.l + 1) * np.exp(-x / 2), 0)
    scale = np.abs(envelope * polynomial(x)).max()
    p = envelope * polynomial(x) / scale
    if kappa is None:
        return Orbital(shell.label, Z, p, exponent ** (shell.l + 1) * polynomial(0) / scale)
    q = (np.gradient(p, r) + kappa * p / r) / (2 * LIGHT)
    q *= r / (r + NUCLEUS.radius)  # inside the nucleus it has one more power of r
    return Orbital.from_values(shell.label, Z, r, p, small=q, nucleus=NUCLEUS)


def orbitals(csfs: CSFList, exponent: float) -> dict[str, Orbital]:
    """An orthonormal set, by Gram and Schmidt. Another exponent gives another set."""
    found: dict[str, Orbital] = {}
    for shell in csfs.subshells:
        new = laguerre_function(shell, exponent)
        for old in (p for p in found.values() if p.subshell.symmetry == shell.symmetry):
            new = Orbital.combination(new.label, [1, -radial_integral(old, new)], [new, old])
        found[new.label] = Orbital.combination(
            new.label, [radial_integral(new, new) ** -0.5], [new]
        )
    return found


def write_pair(folder: Path, manifold: str, size: int) -> int:
    """Write the states `even` and `odd`, each on its own orbitals. Returns the odd one's CSFs."""
    # An exponent of 2 Z gives the cusp at the nucleus that the reader expects.
    for name, parity, exponent, energy in ("even", 1, 8.0, -14.6), ("odd", -1, 7.9, -14.4):
        csfs = active_space(manifold, parity, size)
        c = np.random.default_rng(size).normal(size=len(csfs))
        state = State(csfs, orbitals(csfs, exponent), c / np.linalg.norm(c), energy, label="random")
        save(state, folder / name)
    return len(csfs)
