"""The report that the original `density` prints, line for line."""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement

import numpy as np

from atsp_analysis import (
    OneBodyOperator,
    Orbital,
    State,
    expectation,
    pair_coefficients,
    printable,
    radial_integral,
    reduced_identity,
)
from atsp_plugins.atsp2k.labels import cell
from atsp_plugins.common.density import Density

_ACCURACY = 1e-16


def list_directed(x: float) -> str:
    """A real number as gfortran's `print *` writes it."""
    mantissa, exponent = f"{x:.16E}".split("E")
    if -1 <= int(exponent) < 17:
        return f"{x:21.{16 - int(exponent)}f}     "
    return f"{mantissa}E{int(exponent):+04d}".rjust(26)


def e_format(x: float) -> str:
    """Fortran's E25.17, whose mantissa is below 1."""
    mantissa, exponent = f"{abs(x):.16E}".split("E")
    sign = "-" if x < 0 else ""
    return f"{sign}0.{mantissa.replace('.', '')}E{int(exponent) + (x != 0):+03d}".rjust(25)


def report(
    name: str, state: State, density: Density, natural: dict[str, str] | None, everything: bool
) -> Iterator[str]:
    """`natural` maps the natural orbitals' labels to the original's, in its order, if asked for."""
    orbitals, count = list(state.orbitals.values()), len(state.csfs.closed)
    closed, others = orbitals[:count], orbitals[count:]
    yield from _introduction(state, closed, others)
    if everything:
        yield " "
        for p in others:
            points = f"{len(p.notes['record'].f):12d}  POINTS"
            yield f"  THE ORBITAL {cell(p.label)} HAS {points}, AZ={list_directed(p.az)} ."
    yield from (" ", " ALL WAVEFUNCTIONS EXIST.", " ", " ")
    yield from (" START OF THE DENSITY CALCULATION", " " + "=" * 32, " ")
    elements = [
        (p, q, value)
        for p, q in combinations_with_replacement(others, 2)
        if (value := density.density_matrix[p.label].get(q.label, 0.0)) or p is q
    ]
    if everything:
        yield from _pair_table(state)
        yield from (" ", " MODIFIED DENSITY AT THE NUCLEUS :")
        if closed:
            yield " ( CLOSED SHELL CONTRIBUTION )"
        for p in (p for p in closed if p.l == 0):
            yield f" {cell(p.label)} : {list_directed(2 * state.norm * p.az**2)}"
        yield " ( NONCLOSED SHELL CONTRIBUTION )"
        for p, q, value in (element for element in elements if element[0].l == 0):
            yield _pair(p, q, (1 if p is q else 2) * value * p.az * q.az)
    yield from (" ", " MODIFIED ELECTRON DENSITY AT THE NUCLEUS:")
    yield f" O =  {density.modified_density_at_nucleus:25.17f}"
    if everything:
        yield from (" ", " NORM OF THE ORBITALS ")
        yield from (f" {cell(p.label)} Norm = {radial_integral(p, p):25.17f}" for p in orbitals)
        yield from (" ", " DENSITY MATRIX:", *(_pair(*element) for element in elements))
    if natural is not None:
        yield from _natural_orbitals(density, others, natural, everything)
    yield from (" ", " INTEGRAL OF THE DENSITY FUNCTION:")
    number = OneBodyOperator(0, 0, 0, lambda p, q: reduced_identity(p, q) * radial_integral(p, q))
    yield f" N =  {expectation(state, number):25.17f}"
    yield from (" ", f" DENSITY FUNCTION IS IN FILE {printable(name) + '.d':24}", " END.")


def _pair(p: Orbital, q: Orbital, value: float) -> str:
    return f" {cell(p.label)} - {cell(q.label)} : {list_directed(value)}"


def _introduction(
    state: State, closed: Sequence[Orbital], others: Sequence[Orbital]
) -> Iterator[str]:
    def listed(orbitals: Sequence[Orbital]) -> list[str]:
        cells = [f" {cell(p.label)}" for p in orbitals]
        return [" " * 5 + "".join(cells[k : k + 21]) for k in range(0, len(cells), 21)] or [""]

    yield from ("", " ANALYSING THE CALCULATION", " " + "=" * 25, "")
    yield from (f" ACCURACY IS SET TO {list_directed(_ACCURACY)}", "", "")
    yield from (f" STATE  (WITH{len(state.csfs):8d} CONFIGURATIONS):", " " + "-" * 36, "", "")
    yield from (f" THERE ARE{len(others):3d} ORBITALS AS FOLLOWS:", "", *listed(others), "")
    yield f" THERE ARE{len(closed):3d} CLOSED SUBSHELLS COMMON TO ALL CONFIGURATIONS AS FOLLOWS:"
    yield from ("", *listed(closed), " ", f" NORM OF WEIGHTS ={list_directed(state.norm)}", " ")
    yield f" ATOM {printable(state.notes['atom']):6} TERM {printable(state.notes['term']):6}"


def _pair_table(state: State) -> Iterator[str]:
    yield "  CSF1   CSF2  O1  O2     SPIN_ANG      WEIGHTS"
    i, j, p, q, value = pair_coefficients(state.csfs)
    weight = state.coefficients[i] * state.coefficients[j]
    labels = np.array([cell(shell.label) for shell in state.csfs.subshells])
    kept = np.flatnonzero(np.abs(weight) >= _ACCURACY)
    for rows in np.array_split(kept, len(kept) // 100_000 + 1):
        columns = (
            i[rows] + 1,
            j[rows] + 1,
            labels[p[rows]],
            labels[q[rows]],
            value[rows],
            weight[rows],
        )
        yield from map("{:6d} {:6d} {} {} {:12.9f} {:12.9f}".format, *(c.tolist() for c in columns))


def _natural_orbitals(
    density: Density, others: Sequence[Orbital], natural: dict[str, str], everything: bool
) -> Iterator[str]:
    occupations, vectors = density.occupations, density.natural_orbitals
    rising = sorted(natural, key=occupations.__getitem__)
    if everything:
        yield from (" ", " EIGENVALUES AND EIGENVECTORS")
        for rank, a in enumerate(rising, 1):
            yield f" Eigenvalue {rank:12d} ={list_directed(occupations[a])}"
            yield from (
                f" {cell(p.label)} :{list_directed(vectors[a].get(p.label, 0))}" for p in others
            )
    yield from ("", " EIGENVECTOR:")
    for number, (a, label) in enumerate(natural.items(), 1):
        yield ""
        yield f"{number:3d} = Eigenvalue{rising.index(a) + 1:3d} : {e_format(occupations[a])}"
        yield f"{cell(label)} '="
        parts = [(p, vectors[a][p.label]) for p in others if p.label in vectors[a]]
        largest = max(parts, key=lambda part: abs(part[1]))
        for p, value in sorted(parts, key=lambda part: part is not largest):
            yield f"{e_format(value)}     {cell(p.label)}     AZ={e_format(p.az)}"
    yield from ("", f" SUM OF EIGENVALUES {list_directed(sum(occupations[a] for a in natural))}")
