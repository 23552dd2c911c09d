"""The orbitals of a state as they are in its files: what rwfnplot and plotw show."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from atsp_analysis import (
    ByLabel,
    Floats,
    Orbital,
    Result,
    State,
    Table,
    density_matrix,
    hookimpl,
    labelled_axes,
    radial_integral,
)
from atsp_plugins.common.columns import Columns, side_by_side, tabulated
from atsp_plugins.common.plots import check_kind

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_CURVES = 8  # on one baseline; more get a row for each l


@dataclass(frozen=True)
class RadialOrbital:
    occupation: float
    mean_radius: float  # bohr
    P: Floats
    Q: Floats | None  # None unless it is a Dirac orbital


@dataclass(frozen=True)
class Orbitals(Result):
    r: Floats
    radial_orbitals: Mapping[str, RadialOrbital]  # by label
    _orbitals: Sequence[Orbital] = field(repr=False)

    plots: ClassVar[tuple[str, ...]] = ("P",)

    def tables(self) -> list[Table]:
        columns: Columns = {
            "orbital": str,
            "occupation": (lambda label: self.radial_orbitals[label].occupation, ".8f"),
            "<r> (bohr)": (lambda label: self.radial_orbitals[label].mean_radius, ".6f"),
        }
        return [tabulated(columns, self.radial_orbitals, keys=0)]

    def data(self) -> Table:
        functions = {
            f"{name}({p.label}) (bohr^-1/2)": p.component(name)
            for p in self._orbitals
            for name in p.components
        }
        return side_by_side({"r (bohr)": self.r, **functions})

    def plot(self, ax: "Axes | None" = None, kind: str = "P") -> "Axes":
        """Draw "P", or "Q" of Dirac orbitals. A dashed line is for j = l - 1/2."""
        check_kind(kind, self.plots)
        r = _visible_radii(self._orbitals)
        if len(self._orbitals) <= _MOST_CURVES:
            ax = labelled_axes(ax, "$r$ (bohr)", f"${kind}(r)$ (bohr$^{{-1/2}}$)")
            _draw_together(ax, self._orbitals, kind, r)
        else:
            ax = labelled_axes(ax, "$r$ (bohr)", f"${kind}(r)$, each scaled to one height")
            _draw_in_rows(ax, self._orbitals, kind, r)
        ax.set(xscale="log", xlim=(r[0], r[-1]))
        return ax


@dataclass(frozen=True)
class DiracOrbitals(Orbitals):
    plots: ClassVar[tuple[str, ...]] = ("P", "Q")


def _visible_radii(orbitals: Sequence[Orbital]) -> Floats:
    """Even steps of ln r, from where an orbital has risen to a tenth of its height, to where all
    have fallen to a hundredth."""
    heights = np.abs([p.values for p in orbitals])
    tallest, r = (heights / heights.max(axis=1, keepdims=True)).max(axis=0), orbitals[0].r
    return np.geomspace(r[tallest > 0.1][0], r[tallest > 0.01][-1], 600)


def _dashes(p: Orbital) -> str:
    return "--" if p.label.endswith("-") else "-"  # 2p would hide 2p-


def _draw_baselines(ax: "Axes", heights: Sequence[int], r: Floats) -> None:
    ax.hlines(heights, r[0], r[-1], color="0.8", linewidth=0.6, zorder=0)


def _draw_together(ax: "Axes", orbitals: Sequence[Orbital], kind: str, r: Floats) -> None:
    _draw_baselines(ax, [0], r)
    lines = [
        ax.plot(r, p.at(r, 0, kind), _dashes(p), color=f"C{k}", label=p.label)[0]
        for k, p in enumerate(orbitals)
    ]
    ax.legend(handles=lines, frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))


def _draw_in_rows(ax: "Axes", orbitals: Sequence[Orbital], kind: str, r: Floats) -> None:
    """A row for each l, from the top down, and a colour for each n."""
    from matplotlib import colormaps
    from matplotlib.lines import Line2D

    letters = {p.l: _symmetry(p).rstrip("-") for p in sorted(orbitals, key=lambda p: p.l)}
    shells = sorted({p.n for p in orbitals})
    shades = colormaps["turbo"](np.linspace(0.05, 0.95, len(shells)))[:, :3] * 0.88  # darker
    colours = dict(zip(shells, shades, strict=True))
    for p in orbitals:
        values, row = p.at(r, 0, kind), list(letters).index(p.l)
        curve = 0.47 * values / (np.abs(values).max() or 1) - row
        ax.plot(r, curve, _dashes(p), color=colours[p.n], linewidth=0.9, label=p.label)
    rows = [-k for k in range(len(letters))]
    _draw_baselines(ax, rows, r)
    ax.set_yticks(rows, list(letters.values()))
    ax.set_ylim(rows[-1] - 0.55, 0.55)
    handles = [Line2D([], [], color=colours[n], label=f"$n$ = {n}") for n in shells]
    if "--" in map(_dashes, orbitals):
        handles.append(Line2D([], [], color="0.3", linestyle="--", label="$j = l - 1/2$"))
    ax.legend(
        handles=handles,
        frameon=False,
        fontsize="small",
        ncols=1 + len(handles) // 17,
        loc="center left",
        bbox_to_anchor=(1, 0.5),
    )


def _symmetry(p: Orbital) -> str:
    """The label without its n, such as "p-"."""
    return p.label.removeprefix(str(p.n))


def _fits(p: Orbital, name: str) -> bool:
    return str(name).strip().lower() in (p.label, str(p.n), _symmetry(p), _symmetry(p).rstrip("-"))


def _chosen(state: State, names: Sequence[str]) -> list[Orbital]:
    """The orbitals that any of the names fits, in the state's order; all if there are no names."""
    known = list(state.orbitals.values())
    for name in names:
        if not any(_fits(p, name) for p in known):
            raise state.error(f"no orbital fits {name!r}; it has {', '.join(state.orbitals)}")
    return [p for p in known if not names or any(_fits(p, name) for name in names)]


def orbitals(state: State, only: Sequence[str] | None = None) -> Orbitals:
    """The state's own orbitals: occupations, mean radii, and the functions P(r) and Q(r).

    The occupation is the mean number of electrons in the orbital. --csv, --json and --plot give P,
    and Q of Dirac orbitals.

    only: the orbitals to show, each as a label (2p-), a letter (d) or an n (4)
    """
    chosen = _chosen(state, only or ())
    occupations = dict(zip(state.orbitals, density_matrix(state).diagonal().tolist(), strict=True))

    def described(p: Orbital) -> RadialOrbital:
        mean_radius = radial_integral(p, p, power=1)
        return RadialOrbital(occupations[p.label], mean_radius, p.values, p.small)

    kind = DiracOrbitals if state.relativistic else Orbitals
    return kind(state.r, ByLabel((p.label, described(p)) for p in chosen), chosen)


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"orbitals": orbitals}
