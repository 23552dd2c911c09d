"""The spherical density in momentum space, and the Compton profile."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from math import pi
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from atsp_analysis import (
    AtspError,
    Floats,
    Result,
    State,
    Table,
    density_matrix,
    hookimpl,
    labelled_axes,
)
from atsp_plugins.common.columns import listed, side_by_side
from atsp_plugins.common.one_electron import l_of
from atsp_plugins.common.plots import check_kind

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POWERS = -2, -1, 1, 2, 3, 4
_STEP, _POINTS = 1 / 64, 4096  # in ln r: so far both ways that the transform's images never meet
_CENTRE = -4  # of ln r


@dataclass(frozen=True)
class MomentumDensity(Result):
    q: Floats
    compton_profile: Floats
    momentum_density: Floats
    moments: dict[int, float | None]  # <p^k> by k = -2, -1, 1, 2, 3, 4; None if it diverges
    shannon_entropy: float
    _curves: tuple[Floats, Floats, Floats] = field(repr=False)  # the first three, on fine steps

    plots: ClassVar[tuple[str, ...]] = ("distribution", "compton")

    def data(self) -> Table:
        arrays = {
            "q (1/bohr)": self.q,
            "Compton profile J(q)": self.compton_profile,
            "momentum density": self.momentum_density,
        }
        return side_by_side(arrays, title="In atomic units", shown=11)

    def tables(self) -> list[Table]:
        values = {f"<p^{k}>": "diverges" if x is None else x for k, x in self.moments.items()}
        return [listed(values | {"Shannon entropy": self.shannon_entropy}), self.data()]

    def plot(self, ax: "Axes | None" = None, kind: str = "distribution") -> "Axes":
        """Draw the radial "distribution" of the momentum, or the "compton" profile."""
        check_kind(kind, self.plots)
        p, profile, density = self._curves
        if kind == "compton":
            ax, y = labelled_axes(ax, "$q$ (atomic units)", "$J(q)$ (atomic units)"), profile
        else:
            ax = labelled_axes(ax, "$p$ (atomic units)", r"$4\pi p^2 \rho(p)$ (atomic units)")
            y = 4 * pi * p**2 * density
        shown = p <= p[y > 0.02 * y.max()][-1]
        ax.plot(p[shown], y[shown])
        ax.set_xlim(left=0)
        return ax


def _transformed(state: State) -> tuple[Floats, Floats]:
    """p at even steps in ln p, and the density there.

    Each radial function goes to the integral of P(r) sqrt(pr) J_(l+1/2)(pr) dr, by SciPy's fast
    Hankel transform.
    """
    from scipy.fft import fht

    x = _STEP * (np.arange(_POINTS) - (_POINTS - 1) / 2)
    r, p = np.exp(x + _CENTRE), np.exp(x - _CENTRE)
    # The step at a stored orbital's end would ring at all p, so the fastest waves are damped.
    damping = np.exp(-((np.fft.rfftfreq(_POINTS) / 0.35) ** 16))
    rho, orbitals, total = density_matrix(state), list(state.orbitals.values()), np.zeros(_POINTS)
    for c in orbitals[0].components:
        sampled = np.fft.irfft(
            np.fft.rfft([a.at(r, 0, c) * np.sqrt(r) for a in orbitals]) * damping
        )
        radial = np.array(
            [fht(f, _STEP, l_of(a, c) + 0.5) for a, f in zip(orbitals, sampled, strict=True)]
        )
        total += ((rho @ radial) * radial).sum(axis=0)
    return p, np.maximum(total, 0) / (4 * pi * p**3)


def _tail(state: State) -> tuple[float, float]:
    """The p beyond which the density falls as a power, and that power. The nucleus sets both."""
    occupied = zip(state.orbitals.values(), density_matrix(state).diagonal(), strict=True)
    start = min(orbital.power for orbital, electrons in occupied if electrons > 0)
    if not state.relativistic:  # the cusp
        return 500 * state.z, 2 * start + 6
    if state.nucleus.is_point:  # r^gamma
        return 1e5 * state.z, 2 * start + 4
    return 30 / state.nucleus.radius, 12


def momentum(state: State, q: Sequence[float] | None = None) -> MomentumDensity:
    """The spherical momentum density, the Compton profile, moments and entropy, in atomic units.

    The density rho holds all electrons, and J(q) is 2 pi times the integral of p rho from |q| on.
    Moments are summed over the electrons. The entropy is that of rho normalised to one.

    q: a list of momenta, as in 0,1,5; by default 0 to 10 in steps of 0.1
    """
    from scipy.interpolate import make_interp_spline

    values = np.arange(101) / 10 if q is None else np.array(q, dtype=float).ravel()
    if not len(values) or not np.isfinite(values).all():
        raise AtspError("q must be one or more numbers")
    (p, rho), (highest, fall) = _transformed(state), _tail(state)
    lowest = 1e-3 / max(orbital.extent for orbital in state.orbitals.values())  # flat below this
    p, rho = p[(p >= lowest) & (p <= highest)], rho[(p >= lowest) & (p <= highest)]

    def beyond(integrand: Floats) -> Callable[[Floats], Floats]:
        """Its integral over ln p, from a given p up to the last."""
        primitive = make_interp_spline(-np.log(p[::-1]), integrand[::-1], k=5).antiderivative()
        return lambda start: primitive(-np.log(start))

    def moment(k: int, start: Floats) -> Floats:
        """4 pi times the integral of p^(k+2) rho from `start` on, in its three ranges."""
        below, within = np.minimum(start, p[0]), np.clip(start, p[0], p[-1])
        flat = rho[0] * (p[0] ** (k + 3) - below ** (k + 3)) / (k + 3)
        tail = rho[-1] * p[-1] ** (k + 3) * (p[-1] / np.maximum(start, p[-1])) ** (fall - k - 3)
        return np.asarray(
            4 * pi * (flat + beyond(rho * p ** (k + 3))(within) + tail / (fall - k - 3))
        )

    size, electrons = np.abs(values), state.csfs.electrons * state.norm
    density = make_interp_spline(np.log(p), rho, k=5)(np.log(np.clip(size, p[0], p[-1])))
    share = np.maximum(rho / electrons, 1e-300)
    return MomentumDensity(
        values,
        moment(-1, size) / 2,
        np.maximum(density, 0) * (p[-1] / np.maximum(size, p[-1])) ** fall,
        {k: float(moment(k, np.zeros(()))) if k + 3 < fall else None for k in _POWERS},
        float(beyond(-4 * pi * p**3 * share * np.log(share))(p[0])),
        (p, moment(-1, p) / 2, rho),
    )


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"momentum": momentum}
