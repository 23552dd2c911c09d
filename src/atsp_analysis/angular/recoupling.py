"""The angular algebra of carrying one electron out of a CSF, a shell at a time.

Nothing here knows which orbitals the shells are, only their kinds. So the work is done once for a
coupling pattern, however many configurations share it.

Before a shell, the CSF has the resultant X and the parent Y; after it, X2 and Y2. The electron has
the momentum j in each space: l and 1/2 in LS coupling, j and 0 in jj. The spaces' factors multiply.

"One CSF by hand" in docs/method.md follows a small case through these steps to its density matrix.
"""

from collections.abc import Callable, Iterator
from functools import cache
from math import sqrt
from typing import NamedTuple

import numpy as np

from atsp_analysis.angular.parentage import parents
from atsp_analysis.angular.wigner import sign, six_j
from atsp_analysis.base.arrays import Floats, Ints, distinct, expand, repeat
from atsp_analysis.model.codes import SPACES, electrons_of, term_code, which_of
from atsp_analysis.model.schemes import Scheme

EARLIER, OWN, LATER = range(3)  # where a shell stands against the one that loses the electron


class Patterns(NamedTuple):
    """Couplings with a shell marked for removal. Those of one bundle may add up; others never."""

    scheme: Scheme
    bundle: Ints  # [pattern]
    position: Ints  # [pattern]
    kind: Ints  # [position, pattern]
    term: Ints  # [position, pattern]
    resultant: Ints  # [position, pattern]

    def electron(self) -> Ints:
        """The term of the electron that is removed."""
        return self.scheme.electron(which_of(self.own_kind()).astype(np.int32))

    def own_kind(self) -> Ints:
        return np.take_along_axis(self.kind, self.position[None], 0).ravel()


class Stage(NamedTuple):
    """A sparse map between items. An item is a parent so far, with what is left of its CSF."""

    source: Ints  # [entry]
    target: Ints  # [entry]
    factor: Floats  # [entry]
    entry: Ints  # [target item]: one of the entries that lead to it
    pattern: Ints  # [target item]: one of the patterns it comes from
    parent: Ints  # [target item]: a number for the parent's coupling so far
    shell_term: Ints  # [target item]: the term of this shell in the parent
    resultant: Ints  # [target item]: Y2


class _Step(NamedTuple):
    """The shell of each pattern that becomes one position of the parent."""

    role: Ints
    kind: Ints
    term: Ints
    electron: Ints  # the term of the electron in transit: 0 until it has left its shell
    before: Ints  # X
    after: Ints  # X2


def sweep(patterns: Patterns) -> Iterator[Stage]:
    """The stages that take patterns, the first items, to parents.

    Expanding each CSF alone grows exponentially with its shells. Here equal items merge after each.
    """
    steps = list(_steps(patterns))
    # What an item has still to pass is a linked list, of which equal tails are stored once.
    tails = [distinct(patterns.bundle, patterns.resultant[-1])]
    labels = [distinct(*step) for step in steps]
    for _, label in reversed(labels):
        tails.insert(0, distinct(label, tails[0][1]))

    pattern = np.arange(len(patterns.bundle))
    parent = resultant = np.zeros_like(pattern)
    for step, (_, label), (members, tail) in zip(steps, labels, tails[1:], strict=True):
        cases, case = distinct(label[pattern], resultant)
        chosen = _Step(*(column[pattern[cases]] for column in step))
        owner, shell_term, coupled, factor = _branches(patterns.scheme, chosen, resultant[cases])
        source, branch = expand(case, np.bincount(owner, minlength=len(cases)))

        growth = distinct(shell_term, coupled)[1]
        grown, rest = (parent * (growth.max() + 1))[source] + growth[branch], tail[pattern][source]
        entry, target = distinct(grown, rest)
        taken, grown = branch[entry], grown[entry]
        pattern, resultant, shell_term = members[rest[entry]], coupled[taken], shell_term[taken]
        parent = np.append(0, grown[1:] != grown[:-1]).cumsum()
        yield Stage(source, target, factor[branch], entry, pattern, parent, shell_term, resultant)


