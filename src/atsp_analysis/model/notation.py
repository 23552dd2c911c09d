"""CSFs from their spectroscopic notation: `2s(1) 2p(2)` with the coupling `2S1 3P2 4P`.

Each distinct line is split once and each distinct word is parsed once. The rest is array work.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from atsp_analysis.base.arrays import Ints, distinct, distinct_items, repeat
from atsp_analysis.base.errors import AtspError, CSFError
from atsp_analysis.model import csf_checks
from atsp_analysis.model.csfs import MAX_CSFS, CSFList, from_shells
from atsp_analysis.model.terms import Subshell, parse_term, untagged


def csf_list(
    configurations: Sequence[str], couplings: Sequence[str], closed: Sequence[str] = ()
) -> CSFList:
    """Build and check a list of CSFs. A faulty one raises `CSFError`.

    A coupling gives the term of each shell, then the resultants from left to right. `closed` names
    the subshells that are full throughout and written in no configuration.
    """
    if not 0 < len(configurations) <= MAX_CSFS:
        raise AtspError(f"a list holds 1 to {MAX_CSFS:,} CSFs, not {len(configurations):,}")
    if len(couplings) != len(configurations):
        raise AtspError(f"{len(configurations)} configurations but {len(couplings)} couplings")
    closed_shells = tuple(map(Subshell.parse, closed))
    if len(set(closed_shells)) < len(closed_shells):
        raise AtspError("a closed shell is named twice")
    configuration_lines, configuration = distinct_items(configurations)
    coupling_lines, coupling = distinct_items(couplings)
    subshells, orbital, occupation, shell_count = _parse_configurations(configuration_lines)
    term, resultant, term_count = _parse_couplings(coupling_lines)

    unreadable = np.flatnonzero(shell_count[configuration] != term_count[coupling])
    if len(unreadable):
        index = int(unreadable[0])
        raise _explain(configurations[index], couplings[index], index)

    width = int(shell_count.max())
    csfs = CSFList(
        closed_shells,
        subshells,
        orbital,
        occupation,
        term[:, :width],
        resultant[:, :width],
        configuration,
        coupling,
    )
    csf_checks.check_shells(csfs, shell_count)
    csfs = _in_coupling_order(csfs)
    if ((occupation > 0).sum(axis=1) < shell_count).any():
        csfs = from_shells(csfs.closed, csfs.subshells, csfs.shells())
    csfs = _without_repeated_rows(csfs)
    csf_checks.check_list(csfs)
    return csfs


def _join(lines: list[str]) -> str:
    text = "\n".join(lines)
    if text.count("\n") >= len(lines):
        text = "\n".join(line.replace("\n", " ") for line in lines)
    return text


def _words(text: str) -> tuple[list[str], Ints, Ints, Ints]:
    """The distinct words by first appearance, each word's line, which word it is, and how many
    words each line has.

    No valid word is longer than 7 bytes, so words are compared as integers, not made into strings.
    """
    padded = f" {text}\n{'':8}".encode("ascii", "replace")
    data = np.frombuffer(padded, np.uint8)
    edges = np.flatnonzero(np.diff(data > ord(" "))) + 1
    start, length = edges[::2], edges[1::2] - edges[::2]
    eight_bytes = np.ndarray(len(data) - 7, "<i8", padded, strides=(1,))
    masks = np.array([(1 << 8 * size) - 1 for size in range(8)] + [0])
    members, word = distinct(eight_bytes[start] & masks[np.minimum(length, 8)])
    np.minimum.at(members, word, np.arange(len(word)))
    first = np.sort(members)
    vocabulary = [padded[start[k] : start[k] + length[k]].decode() for k in first]
    counts = np.diff(np.searchsorted(start, np.flatnonzero(data == ord("\n"))), prepend=0)
    line = np.repeat(np.arange(len(counts)), counts)
    return vocabulary, line, np.searchsorted(first, members)[word], counts


def _shell_words(text: str) -> str:
    """`2s( 2)2p (1)` as `2s(2) 2p(1)`. A blank inside a number stays, and so is an error."""
    text = text.replace("( ", "(")
    if " (" in text or " )" in text or "( " in text or "\t" in text:
        text = re.sub(r"[ \t]*([()])[ \t]*", r"\1", text)
    return text.replace(")", ") ")


def _parse_shell(word: str) -> tuple[Subshell, int] | None:
    found = re.fullmatch(r"(\w+)\(([0-9]{1,2})\)", word)
    try:
        return (Subshell.parse(found[1]), int(found[2])) if found else None
    except AtspError:
        return None


def _parse_configurations(lines: list[str]) -> tuple[tuple[Subshell, ...], Ints, Ints, Ints]:
    """Subshells by first appearance, the padded arrays, and each line's shells (-1: unreadable)."""
    vocabulary, line, word, counts = _words(_shell_words(_join(lines)))
    shells = [_parse_shell(text) for text in vocabulary]
    subshells = tuple(dict.fromkeys(shell[0] for shell in shells if shell))
    pairs = [(subshells.index(s[0]), s[1]) if s else (-1, 0) for s in shells]
    table = np.array(pairs, np.int16).reshape(-1, 2)
    readable = (counts > 0) & (counts <= len(subshells) + 1)
    readable[line[table[word, 0] < 0]] = False
    word = word[readable[line]]
    line, position = repeat(counts * readable)
    arrays = np.zeros((2, len(lines), position.max(initial=0) + 1), np.int16)
    arrays[:, line, position] = table[word].T
    return subshells, arrays[0], arrays[1], np.where(readable, counts, -1)


