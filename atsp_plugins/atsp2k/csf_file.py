"""The list of CSFs: NAME.c or cfg.inp."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from atsp_analysis import (
    MAX_CSFS,
    AtspError,
    CSFError,
    CSFList,
    Floats,
    Lines,
    csf_list,
    decode_text,
    read_bytes,
)
from atsp_plugins.atsp2k.labels import cell, spell_out

_LABEL = r"(?:[0-9]{1,2}|[:-?])[a-zA-Z]"
_CONFIGURATION = re.compile(rf"^[ \t]*{_LABEL}\w?[ \t]*\(", re.MULTILINE)
_LABELS = re.compile(rf"(?:\s*{_LABEL})*\s*")
_COUPLING = re.compile(r"(?:\s*[0-9][a-zA-Z]\w?\b)+\s*")
_BOOK_COUPLING = re.compile(r"(?: {5}[0-9][A-Z][\w ]?)+ *")
_LEGACY_TITLE = re.compile(r".{30}[ 0-9]{2}[0-9][ 0-9]{3}[0-9]")
# What follows the last shell: a weight from condens, or anything beyond column 64.
_WEIGHT = re.compile(r"\)[ \t]*(?:([-+]?\d*\.\d+(?:[eEdD][-+]?\d+)?)|\*+)[ \t]*$", re.MULTILINE)
_MARGIN = re.compile(r"^(.{63}[ )])[^()\n]+$", re.MULTILINE)


class Block(NamedTuple):
    csfs: CSFList
    weights: Floats | None  # those that condens or BSR wrote beside every CSF
    line: int  # of its first CSF


def read_csf_file(path: Path) -> list[Block]:
    """The blocks of a file. Most have one."""
    too_long = f"more than the limit of {MAX_CSFS:,} CSFs"
    text = decode_text(read_bytes(path, max_lines=2 * MAX_CSFS + 100, too_long=too_long, text=True))
    _refuse_other_files(path, text[:500])
    blocks: list[Block] = []
    start = 0
    while (title_end := text.find("\n", start)) >= 0 and (
        first := _CONFIGURATION.search(text, title_end + 1)
    ):
        header = text[start : first.start()].split("\n")[:-1]
        line = text.count("\n", 0, start) + 1
        if blocks and _CONFIGURATION.match(header[0]) and _COUPLING.fullmatch(header[-1]):
            break  # the * was moved up to cut the list short
        end, start = _end_of_block(text, first.start())
        closed = _closed_shells(path, header, line)
        blocks.append(_block(path, text[first.start() : end], closed, line + len(header)))
        if set(blocks[-1].csfs.closed) != set(blocks[0].csfs.closed):
            raise AtspError(
                f"{path}, line {line + 1}: the closed shells differ from those on line 2"
            )
    if not blocks:
        cause = (
            "no configuration such as 2s( 2) after line 2" if text.strip() else "the file is empty"
        )
        raise AtspError(f"{path}: {cause}")
    return blocks


def _refuse_other_files(path: Path, start: str) -> None:
    if re.search(r"^\s*(Core|Peel) subshells:", start, re.MULTILINE):
        raise AtspError(
            f"{path}, line 1: this is a jj-coupled list from GRASP, not one from ATSP2K"
        )
    if re.search(r"^\s*2\*J *=", start.partition("\n")[2], re.MULTILINE):
        raise AtspError(f"{path}: this file holds coefficients, not a list of CSFs")


def _end_of_block(text: str, start: int) -> tuple[int, int]:
    """Where the next line that begins with * starts and ends."""
    while (star := text.find("*", start)) >= 0:
        line_start, start = text.rfind("\n", 0, star) + 1, text.find("\n", star) + 1 or len(text)
        if not text[line_start:star].strip():
            return line_start, start
    return len(text), len(text)


def _closed_shells(path: Path, header: list[str], line: int) -> list[str]:
    """Read the lines before a block's first CSF: a title, the closed shells, and blank ones."""
    if len(header) < 2:
        raise AtspError(f"{path}, line {line + 1}: a title and a closed-shell line must come first")
    # Blank lines above the title, as editors add them, must not push the closed shells down.
    blank = next((k for k, text in enumerate(header) if text.strip()), 0)
    if blank and len(header) > 2:
        # With nothing below it, a line that names any orbital may be damaged closed shells.
        find = re.match if "".join(header[blank + 1 :]).strip() else re.search
        is_title = blank + 1 < len(header) and not find(rf"\s*{_LABEL}\b", header[blank])
        skip = blank if is_title else blank - 1
        header, line = header[skip:], line + skip
    title, closed, *rest = header
    if not _LABELS.fullmatch(closed):
        cause = f"expected closed shells or a blank line, found {closed.strip()[:30]!r}"
        raise AtspError(f"{path}, line {line + 1}: {cause}")
    for number, text in enumerate(rest, line + 2):
        # After a legacy title, the other orbitals are listed too.
        if text.strip() and not (_LEGACY_TITLE.match(title) and _LABELS.fullmatch(text)):
            cause = f"expected a configuration, found {text.strip()[:30]!r}"
            raise AtspError(f"{path}, line {number}: {cause}")
    return [spell_out(label) for label in re.findall(_LABEL, closed)]


