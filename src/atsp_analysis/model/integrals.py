"""Radial integrals, by the rule of the orbitals' grid or, with a function, adaptively."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from atsp_analysis.base.adaptive import integrate
from atsp_analysis.base.arrays import Floats
from atsp_analysis.base.errors import AtspError, check_type, warn
from atsp_analysis.model.grids import STEP
from atsp_analysis.model.orbitals import Orbital

_DOUBTFUL = 1e-7  # the relative error of an adaptive integral that gets a warning


def radial_integral(
    bra: Orbital,
    ket: Orbital,
    function: Callable[[Floats], ArrayLike] | None = None,
    *,
    power: float = 0,
    derivatives: tuple[int, int] = (0, 0),
    components: str | None = None,
) -> float:
    """The integral of P_bra(r) function(r) r^power P_ket(r) dr, in atomic units.

    Between Dirac orbitals P P' + Q Q' stands for P P', unless `components` picks one product:
    "PP", "PQ", "QP" or "QQ". `derivatives` says how often to differentiate the bra and the ket, up
    to twice each. A function is followed adaptively, on any scale and through jumps. An integral
    that diverges is an error.
    """
    check_type("radial_integral", Orbital, bra, ket)
    if bra.z != ket.z:
        raise AtspError(f"{bra.label} and {ket.label} belong to different nuclear charges")
    if bra.components != ket.components:
        raise AtspError(f"only one of {bra.label} and {ket.label} is a Dirac orbital")
    if components not in (None, "PP", "PQ", "QP", "QQ"):
        raise AtspError(f"components must be PP, PQ, QP or QQ, not {components!r}")
    if function is not None and not callable(function):
        raise AtspError(
            f"radial_integral needs a function of r, not {function!r:.30}: is it power=?"
        )
    pairs = [components] if components else [2 * name for name in bra.components]
    name = f"the radial integral between {bra.label} and {ket.label}"

    def integrand(r: Floats, sample: Callable[..., Floats], where: Any) -> Floats:
        """Per unit of ln r."""
        values = np.zeros(r.shape)
        for a, b in zip(*zip(*pairs, strict=True), strict=True):
            values += sample(bra, where, derivatives[0], a) * sample(ket, where, derivatives[1], b)
        used = values != 0
        with np.errstate(all="ignore"):
            factor = np.asarray(function(r[used]) if function else 1.0)
            if np.iscomplexobj(factor):
                raise AtspError("a radial function must be real: take its two parts one at a time")
            values[used] *= r[used] ** (power + 1) * factor
        return values

    r, weights = bra.grid.rule
    values = integrand(r, Orbital.samples, bra.grid)
    with np.errstate(all="ignore"):
        # Near 0 the integrand is r^d per unit of ln r, so what lies inside the probes is 1/d of it.
        exponent = np.log(np.abs(values[1] / values[0])) if values[0] else np.inf
    if exponent < 1e-6 or not np.isfinite(values[r < bra.grid.inner]).all():
        raise AtspError(f"{name} diverges at the nucleus")
    if not np.isfinite(values).all():
        raise AtspError(f"{name} is not finite")
    extent = min(bra.extent, ket.extent)
    if bra is ket and np.abs(values[r > extent / 1.07]).max() > 1e-4 * (weights @ np.abs(values)):
        raise AtspError(f"{name} diverges at large r, or needs more of the orbital than is stored")
    if function is None:
        return float(weights @ values + values[0] / exponent)

    ends = np.log([r[0], extent])
    edges = np.append(np.arange(ends[0], ends[1], STEP), ends[1])
    total, error = integrate(lambda x: integrand(np.exp(x), Orbital.at, np.exp(x)), edges)
    if not np.isfinite(total):
        raise AtspError(f"{name} is not finite")
    if error > _DOUBTFUL:
        warn(f"{name} has an estimated relative error of {error:.0e}: the function is too rough")
    return float(total + values[0] / exponent)


def overlaps(bras: Sequence[Orbital], kets: Sequence[Orbital], rough: bool = False) -> Floats:
    """The matrix of <bra|ket>, which is zero between different symmetries.

    `rough` is a plain sum over the one grid of all of them, which needs no spline.
    """
    grid, total = bras[0].grid, np.zeros((len(bras), len(kets)))
    weights = grid.weights if rough else grid.rule.weights * grid.rule.r
    for name in bras[0].components:
        left, right = (
            np.array([p.component(name) if rough else p.samples(grid, 0, name) for p in side])
            for side in (bras, kets)
        )
        total += (left * weights) @ right.T
    symmetries = ([p.subshell.symmetry for p in side] for side in (bras, kets))
    return np.where(np.equal.outer(*symmetries), total, 0.0)
