"""The density tensor as a value, and that of a scalar in one state, which needs no pairing."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import DTypeLike

from atsp_analysis.angular.density import density_matrix
from atsp_analysis.base.arrays import Floats
from atsp_analysis.model.orbitals import Orbital
from atsp_analysis.model.state import State
from atsp_analysis.model.subshells import ByLabel


@dataclass(frozen=True, eq=False)
class DensityTensor:
    """T[p, q], such that <bra||W||ket> is the sum of T[p, q] <p||w||q>.

    Index it with two labels, as `tensor["2s", "3s"]`, or take `values`. p counts `orbitals` and q
    `ket_orbitals`, which have the same labels, and are the same unless the states have their own.
    """

    orbitals: tuple[Orbital, ...]
    values: Floats
    ket_orbitals: tuple[Orbital, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "ket_orbitals", self.ket_orbitals or self.orbitals)

    @property
    def labels(self) -> list[str]:
        return [orbital.label for orbital in self.orbitals]

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Floats:
        return np.array(self.values, dtype=dtype, copy=copy)

    def __getitem__(self, pair: tuple[str, str]) -> float:
        place = ByLabel((label, k) for k, label in enumerate(self.labels))
        return float(self.values[place[pair[0]], place[pair[1]]])


def scalar_tensor(state: State) -> DensityTensor:
    """The density matrix over <p||1||p>, whose sum with a scalar's elements is its mean."""
    orbitals = tuple(state.orbitals.values())
    return DensityTensor(
        orbitals, density_matrix(state) / np.sqrt([p.subshell.capacity for p in orbitals])
    )
