"""The coefficients: NAME.l, NAME.j, or an mchf term file such as 2Po.l."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from math import isfinite
from pathlib import Path
from typing import NamedTuple

import numpy as np

from atsp_analysis import AtspError, Floats, State, decode_text, printable, read_bytes
from atsp_analysis.constants import G_S

# Ends the header of levels that are not from bpci, beyond the columns that ATSP2K's programs read.
_COULOMB = "Coulomb"
_HEADER = re.compile(
    rf"(.*?)Z\s*=\s*([\d.*]+)\s*(NEL|N)\s*=\s*([\d*]+)\s*NCFG\s*=\s*([\d*]+)\s*({_COULOMB})?\s*",
    re.I,
)
_BLOCK = re.compile(r"\s*2\*J\s*=\s*([0-9]{1,3})\s*NUMBER\s*=\s*[\d*]+\s*", re.I)
_PROPERTIES = re.compile(r"\s*Ssms\s*=\s*(\S*).*", re.I)
# The index and the energy touch from -10000 hartree down.
_STATE = re.compile(r"\s*(?:\d+|\*+)(?:\s+|(?=[-*]))(-?\d*\.\d+|-?NaN|-?Inf\w*|\*+)(\s.*|)", re.I)
_STATE_START = re.compile(r"^(?= *\d+(?: +|(?=-))-\d+\.\d)", re.MULTILINE)
_KEYWORD = re.compile(r"(2\*J|Ssms|\sZ)\s*$", re.I)
_END = re.compile(r"\s*(\*{1,10}|END)\s*", re.I)  # eleven asterisks are a coefficient


class Vector(NamedTuple):
    line: int
    two_j: int
    energy: float | None
    label: str
    ssms: float
    coefficients: Floats
    fault: str


class VectorFile(NamedTuple):
    """The header's numbers are None where they overflowed."""

    path: Path
    z: float | None
    electrons: int | None
    csfs: int | None
    vectors: list[Vector]
    coulomb_only: bool


def read_vector_file(path: Path) -> VectorFile:
    text = decode_text(read_bytes(path, text=True))
    if "G92MIX" in text[:20]:
        raise AtspError(f"{path}: these are mixing coefficients from GRASP, not from ATSP2K")
    pieces = _pieces(text)
    line, head, _ = next(pieces, (1, "", ""))
    if not (header := _HEADER.fullmatch(head)):
        found = f"found {head.strip()[:30]!r}" if head else "but the file is empty"
        raise AtspError(f"{path}, line {line}: expected a header with Z, NEL and NCFG, {found}")
    if header[3].upper() == "N":
        raise AtspError(
            f"{path}, line {line}: this file is from the older MCHF package, not ATSP2K"
        )
    vectors, two_j = [], None
    for line, head, body in pieces:
        if block := _BLOCK.fullmatch(head):
            two_j = int(block[1])
        properties = _PROPERTIES.fullmatch(head)
        repeated = _HEADER.fullmatch(head)  # files joined end to end
        if not (block or properties or (repeated and repeated.groups()[1:] == header.groups()[1:])):
            raise AtspError(f"{path}, line {line}: cannot read {head.strip()[:50]!r}")
        if properties or not (body.isspace() or not body or _END.fullmatch(body)):
            if two_j is None:
                raise AtspError(f"{path}, line {line}: the line with 2*J must come before a state")
            ssms = _number(properties[1]) if properties else None
            # BSR leaves the line of properties empty, so nothing but a state's own line parts two.
            for part in [body] if properties else _STATE_START.split(body):
                if part.strip() or properties:
                    vectors.append(_vector(path, line + 1, part, two_j, ssms or 0.0))
                line += 0 if properties else part.count("\n")
    if not vectors:
        raise AtspError(f"{path}: the file ends before its first state")
    electrons, csfs = (int(word) if word.isdecimal() else None for word in header.group(4, 5))
    coulomb_only = electrons == 0 or bool(header[6])
    return VectorFile(path, _number(header[2]), electrons, csfs, vectors, coulomb_only)


def _pieces(text: str) -> Iterator[tuple[int, str, str]]:
    """Cut at the first line and at each line with a keyword: its number, it, and what follows."""
    if not (first := re.search(r"\S", text)):
        return
    starts = [text.rfind("\n", 0, first.start()) + 1]
    equals = -1
    while (equals := text.find("=", equals + 1)) >= 0:  # a label can hold = too, for n = 13
        if _KEYWORD.search(text, max(equals - 20, 0), equals):
            start = text.rfind("\n", 0, equals) + 1
            if start > starts[-1]:
                starts.append(start)
    line = text.count("\n", 0, starts[0])
    for start, end in zip(starts, [*starts[1:], len(text)], strict=True):
        head, _, body = text[start:end].partition("\n")
        yield line + 1, head[:300], body
        line += text.count("\n", start, end)


def _number(word: str) -> float | None:
    try:
        return number if isfinite(number := float(word)) else None
    except ValueError:
        return None


