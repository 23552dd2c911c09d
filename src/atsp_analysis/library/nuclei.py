"""The ground states of nuclei. docs/hyperfine.md has the credits and the known doubts.

Spins are from NUBASE2020, masses from AME2020, moments from Stone's tables and the IAEA's
LiveChart, and radii from Angeli and Marinova.
"""

import csv
import re
import unicodedata
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path

from atsp_analysis.base.errors import AtspError, check_type

_NAME = re.compile(r"([0-9]*)[- ]?([A-Za-z]{1,2})[- ]?([0-9]*)")
_HYDROGEN = {"D": "2H", "T": "3H"}


@dataclass(frozen=True)
class Isotope:
    """The ground state of a nucleus, from the bundled table. None stands for unknown.

    Each of the `doubts` starts with the field that it concerns: `spin` (tentative), `mass`
    (estimated), `mu-sign` and `q-sign` (not measured), `mu-unconfirmed` and `q-unconfirmed` (from
    one source only).

    >>> strontium = Isotope.named("Sr-87")
    >>> print(strontium.name, strontium.spin, strontium.mu)
    87Sr 9/2 -1.09316
    >>> [isotope.name for isotope in Isotope.listed("H")]
    ['1H', '2H', '3H']
    """

    name: str
    z: int
    spin: Fraction | None
    mu: float | None  # nuclear magnetons, of the bare nucleus
    mu_error: float | None
    q: float | None  # barn: the spectroscopic quadrupole moment
    q_error: float | None
    mass: float  # u, without the electrons
    radius: float | None  # fm: the root mean square of the charge
    radius_error: float | None
    doubts: tuple[str, ...]

    @staticmethod
    def named(name: str) -> "Isotope":
        """The isotope that is written as 87Sr, Sr87 or sr-87. D and T stand for 2H and 3H."""
        check_type("Isotope.named", str, name)
        text = unicodedata.normalize("NFKC", name).strip()  # raised digits become plain ones
        parts = _NAME.fullmatch(_HYDROGEN.get(text.upper(), text))
        if not parts or bool(parts[1]) == bool(parts[3]):
            raise AtspError(f"{name!r} names no isotope: give a ground state, such as 87Sr")
        symbol = parts[2].capitalize()
        if row := _rows().get((parts[1] or parts[3]) + symbol):
            return _isotope(row)
        listing = f"atsp-analysis nuclei {symbol if _rows_of(symbol) else ''}".strip()
        raise AtspError(f"the isotope {name!r} is not in the table: see `{listing}`")

    @staticmethod
    def listed(element: str = "") -> list["Isotope"]:
        """The isotopes of the element with this symbol, or all of them, by Z and by mass."""
        check_type("Isotope.listed", str, element)
        rows = _rows_of(element.strip().capitalize()) if element else list(_rows().values())
        if not rows:
            raise AtspError(f"the table has no element {element!r}: give a symbol, such as Sr")
        return list(map(_isotope, rows))


@cache
def _rows() -> dict[str, list[str]]:
    _, *rows = csv.reader(Path(__file__).with_suffix(".csv").read_text("ascii").splitlines())
    return {row[0]: row for row in rows}


def _rows_of(symbol: str) -> list[list[str]]:
    return [row for name, row in _rows().items() if name.lstrip("0123456789") == symbol]


def _isotope(row: list[str]) -> Isotope:
    name, z, spin, mu, mu_error, q, q_error, mass, radius, radius_error, doubts = row
    return Isotope(
        name=name,
        z=int(z),
        spin=Fraction(spin) if spin else None,
        mu=_number(mu),
        mu_error=_number(mu_error),
        q=_number(q),
        q_error=_number(q_error),
        mass=float(mass),
        radius=_number(radius),
        radius_error=_number(radius_error),
        doubts=tuple(doubts.split()),
    )


def _number(cell: str) -> float | None:
    return float(cell) if cell else None
