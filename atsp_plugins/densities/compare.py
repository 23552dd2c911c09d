"""The change of the density from one state to another."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from math import pi
from typing import TYPE_CHECKING

from atsp_analysis import (
    Floats,
    Result,
    State,
    Table,
    Wavefunction,
    hookimpl,
    plot_radial,
    spherical_density,
)
from atsp_plugins.common.captions import level_caption
from atsp_plugins.common.columns import Columns, quantities, side_by_side
from atsp_plugins.common.contact import density_at_nucleus, field_shift, of_one_atom
from atsp_plugins.common.partners import partner

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A norm is off by this much from coefficients with eight decimals. Such vectors count as stored, so
# that F follows from the printed change of the density.
_ROUNDING = 1e-7


@dataclass(frozen=True)
class Change(Result):
    """This state minus the other."""

    electrons: float
    density_at_nucleus: float | None  # None where one diverges
    field_shift: float | None  # MHz/fm^2; None unless Z, nuclear size and family agree
    radial_distribution: Floats


@dataclass(frozen=True)
class Comparison(Result):
    other_index: int
    other_label: str
    r: Floats
    change: Change  # this state minus the other
    other_name: str = ""
    _other_j: Fraction | None = field(default=None, repr=False)

    def tables(self) -> list[Table]:
        columns: Columns = {
            "electrons": "electrons:z.6f",
            "density at the nucleus (bohr^-3)": "density_at_nucleus",
            "field-shift factor (MHz/fm^2)": "field_shift:.4f",
            "largest |change of D(r)| (1/bohr)": (
                lambda c: abs(c.radial_distribution).max(),
                ".4e",
            ),
        }
        other = level_caption(self.other_index, self.other_name, self._other_j)
        tables = [quantities(columns, self.change, title=f"This state minus {other}")]
        if self.change.density_at_nucleus is None:
            tables.append(Table([], [], "The density diverges at a point nucleus"))
        elif self.change.field_shift is None:
            note = "There is no field shift: Z differs, or the nuclear size, or the family"
            tables.append(Table([], [], note))
        return tables

    def data(self) -> Table:
        change = self.change.radial_distribution
        return side_by_side({"r (bohr)": self.r, "change of D(r) (1/bohr)": change})

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        curves = {f"minus state {self.other_index}": self.change.radial_distribution}
        return plot_radial(ax, self.r, curves, r"$\Delta D(r)$ (electrons/bohr)")


def compare(
    state: State, to: Wavefunction | State | None = None, to_state: int | str | None = None
) -> Comparison:
    """The change of D(r) and of the density at the nucleus, and the field-shift factor.

    Each is this state minus another, which may be of the other family or of another atom. The
    field-shift factor is the F of isotope-shift, which only two states of one atom and family have.

    to: the other state's wave function; by default this one
    to_state: the other state's number or label; by default the lowest
    """
    other, r = partner(state, to, to_state), state.r  # the other state's grid need not be this one

    def difference(quantity: Callable[[State], float | None]) -> float | None:
        own, others = quantity(state), quantity(other)
        return None if own is None or others is None else own - others

    change = Change(
        state.csfs.electrons * state.norm - other.csfs.electrons * other.norm,
        difference(density_at_nucleus),
        difference(partial(field_shift, rounding=_ROUNDING)) if of_one_atom(state, other) else None,
        4 * pi * r**2 * (spherical_density(state, r) - spherical_density(other, r)),
    )
    return Comparison(other.index, other.label, r, change, other.name, other.j)


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"compare": compare}
