"""The list of CSFs: NAME.c or rcsf.inp."""

import re
from collections.abc import Collection, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from atsp_analysis import (
    MAX_CSFS,
    AtspError,
    CSFError,
    CSFList,
    Lines,
    csf_list,
    decode_text,
    read_bytes,
)

Rows = np.ndarray
_HEADER = re.compile(r"\s*Core subshells:([^:]*?)Peel subshells:([^:]*?)CSF\(s\):[^\n]*\n", re.I)


class Listing(NamedTuple):
    """A file before its CSFs are parsed."""

    path: Path
    core: list[str]
    peel: list[str]
    lines: Lines
    start: int  # the first line after the header, counted from 0


def read_listing(path: Path) -> Listing:
    too_long = f"more than the limit of {MAX_CSFS:,} CSFs"
    text = decode_text(
        read_bytes(path, max_lines=3 * MAX_CSFS + 1000, too_long=too_long, text=True)
    )
    if not (header := _HEADER.match(text[:10_000])):
        cause = "expected GRASP's lines Core subshells:, Peel subshells: and CSF(s):"
        raise AtspError(f"{path}, line 1: {cause if text.strip() else 'the file is empty'}")
    core, peel = (part.lower().replace("-", "- ").split() for part in header.groups())
    for label in core + peel:
        if not re.fullmatch(r"\d+[a-z]-?", label):
            line = header[0].lower().count("\n", 0, header[0].lower().find(label, 15)) + 1
            raise AtspError(
                f"{path}, line {line}: expected a subshell such as 2p-, found {label[:30]!r}"
            )
    return Listing(path, core, peel, Lines.split(text), header[0].count("\n"))


def parse_blocks(listing: Listing, stored: Collection[str], orbital_file: Path) -> list[CSFList]:
    """A list for each block. All have those of the peel's subshells that are `stored`."""
    lines = listing.lines
    texts = Lines(lines.texts, np.arange(len(lines.texts)))
    is_blank, is_star = ~texts.where(str.strip), texts.where(lambda text: "*" in text)
    filled = listing.start + np.flatnonzero(~is_blank[lines.number[listing.start :]])
    bounds = [-1, *np.flatnonzero(is_star[lines.number[filled]]).tolist(), len(filled)]
    for star in filled[bounds[1:-1]]:
        if lines[star].strip() != "*":
            raise AtspError(
                f"{listing.path}, line {star + 1}: cannot read {lines[star].strip()[:40]!r}"
            )
    rows = [filled[first + 1 : last] for first, last in pairwise(bounds) if last > first + 1]
    if not rows:
        raise AtspError(f"{listing.path}: the list has no CSF")
    is_configuration = texts.where(lambda text: "(" in text)[lines.number]
    return [_block(listing, part, is_configuration[part], stored, orbital_file) for part in rows]


def _block(
    listing: Listing, rows: Rows, is_configuration: Rows, stored: Collection[str], orbitals: Path
) -> CSFList:
    """`rows` are the lines that are not blank, counted from 0."""
    path, lines = listing.path, listing.lines
    first, last = _csf_rows(path, rows, is_configuration)
    couplings, is_odd = _couplings(listing, rows[first + 1], rows[last])
    order = [label for label in listing.peel if label in stored]
    try:
        csfs = csf_list(lines[rows[first]], couplings, listing.core, scheme="jj", order=order)
    except CSFError as fault:
        missing = [label for label in listing.peel if label not in order]
        if fault.subshell in missing:
            cause = f"no orbital {', '.join(missing)}, which {path} names"
            raise AtspError(f"{orbitals}: {cause}") from None
        line = rows[first[fault.index] + fault.part] + 1
        raise AtspError(f"{path}, line {line}: {fault.cause}") from None
    except AtspError as fault:
        raise AtspError(f"{path}, lines 2 and 4: {fault}") from None
    two_j = csfs.momenta()[0]
    for faulty, cause in (
        (is_odd != (csfs.parity < 0), "the sign is not the parity of the configuration"),
        (two_j != two_j[0], "a block has one J: a list from jjgen must be split into blocks"),
    ):
        if faulty.any():
            raise AtspError(f"{path}, line {rows[last[faulty.argmax()]] + 1}: {cause}")
    return csfs


