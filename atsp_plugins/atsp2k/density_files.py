"""The files that the original `density` writes: .d, .plt, .matrix, .n and .nw."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from atsp_analysis import Orbital, State, printable
from atsp_plugins.atsp2k.labels import cell
from atsp_plugins.atsp2k.orbital_file import orbital_file_bytes, stored_values

_COLUMNS = " # r  R  P=rR P<wfn>"


def density_files(
    states: Sequence[State], stem: str, result: Any, natural: Sequence[Orbital] = ()
) -> dict[str, bytes]:
    """All five, from a result of `density`. `natural` stands in for its natural orbitals."""
    orbitals = list({a: p for state in states for a, p in state.orbitals.items()}.values())
    count, natural = len(states[0].csfs.closed), natural or list(result.orbitals().values())
    closed, others = orbitals[:count], orbitals[count:]
    r, distribution = result.r, result.radial_distribution
    shown, at_nucleus = distribution > 1e-16, result.modified_density_at_nucleus
    rho = [[result.density_matrix[p.label].get(q.label, 0.0) for q in others] for p in others]
    lines = {
        ".d": [
            " # Electron density",
            f" # Input file: {printable(stem) + '.c':24}",
            " # R   W(R)   D(R)=W(R)*R^2 ",
            *_rows([0.0], [at_nucleus]),
            *_rows(r[shown], (distribution / r**2)[shown], distribution[shown]),
        ],
        ".plt": _curves("Orbital", closed, _COLUMNS)
        + _curves("Orbital", others, " # r  R  P=rR  P<wfn>"),
        ".matrix": _matrix([cell(p.label) for p in others], rho),
        ".n": _curves("Natural Orbital", [*closed, *natural], _COLUMNS),
    }
    files = {stem + suffix: "\n".join([*text, ""]).encode() for suffix, text in lines.items()}
    return files | {stem + ".nw": orbital_file_bytes(states[0], [*closed, *natural])}


def _rows(*columns: Iterable[float]) -> list[str]:
    return ["    ".join(f"{x:25.17f}" for x in row) for row in zip(*columns, strict=True)]


def _curves(kind: str, orbitals: Sequence[Orbital], columns: str) -> list[str]:
    lines = []
    for orbital in orbitals:
        f = stored_values(orbital)
        r = orbital.r[: len(f)]
        lines += [" ", " ", f" # {kind} : {cell(orbital.label)}", columns]
        lines += _rows(r, f / np.sqrt(r), f * np.sqrt(r), f)
    return lines


def _matrix(labels: list[str], rho: list[list[float]]) -> list[str]:
    return [
        f" # Dimension: {len(labels):12d}",
        "".join(f"{label:>25}" for label in labels),
        *(
            f"{a:>5}" + "".join(f"{x:25.17f}" for x in row)
            for a, row in zip(labels, rho, strict=True)
        ),
    ]
