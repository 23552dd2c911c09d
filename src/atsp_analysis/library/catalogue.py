"""The bundled wave functions, which are read as `example:NAME` and `atom:Fe`."""

import re
import tomllib
from pathlib import Path
from typing import NamedTuple

from atsp_analysis.base.errors import AtspError

EXAMPLE, ATOM = "example:", "atom:"
_FOLDERS = {EXAMPLE: Path(__file__).with_name("examples"), ATOM: Path(__file__).with_name("atoms")}

_SPECTRA = "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X"  # by charge, from 0


class Atom(NamedTuple):
    name: str
    z: int
    configuration: str
    term: str
    energy: float  # hartree


def examples() -> dict[str, str]:
    """What each example is, by name."""
    return tomllib.loads((_FOLDERS[EXAMPLE] / "index.toml").read_text())


def atoms() -> dict[str, Atom]:
    rows = (line.split(",") for line in (_FOLDERS[ATOM] / "index.csv").read_text().splitlines()[1:])
    return {name: Atom(name, int(z), shells, term, float(e)) for name, z, shells, term, e in rows}


def atom_name(symbol: str, charge: int) -> str:
    """Such as atom:Fe3+."""
    if not charge:
        return ATOM + symbol
    return f"{ATOM}{symbol}{abs(charge) if abs(charge) > 1 else ''}{'+' if charge > 0 else '-'}"


def resolve(source: str) -> str:
    """The stem of a bundled wave function's files, for the readers. Other sources stay."""
    if source.startswith(EXAMPLE):
        prefix, name = EXAMPLE, source.removeprefix(EXAMPLE)
        if name not in examples():
            raise AtspError(f"unknown example {name!r}; the examples are {', '.join(examples())}")
    elif source.startswith(ATOM):
        prefix, name = ATOM, _atom(source.removeprefix(ATOM))
    else:
        return source
    stem = _FOLDERS[prefix] / name
    return str(stem / name if stem.is_dir() else stem)  # GRASP's need a folder for their isodata


def _atom(text: str) -> str:
    known = atoms()
    symbol = re.split("[^A-Za-z]", text.strip())[0].capitalize()
    charge = _charge(text.strip()[len(symbol) :])
    if charge is not None and (name := atom_name(symbol, charge).removeprefix(ATOM)) in known:
        return name
    if symbol not in known:
        raise AtspError(
            f"unknown element {text!r}; the atoms are H to Lr: see `atsp-analysis atoms`"
        )
    there = ", ".join(ATOM + atom.name for atom in known.values() if atom.z == known[symbol].z)
    raise AtspError(f"no bundled ion {text!r}; for {symbol} there is {there}")


def _charge(text: str) -> int | None:
    """From what follows a symbol: 2+, +2 or ++, or the number of the spectrum, III."""
    text = "".join(text.split()).upper()
    if text in _SPECTRA:
        return _SPECTRA.index(text)
    if re.fullmatch(r"\+*|-*", text):
        return text.count("+") - text.count("-")
    if re.fullmatch(r"[0-9]{1,3}[+-]|[+-][0-9]{1,3}", text):
        size = int(text.strip("+-"))
        return size if "+" in text else -size
    return None


def remark(source: str) -> str:
    """What the heading of a state should say about it."""
    return "non-relativistic Hartree-Fock" if source.startswith(ATOM) else ""
