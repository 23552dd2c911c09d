"""The main job: all that the original `density` gives, gathered from the other plugins."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from atsp_analysis import Floats, Result, State, Table, analyze, expectation, hookimpl, plot_radial
from atsp_plugins.atsp2k.density_files import density_files
from atsp_plugins.densities.natural_orbitals import NaturalOrbitals

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Density(NaturalOrbitals):
    electrons: float
    density_at_nucleus: float
    modified_density_at_nucleus: float
    r: Floats
    radial_distribution: Floats

    plots: ClassVar[tuple[str, ...]] = ("distribution", *NaturalOrbitals.plots)

    def tables(self) -> list[Table]:
        rows = [
            ("electrons", self.electrons),
            ("density at the nucleus (bohr^-3)", self.density_at_nucleus),
            ("modified density (4 pi times that)", self.modified_density_at_nucleus),
        ]
        return [Table(["", ""], rows), *super().tables()]

    def data(self) -> Table:
        rows = list(zip(self.r, self.radial_distribution, strict=True))
        return Table(["r (bohr)", "D(r) (1/bohr)"], rows)

    def files(self, stem: str) -> dict[str, bytes]:
        at_nucleus, natural = self.modified_density_at_nucleus, list(self.orbitals().values())
        files = density_files(stem, self._state, at_nucleus, self.radial_distribution, natural)
        return {stem + suffix: content for suffix, content in files.items()}

    def plot(self, ax: "Axes | None" = None, kind: str = "distribution") -> "Axes":
        """Draw the radial "distribution", the natural "orbitals" or their "occupations"."""
        if kind != "distribution":
            return super().plot(ax, kind)
        curves = {f"state {self._state.index}": self.radial_distribution}
        return plot_radial(ax, self.r, curves, "$D(r)$ (electrons/bohr)")


def density(state: State) -> Density:
    """D(r), the density at the nucleus, the density matrix and the natural orbitals.

    -o writes the original program's .d, .plt, .matrix, .n and .nw for each state.
    """
    natural, nucleus = analyze(state, "natural-orbitals"), analyze(state, "nucleus")
    return Density(
        natural.occupations,
        natural.natural_orbitals,
        natural.density_matrix,
        state,
        electrons=sum(row[a] for a, row in natural.density_matrix.items()),
        density_at_nucleus=nucleus.density_at_nucleus,
        modified_density_at_nucleus=nucleus.modified_density_at_nucleus,
        r=state.r,
        radial_distribution=expectation(state, "radial-density"),
    )


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"density": density}