def _csf_rows(path: Path, rows: Rows, is_configuration: Rows) -> tuple[Rows, Rows]:
    """Where each CSF starts and ends. It has three rows, or two if no subshell is open."""
    if not is_configuration[0]:
        raise AtspError(f"{path}, line {rows[0] + 1}: expected a configuration such as 2p-( 1)")
    first = np.flatnonzero(is_configuration)
    sizes = np.diff(first, append=len(rows))
    if len(odd := np.flatnonzero((sizes < 2) | (sizes > 3))):
        cause = "a configuration needs a line with its subshells' J, and one that ends in the total"
        raise AtspError(f"{path}, line {rows[first[odd[0]]] + 1}: {cause}")
    return first, first + sizes - 1


def _couplings(listing: Listing, second: Rows, last: Rows) -> tuple[Lines, Rows]:
    """From the second and the last line of each CSF: its short coupling, and whether it is odd."""
    lines = listing.lines
    own_or_none = np.where(second < last, lines.number[second], len(lines.texts))
    own, sums = Lines.of(Lines([*lines.texts, ""], own_or_none)), Lines.of(lines[last])
    signs = np.array([text.rstrip()[-1] for text in sums.texts])
    if (unsigned := ((signs != "+") & (signs != "-"))[sums.number]).any():
        line = last[unsigned.argmax()] + 1
        raise AtspError(f"{listing.path}, line {line}: expected the total J and the parity, + or -")
    terms = [re.sub(r";\s+", ";", text) if ";" in text else text for text in own.texts]
    resultants = Lines([text.rstrip()[:-1] for text in sums.texts], sums.number)
    return Lines(terms, own.number).joined(resultants, " | "), (signs == "-")[sums.number]


def parity_sign(csfs: CSFList) -> str:
    """As all of GRASP's files write the parity."""
    return "+" if csfs.parity > 0 else "-"


def csf_file_text(blocks: Sequence[CSFList], peel: Sequence[str]) -> str:
    """As rcsfgenerate writes it."""
    core = "".join(_cell(shell.label) for shell in blocks[0].closed).rstrip()
    others = "".join(map(_cell, peel)).rstrip()
    header = f"Core subshells:\n{core}\nPeel subshells:\n{others}\nCSF(s):\n"
    return header + " *\n".join(map(_block_text, blocks))


def _cell(label: str) -> str:
    return f"{label:>5}" if label.endswith("-") else f"{label:>4} "


def _block_text(csfs: CSFList) -> str:
    capacity = {shell.label: shell.capacity for shell in csfs.subshells}
    sign = parity_sign(csfs)

    def coupling(index: int) -> str:
        shells, terms = csfs.notation(index)
        own, sums = _coupling_lines([n < capacity[label] for label, n in shells], terms, sign)
        return f"\n{own}\n{sums}\n"

    return csfs.text(lambda label, electrons: f"{_cell(label)}({electrons:2d})", coupling)


def _coupling_lines(is_open: Sequence[bool], terms: Sequence[str], sign: str) -> list[str]:
    """A resultant is written after each open subshell but the first, unless that has J = 0."""
    count, own, sums = len(is_open), "", ""
    for k, term in enumerate(terms[:count]):
        seniority, _, j = term.rpartition(";")
        written = f"{seniority:>4};{j:>4}" if seniority else j
        own += (written if is_open[k] else "").rjust(9)
        if j != "0" and any(is_open[:k]) and k < count - 1:
            sums += terms[count + k - 1].rjust(9 * k + 12 - len(sums))
    total = terms[-1].rpartition(";")[2]
    return [own.rstrip(), sums + total.rjust(9 * count + 1 - len(sums)) + sign]
