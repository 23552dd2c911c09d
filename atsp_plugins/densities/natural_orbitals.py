"""Natural orbitals: the eigenvectors of the density matrix."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from atsp_analysis import (
    AtspError,
    Floats,
    Orbital,
    Result,
    State,
    Table,
    density_matrix,
    hookimpl,
    labelled_axes,
    plot_radial,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DEGENERATE = 1e-13  # occupations this close differ by rounding only


@dataclass(frozen=True)
class NaturalOrbitals(Result):
    occupations: dict[str, float]
    natural_orbitals: dict[str, dict[str, float]]  # [natural orbital][input orbital]
    density_matrix: dict[str, dict[str, float]]
    _state: State = field(repr=False)

    plots: ClassVar[tuple[str, ...]] = ("orbitals", "occupations")

    def orbitals(self) -> dict[str, Orbital]:
        """The natural orbitals outside the closed shells, by l and falling occupation."""
        old, found = self._state.orbitals, {}
        for shell in sorted(self._state.csfs.subshells, key=lambda shell: (shell.l, shell.n)):
            parts = self.natural_orbitals[shell.label].items()
            values = np.sum([c * old[b].values for b, c in parts], axis=0)
            az = sum(c * old[b].az for b, c in parts)
            found[shell.label] = Orbital(shell.label, self._state.z, values, az)
        return found

    def tables(self) -> list[Table]:
        closed, rows = [shell.label for shell in self._state.csfs.closed], []
        for a, occupation in self.occupations.items():
            largest = sorted(self.natural_orbitals[a].items(), key=lambda part: -abs(part[1]))
            main = "  ".join(f"{c:+.5f} {b}" for b, c in largest[:3] if abs(c) >= 5e-4)
            rows.append((a, f"{occupation:13.10f}", "closed shell" if a in closed else main))
        return [Table(["natural orbital", "   occupation", "main components"], rows)]

    def data(self) -> Table:
        return Table(["natural orbital", "occupation"], list(self.occupations.items()))

    def plot(self, ax: "Axes | None" = None, kind: str = "orbitals") -> "Axes":
        """Draw the eight most occupied open "orbitals", or the "occupations"."""
        if kind not in self.plots:
            raise AtspError(f"unknown plot {kind!r}; the plots are {', '.join(self.plots)}")
        falling = sorted(self.orbitals().values(), key=lambda p: -self.occupations[p.label])
        if kind == "orbitals":
            curves = {p.label: p.values for p in falling[:8]}
            return plot_radial(ax, self._state.r, curves, r"natural $P(r)$ (bohr$^{-1/2}$)")
        ax = labelled_axes(ax, "natural orbital", "occupation (electrons)")
        labels = [p.label for p in falling if self.occupations[p.label] > _DEGENERATE]
        ax.bar(labels, [self.occupations[label] for label in labels], log=len(labels) > 1)
        if len(labels) > 15:
            ax.tick_params(axis="x", rotation=90, labelsize="x-small")
        return ax


def natural_orbitals(state: State) -> NaturalOrbitals:
    """The density matrix, and the natural orbitals with their occupations.

    Within each l they take the input's labels in order of falling occupation, and the sign that
    makes them positive near the nucleus. Closed shells stay as they are.
    """
    rho, orbitals = density_matrix(state), list(state.orbitals.values())
    occupations, vectors = rho.diagonal().copy(), np.eye(len(rho))
    order = sorted(range(len(rho)), key=lambda a: (orbitals[a].n, orbitals[a].l))
    for l in {orbital.l for orbital in orbitals}:
        block = [a for a in order if orbitals[a].l == l and a >= len(state.csfs.closed)]
        if block:
            occupations[block], u = _diagonalize(rho[np.ix_(block, block)])
            az = u @ [orbitals[a].az for a in block]
            vectors[np.ix_(block, block)] = np.where(az[:, None] < 0, -u, u) + 0.0

    def labelled(matrix: Floats) -> dict[str, dict[str, float]]:
        return {
            orbitals[a].label: {
                orbitals[b].label: float(matrix[a, b])
                for b in order
                if orbitals[b].l == orbitals[a].l
            }
            for a in order
        }

    by_label = {orbitals[a].label: float(occupations[a]) for a in order}
    return NaturalOrbitals(by_label, labelled(vectors), labelled(rho), state)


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


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"natural-orbitals": natural_orbitals}
