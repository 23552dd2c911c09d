"""What is known of a nucleus beside its charge."""

from dataclasses import dataclass
from math import isclose


@dataclass(frozen=True)
class Nucleus:
    """By default a point with no known mass or moments. None stands for unknown.

    A finite one has the charge density 1 / (1 + exp((r - radius) / skin)).
    """

    radius: float = 0.0  # bohr
    skin: float = 0.0  # bohr
    mass: float | None = None  # u
    spin: float | None = None
    mu: float | None = None  # nuclear magnetons
    q: float | None = None  # barn

    @property
    def is_point(self) -> bool:
        return not self.radius

    def has_size_of(self, other: "Nucleus") -> bool:
        """Whether the charge is spread alike, as far as files keep its digits."""
        sizes = (self.radius, other.radius), (self.skin, other.skin)
        return all(isclose(*pair, rel_tol=1e-5) for pair in sizes)
