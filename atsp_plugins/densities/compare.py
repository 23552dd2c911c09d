"""The change of the density from one state to another."""

from collections.abc import Callable
from dataclasses import dataclass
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
from atsp_plugins.common.contact import density_at_nucleus, field_shift
from atsp_plugins.common.partners import partner

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Change(Result):
    """This state minus the other."""

    electrons: float
    density_at_nucleus: float | None  # None where one diverges
    field_shift: float | None  # MHz/fm^2; None between different Z
    radial_distribution: Floats


@dataclass(frozen=True)
class Comparison(Result):
    other_index: int
    other_label: str
    r: Floats
    change: Change

    def tables(self) -> list[Table]:
        shift, at_nucleus = self.change.field_shift, self.change.density_at_nucleus
        why = (
            "none: Z differs" if at_nucleus is not None else "none: it diverges at a point nucleus"
        )
        rows = [
            ("electrons", self.change.electrons),
            ("density at the nucleus (bohr^-3)", why if at_nucleus is None else at_nucleus),
            ("field-shift factor (MHz/fm^2)", why if shift is None else shift),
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

    Each is this state minus another, which may be of the other family or of another atom. The
    field-shift factor is (2 pi/3) Z times the change at the nucleus.

    to: the other state's wave function; by default this one
    to_state: the other state's number or label; by default the lowest
    """
    other, r = partner(state, to, to_state), state.r  # the other state's grid need not be this one
    own, others = (density_at_nucleus(one) for one in (state, other))
    at_nucleus = None if own is None or others is None else own - others
    change = Change(
        state.csfs.electrons * state.norm - other.csfs.electrons * other.norm,
        at_nucleus,
        field_shift(state.z, at_nucleus) if state.z == other.z and at_nucleus is not None else None,
        4 * pi * r**2 * (spherical_density(state, r) - spherical_density(other, r)),
    )
    return Comparison(other.index, other.label, r, change)


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"compare": compare}
