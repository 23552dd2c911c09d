"""The angular algebra of carrying one electron out of a CSF, a shell at a time.

Nothing here knows which orbitals the shells are, only their l and N. So the work is done once for
a coupling pattern, however many configurations share it.

Before a shell, the CSF has the resultant X and the parent Y; after it, X2 and Y2. The electron has
the momentum j: l in orbital space and 1/2 in spin space. The two spaces' factors multiply.
"""

from collections.abc import Callable, Iterator
from functools import cache
from math import sqrt
from typing import NamedTuple

import numpy as np

from atsp_analysis.angular.parentage import parents
from atsp_analysis.angular.wigner import sign, six_j
from atsp_analysis.base.arrays import Floats, Ints, distinct, offsets, ranges, repeat, tabulate
from atsp_analysis.model.terms import term_code, two_l_of, two_s_of

EARLIER, OWN, LATER = range(3)  # where a shell stands against the one that loses the electron


class Patterns(NamedTuple):
    """Couplings with a shell marked for removal. Those of one block may add up; others never."""

    block: Ints  # [pattern]
    position: Ints  # [pattern]
    kind: Ints  # [pattern, position]: 16 l + N
    term: Ints  # [pattern, position]
    resultant: Ints  # [pattern, position]


class Stage(NamedTuple):
    """A sparse map between items. An item is a parent so far, with what is left of its CSF."""

    source: Ints  # [entry]
    target: Ints  # [entry]
    factor: Floats  # [entry]
    pattern: Ints  # [target item]: one of the patterns it comes from
    parent: Ints  # [target item]: a number for the parent's coupling so far
    parent_term: Ints  # [target item]: Y2


class _Steps(NamedTuple):
    """The shell of each pattern that becomes one position of the parent."""

    role: Ints
    kind: Ints
    term: Ints
    electron: Ints  # the term of the electron in transit: 1S until it has left its shell
    before: Ints  # X
    after: Ints  # X2


def sweep(patterns: Patterns) -> Iterator[Stage]:
    """The stages that take patterns, the first items, to parents.

    Expanding each CSF alone grows exponentially with its shells. Here equal items merge after each.
    """
    steps = list(_steps(patterns))
    # What an item has still to pass is a linked list, of which equal tails are stored once.
    tails = [distinct(patterns.block, patterns.resultant[:, -1])]
    labels = [distinct(*step) for step in steps]
    for _, label in reversed(labels):
        tails.insert(0, distinct(label, tails[0][1]))

    pattern = np.arange(len(patterns.block))
    parent = parent_term = np.zeros_like(pattern)
    for step, (_, label), (members, tail) in zip(steps, labels, tails[1:], strict=True):
        cases, case = distinct(label[pattern], parent_term)
        owner, shell_term, resultant, factor = _branches(
            _Steps(*(column[pattern[cases]] for column in step)), parent_term[cases]
        )
        counts = np.bincount(owner, minlength=len(cases))
        branch = ranges(offsets(counts)[case], counts[case])
        source = np.repeat(np.arange(len(case)), counts[case])

        growth = distinct(shell_term, resultant)[1][branch]
        grown, rest = parent[source] * (growth.max() + 1) + growth, tail[pattern][source]
        items, target = distinct(grown, rest)
        pattern, parent_term = members[rest[items]], resultant[branch[items]]
        parent = np.cumsum(np.diff(grown[items], prepend=grown[items[0]]) > 0)
        yield Stage(source, target, factor[branch], pattern, parent, parent_term)