def _parse_couplings(lines: list[str]) -> tuple[Ints, Ints, Ints]:
    """The padded terms and resultants, and the shells that each line couples (-2: unreadable)."""
    vocabulary, line, word, counts = _words(_join(lines))
    codes = np.array([-1 if (t := parse_term(w)) is None else t for w in vocabulary], np.int16)
    readable = (counts % 2 == 1) & (counts < 256)
    readable[line[codes[word] < 0]] = False
    shells = np.where(readable, (counts + 1) // 2, 0)[:, None]
    position = np.arange(max(shells.max(), 1))
    start = (np.cumsum(counts) - counts)[:, None]
    code = np.append(codes[word], np.int16(0))  # index -1 is the padding
    term = code[np.where(position < shells, start + position, -1)]
    last = np.minimum(position, shells - 1)
    resultant = code[np.where(last > 0, start + shells + last - 1, start)]
    return term, untagged(resultant), np.where(readable, shells[:, 0], -2)


def _explain(configuration: str, coupling: str, index: int) -> CSFError:
    """Why the two lines of a CSF cannot be read together."""
    shells = _shell_words(configuration).split()
    for word in shells or [""]:
        if not _parse_shell(word):
            return CSFError(f"expected a shell such as 2p(3), found {word[:30]!r}", index)
    if len({word.partition("(")[0].lower() for word in shells}) < len(shells):
        return CSFError("a shell is written twice", index)
    terms = coupling.split()
    for word in terms:
        if parse_term(word) is None:
            return CSFError(f"expected a term such as 3P2, found {word[:30]!r}", index, 1)
    needed = 2 * len(shells) - 1
    return CSFError(f"{len(shells)} shells need {needed} terms, not {len(terms)}", index, 1)


def _in_coupling_order(csfs: CSFList) -> CSFList:
    """Renumber the subshells in the order in which they couple, less those never occupied."""
    order = csf_checks.coupling_order(csfs)
    number = np.zeros(len(csfs.subshells), np.int16)
    number[order] = np.arange(len(order))
    return replace(
        csfs,
        subshells=tuple(csfs.subshells[p] for p in order),
        orbital=number[csfs.orbital] * (csfs.occupation > 0),
    )


def _without_repeated_rows(csfs: CSFList) -> CSFList:
    """Merge lines that differed only in spelling."""
    rows, configuration = distinct(*(16 * csfs.orbital + csfs.occupation).T)
    couplings, coupling = distinct(*csfs.term.T, *csfs.resultant.T[1:])
    return replace(
        csfs,
        orbital=csfs.orbital[rows],
        occupation=csfs.occupation[rows],
        term=csfs.term[couplings],
        resultant=csfs.resultant[couplings],
        configuration=configuration[csfs.configuration],
        coupling=coupling[csfs.coupling],
    )
