"""Information measures of the density."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from atsp_analysis import Result, State, Table, hookimpl, spherical_density
from atsp_plugins.common.columns import quantities
from atsp_plugins.common.quadrature import volume_rule


@dataclass(frozen=True)
class Information(Result):
    shannon_entropy: float
    fisher_information: float

    def tables(self) -> list[Table]:
        columns = {
            "Shannon entropy": "shannon_entropy",
            "Fisher information (bohr^-2)": "fisher_information",
        }
        return [quantities(columns, self)]

    def data(self) -> Table:
        return super().tables()[0]  # its rows are named like the JSON keys


def information(state: State) -> Information:
    """The Shannon entropy and Fisher information of the spherical density, in atomic units.

    With rho normalised to one, they are the integrals of -rho ln(rho) and (grad rho)^2 / rho.
    """
    r, weights = volume_rule([state])
    rho, slope = np.array([spherical_density(state, r, k) for k in (0, 1)]) / (
        state.csfs.electrons * state.norm
    )
    weights, slope, rho = weights[rho > 0], slope[rho > 0], rho[rho > 0]
    return Information(float(-weights @ (rho * np.log(rho))), float(weights @ (slope**2 / rho)))


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"information": information}
