"""What makes a list of CSFs valid. Each check names the first CSF that fails it."""

from itertools import combinations, pairwise

import numpy as np

from atsp_analysis.base.arrays import Bools, Ints, distinct
from atsp_analysis.base.errors import CSFError
from atsp_analysis.model.codes import can_couple, two_l_of
from atsp_analysis.model.csfs import CSFList
from atsp_analysis.model.subshells import most_electrons


def _first(faulty: Bools, row_of_csf: Ints) -> tuple[int, int] | None:
    """The first CSF and position that a [row, position] mask marks."""
    if not faulty.any():
        return None
    index = int(faulty[row_of_csf].any(axis=1).argmax())
    return index, int(faulty[row_of_csf[index]].argmax())


def check_shells(csfs: CSFList, shell_count: Ints) -> None:
    """Each CSF on its own, as written: occupations, terms and triangles."""
    _check_occupations(csfs, np.arange(csfs.orbital.shape[1]) < shell_count[:, None])
    _check_terms(csfs)
    _check_triangles(csfs)


def _check_occupations(csfs: CSFList, written: Bools) -> None:
    most = np.array(list(map(most_electrons, csfs.subshells)), np.int16)[csfs.orbital]
    is_closed = np.array([shell in csfs.closed for shell in csfs.subshells])[csfs.orbital]
    twice = np.zeros_like(written)
    for position in range(1, written.shape[1]):
        twice[:, position] = (csfs.orbital[:, :position] == csfs.orbital[:, [position]]).any(axis=1)
    for faulty, cause in (
        (csfs.occupation > most, "{name} can hold at most {most} electrons, not {electrons}"),
        (is_closed, "{name} is among the closed shells too"),
        (twice, "{name} is written twice"),
    ):
        if found := _first(faulty & written, csfs.configuration):
            at = csfs.configuration[found[0]], found[1]
            name = csfs.subshells[csfs.orbital[at]].label
            text = cause.format(name=name, most=most[at], electrons=csfs.occupation[at])
            raise CSFError(text, found[0])
    if found := _first(csfs.occupation.sum(axis=1, keepdims=True) == 0, csfs.configuration):
        raise CSFError("no shell has an electron", found[0])


def _check_terms(csfs: CSFList) -> None:
    (members, pattern), scheme = csfs.patterns, csfs.scheme
    kind = csfs.kinds[csfs.configuration[members]]
    term = csfs.term[csfs.coupling[members]]
    cases, case = distinct(kind.ravel(), term.ravel())
    pairs = zip(kind.flat[cases].tolist(), term.flat[cases].tolist(), strict=True)
    unknown = np.array([t not in scheme.terms(k) for k, t in pairs])
    if found := _first(unknown[case].reshape(kind.shape), pattern):
        index, position = found
        at = csfs.configuration[index], position
        shell, electrons = csfs.subshells[csfs.orbital[at]], int(csfs.occupation[at])
        label = scheme.term_label(int(csfs.term[csfs.coupling[index], position]), True)
        known = [scheme.term_label(t, True) for t in scheme.terms(int(csfs.kinds[at]))]
        hint = f" (it has {', '.join(known)})" if len(known) <= 9 else ""
        raise CSFError(f"{shell.label}({electrons}) has no term {label}{hint}", index, 1)


def _check_triangles(csfs: CSFList) -> None:
    terms = csfs.resultant[:, :-1], csfs.term[:, 1:], csfs.resultant[:, 1:]
    if found := _first(~can_couple(*terms), csfs.coupling):
        a, b, c = (int(t[csfs.coupling[found[0]], found[1]]) for t in terms)
        cause = "{} and {} cannot couple to {}".format(*map(csfs.scheme.term_label, (a, b, c)))
        if (
            cause.endswith("P")
            and abs(two_l_of(a) - two_l_of(b)) > 2
            and two_l_of(a) + two_l_of(b) >= 24
        ):
            cause += " (gencl writes L = 12 as P; it should be Q)"
        raise CSFError(cause, found[0], 1)