def _bare(configurations: Lines) -> tuple[Lines, Floats | None]:
    """Configuration lines without weights and margins, and with n in digits; and the weights."""
    lines, weights = Lines.of(configurations), None
    text = original = "\n".join(lines.texts)
    if "." in text or "*" in text:
        words = _WEIGHT.findall(text.replace("D", "E"))
        if len(words) == len(lines.texts) and all(words):
            weights = np.array([float(word.replace("d", "e")) for word in words])[lines.number]
        text = _WEIGHT.sub(")", text)
    if max(map(len, lines.texts)) > 64:
        text = _MARGIN.sub(r"\1", text)
    if (text := spell_out(text)) != original:
        lines = Lines.split(text)[lines.number]
    return lines, weights


def _block(path: Path, body: str, closed: list[str], first_line: int) -> Block:
    lines = Lines.split(body)
    filled = np.flatnonzero(lines.where(str.strip))
    lines = lines[filled]

    def error(place: int, cause: str) -> AtspError:
        return AtspError(f"{path}, line {first_line + filled[place]}: {cause}")

    configurations, couplings = lines[::2], lines[1::2]
    if couplings and all(map(_BOOK_COUPLING.fullmatch, couplings[:20])):
        raise error(
            1, "this list is from the older MCHF package, whose phases may differ from ATSP2K's"
        )
    configurations, weights = _bare(configurations)
    try:
        csfs = csf_list(configurations, [*couplings, ""] if len(lines) % 2 else couplings, closed)
    except CSFError as fault:
        place = 2 * fault.index + fault.part
        if place == len(lines):
            raise error(-1, "the list ends before this CSF's coupling line") from None
        if re.search(r"[0-9][a-zA-Z]\w\(", configurations[fault.index]):
            cause = "non-orthogonal orbitals, as in the older MCHF package, are not supported"
            raise error(2 * fault.index, cause) from None
        raise error(place, fault.cause) from None
    except AtspError as fault:
        raise AtspError(f"{path}, line {first_line - 1}: {fault}") from None
    return Block(csfs, weights, first_line)


def csf_file_text(csfs: CSFList) -> str:
    """One block, as lsgen writes it."""
    if len(csfs.closed) > 18:
        raise AtspError("ATSP2K's closed-shell line holds at most 18 shells")

    def coupling(index: int) -> str:
        shells, terms = csfs.notation(index)
        if len(shells) > 8 or any(term[1].isdigit() for term in terms):
            raise AtspError(f"ATSP2K's columns cannot hold the CSF {csfs.label(index)}")
        return "\n" + "".join(f" {term:3}" for term in terms) + "\n"

    title, closed = "", "".join(f" {cell(shell.label)}" for shell in csfs.closed)
    body = csfs.text(lambda label, electrons: f" {cell(label)}({electrons:2d})", coupling)
    return f"{title:64}\n{closed:64}\n{body}*\n"
