"""How alike two densities are."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from math import log, sqrt

import numpy as np

from atsp_analysis import Result, State, Table, Wavefunction, hookimpl, log_density
from atsp_plugins.common.captions import level_caption
from atsp_plugins.common.columns import quantities
from atsp_plugins.common.partners import partner
from atsp_plugins.common.quadrature import volume_rule


@dataclass(frozen=True)
class Similarity(Result):
    other_index: int
    other_label: str
    carbo_index: float
    kullback_leibler: float
    jensen_shannon: float
    other_name: str = ""
    _other_j: Fraction | None = field(default=None, repr=False)

    def tables(self) -> list[Table]:
        columns = {
            "Carbo index": "carbo_index:.9f",
            "Kullback-Leibler divergence": "kullback_leibler:.4e",
            "Jensen-Shannon divergence": "jensen_shannon:.4e",
        }
        title = f"Against {level_caption(self.other_index, self.other_name, self._other_j)}"
        return [quantities(columns, self, title=title)]


def similarity(
    state: State, to: Wavefunction | State | None = None, to_state: int | str | None = None
) -> Similarity:
    """Carbo's index, and the Kullback-Leibler and Jensen-Shannon divergences, of any two states.

    With the spherical densities a of this state and b of the other, normalised to one, they are
    <ab> / sqrt(<aa> <bb>), <a ln(a/b)>, and the mean divergence of a and of b from (a+b)/2.

    to: the other state's wave function; by default this one
    to_state: the other state's number or label; by default the lowest
    """
    other = partner(state, to, to_state)
    r, weights = volume_rule(sorted([state, other], key=lambda one: one.r[0]))
    ln_a, ln_b = (
        log_density(one, r) - log(one.csfs.electrons * one.norm) for one in (state, other)
    )
    a, b, ln_mean = np.exp(ln_a), np.exp(ln_b), np.logaddexp(ln_a, ln_b) - log(2)
    return Similarity(
        other.index,
        other.label,
        float(weights @ (a * b)) / sqrt((weights @ a**2) * (weights @ b**2)),
        float(weights @ (a * (ln_a - ln_b))),
        max(float(weights @ (a * (ln_a - ln_mean) + b * (ln_b - ln_mean))) / 2, 0.0),
        other.name,
        other.j,
    )


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"similarity": similarity}
