"""The nucleus: isodata, a caption and a number for each of eight values."""

import re
from math import isfinite
from pathlib import Path

from atsp_analysis import AtspError, Nucleus, decode_text

_FERMI = 1 / 52917.721067  # in bohr, as GRASP has it
_CAPTIONS = (
    "Atomic number:",
    "Mass number (integer) :",
    "Fermi distribution parameter a:",
    "Fermi distribution parameter c:",
    "Mass of nucleus (in amu):",
    "Nuclear spin (I) (in units of h / 2 pi):",
    "Nuclear dipole moment (in nuclear magnetons):",
    "Nuclear quadrupole moment (in barns):",
)


def parse_isodata(path: Path, data: bytes) -> tuple[float, Nucleus]:
    """Z, and the rest. A mass number of 0 means a point, and a mass of 0 an infinite one."""
    lines = [
        (k, line.strip()) for k, line in enumerate(decode_text(data).split("\n"), 1) if line.strip()
    ]
    if not lines or lines[0][1].lower().split()[:1] != ["atomic"]:
        raise AtspError(f"{path}, line {lines[0][0] if lines else 1}: expected {_CAPTIONS[0]!r}")
    values: list[float] = []
    for caption, (number, text) in zip(_CAPTIONS, lines[1::2], strict=False):
        is_number = re.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([ed][-+]?[0-9]+)?", text.lower())
        if not is_number or not isfinite(value := float(text.lower().replace("d", "e"))):
            raise AtspError(
                f"{path}, line {number}: expected a number for {caption!r}, found {text[:30]!r}"
            )
        if value < 0 and len(values) < 6:
            raise AtspError(f"{path}, line {number}: the value for {caption!r} is negative")
        values.append(value)
    if len(values) < len(_CAPTIONS):
        raise AtspError(
            f"{path}, line {lines[-1][0]}: no value follows for {_CAPTIONS[len(values)]!r}"
        )
    z, mass_number, a, c, mass, spin, mu, q = values
    if not 0.01 <= z <= 200 or (mass_number and not (0 < a < 100 and 0 < c < 100)):
        raise AtspError(f"{path}: Z = {z:g} with a = {a:g} fm and c = {c:g} fm is no nucleus")
    size = _FERMI if mass_number else 0.0
    return z, Nucleus(c * size, a * size, mass or None, spin, mu, q)


def isodata_bytes(z: float, nucleus: Nucleus) -> bytes:
    """GRASP uses the mass number only to tell a point from a finite nucleus."""
    mass_number = 0 if nucleus.is_point else round(nucleus.mass or 2 * z)
    sizes = nucleus.skin / _FERMI, nucleus.radius / _FERMI
    values = z, mass_number, *sizes, nucleus.mass, nucleus.spin, nucleus.mu, nucleus.q
    pairs = zip(_CAPTIONS, values, strict=True)
    return "".join(f"{caption}\n{value or 0:#21.17g}     \n" for caption, value in pairs).encode()