def check_list(csfs: CSFList) -> None:
    """The CSFs against each other: electron count, parity and repeats."""
    core = sum(shell.capacity for shell in csfs.closed)
    electrons = (core + csfs.occupation.sum(axis=1))[csfs.configuration]
    if index := int((electrons != electrons[0]).argmax()):
        cause = f"{electrons[index]} electrons, but the first CSF has {electrons[0]}"
        raise CSFError(cause, index)
    odd = ((csfs.l[csfs.orbital] * csfs.occupation).sum(axis=1) % 2)[csfs.configuration]
    if index := int((odd != odd[0]).argmax()):
        this, other = ("odd", "even") if odd[index] else ("even", "odd")
        raise CSFError(f"{this} parity, but the first CSF is {other}", index)
    members, group = distinct(csfs.configuration, csfs.coupling)
    if len(members) < len(csfs):
        first = np.unique(group, return_index=True)[1][group]
        index = int((first != np.arange(len(csfs))).argmax())
        raise CSFError(f"repeats CSF {first[index] + 1} of the list", index)


def precedence(csfs: CSFList) -> Bools:
    """[p, q]: whether subshell p comes before q in some configuration."""
    size = len(csfs.subshells) + 1  # the last stands for no shell
    before = np.zeros((size, size), dtype=bool)
    columns = np.where(csfs.occupation > 0, csfs.orbital, size - 1).T.astype(np.intp, order="C")
    for earlier, later in combinations(columns, 2):
        before.put(earlier * size + later, True)
    return before[:-1, :-1]


def linear_order(before: Bools, candidates: list[int]) -> list[int] | None:
    """ATSP2K's numbering: always the first candidate with no predecessor left. None for a cycle."""
    left, order = list(candidates), []
    while left:
        free = np.flatnonzero(~before[np.ix_(left, left)].any(axis=0))
        if not len(free):
            return None
        order.append(left.pop(free[0]))
    return order


def coupling_order(csfs: CSFList) -> list[int]:
    """The occupied subshells, in an order that every CSF follows."""
    occupied = np.flatnonzero(np.bincount(csfs.orbital[csfs.occupation > 0])).tolist()
    before = precedence(csfs)
    if len(both_ways := np.argwhere(before & before.T)):
        raise _pair_error(csfs, *both_ways[0].tolist())
    order = linear_order(before, occupied)
    if order is None:
        raise _ring_error(csfs)
    return order


def check_order(csfs: CSFList, place: Ints) -> None:
    """Every CSF must follow an order that is given. `place` is -1 for a subshell outside it."""
    written = csfs.occupation > 0
    places = place[csfs.orbital]
    backwards = np.zeros_like(written)
    backwards[:, 1:] = places[:, 1:] < np.maximum.accumulate(places * written, axis=1)[:, :-1]
    for faulty, cause in (places < 0, "is not among"), (backwards, "is out of the order of"):
        if found := _first(faulty & written, csfs.configuration):
            shell = csfs.subshells[csfs.orbital[csfs.configuration[found[0]], found[1]]]
            raise CSFError(f"{shell.label} {cause} the peel subshells", found[0], 0, shell.label)


def _pair_error(csfs: CSFList, p: int, q: int) -> CSFError:
    """Two subshells occur in both orders: blame the rarer order, or else the later."""
    has_p, has_q = ((csfs.orbital == x) & (csfs.occupation > 0) for x in (p, q))
    ahead = (has_q.argmax(axis=1) - has_p.argmax(axis=1)) * has_p.any(axis=1) * has_q.any(axis=1)
    usual, odd = (np.flatnonzero(side * ahead[csfs.configuration] > 0) for side in (1, -1))
    if (len(usual), odd[0]) < (len(odd), usual[0]):
        usual, odd, p, q = odd, usual, q, p
    a, b = csfs.subshells[q].label, csfs.subshells[p].label
    return CSFError(f"{a} comes before {b}, against the order in CSF {usual[0] + 1}", int(odd[0]))


def _ring_error(csfs: CSFList) -> CSFError:
    """Replay the configurations in file order until one contradicts those before it."""
    reaches = np.eye(len(csfs.subshells), dtype=bool)
    for index in np.sort(np.unique(csfs.configuration, return_index=True)[1]).tolist():
        row = csfs.configuration[index]
        shells = csfs.orbital[row][csfs.occupation[row] > 0].tolist()
        for p, q in pairwise(shells):
            if reaches[q, p]:
                a, b = csfs.subshells[p].label, csfs.subshells[q].label
                return CSFError(f"{a} comes before {b}, against the order of earlier CSFs", index)
            if not reaches[p, q]:
                reaches |= np.outer(reaches[:, p], reaches[q])
    raise AssertionError("the order has no cycle")
