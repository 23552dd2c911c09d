"""Natural orbitals: the eigenvectors of a density matrix."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from atsp_analysis import (
    ByLabel,
    Floats,
    Orbital,
    Result,
    Table,
    labelled_axes,
    plot_radial,
)
from atsp_plugins.common.columns import Columns, tabulated
from atsp_plugins.common.plots import check_kind

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DEGENERATE = 1e-13  # occupations this close differ by rounding only


@dataclass(frozen=True)
class NaturalOrbitals(Result):
    occupations: dict[str, float]  # by the natural orbital's label
    natural_orbitals: dict[str, dict[str, float]]  # [a][b]: of the input orbital b in a
    density_matrix: dict[str, dict[str, float]]  # [a][b], between orbitals of one symmetry
    _orbitals: Mapping[str, Orbital] = field(repr=False)  # those of the input
    _closed: int = field(repr=False)  # how many of them are closed shells

    plots: ClassVar[tuple[str, ...]] = ("orbitals", "occupations")

    def orbitals(self) -> dict[str, Orbital]:
        """The natural orbitals outside the closed shells, by l and falling occupation."""
        old, found = self._orbitals, ByLabel[Orbital]()
        for a in chain(*symmetry_groups(list(old.values())[self._closed :])):
            parts = self.natural_orbitals[a]
            found[a] = Orbital.combination(a, list(parts.values()), [old[b] for b in parts])
        return found

    def tables(self) -> list[Table]:
        columns: Columns = {
            "natural orbital": str,
            "occupation": (self.occupations.get, ".10f"),
            "main components": self._main_components,
        }
        return [tabulated(columns, self.occupations)]

    def _main_components(self, label: str) -> str:
        if label in list(self._orbitals)[: self._closed]:
            return "closed shell"
        largest = sorted(self.natural_orbitals[label].items(), key=lambda part: -abs(part[1]))
        return "  ".join(f"{c:+.5f} {b}" for b, c in largest[:3] if abs(c) >= 5e-4)

    def data(self) -> Table:
        return tabulated(
            {"natural orbital": str, "occupation": self.occupations.get}, self.occupations
        )

    def plot(self, ax: "Axes | None" = None, kind: str = "orbitals") -> "Axes":
        """Draw the eight most occupied open "orbitals", or the "occupations"."""
        check_kind(kind, self.plots)
        falling = sorted(self.orbitals().values(), key=lambda p: -self.occupations[p.label])
        if kind == "orbitals":
            curves = {p.label: p.values for p in falling[:8]}
            ax = plot_radial(ax, falling[0].r, curves, r"natural $P(r)$ (bohr$^{-1/2}$)")
            for line in ax.lines[-len(curves) :]:  # 2p- would hide 2p
                line.set_linestyle("--" if str(line.get_label()).endswith("-") else "-")
            title = f"the 8 most occupied of {len(falling)}" if len(falling) > 8 else None
            ax.legend(frameon=False, ncols=2, title=title)
            return ax
        shown = [p for p in falling if self.occupations[p.label] > _DEGENERATE]
        if len(shown) <= 10:
            ax = labelled_axes(ax, "natural orbital", "occupation (electrons)")
            ax.bar(
                [p.label for p in shown],
                [self.occupations[p.label] for p in shown],
                log=len(shown) > 1,
            )
            return ax
        # More labels would overlap, so each symmetry gets a curve.
        ax = labelled_axes(ax, "$n$ of the natural orbital", "occupation (electrons)")
        for name in dict.fromkeys(label.lstrip("0123456789") for label in self.orbitals()):
            own = sorted(
                (p.n, self.occupations[p.label]) for p in shown if p.label == f"{p.n}{name}"
            )
            if own:
                ax.semilogy(*zip(*own, strict=True), "o-", label=name)
        ax.locator_params(axis="x", integer=True)
        ax.legend(frameon=False, ncols=2, fontsize="small")
        return ax


def symmetry_groups(orbitals: Sequence[Orbital]) -> list[list[str]]:
    """The labels of each l, or kappa, by rising n."""
    groups: dict[int, list[str]] = {}
    for p in sorted(orbitals, key=lambda p: (p.subshell.symmetry, p.n)):
        groups.setdefault(p.subshell.symmetry, []).append(p.label)
    return list(groups.values())


def of_matrix(
    rho: Floats,
    by_label: Mapping[str, Orbital],
    closed: int,
    groups: Sequence[Sequence[str]] | None = None,
) -> NaturalOrbitals:
    """Make a density matrix diagonal within groups of orbitals: by default, each symmetry."""
    orbitals, labels = list(by_label.values()), list(by_label)
    occupations, vectors = rho.diagonal().copy(), np.eye(len(rho))
    for group in symmetry_groups(orbitals[closed:]) if groups is None else groups:
        members = list(map(labels.index, group))
        occupations[members], u = _diagonalize(rho[np.ix_(members, members)])
        az = u @ [orbitals[a].az for a in members]
        vectors[np.ix_(members, members)] = np.where(az[:, None] < 0, -u, u) + 0.0
    symmetries = [p.subshell.symmetry for p in orbitals]
    order = sorted(range(len(rho)), key=lambda a: (orbitals[a].n, symmetries[a]))

    def labelled(matrix: Floats) -> dict[str, dict[str, float]]:
        rows = ByLabel[dict[str, float]]()
        for a in order:
            alike = (b for b in order if symmetries[b] == symmetries[a])
            rows[labels[a]] = ByLabel((labels[b], float(matrix[a, b])) for b in alike)
        return rows

    occupied = ByLabel((labels[a], float(occupations[a])) for a in order)
    return NaturalOrbitals(occupied, labelled(vectors), labelled(rho), by_label, closed)


def _diagonalize(rho: Floats) -> tuple[Floats, Floats]:
    """Falling eigenvalues, and eigenvectors as rows that stay near the input where degenerate."""
    values, columns = np.linalg.eigh(rho)
    values, rows = values[::-1], columns.T[::-1].copy()
    for space in np.split(rows, np.flatnonzero(-np.diff(values) > _DEGENERATE) + 1):
        # Pick the inputs that lie most within this space, then turn the space onto them.
        rest, inputs = space, []
        for _ in space:
            inputs.append(int(np.linalg.norm(rest, axis=0).round(10).argmax()))
            direction = rest[:, inputs[-1]] / np.linalg.norm(rest[:, inputs[-1]])
            rest = rest - np.outer(direction, direction @ rest)
        u, _, vt = np.linalg.svd(space[:, sorted(inputs)].T)
        space[:] = u @ vt @ space
    return np.maximum(values, 0), rows
