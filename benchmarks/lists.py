"""Write synthetic wave functions: beryllium 1S complete active spaces with random vectors."""

from collections import Counter
from functools import cache
from itertools import combinations_with_replacement
from pathlib import Path

import numpy as np
from scipy.special import genlaguerre

from atsp_analysis import Orbital, State, Wavefunction, csf_list, radial_grid, radial_integral
from atsp_plugins.atsp2k import save

LETTERS = "SPDFGHIKLMNOQRTUVWXYZ"
Z = 4.0
# (2S+1, L, seniority) of the shells with more than two electrons
LARGER_SHELLS = {
    (1, 3): [(2, 1, 1), (2, 2, 3)],
    (1, 4): [(1, 0, 0)],
    (2, 3): [(2, total, 3) for total in (1, 2, 3, 4, 5)] + [(2, 2, 1)],
    (2, 4): [(1, 0, 0), (1, 0, 4)],
}


def shell_terms(l: int, electrons: int) -> list[tuple[int, int, int]]:
    """Those that can occur in a four-electron 1S state, within the limits of ATSP2K's lists."""
    if electrons == 1:
        return [(2, l, 1)]
    if electrons == 2:
        return [(1 + 2 * (k % 2), k, 2 * (k > 0)) for k in range(min(2 * l, 6) + 1)]
    return LARGER_SHELLS.get((l, electrons), [])


@cache
def couplings(shells: tuple[tuple[int, int], ...]) -> list[str]:
    """The coupling lines that take shells (l, N) to 1S."""
    partial = [(1, 0, "", "")]  # 2S+1 and L so far, the shells' terms, the resultants
    for place, shell in enumerate(shells):
        reach = sum(l * n for l, n in shells[place + 1 :])
        spin_reach = sum(n for _, n in shells[place + 1 :]) + 1
        partial = [
            (m, k, f"{terms} {m2}{LETTERS[k2]}{v}", f"{sums} {m}{LETTERS[k]} " * (place > 0))
            for m1, k1, terms, sums in partial
            for m2, k2, v in shell_terms(*shell)
            for m in range(abs(m1 - m2) + 1, min(m1 + m2 - 1, spin_reach) + 1, 2)
            for k in range(abs(k1 - k2), min(k1 + k2, reach, len(LETTERS) - 1) + 1)
        ]
    return [terms + sums for _, _, terms, sums in partial]


def orbitals(n_max: int) -> dict[str, Orbital]:
    """Hydrogen-like functions, made orthonormal on the grid."""
    r, found = radial_grid(Z), {}
    for l in range(n_max):
        done: list[Orbital] = []
        for n in range(l + 1, n_max + 1):
            label, x, laguerre = (
                f"{n}{LETTERS[l].lower()}",
                2 * Z * r / n,
                genlaguerre(n - l - 1, 2 * l + 1),
            )
            values, az = (
                x ** (l + 1) * np.exp(-x / 2) * laguerre(x),
                (2 * Z / n) ** (l + 1) * laguerre(0),
            )
            scale = np.abs(values).max()
            new = Orbital(
                label, Z, np.where(np.abs(values) > 1e-30 * scale, values / scale, 0), az / scale
            )
            for old in done:
                overlap = radial_integral(old, new)
                new = Orbital(
                    label, Z, new.values - overlap * old.values, new.az - overlap * old.az
                )
            norm = radial_integral(new, new) ** 0.5
            done.append(Orbital(label, Z, new.values / norm, new.az / norm))
        found |= {orbital.label: orbital for orbital in done}
    return found


def write_beryllium(stem: Path, n_max: int, states: int = 1) -> int:
    """Write STEM.c, STEM.l and STEM.w, and return the number of CSFs."""
    subshells = [(n, l) for n in range(1, n_max + 1) for l in range(n)]
    configurations, lines = [], []
    for electrons in combinations_with_replacement(subshells, 4):
        if sum(l for _, l in electrons) % 2 == 0:
            shells = Counter(electrons).items()
            found = couplings(tuple((l, count) for (_, l), count in shells))
            text = " ".join(f"{n}{LETTERS[l]}({count})" for (n, l), count in shells)
            configurations += [text] * len(found)
            lines += found
    csfs, functions = csf_list(configurations, lines), orbitals(n_max)
    vectors = np.random.default_rng(n_max).normal(size=(states, len(csfs)))
    made = [State(csfs, functions, c / np.linalg.norm(c), -1.0, label="random") for c in vectors]
    save(Wavefunction(made), stem)
    return len(csfs)
