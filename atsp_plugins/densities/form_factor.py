"""X-ray form factors."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import pi
from typing import TYPE_CHECKING

import numpy as np

from atsp_analysis import (
    AtspError,
    Floats,
    Result,
    State,
    Table,
    hookimpl,
    labelled_axes,
    spherical_density,
)
from atsp_analysis.constants import BOHR_IN_ANGSTROM
from atsp_plugins.common.columns import side_by_side
from atsp_plugins.common.quadrature import volume_rule

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LARGEST_S = 100  # 1/angstrom: far past any experiment, and it bounds the number of radii


@dataclass(frozen=True)
class FormFactor(Result):
    s: Floats  # sin(theta)/lambda in 1/angstrom
    form_factor: Floats  # electrons

    def tables(self) -> list[Table]:
        return [side_by_side({"s (1/angstrom)": self.s, "f (electrons)": self.form_factor})]

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        ax = labelled_axes(ax, r"$\sin\theta/\lambda$ (Å$^{-1}$)", "$f$ (electrons)")
        order = np.argsort(self.s)
        ax.plot(self.s[order], self.form_factor[order], ".-")
        return ax


def form_factor(state: State, s: Sequence[float] | None = None) -> FormFactor:
    """The X-ray form factor: the integral of D(r) sin(qr) / (qr), with q = 4 pi s.

    s: sin(theta)/lambda in 1/angstrom, as in 0,0.1,0.5; by default 0 to 2 in steps of 0.05
    """
    values = np.arange(41) / 20 if s is None else np.array(s, dtype=float).ravel()
    if not len(values) or not ((values >= 0) & (values <= _LARGEST_S)).all():
        raise AtspError(f"s must be one or more numbers from 0 to {_LARGEST_S} per angstrom")
    q = 4 * pi * values * BOHR_IN_ANGSTROM
    r, weights = volume_rule([state], longest_step=4 / max(q.max(), 1))
    charge = weights * spherical_density(state, r)
    return FormFactor(values, np.array([charge @ np.sinc(one * r / pi) for one in q]))


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"form-factor": form_factor}
