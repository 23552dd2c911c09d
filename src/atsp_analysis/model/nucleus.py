"""What is known of a nucleus beside its charge."""

from dataclasses import dataclass
from math import isclose

from atsp_analysis.base.errors import AtspError
from atsp_analysis.constants import FEMTOMETRE_IN_BOHR

_LARGEST = 101 * FEMTOMETRE_IN_BOHR  # far beyond any nucleus, and far below any size in fm


@dataclass(frozen=True)
class Nucleus:
    """By default a point with no known mass or moments. None stands for unknown.

    A finite one has the charge density 1 / (1 + exp((r - radius) / skin)).

    radius: Fermi's c, in bohr, or 0 for a point. Multiply fm by `constants.FEMTOMETRE_IN_BOHR`.
    skin: Fermi's a, in bohr. It is the skin thickness t over 4 ln 3.
    mass: in u, without the electrons
    spin: I, in units of hbar
    mu: the magnetic dipole moment, in nuclear magnetons
    q: the electric quadrupole moment, in barn
    """

    radius: float = 0.0
    skin: float = 0.0
    mass: float | None = None
    spin: float | None = None
    mu: float | None = None
    q: float | None = None

    def __post_init__(self) -> None:
        for name, size in ("radius", self.radius), ("skin", self.skin):
            if not 0 <= size < _LARGEST:
                unit = f"1 fm is {FEMTOMETRE_IN_BOHR:.4e} bohr"
                raise AtspError(f"no nucleus has a {name} of {size} bohr; {unit}")

    @property
    def is_point(self) -> bool:
        """Whether it has no size."""
        return not self.radius

    def has_size_of(self, other: "Nucleus") -> bool:
        """Whether the charge is spread alike, as far as files keep its digits."""
        sizes = (self.radius, other.radius), (self.skin, other.skin)
        return all(isclose(*pair, rel_tol=1e-5) for pair in sizes)
