"""Radial integrals, by the rule of the orbitals' grid or, with a function, adaptively."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import log
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from atsp_analysis.base.adaptive import integrate
from atsp_analysis.base.arrays import Floats, as_floats
from atsp_analysis.base.errors import AtspError, check_type, warn
from atsp_analysis.model.grids import STEP, Rule, gauss_points
from atsp_analysis.model.orbitals import Orbital
from atsp_analysis.model.radial_function import SCAN_STEP, RadialFunction, scan, values_of

_DOUBTFUL = 1e-7  # the relative error of an adaptive integral that gets a warning
_FAR = 1e4  # bohr: beyond any orbital


def radial_integral(
    bra: Orbital,
    ket: Orbital,
    function: RadialFunction | None = None,
    *,
    power: float = 0,
    derivatives: tuple[int, int] = (0, 0),
    components: str | None = None,
    jumps: ArrayLike = (),
) -> float:
    """The integral of P_bra(r) function(r) r^power P_ket(r) dr, in atomic units.

    bra, ket: two orbitals of one nuclear charge, on any grids
    function: takes an array of radii in bohr, and returns a real number for each
    power: the power of r, with r in bohr
    derivatives: how often to differentiate the bra and the ket, up to twice each
    components: for Dirac orbitals, one of the products "PP", "PQ", "QP" and "QQ". By default
        P P' + Q Q' stands for P P'.
    jumps: radii in bohr at which the function jumps or has a narrow peak

    Jumps and peaks are found unaided if they are wider than 0.05% of their radius. Name the edges
    of a thinner shell in `jumps`. Where rounding spoils the function near the nucleus, it is
    continued from further out. An integral that diverges is an error.

    >>> from atsp_analysis import read
    >>> p = read("atom:H")[0].orbitals["1s"]
    >>> round(radial_integral(p, p, power=2), 5)
    3.0
    >>> shell = radial_integral(p, p, lambda r: (1 < r) & (r < 1.0001), jumps=[1, 1.0001])
    >>> print(f"{shell:.4e}")
    5.4134e-05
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
    product = _Product(bra.original, ket.original, float(power), derivatives, pairs)
    if function is not None:
        return _with_function(product, function, radii_of_jumps(jumps))
    # The levels of a file share their orbitals, and ask for the same integrals again.
    known: dict[tuple[Any, ...], float] = product.bra.cache.get("integrals", [product.ket], dict)
    if (key := (product.power, *derivatives, components)) not in known:
        values = product.on_rule()
        total = _from_the_nucleus(product, product.bra.grid.rule, values)
        _check_outside(product, values)
        known[key] = total
    return known[key]


def radii_of_jumps(jumps: ArrayLike) -> Floats:
    radii = as_floats("jumps", jumps).ravel()
    if not (radii >= 0).all():
        raise AtspError("jumps must be radii in bohr, none of them negative or NaN")
    return radii


@dataclass(frozen=True)
class _Product:
    """The integrand without the user's function, per unit of ln r."""

    bra: Orbital
    ket: Orbital
    power: float
    derivatives: tuple[int, int]
    pairs: list[str]

    def __str__(self) -> str:
        return f"the radial integral between {self.bra.label} and {self.ket.label}"

    @property
    def extent(self) -> float:
        return min(self.bra.extent, self.ket.extent)

    def at(self, r: Floats) -> Floats:
        return self._sampled(r, Orbital.at, r)

    def on_rule(self) -> Floats:
        """At the points of the rule of the bra's grid, where the orbitals keep their samples."""
        return self._sampled(self.bra.grid.rule.r, Orbital.samples, self.bra.grid)

    def _sampled(self, r: Floats, sample: Callable[..., Floats], where: Any) -> Floats:
        values = np.zeros(r.shape)
        for pair in self.pairs:
            left = sample(self.bra, where, self.derivatives[0], pair[0])
            values += left * sample(self.ket, where, self.derivatives[1], pair[1])
        return _times(values, lambda r: r ** (self.power + 1), r)


