"""The one place where an operator is asked for its one-electron elements."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from atsp_analysis.base.arrays import Bools, Floats, as_numbers
from atsp_analysis.base.errors import AtspError, warn
from atsp_analysis.model.codes import triangle
from atsp_analysis.model.orbitals import Orbital
from atsp_analysis.model.state import State
from atsp_analysis.operators.one_body import Element, OneBodyOperator, Operator
from atsp_analysis.operators.one_electron import spin_ranks_used


def check_operator(state: State, operator: Operator, ls: bool) -> None:
    if ls and len({(part.orbital_rank, part.spin_rank) for part in operator.parts}) > 1:
        raise AtspError("a sum of different orbital or spin ranks has no element in L and S")
    for part in operator.parts:
        part.form(state)


def element_table(
    state: State,
    operator: OneBodyOperator,
    bras: Sequence[Orbital | None],
    kets: Sequence[Orbital | None],
    needed: Bools,
) -> Floats:
    """<p||w||q> as an array [p, q, ...], with zeros where it is not needed."""
    form = operator.form(state)
    k = state.csfs.scheme.ranks(operator.orbital_rank, operator.spin_rank, operator.rank)[0]

    def present(wanted: Bools) -> Iterator[tuple[int, int, Orbital, Orbital]]:
        places = np.argwhere(wanted).tolist()
        return ((p, q, a, b) for p, q in places if (a := bras[p]) and (b := kets[q]))

    pairs = list(present(needed))
    if not pairs:  # a vanishing result still takes its shape from one pair that is allowed
        allowed = ((p, q, a, b) for p, q, a, b in present(~needed) if _allows(k, a, b))
        pairs = list(islice(allowed, 1))
    token = spin_ranks_used.set(used := set[int]())
    try:
        values = [_element(form, a, b, state) for _, _, a, b in pairs]
    finally:
        spin_ranks_used.reset(token)
    if used and operator.spin_rank not in used:
        slip = "without" if operator.spin_rank else "with"
        cause = f"its elements are built {slip} spin=True or reduced_s"
        warn(f"{operator.title} has spin rank {operator.spin_rank}, but {cause}")
    for (_, _, a, b), value in zip(pairs, values, strict=True):
        if value.dtype.kind not in "biufc" or not np.isfinite(value).all():
            raise AtspError(
                f"{operator.title}'s element between {a.label} and {b.label} is not a finite number"
            )
    shapes = {value.shape for value in values}
    try:
        shape = np.broadcast_shapes(*shapes)
    except ValueError:
        found = " and ".join(map(str, sorted(shapes)))
        raise AtspError(f"{operator.title} has elements of the shapes {found}") from None
    table = np.zeros(
        (*needed.shape, *shape), np.result_type(float, *{value.dtype for value in values})
    )
    for (p, q, _, _), value in zip(pairs, values, strict=True):
        table[p, q] = value * needed[p, q]
    return table


def _element(form: Element, bra: Orbital, ket: Orbital, state: State) -> Floats:
    """Two of GRASP's files have two grids. An element may multiply the orbitals' values point by
    point, so it gets both on the bra's. One that is an array on the grid goes on the state's."""
    value, own = as_numbers(form(bra, ket.on_grid_of(bra))), next(iter(state.orbitals.values()))
    if len(bra.r) in value.shape and not bra.shares_grid(own):
        return as_numbers(form(bra.on_grid_of(own), ket.on_grid_of(own)))
    return value


def _allows(k: int, bra: Orbital, ket: Orbital) -> bool:
    parity_fits = bra.kappa is not None or (bra.l + ket.l + k) % 2 == 0
    return parity_fits and bool(triangle(bra.subshell.momentum, ket.subshell.momentum, 2 * k))
