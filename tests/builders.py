"""Small wave functions made to order, from ATSP2K's table of parentage and closed-form orbitals."""

import csv
import lzma
import re
from collections import defaultdict
from fractions import Fraction
from functools import cache
from math import factorial
from pathlib import Path

import numpy as np
from scipy.special import eval_genlaguerre

from atsp_analysis import Orbital, State, csf_list, radial_grid

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests/data"
LETTERS = "SPDFGHIKLMNOQRTUVWXYZ"


def hydrogenic(label, r, z=1.0):
    n, l = int(label[:-1]), LETTERS.index(label[-1].upper())
    x = 2 * z * r / n
    norm = (z * factorial(n - l - 1) / factorial(n + l)) ** 0.5 / n
    return norm * x ** (l + 1) * np.exp(-x / 2) * eval_genlaguerre(n - l - 1, 2 * l + 1, x)


@cache
def orbital(label, z=1.0):
    az = hydrogenic(label, 1e-14, z) / 1e-14 ** (LETTERS.index(label[-1].upper()) + 1)
    values = hydrogenic(label, radial_grid(z), z)
    return Orbital(label, z, np.where(abs(values) > 1e-30, values, 0), az)


def momenta(term):
    """2L and 2S."""
    return 2 * LETTERS.index(term[1]), int(term[0]) - 1


@cache
def parentage():
    """{(l, N): {term: {parent: CFP}}}, with the tags that files use."""

    def tagged(l, electrons, term):
        if l == 3 and electrons in (0, 2, 14):
            return "1S0" if term[:2] == "1S" else term[:2] + "2"
        return term[:2] + "A" if term[2:] == "10" else term

    table = defaultdict(lambda: defaultdict(dict))
    with lzma.open(DATA / "cfp.csv.xz", "rt") as file:
        for l, n, term, parent, value in list(csv.reader(file))[1:]:
            l, n = int(l), int(n)
            table[l, n][tagged(l, n, term)][tagged(l, n - 1, parent)] = float(value)
    table[4, 1]["2G1"] = {"1S0": 1.0}
    for k in range(9):
        table[4, 2][f"{1 + 2 * (k % 2)}{LETTERS[k]}{2 * (k > 0)}"] = {"2G1": 1.0}
    return table


def shells_of(configuration):
    """(label, l, N) for each shell."""
    found = re.findall(r"(\d+\w)\((\d+)\)", configuration)
    return [(label, LETTERS.index(label[-1].upper()), int(n)) for label, n in found]


def all_csfs(configurations, term=None, j=None):
    """Every CSF of these configurations that has this total term, or can have this J."""
    found = []
    for configuration in configurations:
        partial = [([], [], (0, 0))]
        for _, l, n in shells_of(configuration):
            partial = [
                ([*terms, t], [*sums, f"{s + 1}{LETTERS[k // 2]}"], (k, s))
                for terms, sums, (k1, s1) in partial
                for t in parentage()[l, n]
                for k2, s2 in [momenta(t)]
                for k in range(abs(k1 - k2), k1 + k2 + 1, 2)
                for s in range(abs(s1 - s2), s1 + s2 + 1, 2)
            ]
        for terms, sums, (k, s) in partial:
            if sums[-1] == term if term else abs(k - s) <= 2 * Fraction(j) <= k + s:
                found.append((configuration, " ".join(terms + sums[1:])))
    return found


def make_state(csfs, coefficients=None, j=None, closed=(), seed=0, z=1.0, energy=-1.0):
    """A state on hydrogen-like orbitals, with a random vector unless one is given."""
    basis = csf_list(*zip(*csfs, strict=True), closed)
    if coefficients is None:
        coefficients = np.random.default_rng(seed).normal(size=len(csfs))
    vector = np.asarray(coefficients) / np.linalg.norm(coefficients)
    orbitals = {s.label: orbital(s.label, z) for s in basis.closed + basis.subshells}
    return State(basis, orbitals, vector, energy, j and Fraction(j), "made")


def one_electron(label, z=1.0, energy=-1.0):
    return make_state([(f"{label}(1)", f"2{label[-1].upper()}1")], [1], z=z, energy=energy)