def _steps(patterns: Patterns) -> Iterator[_Step]:
    """The steps by position in the parent. A shell left empty has none: its factor is 1."""
    emptied, electron = electrons_of(patterns.own_kind()) == 1, patterns.electron()
    nothing = np.zeros_like(electron)
    kind, term = ([*table, nothing] for table in (patterns.kind, patterns.term))
    resultant = [nothing, *patterns.resultant, patterns.resultant[-1]]
    for place in range(max(1, (np.count_nonzero(patterns.kind, axis=0) - emptied).max())):
        moved_up = emptied & (place >= patterns.position)
        role = OWN + np.sign(place + moved_up - patterns.position)
        shell_kind, shell_term, before, after = (
            np.where(moved_up, rows[place + 1], rows[place])
            for rows in (kind, term, resultant, resultant[1:])
        )
        yield _Step(role, shell_kind, shell_term, electron * (role != EARLIER), before, after)


def _branches(scheme: Scheme, step: _Step, y: Ints) -> tuple[Ints, Ints, Ints, Floats]:
    """Every way through a shell: the row it continues, the parent's shell term, Y2, the factor."""
    cases, case = distinct(step.role, step.kind, step.term)
    arguments = (column[cases].tolist() for column in (step.role, step.kind, step.term))
    choices = [_shell_factors(scheme, *shell) for shell in zip(*arguments, strict=True)]
    row, chosen = expand(case, np.array([len(choice) for choice in choices]))
    t2 = np.array([term for choice in choices for term in choice], np.int32)[chosen]
    factor = np.array([value for choice in choices for value in choice.values()])[chosen]

    own = (step.role == OWN).astype(np.int32)
    columns = step.after, step.electron, step.term, step.before, term_code(own, own)
    way, y2, recoupled = couple(_through_a_shell, y[row], t2, *(c[row] for c in columns))
    return row[way], t2[way], y2, factor[way] * recoupled


def couple(formula: Callable[..., Floats], *terms: Ints) -> tuple[Ints, Ints, Floats]:
    """Every term to which both the first two terms and the next two can couple.

    Returns its row, the term, and the product over the spaces of `formula(*momenta, coupled)`.
    """
    both = [np.concatenate([space(column) for space in SPACES]) for column in terms]
    members, group = distinct(*both)
    momenta = np.array([column[members] for column in both])
    a, b, c, d = momenta[:4]
    lowest = np.maximum(abs(a - b), abs(c - d))
    sizes = np.maximum((np.minimum(a + b, c + d) - lowest) // 2 + 1, 0)
    case, rank = repeat(sizes)
    coupled = lowest[case] + 2 * rank
    values = formula(*momenta[:, case], coupled)

    first, second = group.reshape(2, -1)
    row, in_l = expand(first, sizes)
    way, in_s = expand(second[row], sizes)
    in_l = in_l[way]
    return row[way], term_code(coupled[in_l], coupled[in_s]), values[in_l] * values[in_s]


@cache
def _shell_factors(scheme: Scheme, role: int, kind: int, term: int) -> dict[int, float]:
    """The terms the shell can have in the parent: sqrt(N) CFP at the electron's own shell, and
    (-1)^N for passing the electrons of a later one."""
    electrons = electrons_of(kind)
    if role == OWN:
        return {t: sqrt(electrons) * cfp for t, cfp in parents(scheme, kind, term).items()}
    return {term: (-1.0) ** (electrons * (role == LATER))}


def _through_a_shell(
    y: Ints, t2: Ints, x2: Ints, j: Ints, t: Ints, x: Ints, own: Ints, y2: Ints
) -> Floats:
    """The factor in one space for a shell whose term is t in the CSF and t2 in the parent.

    own shell:    (-1)^(Y+t2+j+X2) sqrt([t][Y2]) {Y t2 Y2; j X2 t}
    later shell:  (-1)^(j+t+X+Y2) sqrt([X][Y2]) {j Y X; t X2 Y2}, which is 1 for j = 0
    """
    phase, weight, *momenta = np.where(
        own, [y + t2 + j + x2, t, y, t2, y2, j, x2, t], [j + t + x + y2, x, j, y, x, t, x2, y2]
    )
    return np.asarray(sign(phase) * np.sqrt((weight + 1) * (y2 + 1)) * six_j(*momenta))
