"""A one-body operator in one state or between two: its elements, summed with a density tensor."""

from typing import Any

import numpy as np

from atsp_analysis.angular.wigner import three_j
from atsp_analysis.model.state import Momentum, State
from atsp_analysis.operators.density_tensor import DensityTensor, scalar_tensor
from atsp_analysis.operators.element_table import check_operator, element_table
from atsp_analysis.operators.one_body import OneBodyOperator, Operator


def expectation_value(state: State, operator: Operator, j: Momentum | None = None) -> Any:
    """<J J|W_0|J J>."""
    if j is None and all(part.orbital_rank == part.spin_rank == 0 for part in operator.parts):
        # The same in every level, so the state need not have a J at all.
        return sum(_contract(state, scalar_tensor(state), part) for part in operator.parts)
    state.check()
    two_j = int(2 * state.level(j))
    factor = three_j(two_j, 2 * operator.parts[0].rank, two_j, -two_j, 0, two_j)
    return factor * reduced_element(state, operator, state, j, j) + 0.0


def reduced_element(
    bra: State,
    operator: Operator,
    ket: State,
    bra_j: Momentum | None = None,
    ket_j: Momentum | None = None,
    ls: bool = False,
) -> Any:
    """<J||W||J'>, or <L S||W||L' S'> with `ls`."""
    from atsp_analysis.operators.tensors import density_tensor  # `density` starts sooner without

    check_operator(bra, operator, ls)
    total = 0
    for part in operator.parts:
        ranks = part.orbital_rank, part.spin_rank, None if ls else part.rank
        total += _contract(bra, density_tensor(bra, ket, *ranks, bra_j=bra_j, ket_j=ket_j), part)
    return total


def _contract(state: State, tensor: DensityTensor, operator: OneBodyOperator) -> Any:
    """The sum of T[p, q] <p||w||q>."""
    elements = element_table(
        state, operator, tensor.orbitals, tensor.ket_orbitals, tensor.values != 0
    )
    total = np.tensordot(tensor.values, elements, 2)
    return total if total.ndim else total.item()
