"""The change of the density from one state to another."""

from collections.abc import Callable
from dataclasses import dataclass
from math import pi
from typing import TYPE_CHECKING

from atsp_analysis import Floats, Result, State, Table, Wavefunction, hookimpl, plot_radial
from atsp_plugins.constants import codata, hartree_in_mhz
from atsp_plugins.densities.nucleus import nucleus
from atsp_plugins.densities.spherical import spherical_density
from atsp_plugins.partners import energy, partners

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Change:
    """This state minus the other."""

    electrons: float
    density_at_nucleus: float
    field_shift: float | None  # MHz/fm^2; None between different Z
    radial_distribution: Floats


@dataclass(frozen=True)
class Comparison(Result):
    other_index: int
    other_label: str
    r: Floats
    change: Change

    def tables(self) -> list[Table]:
        shift = self.change.field_shift
        rows = [
            ("electrons", self.change.electrons),
            ("density at the nucleus (bohr^-3)", self.change.density_at_nucleus),
            ("field-shift factor (MHz/fm^2)", "none: Z differs" if shift is None else shift),
            ("largest |change of D(r)| (1/bohr)", abs(self.change.radial_distribution).max()),
        ]
        return [Table(["", ""], rows, f"Minus state {self.other_index}  {self.other_label}")]

    def data(self) -> Table:
        rows = list(zip(self.r, self.change.radial_distribution, strict=True))
        return Table(["r (bohr)", "change of D(r) (1/bohr)"], rows)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        curves = {f"minus state {self.other_index}": self.change.radial_distribution}
        return plot_radial(ax, self.r, curves, r"$\Delta D(r)$ (electrons/bohr)")


def compare(
    state: State, to: Wavefunction | State | None = None, to_state: int | str | None = None
) -> Comparison:
    """The change of D(r) and of the density at the nucleus, and the field-shift factor.

    Each is this state minus another: state --to-state of the file --to, by default the lowest
    state of the same file. The field-shift factor is (2 pi/3) Z times the change at the nucleus.
    """
    candidates = partners(state, to, to_state)
    other = min(candidates, key=energy) if candidates[1:] else candidates[0]
    at_nucleus = nucleus(state).density_at_nucleus - nucleus(other).density_at_nucleus
    unit = hartree_in_mhz() / (1e15 * codata("Bohr radius")) ** 2
    r = state.r  # the other state's grid is not this one if Z differs
    change = Change(
        state.csfs.electrons * state.norm - other.csfs.electrons * other.norm,
        at_nucleus,
        2 * pi / 3 * state.z * at_nucleus * unit if state.z == other.z else None,
        4 * pi * r**2 * (spherical_density(state, r)[0] - spherical_density(other, r)[0]),
    )
    return Comparison(other.index, other.label, r, change)


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"compare": compare}
