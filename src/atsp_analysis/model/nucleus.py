"""What is known of a nucleus beside its charge."""

from dataclasses import dataclass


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