def _vector(path: Path, line: int, body: str, two_j: int, ssms: float) -> Vector:
    stripped = body.lstrip()
    line += body.count("\n", 0, len(body) - len(stripped))
    head, _, body = stripped.partition("\n")
    if not (state := _STATE.fullmatch(head)):
        found = repr(head[:30]) if head else "nothing"
        raise AtspError(f"{path}, line {line}: expected an index, energy and label, found {found}")
    before, _, last = body.rstrip().rpartition("\n")
    try:
        coefficients, fault = _coefficients(before + "\n" if _END.fullmatch(last) else body), ""
    except ValueError:
        coefficients, fault = np.zeros(0), _locate_fault(path, line + 1, body)
    energy = _number(state[1])
    if energy is None and "*" not in state[1]:
        fault = f"{path}, line {line}: the energy is {state[1]}; the diagonalisation failed"
    return Vector(line, two_j, energy, state[2].strip(), ssms, coefficients, fault)


def _words(text: str) -> list[str]:
    """A minus sign takes a field's only blank, so it parts two numbers as a blank does."""
    if any(letter in text for letter in "eEdD"):
        return re.sub(r"(?<!e)-", " -", text.lower().replace("d", "e")).split()
    return text.replace("-", " -").split()


def _in_columns(text: str) -> Floats | None:
    """The coefficients if all are in 11 columns with 8 decimals, which needs no loop."""
    data = text.encode("ascii", "replace").rstrip().replace(b"\n", b"")
    if not data or len(data) % 11:
        return None
    fields = np.frombuffer(data, np.uint8).reshape(-1, 11).T.copy()
    negative, digits = fields[0] == ord("-"), fields[[1, *range(3, 11)]] - np.uint8(ord("0"))
    if (
        digits.max() > 9
        or (fields[2] != ord(".")).any()
        or not (negative | (fields[0] == ord(" "))).all()
    ):
        return None
    whole = np.zeros(len(negative), np.int32)
    for digit in digits:
        whole *= 10
        whole += digit
    return np.asarray(whole / np.where(negative, -1e8, 1e8))


def _coefficients(text: str) -> Floats:
    if (values := _in_columns(text)) is not None:
        values.flags.writeable = False
        return values
    words = _words(text)
    values = np.fromiter(map(float, words), float, len(words))
    if not np.isfinite(values).all() or "_" in text or _is_cut(text, words):
        raise ValueError
    values.flags.writeable = False
    return values


def _is_cut(text: str, words: list[str]) -> bool:
    """Whether the file stops inside its last number, which would still read as one."""
    if len(words) < 2 or text[-1].isspace() or len(words[-1].partition(".")[2]) >= 8:
        return False
    return all(len(word.partition(".")[2]) == 8 for word in words[:-1])


def _locate_fault(path: Path, first_line: int, body: str) -> str:
    line = first_line
    for line, text in enumerate(body.split("\n"), first_line):
        for word in _words(text):
            if "*" in word:
                return f"{path}, line {line}: a coefficient has overflowed into asterisks"
            if _number(word) is None or "_" in word:
                return f"{path}, line {line}: expected a coefficient, found {word[:30]!r}"
    return f"{path}, line {line}: the file is cut short inside a coefficient"


def vector_file_text(states: Sequence[State]) -> str:
    """Terms as mchf writes them, or levels as bpci does."""
    first, levels = states[0], states[0].j is not None
    # NEL = 0 marks the Hamiltonian of mchf, so the terms of bpci keep their NEL.
    from_bpci = levels or first.coulomb_only is False
    name = printable(first.notes.get("atom", ""))
    electrons = first.csfs.electrons if from_bpci else 0
    lines = [
        f"  {name:6.6}  Z = {first.z:5.1f}  NEL = {electrons:3d}   NCFG = {_i6(len(first.csfs))}"
    ]
    if levels and all(state.coulomb_only for state in states):
        lines[0] += f"   {_COULOMB}"
    for j, group in groupby(states, lambda state: state.j):
        block = list(group)
        lines += ["", "", f"  2*J = {int(2 * (j or 0)):4d}  NUMBER ={len(block):4d}"]
        for state in block:
            c = state.coefficients
            dominant = int(np.abs(c).argmax())
            energy = "*" * 16 if state.energy is None else f"{state.energy:16.9f}"
            lines.append(_property_line(state, dominant))
            lines.append(f"{_i6(dominant + 1)}{energy}  {printable(state.label)}")
            fields = ("%11.8f" * len(c)) % tuple(c.tolist())
            lines += [fields[k : k + 77] for k in range(0, len(fields), 77)]
    return "\n".join([*lines, " **", ""] if levels else [*lines, ""])


def _i6(number: int) -> str:
    return f"{number:6d}" if number < 10**6 else "*" * 6


def _property_line(state: State, dominant: int) -> str:
    ssms = state.mass_polarization or 0.0
    if state.j is None:
        return f"     Ssms = {ssms:16.9f}"
    x = float(state.j * (state.j + 1))
    l, s = (doubled / 2 for doubled in state.csfs.momenta())
    g = 1 + (G_S - 1) * (x + s * (s + 1) - l * (l + 1)) / (2 * x) if x else 0 * l
    values = {"Ssms=": ssms, "g_J=": state.coefficients**2 @ g, "g_JLS=": g[dominant]}
    return "".join(f"{name:>8}{value:15.10f}" for name, value in values.items())
