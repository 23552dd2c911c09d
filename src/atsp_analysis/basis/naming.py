"""The names of levels.

Two levels often have the same largest component. So the levels of a file that share J and parity
each take another component, in the way that makes the sum of those weights largest.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from atsp_analysis.base.errors import AtspError
from atsp_analysis.basis.components import Leading, largest_components
from atsp_analysis.basis.ls_notation import csf_name
from atsp_analysis.model.names import Name
from atsp_analysis.model.state import State


class Naming(NamedTuple):
    """The component that names a level."""

    text: str
    component: Leading


def level_name(state: State) -> Name:
    """A level with no component to take, or with a damaged vector, is `#` and its number."""
    naming = naming_of(state)
    return Name(naming.text if naming else f"#{state.index}", state.csfs.parity < 0, state.j)


def naming_of(state: State) -> Naming | None:
    siblings, symmetry = state.siblings, (state.j, state.csfs.parity)

    def of_all_rivals() -> dict[int, Naming | None]:
        # LS terms all have J = None, but those of different L or S share no component.
        rivals = [s for s in siblings if (s.j, s.csfs.parity) == symmetry and not s.problem]
        try:
            return dict(zip((s.index for s in rivals), _assigned(rivals), strict=True))
        except AtspError:  # too many LS CSFs
            return {}

    found = siblings[0].csfs.cache.get(("names", symmetry), siblings[:1], of_all_rivals)
    return found.get(state.index)


def _assigned(levels: Sequence[State]) -> list[Naming | None]:
    text_of = cache(csf_name)

    def largest(count: int) -> list[list[Naming]]:
        found = (largest_components(level, count) for level in levels)
        return [[Naming(text_of(one.csfs, one.row), one) for one in some] for some in found]

    chosen = [some[0] if some else None for some in largest(1)]
    texts = [naming.text for naming in chosen if naming]
    if len(set(texts)) == len(texts):
        return chosen
    count = 4
    while True:
        candidates = largest(count)
        # With as many candidates as there are levels, one of them is always free.
        has_more = [len(some) == count < len(levels) for some in candidates]
        chosen = _best_choice(candidates, has_more)
        if all(naming or not more for naming, more in zip(chosen, has_more, strict=True)):
            return chosen
        count *= 2


def _best_choice(candidates: list[list[Naming]], has_more: list[bool]) -> list[Naming | None]:
    """Each level takes one of its candidates, or None.

    None stands for a level's further components, so it is worth as much as the last candidate. If
    no level with further ones takes it, they could not have improved the sum.
    """
    from scipy.optimize import linear_sum_assignment

    size, columns = len(candidates), dict[str, int]()
    offers = [
        {columns.setdefault(naming.text, size + len(columns)): naming for naming in some}
        for some in candidates
    ]
    weights = np.full((size, size + len(columns)), -np.inf)
    for level, offer in enumerate(offers):
        own = [naming.component.coefficient**2 for naming in offer.values()]
        weights[level, list(offer)] = own
        weights[level, level] = own[-1] if has_more[level] else 0.0
    taken = linear_sum_assignment(weights, maximize=True)[1].tolist()
    return [offer.get(column) for offer, column in zip(offers, taken, strict=True)]