def _steps(patterns: Patterns) -> Iterator[_Steps]:
    """The steps by position in the parent. A shell left empty has none: its factor is 1."""
    rows = np.arange(len(patterns.block))
    own = patterns.kind[rows, patterns.position]
    emptied, electron = own % 16 == 1, term_code(2 * (own // 16), np.ones_like(own))
    kind, term = (np.pad(a, ((0, 0), (0, 1))) for a in (patterns.kind, patterns.term))
    resultant = np.column_stack([0 * own, patterns.resultant, patterns.resultant[:, -1]])
    for position in range(max(1, ((kind > 0).sum(axis=1) - emptied).max())):
        shell = position + (emptied & (position >= patterns.position))
        role = OWN + np.sign(shell - patterns.position)
        yield _Steps(
            role,
            kind[rows, shell],
            term[rows, shell],
            electron * (role != EARLIER),
            resultant[rows, shell],
            resultant[rows, shell + 1],
        )


def _branches(step: _Steps, y: Ints) -> tuple[Ints, Ints, Ints, Floats]:
    """Every way through a shell: the row it continues, the parent's shell term, Y2, the factor."""
    cases, case = distinct(step.role, step.kind, step.term)
    arguments = (column[cases].tolist() for column in (step.role, step.kind, step.term))
    choices = list(map(_shell_factors, *arguments))
    counts = np.array([len(choice) for choice in choices])
    row = np.repeat(np.arange(len(case)), counts[case])
    chosen = ranges(offsets(counts)[case], counts[case])
    shell_term = np.array([term for choice in choices for term in choice])[chosen]
    factor = np.array([value for choice in choices for value in choice.values()])[chosen]

    def recouple(space: Callable[[Ints], Ints]) -> tuple[Ints, Ints, Ints, Floats]:
        columns = step.electron, step.term, step.before, step.after, y
        doubled = (step.role == OWN)[row], space(shell_term), *(space(c)[row] for c in columns)
        members, group = distinct(*doubled)
        own, t2, j, t, x, x2, y1 = (column[members] for column in doubled)
        lowest = np.maximum(abs(y1 - t2), abs(x2 - j))
        sizes = np.maximum((np.minimum(y1 + t2, x2 + j) - lowest) // 2 + 1, 0)
        k, rank = repeat(sizes)
        y2 = lowest[k] + 2 * rank
        values = tabulate(_recouple, own[k] * 1, t2[k], j[k], t[k], x[k], x2[k], y1[k], y2)
        return offsets(sizes)[group], sizes[group], y2, values

    l_start, l_count, two_l, l_factor = recouple(two_l_of)
    s_start, s_count, two_s, s_factor = recouple(two_s_of)
    way, rank = repeat(l_count * s_count)
    in_l, in_s = np.divmod(rank, s_count[way])
    in_l += l_start[way]
    in_s += s_start[way]
    resultant = term_code(two_l[in_l], two_s[in_s])
    return row[way], shell_term[way], resultant, factor[way] * l_factor[in_l] * s_factor[in_s]


@cache
def _shell_factors(role: int, kind: int, term: int) -> dict[int, float]:
    """The terms the shell can have in the parent: sqrt(N) CFP at the electron's own shell, and
    (-1)^N for passing the electrons of a later one."""
    l, electrons = divmod(kind, 16)
    if role == OWN:
        return {t: sqrt(electrons) * cfp for t, cfp in parents(l, electrons, term).items()}
    return {term: (-1.0) ** (electrons * (role == LATER))}


@cache
def _recouple(own: int, t2: int, j: int, t: int, x: int, x2: int, y: int, y2: int) -> float:
    """The factor in one space for a shell whose term is t in the CSF and t2 in the parent.

    own shell:    (-1)^(Y+t2+j+X2) sqrt([t][Y2]) {Y t2 Y2; j X2 t}
    later shell:  (-1)^(j+t+X+Y2) sqrt([X][Y2]) {j Y X; t X2 Y2}, which is 1 for j = 0
    """
    if own:
        return sign(y + t2 + j + x2) * sqrt((t + 1) * (y2 + 1)) * six_j(y, t2, y2, j, x2, t)
    return sign(j + t + x + y2) * sqrt((x + 1) * (y2 + 1)) * six_j(j, y, x, t, x2, y2)
