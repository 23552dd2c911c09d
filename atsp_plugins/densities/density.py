"""The main job: all that the original `density` gives, gathered from the other plugins."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar

from atsp_analysis import (
    Floats,
    Result,
    State,
    Table,
    analyze,
    expectation,
    format_files,
    hookimpl,
    plot_radial,
)
from atsp_plugins.densities.natural_orbitals import NaturalOrbitals
from atsp_plugins.densities.nucleus import rows_at_nucleus

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Density(NaturalOrbitals):
    electrons: float
    density_at_nucleus: float | None
    modified_density_at_nucleus: float | None
    r: Floats
    radial_distribution: Floats
    _states: tuple[State, ...] = field(repr=False)

    plots: ClassVar[tuple[str, ...]] = ("distribution", *NaturalOrbitals.plots)

    def tables(self) -> list[Table]:
        rows = [("electrons", self.electrons), *rows_at_nucleus(self)]
        return [Table(["", ""], rows), *super().tables()]

    def data(self) -> Table:
        rows = list(zip(self.r, self.radial_distribution, strict=True))
        return Table(["r (bohr)", "D(r) (1/bohr)"], rows)

    def files(self, stem: str) -> Mapping[str, bytes]:
        return format_files("density", self._states, stem, self)

    def plot(self, ax: "Axes | None" = None, kind: str = "distribution") -> "Axes":
        """Draw the radial "distribution", the natural "orbitals" or their "occupations"."""
        if kind != "distribution":
            return super().plot(ax, kind)
        name = "mean" if self._states[1:] else f"state {self._states[0].index}"
        curves = {name: self.radial_distribution}
        return plot_radial(ax, self.r, curves, "$D(r)$ (electrons/bohr)")


def density(state: State) -> Density:
    """D(r), the density at the nucleus, the density matrix and the natural orbitals.

    For each state -o writes the files of the family's own program: the .d, .plt, .matrix, .n and
    .nw of ATSP2K's density, or the .d and .nw of GRASP's rdensity.
    """
    natural, nucleus = analyze(state, "natural-orbitals"), analyze(state, "nucleus")
    return Density(
        natural.occupations,
        natural.natural_orbitals,
        natural.density_matrix,
        state.orbitals,
        len(state.csfs.closed),
        electrons=sum(row[a] for a, row in natural.density_matrix.items()),
        density_at_nucleus=nucleus.density_at_nucleus,
        modified_density_at_nucleus=nucleus.modified_density_at_nucleus,
        r=state.r,
        radial_distribution=expectation(state, "radial-density"),
        _states=(state,),
    )


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"density": density}
