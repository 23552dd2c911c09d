"""The electron density at the nucleus."""

from collections.abc import Callable
from dataclasses import dataclass
from math import pi

from atsp_analysis import (
    Result,
    State,
    Table,
    hookimpl,
)
from atsp_plugins.common.contact import density_at_nucleus
from atsp_plugins.common.density import table_at_nucleus


@dataclass(frozen=True)
class DensityAtNucleus(Result):
    density_at_nucleus: float | None  # None where it diverges
    modified_density_at_nucleus: float | None  # 4 pi times that

    def tables(self) -> list[Table]:
        return [table_at_nucleus(self)]

    def data(self) -> Table:
        return super().tables()[0]  # its rows are named like the JSON keys


def nucleus(state: State) -> DensityAtNucleus:
    """The electron density at the nucleus, in electrons/bohr^3.

    The modified density is 4 pi times that. For Dirac orbitals it diverges at a point nucleus.
    """
    density = density_at_nucleus(state)
    return DensityAtNucleus(density, None if density is None else 4 * pi * density)


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"nucleus": nucleus}
