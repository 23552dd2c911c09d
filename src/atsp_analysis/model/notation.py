"""CSFs from their spectroscopic notation: `2s(1) 2p(2)` with the coupling `2S1 3P2 4P`.

Each distinct line is split once and each distinct word is parsed once. The rest is array work.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from atsp_analysis.base.arrays import Bools, Ints, distinct, offsets, repeat
from atsp_analysis.base.errors import AtspError, CSFError
from atsp_analysis.base.lines import Lines
from atsp_analysis.model import csf_checks
from atsp_analysis.model.codes import untagged
from atsp_analysis.model.csfs import MAX_CSFS, CSFList
from atsp_analysis.model.schemes import Scheme, scheme_named
from atsp_analysis.model.subshells import AnySubshell
from atsp_analysis.model.words import Words, one_text, split_words

_NO_TERM, _BAR = -1, -2  # among the codes of words

# As text, or in the pieces that `CSFList.notation` gives
Configuration = str | Sequence[tuple[str, int]]
Coupling = str | Sequence[str]


def csf_list(
    configurations: Sequence[Configuration],
    couplings: Sequence[Coupling],
    closed: Sequence[str | AnySubshell] = (),
    *,
    scheme: str = "LS",
    order: Sequence[str] | None = None,
) -> CSFList:
    """Build and check a list of CSFs, in "LS" or "jj" coupling. A faulty one raises `CSFError`.

    A coupling gives the term of each shell, then the resultants from left to right: "2S1 3P2 4P",
    or "1/2 2 5/2" with `4;2` for a seniority and its J. GRASP's short form is read too: the terms
    of the open shells, a bar, the resultants that are a choice, and the total, as in "1/2 2 | 5/2".

    `closed` names the subshells that are full throughout and written in no configuration. `order`
    gives all the others in the order in which they couple; by default it is found from the CSFs.

    >>> csfs = csf_list(["2s(2) 2p(1)", "2p(3)"], ["1S0 2P1 2P", "2P1"], closed=["1s"])
    >>> csfs
    <CSFList: 2 CSFs of 5 electrons>
    >>> csfs.notation(0)
    ([('2s', 2), ('2p', 1)], ['1S0', '2P1', '2P'])

    Those two lists may stand for the two texts of a CSF.
    """
    if isinstance(configurations, str) or isinstance(couplings, str):
        raise AtspError("csf_list needs lists with a text for each CSF, not one text")
    if not 0 < len(configurations) <= MAX_CSFS:
        raise AtspError(f"a list holds 1 to {MAX_CSFS:,} CSFs, not {len(configurations):,}")
    if len(couplings) != len(configurations):
        raise AtspError(f"{len(configurations)} configurations but {len(couplings)} couplings")
    rules = scheme_named(scheme)
    closed = [closed] if isinstance(closed, str) else closed
    core = tuple(rules.subshell(s.label if isinstance(s, AnySubshell) else s) for s in closed)
    if len(set(core)) < len(core):
        raise AtspError("a closed shell is named twice")
    shell_lines, term_lines = _as_lines(configurations), _as_lines(couplings)
    configuration, coupling = shell_lines.number, term_lines.number
    subshells, orbital, occupation, shell_count = _parse_configurations(rules, shell_lines.texts)

    words = split_words(one_text(term_lines.texts))
    codes = np.array([_term_or_bar(rules, word) for word in words.vocabulary], np.int32)[words.word]
    if "|" in words.vocabulary:
        capacity = np.array([shell.capacity for shell in subshells] or [0])
        is_open = (occupation > 0) & (occupation != capacity[orbital])
        cases, coupling = distinct(distinct(*is_open.T)[1][configuration], coupling)
        opens, lines = is_open[configuration[cases]], term_lines.number[cases]
        term, resultant, readable = _short_couplings(words, codes, opens, lines)
        readable = readable[coupling] & (shell_count > 0)[configuration]
    else:
        term, resultant, term_count = _full_couplings(words, codes)
        readable = shell_count[configuration] == term_count[coupling]
    if not readable.all():
        index = int(readable.argmin())
        raise _explain(rules, shell_lines[index], term_lines[index], index)

    term, resultant = term[:, : orbital.shape[1]], resultant[:, : orbital.shape[1]]
    arrays = orbital, occupation, term, resultant, configuration, coupling
    csfs = CSFList(rules, core, subshells, *arrays)
    csf_checks.check_shells(csfs, shell_count)
    csfs = _in_coupling_order(csfs, order)
    has_empty_shells = (np.count_nonzero(occupation, axis=1) < shell_count).any()
    csfs = csfs.with_shells(csfs.shells()) if has_empty_shells else csfs.tidied()
    csf_checks.check_list(csfs)
    return csfs


def _as_lines(items: Sequence[Configuration | Coupling]) -> Lines:
    """Configurations or couplings as text. Pieces that are no shell or term fail as words do."""

    def word(piece: object) -> str:
        match piece:
            case label, electrons:
                return f"{label}({electrons})"
        return str(piece)

    def text(item: object) -> str:
        return " ".join(map(word, item)) if isinstance(item, tuple | list) else str(item)

    return Lines.of(items if isinstance(items, Lines) else list(map(text, items)))


def _shell_words(text: str) -> str:
    """`2s( 2)2p (1)` as `2s(2) 2p(1)`. A blank inside a number stays, and so is an error."""
    data = np.frombuffer(text.encode("ascii", "replace"), np.uint8)
    for _ in range(2):  # files have at most one blank beside a bracket
        blank, opening = (data == ord(" ")) | (data == ord("\t")), data == ord("(")
        stray = np.zeros_like(blank)
        stray[:-1] = blank[:-1] & (opening[1:] | (data[1:] == ord(")")))
        stray[1:] |= blank[1:] & opening[:-1]
        if not stray.any():
            return data.tobytes().replace(b")", b") ").decode()
        data = data[~stray]
    return re.sub(r"[ \t]*([()])[ \t]*", r"\1", text).replace(")", ") ")


def _parse_shell(scheme: Scheme, word: str) -> tuple[AnySubshell, int] | None:
    found = re.fullmatch(r"([\w-]+)\(([0-9]{1,2})\)", word)
    try:
        return (scheme.subshell(found[1]), int(found[2])) if found else None
    except AtspError:
        return None


def _parse_configurations(
    scheme: Scheme, lines: list[str]
) -> tuple[tuple[AnySubshell, ...], Ints, Ints, Ints]:
    """Subshells by first appearance, the padded arrays, and each line's shells (-1: unreadable)."""
    words = split_words(_shell_words(one_text(lines)))
    shells = [_parse_shell(scheme, text) for text in words.vocabulary]
    subshells = tuple(dict.fromkeys(shell[0] for shell in shells if shell))
    pairs = [(subshells.index(s[0]), s[1]) if s else (-1, 0) for s in shells]
    table, line = np.array(pairs, np.int16).reshape(-1, 2), words.line
    readable = (words.counts > 0) & (words.counts <= len(subshells) + 1)
    readable[line[table[words.word, 0] < 0]] = False
    word = words.word[readable[line]]
    line, position = repeat(words.counts * readable)
    arrays = np.zeros((2, len(lines), position.max(initial=0) + 1), np.int16)
    arrays[:, line, position] = table[word].T
    return subshells, arrays[0], arrays[1], np.where(readable, words.counts, -1)


