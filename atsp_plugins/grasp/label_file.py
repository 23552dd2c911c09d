"""The LS labels of the levels, in the layout of jj2lsj: NAME.lsj.lbl."""

import re
from collections.abc import Iterator, Sequence
from math import nan
from pathlib import Path
from typing import Any

from atsp_analysis import AtspError, State, decode_text, read_bytes, warn
from atsp_plugins.grasp.csf_file import parity_sign

_HEADING = " Pos   J   Parity      Energy Total      Comp. of ASF"
# A level's number, J, parity and energy, for which Fortran writes asterisks if it has no room
_LEVEL = re.compile(r"\s*(\d+)\s+(\d+(?:/2)?)\s+([+-])\s+(-?\d+\.\d+|(?i:nan)|\*+)(?!\S)")
# A component's coefficient, weight and label
_COMPONENT = re.compile(r"\s*-?\d*\.\d+\s+\d*\.\d+\s+(\S+)")

Labels = dict[tuple[int, str, str], list[tuple[float, str]]]


def read_labels(path: Path) -> Labels:
    """Energies and labels by number, J and parity. The file may be of the .m or of the .cm.

    No number depends on the labels, so a faulty file gets only a warning.
    """
    try:
        text = decode_text(read_bytes(path, text=True))
    except AtspError as error:
        warn(f"{error}; its labels are not used")
        return {}
    lines = [(k, line) for k, line in enumerate(text.split("\n"), 1) if line.strip()]
    found, unread = Labels(), []
    for (k, line), (_, following) in zip(lines, [*lines[1:], (0, "")], strict=False):
        if (level := _LEVEL.match(line)) and (leading := _COMPONENT.match(following)):
            number, j, parity, energy = level.groups()
            known = nan if "*" in energy else float(energy)
            found.setdefault((int(number), j, parity), []).append((known, leading[1]))
        elif level or line.rstrip().endswith("%"):
            unread.append(k)
    if unread:
        lost = "its label is" if found else "the file's labels are"
        wanted = "a level's number, J, parity and energy, and under them a component"
        warn(f"{path}, line {unread[0]}: expected {wanted}; {lost} not used")
    elif not found:
        cause = "holds no level as jj2lsj writes it" if lines else "is empty"
        warn(f"{path}: the file {cause}, so no label is taken from it")
    return found


def label_files(states: Sequence[State], stem: str, results: Sequence[Any]) -> dict[str, bytes]:
    """STEM.lsj.lbl from results of `composition`. GRASP's programs read it by column."""
    lines, place = [_HEADING], 0
    for k, (state, result) in enumerate(zip(states, results, strict=True)):
        if k and (state.csfs, state.j) != (states[k - 1].csfs, states[k - 1].j):
            lines.append(" ")
            place = 0
        place += 1
        lines += _level_lines(state, state.root or place, result)
    return {f"{stem}.lsj.lbl": "\n".join([*lines, ""]).encode()}


def _level_lines(state: State, number: int, result: Any) -> Iterator[str]:
    """The component that names the level comes first, since readers take that for its label."""
    parity = parity_sign(state.csfs)
    energy = f"{nan if state.energy is None else state.energy:16.9f}"[:16]
    resolved = state.norm - result.unresolved if result.components else 0.0
    yield f"{number:3d} {state.j!s:>4}     {parity}        {energy}     {100 * resolved:7.3f}%"

    first = [result.named] if result.named else []
    shown = first + [component for component in result.components if component not in first]
    rows = [(one.with_l_first(state.j), one.name) for one in shown]
    for coefficient, name in rows if first else [(0.0, result.name), *rows]:
        yield f"       {coefficient:12.8f}   {coefficient**2:11.8f}   {name}"
