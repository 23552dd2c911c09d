"""A complete plugin: a reader of Slater-type orbitals, an operator and a post-processor.

With atsp-analysis installed:

    pip install ./examples/plugin_package
    atsp-analysis size examples/plugin_package/helium.slater
"""

import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from math import factorial, sqrt
from pathlib import Path

import numpy as np

from atsp_analysis import (
    AtspError,
    Floats,
    Operator,
    Result,
    State,
    Wavefunction,
    decode_text,
    expectation,
    hookimpl,
    radial_grid,
    radial_operator,
    read_bytes,
)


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
    return Wavefunction(made.states, name=path.stem, files=[path])


def gaussian(width: float = 1.0) -> Operator:
    """exp(-(r / width)^2), a soft count of the electrons near the nucleus."""
    return radial_operator(lambda r: np.exp(-((r / width) ** 2)))


@hookimpl
def atsp_one_body_operators() -> dict[str, Callable[..., Operator]]:
    return {"gaussian": gaussian}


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