def _term_or_bar(scheme: Scheme, word: str) -> int:
    term = _BAR if word == "|" else scheme.parse_term(word)
    return _NO_TERM if term is None else term


def _full_couplings(words: Words, codes: Ints) -> tuple[Ints, Ints, Ints]:
    """The padded terms and resultants, and the shells that each line couples (-2: unreadable)."""
    readable = (words.counts % 2 == 1) & (words.counts < 256)
    readable[words.line[codes < 0]] = False
    shells = np.where(readable, (words.counts + 1) // 2, 0)[:, None]
    position = np.arange(max(shells.max(), 1))
    start = offsets(words.counts)[:, None]
    code = np.append(codes, np.int32(0))  # index -1 is the padding
    term = code[np.where(position < shells, start + position, -1)]
    last = np.minimum(position, shells - 1)
    resultant = code[np.where(last > 0, start + shells + last - 1, start)]
    return term, untagged(resultant), np.where(readable, shells[:, 0], -2)


def _short_couplings(
    words: Words, codes: Ints, is_open: Bools, line: Ints
) -> tuple[Ints, Ints, Bools]:
    """The terms and resultants of each line on its open shells, and whether the two fit."""
    start = offsets(words.counts)[line]
    end, bar = start + words.counts[line], start + is_open.sum(axis=1)
    odd_words = np.bincount(words.line[codes < 0], minlength=len(words.counts))[line]
    readable = (odd_words == 1) & (bar < end - 1) & (codes.take(bar, mode="clip") == _BAR)
    term = codes.take(start[:, None] + is_open.cumsum(axis=1) - 1, mode="clip") * is_open

    # The first open shell sets the resultant. A later one, unless its term is 0, takes a word.
    resultant, so_far = np.empty_like(term), np.zeros_like(term[:, 0])
    cursor, started = bar + 1, np.zeros(len(line), bool)
    for position, own in enumerate(untagged(term).T):
        takes = started & (own > 0)
        so_far = np.where(takes, codes.take(cursor, mode="clip"), so_far + own)
        resultant[:, position] = so_far
        cursor += takes
        started |= is_open[:, position]
    ends_in_total = (end - 1 <= cursor) & (cursor <= end) & (codes[end - 1] == so_far)
    return term, untagged(resultant), readable & ends_in_total


def _explain(scheme: Scheme, configuration: str, coupling: str, index: int) -> CSFError:
    """Why the two lines of a CSF cannot be read together."""
    shells, (shell, term) = _shell_words(configuration).split(), scheme.examples
    for word in shells or [""]:
        if not _parse_shell(scheme, word):
            return CSFError(f"expected a shell such as {shell}, found {word[:30]!r}", index)
    if len({word.partition("(")[0].lower() for word in shells}) < len(shells):
        return CSFError("a shell is written twice", index)
    terms = coupling.split()
    for word in terms:
        if _term_or_bar(scheme, word) == _NO_TERM:
            return CSFError(f"expected a term such as {term}, found {word[:30]!r}", index, 1)
    if "|" in terms:
        cause = (
            f"the momenta {' '.join(terms)[:60]} do not fit the open shells of {' '.join(shells)}"
        )
        return CSFError(cause, index, 1)
    needed = 2 * len(shells) - 1
    return CSFError(f"{len(shells)} shells need {needed} terms, not {len(terms)}", index, 1)


def _in_coupling_order(csfs: CSFList, order: Sequence[str] | None) -> CSFList:
    """Renumber the subshells in the given order, or in that in which the occupied ones couple."""
    if order is None:
        subshells = [csfs.subshells[p] for p in csf_checks.coupling_order(csfs)]
    else:
        subshells = list(map(csfs.scheme.subshell, order))
        if len({*subshells, *csfs.closed}) < len(subshells) + len(csfs.closed):
            raise AtspError("a subshell is named twice")
    place = np.array(
        [subshells.index(s) if s in subshells else -1 for s in csfs.subshells], np.int16
    )
    if order is not None:
        csf_checks.check_order(csfs, place)
    orbital = place[csfs.orbital] * (csfs.occupation > 0)
    return replace(csfs, subshells=tuple(subshells), orbital=orbital)