def _times(values: Floats, function: RadialFunction, r: Floats) -> Floats:
    """Values times a function, which is not asked where they are zero: it may be infinite there."""
    result, used = values.copy(), values != 0
    if used.any():
        with np.errstate(all="ignore"):
            result[used] *= values_of(function, r[used])
    return result


def _from_the_nucleus(product: _Product, rule: Rule, values: Floats, caveat: str = "") -> float:
    """The sum of a rule, and what lies inside its first point."""
    with np.errstate(all="ignore"):
        # Near 0 the integrand is r^d per unit of ln r, so what lies inside the probes is 1/d of it.
        exponent = np.log(np.abs(values[1] / values[0])) if values[0] else np.inf
    if exponent < 1e-6 or not np.isfinite(values[rule.r < product.bra.grid.inner]).all():
        raise AtspError(f"{product} diverges at the nucleus{caveat}")
    if not np.isfinite(values).all():
        raise AtspError(f"{product} is not finite")
    return float(rule.weights @ values + values[0] / exponent)


def _check_outside(product: _Product, values: Floats) -> None:
    """Refuse an integrand, given `on_rule`, that has not died away where the orbital ends."""
    r, weights = product.bra.grid.rule
    last = np.abs(values[r > product.extent / 1.07]).max(initial=0)
    if product.bra is product.ket and last > 1e-4 * (weights @ np.abs(values)):
        cause = "diverges at large r, or needs more of the orbital than is stored"
        raise AtspError(f"{product} {cause}")


def _with_function(product: _Product, function: RadialFunction, jumps: Floats) -> float:
    """Adaptively from where the function is sound, and by its continuation further in."""
    found, end = scan(function, product.extent), product.extent
    if found.is_zero and not len(jumps) and scan(function, _FAR).is_zero:
        limit = f"if it is a shell thinner than {SCAN_STEP:.2%} of its radius"
        warn(f"a radial function is 0 wherever it was tried; {limit}, name its edges in jumps")
    if ((jumps > 0) & (jumps < found.start)).any():
        warn(f"the jumps of a radial function are not followed inside {found.start:.0e} bohr")

    rule = _inner_rule(found.start)
    bare = product.at(rule.r)
    values = _times(bare, found.inside, rule.r)
    caveat = ", or its function is lost in rounding there" if len(found.rough) else ""
    inside = _from_the_nucleus(product, rule, values, caveat)
    doubt = abs(rule.weights @ (values - _times(bare, found.rival, rule.r)))

    def integrand(x: Floats) -> Floats:
        return _times(product.at(np.exp(x)), function, np.exp(x))

    named = np.log(jumps[(found.start < jumps) & (jumps < end)])
    even = np.append(np.arange(log(found.start), log(end), STEP), log(end))
    outside = integrate(integrand, np.unique(np.concatenate([even, found.rough, named])))
    r = product.bra.grid.rule.r
    on_rule = _times(product.on_rule() * (r >= found.start), function, r)
    if not np.isfinite(outside.value) or not np.isfinite(on_rule).all():
        raise AtspError(f"{product} is not finite")
    _check_outside(product, on_rule)

    size = abs(inside) + outside.size
    if not (error := doubt + outside.error) <= _DOUBTFUL * size:
        cause = "is too rough, or is lost in rounding near the nucleus"
        if not doubt <= outside.error:
            cause = f"is lost in rounding near the nucleus, inside {found.start:.0e} bohr"
        warn(
            f"{product} has an estimated relative error of {error / size:.0e}: the function {cause}"
        )
    return inside + outside.value


def _inner_rule(end: float) -> Rule:
    """For 20 unit steps of ln r inside a radius."""
    x, weights = gauss_points(np.arange(-20, 0.1, 0.5), 6)
    return Rule(end * np.exp(np.append([-20, -19], x)), np.append([0, 0], weights))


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
