"""The LS labels that jj2lsj gives the levels: NAME.lsj.lbl."""

import re
from pathlib import Path

from atsp_analysis import decode_text, read_bytes

# A level's number, J, parity and energy; then its leading coefficient, weight and label.
_LEVEL = re.compile(
    r"^[ \t]*(\d+)\s+(\d+(?:/2)?)\s+([+-])\s+(-?\d+\.\d+).*\n\s*-?\d*\.\d+\s+\d*\.\d+[ \t]+(\S+)",
    re.MULTILINE,
)


def read_labels(path: Path) -> dict[tuple[int, str, str], list[tuple[float, str]]]:
    """Energies and labels by number, J and parity. The file may be of the .m or of the .cm."""
    found: dict[tuple[int, str, str], list[tuple[float, str]]] = {}
    for number, j, parity, energy, label in _LEVEL.findall(
        decode_text(read_bytes(path, text=True))
    ):
        found.setdefault((int(number), j, parity), []).append((float(energy), label))
    return found
