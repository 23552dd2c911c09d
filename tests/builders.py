"""Small wave functions made to order, from tables of parentage and closed-form orbitals.

A shell's `kind` is its l in LS coupling, and its j, a fraction, in jj coupling.
"""

import csv
import lzma
import re
from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from functools import cache
from math import factorial, sqrt
from pathlib import Path

import numpy as np
from scipy.special import eval_genlaguerre, gamma, hyp1f1
from sympy import Rational
from sympy.physics.wigner import clebsch_gordan

from atsp_analysis import Orbital, State, csf_list, radial_grid

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests/data"
LETTERS = "SPDFGHIKLMNOQRTUVWXYZ"
LIGHT = 137.035999139


@cache
def clebsch(a, ma, b, mb, c, mc):
    """Of doubled momenta."""
    if ma + mb != mc or abs(ma) > a or abs(mb) > b or abs(mc) > c or (a + b + c) % 2:
        return 0.0
    return float(clebsch_gordan(*(Rational(x, 2) for x in (a, b, c, ma, mb, mc))))


def kind_of(label, jj):
    l = LETTERS.index(label.rstrip("-")[-1].upper())
    return Fraction(2 * l + (-1 if label.endswith("-") else 1), 2) if jj else l


def electron(kind):
    """The doubled momenta of one electron in the two spaces."""
    return int(2 * kind), 1 - int(2 * kind) % 2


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


@cache
def dirac_orbital(label, z):
    """Dirac's solution for a point nucleus, with its energy in units of mc^2 in the notes."""
    j, n = kind_of(label, True), int(label.rstrip("-")[:-1])
    kappa = int(j + 0.5) * (1 if label.endswith("-") else -1)
    nodes, power = n - abs(kappa), sqrt(kappa**2 - (z / LIGHT) ** 2)
    apparent = sqrt(n**2 - 2 * nodes * (abs(kappa) - power))
    energy, b = (nodes + power) / apparent, 2 * power + 1
    r = 1e-5 / z * np.expm1(0.05 * np.arange(1, 350))
    x = 2 * z * r / apparent
    norm = sqrt(z * gamma(b + nodes) / (2 * factorial(nodes) * (apparent - kappa)))
    envelope = norm / (apparent * gamma(b)) * x**power * np.exp(-x / 2) * (x < 150)
    first = (apparent - kappa) * hyp1f1(-nodes, b, x)
    second = nodes * hyp1f1(1 - nodes, b, x) if nodes else 0
    large = sqrt(1 + energy) * envelope * (first - second)
    small = -sqrt(1 - energy) * envelope * (first + second)
    return replace(Orbital.from_values(label, z, r, large, small=small), notes={"energy": energy})


def momenta(term):
    """2L and 2S, or 2J and 0."""
    if not re.search("[A-Z]", term):
        return int(2 * Fraction(term.rpartition(";")[2])), 0
    return 2 * LETTERS.index(term[1]), int(term[0]) - 1


def jj_parentage():
    """The same as `parentage` for j up to 7/2, from the reduced coefficients by quasispin."""
    with (ROOT / "src/atsp_analysis/angular/reduced_jj_cfp.csv").open() as file:
        rows = list(csv.reader(file))[1:]
    table = defaultdict(lambda: defaultdict(dict))
    for text, odd_j, odd_v, even_j, even_v, square in rows:
        j, square = Fraction(text), Fraction(square)
        pairs, root = int(j + 0.5), np.sign(square) * sqrt(abs(square))
        for n in range(1, 2 * pairs + 1):
            sides = [(Fraction(odd_j), int(odd_v)), (Fraction(even_j), int(even_v))]
            (own, v), (parent, v2) = sides if n % 2 else sides[::-1]
            if v > min(n, 2 * pairs - n) or v2 > min(n - 1, 2 * pairs - n + 1):
                continue
            reduced = (
                root if n % 2 else root * (-1) ** int(Fraction(v2 - v, 2) + own - parent + j - 0.5)
            )
            factor = clebsch(pairs - v2, n - 1 - pairs, 1, 1, pairs - v, n - pairs)
            cfp = (-1) ** (n + 1) * factor * reduced / sqrt(n * (pairs - v + 1) * (2 * own + 1))
            names = (
                f"{w};" * ((j, k) == (3.5, 4) and total in (2, 4)) + str(total)
                for total, w, k in ((own, v, n), (parent, v2, n - 1))
            )
            table[j, n][next(names)][next(names)] = cfp
    return table


