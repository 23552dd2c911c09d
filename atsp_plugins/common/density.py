"""The result of `density` and `average-density`, from which the writers make their files."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar

from atsp_analysis import Floats, State, Table, format_files, plot_radial
from atsp_plugins.common.columns import Columns, quantities, side_by_side
from atsp_plugins.common.natural import NaturalOrbitals

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Density(NaturalOrbitals):
    electrons: float  # the trace of the density matrix
    density_at_nucleus: float | None  # electrons/bohr^3; None where it diverges
    modified_density_at_nucleus: float | None  # 4 pi times that
    r: Floats  # the grid
    radial_distribution: Floats  # D(r) = 4 pi r^2 rho(r)
    _states: tuple[State, ...] = field(repr=False)

    plots: ClassVar[tuple[str, ...]] = ("distribution", *NaturalOrbitals.plots)

    def tables(self) -> list[Table]:
        return [table_at_nucleus(self, {"electrons": "electrons"}), *super().tables()]

    def data(self) -> Table:
        return side_by_side({"r (bohr)": self.r, "D(r) (1/bohr)": self.radial_distribution})

    def files(self, stem: str) -> Mapping[str, bytes]:
        return format_files("density", self._states, stem, self)

    def plot(self, ax: "Axes | None" = None, kind: str = "distribution") -> "Axes":
        """Draw the radial "distribution", the natural "orbitals" or their "occupations"."""
        if kind != "distribution":
            return super().plot(ax, kind)
        name = "mean" if self._states[1:] else self._states[0].name.mathtext
        curves = {name: self.radial_distribution}
        return plot_radial(ax, self.r, curves, "$D(r)$ (electrons/bohr)")


def table_at_nucleus(result: Any, first: Columns | None = None) -> Table:
    """The density at the nucleus, after some other quantities."""
    if result.density_at_nucleus is None:
        own: Columns = {"density at the nucleus": lambda _: "none: it diverges at a point nucleus"}
    else:
        own = {
            "density at the nucleus (bohr^-3)": "density_at_nucleus:.10g",
            "modified density (4 pi times that)": "modified_density_at_nucleus:.10g",
        }
    return quantities({**(first or {}), **own}, result)
