"""The non-spherical density of one M."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from atsp_analysis import (
    AtspError,
    Floats,
    Result,
    SpatialDensity,
    State,
    Table,
    density_in_cell,
    hookimpl,
    labelled_axes,
    plot_radial,
    printable,
    spatial_density,
    write_files,
)
from atsp_plugins.common.columns import side_by_side
from atsp_plugins.common.plots import check_kind

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Multipoles(Result):
    m: Fraction
    r: Floats
    multipoles: dict[int, Floats]  # rho_k(r) in electrons/bohr^3, by k
    _state: State = field(repr=False)
    _density: SpatialDensity = field(repr=False)
    _points: int
    _radius: float

    plots: ClassVar[tuple[str, ...]] = ("cut", "anisotropy", "radial")

    def at(self, points: ArrayLike) -> Floats:
        """The density in electrons/bohr^3 at points [..., 3], in bohr from the nucleus."""
        return self._density.at(points)

    def write_cube(self, path: str | PathLike[str]) -> None:
        """A Gaussian cube file in bohr and electrons/bohr^3, with the nucleus at the origin.

        The values are adjusted at the nucleus, so that they sum to the electrons.
        """
        write_files({Path(path): self._cube}, self._state.files)

    def _cube(self, path: Path) -> None:
        # The points run from -radius to +radius; a cube's cell is one step longer than that.
        n, corner, z = self._points, -self._radius, self._state.z
        steps = np.eye(3) * 2 * self._radius / (n - 1)
        values = density_in_cell(self._density, n * steps, np.full(3, self._radius), (n, n, n))
        values[np.abs(values) < 1e-99] = 0  # a third digit would not fit the exponent's columns
        heads = [(1, *[corner] * 3), *((n, *step) for step in steps), (round(z), z, 0, 0, 0)]
        row = "\n".join("%13.5E" * min(6, n - start) for start in range(0, n, 6)) + "\n"
        with path.open("w", encoding="ascii", errors="replace") as file:
            file.write(
                f"Density (electrons/bohr^3), M = {self.m}: {printable(self._state.label)}\n"
            )
            file.write("OUTER LOOP: X, MIDDLE LOOP: Y, INNER LOOP: Z\n")
            file.writelines(
                f"{count:5d}" + "".join(f" {x:11.6f}" for x in rest) + "\n"
                for count, *rest in heads
            )
            file.writelines(row * n % tuple(plane.ravel().tolist()) for plane in values)

    def files(self, stem: str) -> dict[str, bytes | Callable[[Path], None]]:
        return {f"{stem}.cube": self._cube, f"{stem}.csv": self.data().csv()}

    def tables(self) -> list[Table]:
        arrays = {f"rho_{k} (bohr^-3)": rho for k, rho in self.multipoles.items()}
        title = f"M = {self.m}: the density is the sum of rho_k(r) Y_k0"
        return [side_by_side({"r (bohr)": self.r} | arrays, title=title, shown=22)]

    def plot(self, ax: "Axes | None" = None, kind: str = "cut") -> "Axes":
        """Draw a "cut" along the axis, its "anisotropy" (k > 0), or the "radial" multipoles."""
        check_kind(kind, self.plots)
        if kind == "radial":  # k = 0 would dwarf the others
            shown = [k for k, rho in self.multipoles.items() if k and rho.any()] or [0]
            curves = {f"$k$ = {k}": self.r**2 * self.multipoles[k] for k in shown}
            name = shown[0] if len(shown) == 1 else "k"
            return plot_radial(ax, self.r, curves, rf"$r^2\rho_{name}(r)$ (electrons/bohr)")
        from matplotlib.ticker import MaxNLocator

        ax = labelled_axes(ax, "$x$ (bohr)", "$z$ (bohr)")
        axis = np.linspace(-1, 1, 301) * _enclosing_radius(self._density, 0.05)
        x, z = np.meshgrid(axis, axis)
        # The factor r^2 shows the outer shells, which the core would otherwise outshine.
        r = np.hypot(x, z)
        weighted = r**2 * self.at(np.stack([x, 0 * x, z], axis=-1))
        if kind == "cut":
            name, filled = r"\rho", ax.contourf(x, z, weighted, levels=14, cmap="magma")
        else:
            part = weighted - r**2 * self._density.multipoles(r)[0] / np.sqrt(4 * np.pi)
            levels = np.linspace(-1, 1, 22) * max(np.abs(part).max(), 1e-6)
            name, filled = r"(\rho - \bar\rho)", ax.contourf(x, z, part, levels, cmap="RdBu_r")
        label = f"$r^2{name}$ (electrons/bohr), $M$ = {self.m}"
        ax.figure.colorbar(filled, ax=ax, label=label, ticks=MaxNLocator(7))
        ax.set_aspect("equal")
        return ax


def _enclosing_radius(density: SpatialDensity, outside: float) -> float:
    """The radius beyond which there is this much charge."""
    r, charge = density.charge_by_radius()
    return float(r[np.cumsum(charge[::-1])[::-1] > outside][-1])


def multipoles(
    state: State, m: Fraction | None = None, points: int = 81, radius: float | None = None
) -> Multipoles:
    """The density in space, as the sum of rho_k(r) Y_k0 over even k up to 2L or 2J.

    -o writes a cube file.

    m: M_L of a term or M_J of a level; by default the highest
    points: along each edge of the cube
    radius: the cube runs from -radius to +radius, in bohr; by default 0.001 electrons lie outside
    """
    if not 2 <= points <= SpatialDensity.MAX_EDGE:
        limit = SpatialDensity.MAX_EDGE
        raise AtspError(
            f"points must be 2 to {limit}, not {points}: a larger grid is too large for memory"
        )
    if radius is not None and not 1e-2 <= radius <= 1e4:
        raise AtspError(f"the radius must be from 0.01 to 10000 bohr, not {radius}")
    density = spatial_density(state, m)
    radius = radius or _enclosing_radius(density, 1e-3)
    return Multipoles(
        density.m, state.r, density.multipoles(state.r), state, density, points, radius
    )


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"multipoles": multipoles}
