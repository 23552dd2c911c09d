"""A complete plugin: a reader, two operators, a post-processor and a writer.

With atsp-analysis installed:

    pip install ./examples/plugin_package
    atsp-analysis size examples/plugin_package/helium.slater
    atsp-analysis expect example:c3_2s2p_dirac zeeman tesla=2
    atsp-analysis density examples/plugin_package/helium.slater -o out
"""

import tomllib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import factorial, sqrt
from pathlib import Path
from typing import Any

import numpy as np

from atsp_analysis import (
    AtspError,
    Floats,
    OneBodyOperator,
    Operator,
    Orbital,
    Result,
    State,
    Wavefunction,
    decode_text,
    expectation,
    hookimpl,
    radial_grid,
    radial_integral,
    radial_operator,
    read_bytes,
    reduced_l,
    reduced_s,
)
from atsp_analysis.algebra import reduced_c_sigma
from atsp_analysis.constants import ALPHA, BOHR_MAGNETON_IN_MHZ_PER_TESLA


def slater_function(n: int, exponent: float, r: Floats) -> Floats:
    """The normalised P(r) = N r^n exp(-exponent r)."""
    return sqrt((2 * exponent) ** (2 * n + 1) / factorial(2 * n)) * r**n * np.exp(-exponent * r)


@hookimpl
def atsp_read_wavefunction(source: str) -> Wavefunction | None:
    """NAME.slater: one CSF on Slater-type orbitals."""
    if not source.endswith(".slater"):
        return None
    path = Path(source)
    text = decode_text(read_bytes(path))
    try:
        data = tomllib.loads(text)
        r = radial_grid(data["z"])
        made = Wavefunction.from_arrays(
            z=data["z"],
            orbitals={a: slater_function(int(a[:-1]), x, r) for a, x in data["exponents"].items()},
            csfs=[(data["configuration"], data["coupling"])],
            coefficients=[1.0],
            energies=[data["energy"]],
        )
    except KeyError as error:
        raise AtspError(f"{path}: the key {error} is missing") from None
    except (ValueError, TypeError) as error:
        raise AtspError(f"{path}: {error}") from None
    marked = [replace(state, notes={"slater": True}) for state in made]  # for the writer
    return Wavefunction(marked, name=path.stem, files=[path])


def gaussian(width: float = 1.0) -> Operator:
    """exp(-(r / width)^2), a soft count of the electrons near the nucleus."""
    return radial_operator(lambda r: np.exp(-((r / width) ** 2)))


def orbital_moment(p: Orbital, q: Orbital) -> float:
    return reduced_l(p, q) * radial_integral(p, q)


def spin_moment(p: Orbital, q: Orbital) -> float:
    return 2 * reduced_s(p, q) * radial_integral(p, q)


def dirac_moment(p: Orbital, q: Orbital) -> float:
    """c r x alpha = -i sqrt(2) c r [C^1 x alpha]^1, where alpha joins P with iQ."""
    pq, qp = (
        reduced_c_sigma(1, 1, p, q, components=c) * radial_integral(p, q, power=1, components=c)
        for c in ("PQ", "QP")
    )
    return sqrt(2) / ALPHA * (pq - qp)


def zeeman(tesla: float = 1.0) -> Operator:
    """The Zeeman energy in MHz, with g_s = 2: (L + 2S) B, or Dirac's c (r x alpha) B.

    tesla: the field B along z
    """
    # Dirac's form holds both parts, so the spin has nothing to add to it.
    orbital = OneBodyOperator(1, 0, 1, orbital_moment, dirac=dirac_moment)
    spin = OneBodyOperator(0, 1, 1, spin_moment, dirac=lambda p, q: 0.0)
    return BOHR_MAGNETON_IN_MHZ_PER_TESLA * tesla * (orbital + spin)


@hookimpl
def atsp_one_body_operators() -> dict[str, Callable[..., Operator]]:
    return {"gaussian": gaussian, "zeeman": zeeman}


@dataclass(frozen=True)
class Size(Result):
    mean_radius: float


def size(state: State, power: float = 2.0) -> Size:
    """The power mean of the electrons' radii, in bohr."""
    if not power:
        raise AtspError("the power must not be zero")
    return Size((expectation(state, "r", power=power) / state.csfs.electrons) ** (1 / power))


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"size": size}


def density_table(states: Sequence[State], stem: str, result: Any) -> dict[str, bytes]:
    rows = zip(result.r, result.radial_distribution, strict=True)
    return {f"{stem}.dat": "".join(f"{r:.8e} {d:.8e}\n" for r, d in rows).encode()}


@hookimpl
def atsp_writers(state: State) -> dict[str, Callable[..., dict[str, bytes]]] | None:
    """NAME.dat with r and D(r), for states from this package's reader. Others keep their format."""
    return {"density": density_table} if state.notes.get("slater") else None