@cache
def parentage():
    """{(kind, N): {term: {parent: CFP}}}, with the tags that files use."""

    def tagged(l, electrons, term):
        if l == 3 and electrons in (0, 2, 14):
            return "1S0" if term[:2] == "1S" else term[:2] + "2"
        return term[:2] + "A" if term[2:] == "10" else term

    table = jj_parentage()
    with lzma.open(DATA / "cfp.csv.xz", "rt") as file:
        for l, n, term, parent, value in list(csv.reader(file))[1:]:
            l, n = int(l), int(n)
            table[l, n][tagged(l, n, term)][tagged(l, n - 1, parent)] = float(value)
    table[4, 1]["2G1"] = {"1S0": 1.0}
    for k in range(9):
        table[4, 2][f"{1 + 2 * (k % 2)}{LETTERS[k]}{2 * (k > 0)}"] = {"2G1": 1.0}
    return table


def shells_of(configuration, jj=False):
    """(label, kind, N) for each shell."""
    found = re.findall(r"(\d+\w-?)\((\d+)\)", configuration)
    return [(label, kind_of(label, jj), int(n)) for label, n in found]


def all_csfs(configurations, term=None, j=None, jj=False):
    """Every CSF of these configurations that has this total term, or can have this J."""
    found = []
    for configuration in configurations:
        partial = [([], [], (0, 0))]
        for _, kind, n in shells_of(configuration, jj):
            partial = [
                ([*terms, t], [*sums, name], (k, s))
                for terms, sums, (k1, s1) in partial
                for t in parentage()[kind, n]
                for k2, s2 in [momenta(t)]
                for k in range(abs(k1 - k2), k1 + k2 + 1, 2)
                for s in range(abs(s1 - s2), s1 + s2 + 1, 2)
                for name in [str(Fraction(k, 2)) if jj else f"{s + 1}{LETTERS[k // 2]}"]
            ]
        for terms, sums, (k, s) in partial:
            if sums[-1] == term if term else abs(k - s) <= 2 * Fraction(j) <= k + s:
                found.append((configuration, " ".join(terms + sums[1:])))
    return found


def make_state(csfs, coefficients=None, j=None, closed=(), seed=0, z=1.0, energy=-1.0):
    """A state on hydrogen-like orbitals, with a random vector unless one is given."""
    jj = not re.search("[A-Z]", csfs[0][1])
    basis = csf_list(*zip(*csfs, strict=True), closed, scheme="jj" if jj else "LS")
    if coefficients is None:
        coefficients = np.random.default_rng(seed).normal(size=len(csfs))
    vector = np.asarray(coefficients) / np.linalg.norm(coefficients)
    make = dirac_orbital if jj else orbital
    orbitals = {s.label: make(s.label, z) for s in basis.closed + basis.subshells}
    return State(basis, orbitals, vector, energy, j and Fraction(j), "made")


def one_electron(label, z=1.0, energy=-1.0):
    return make_state([(f"{label}(1)", f"2{label[-1].upper()}1")], [1], z=z, energy=energy)


def dirac_electron(label, z):
    """A hydrogen-like ion with its exact energy."""
    energy = LIGHT**2 * (dirac_orbital(label, z).notes["energy"] - 1)
    return make_state([(f"{label}(1)", str(kind_of(label, True)))], [1], z=z, energy=energy)


def unpacked(path):
    return lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()


def copy_example(name, stem="x"):
    """The unpacked files of a bundled example from GRASP, in the working folder."""
    for path in (ROOT / "src/atsp_analysis/library/examples" / name).iterdir():
        Path(path.name.removesuffix(".xz").replace(name, stem)).write_bytes(unpacked(path))
