"""A state rewritten on its own natural orbitals, with no new CI."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from atsp_analysis import (
    AtspError,
    Floats,
    NotClosedError,
    Result,
    State,
    Table,
    closed_groups,
    density_matrix,
    format_files,
    hookimpl,
    labelled_axes,
    rotate_state,
    warn,
)
from atsp_plugins.common.columns import Columns, tabulated
from atsp_plugins.common.labels import configuration_label, term_label
from atsp_plugins.common.natural import of_matrix, symmetry_groups
from atsp_plugins.common.verdict import with_own_energy

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LOSSES = "1e-4", "1e-6", "1e-8"
_EXACT = 1e-8  # the precision of the coefficients in a file
_USELESS = 1e-2


@dataclass(frozen=True)
class NaturalBasis(Result):
    coefficients: Floats  # of the whole list, in its order
    csfs_needed: dict[str, dict[str, int]]  # ["input" or "natural"][weight left out]
    kept: int  # the number of CSFs that `keep` leaves
    weight_lost: float
    residual: float  # the largest departure of the new density matrix from the occupations
    groups: list[list[str]]  # the sets of orbitals that were mixed
    _input: State = field(repr=False)
    _output: State = field(repr=False)

    def state(self) -> State:
        """The state on its natural orbitals, cut down and renormalised if `keep` dropped CSFs."""
        return self._output

    def files(self, stem: str) -> Mapping[str, bytes]:
        return format_files("wavefunction", [self._output], stem)

    def _table(self, indices: Iterable[int], title: str = "") -> Table:
        columns: Columns = {
            "CSF": lambda k: k + 1,
            "label": self._input.csfs.label,
            "input": (self._input.coefficients.item, ".8f"),
            "natural": (self.coefficients.item, ".8f"),
        }
        return tabulated(columns, indices, title=title)

    def data(self) -> Table:
        return self._table(range(len(self.coefficients)))

    def tables(self) -> list[Table]:
        size = np.maximum(np.abs(self._input.coefficients), np.abs(self.coefficients))
        counts = {"all the weight but": str} | {a: n.get for a, n in self.csfs_needed.items()}
        found = [
            self._table(np.argsort(-size, kind="stable")[:12].tolist(), "The leading CSFs"),
            tabulated(counts, _LOSSES, title=f"CSFs needed, of {len(size)}"),
            tabulated({"orbitals that were mixed": " ".join}, self.groups or [["none"]]),
        ]
        if self.kept < len(size):
            found.append(tabulated({"CSFs kept": "kept", "weight lost": "weight_lost"}, [self]))
        return found

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        ax = labelled_axes(ax, "CSFs kept, largest first", "weight left out")
        for name, c in ("input", self._input.coefficients), ("natural", self.coefficients):
            left = np.maximum(_left_out(c), 1e-16)
            ax.plot(np.arange(1, len(c) + 1), left, label=f"{name} orbitals")
        ax.set(xscale="log" if len(left) > 300 else "linear", yscale="log", ylim=(1e-11, 1))
        ax.legend(frameon=False)
        return ax


def _left_out(coefficients: Floats) -> Floats:
    """The share of the weight outside the 1, 2, 3, ... largest coefficients."""
    rising = np.cumsum(np.sort(coefficients**2))
    return np.append(rising[-2::-1] / rising[-1], 0.0)


def _csfs_needed(coefficients: Floats) -> dict[str, int]:
    left = _left_out(coefficients)
    return {loss: int((left > float(loss)).sum()) + 1 for loss in _LOSSES}


def _rotate(state: State, groups: list[list[str]]) -> tuple[State, float]:
    """The state with its density matrix diagonal in each group, and how far that is from true."""
    natural = of_matrix(density_matrix(state), state.orbitals, len(state.csfs.closed), groups)
    labels, closed = list(state.orbitals), len(state.csfs.closed)
    rotation = np.array([[natural.natural_orbitals[a].get(b, 0.0) for b in labels] for a in labels])
    rotated = rotate_state(state, rotation[closed:, closed:])
    expected = rotation @ density_matrix(state) @ rotation.T
    return rotated, float(np.abs(density_matrix(rotated) - expected).max())


def _in_closed_groups(state: State) -> tuple[State, float, list[list[str]]]:
    """What complete active spaces omit is forgiven only where it does not show."""
    rotated, residual = _rotate(state, groups := closed_groups(state))
    if residual > _EXACT / 100:
        rotated, residual = _rotate(state, groups := closed_groups(state, strict=True))
    return rotated, residual, groups


def _in_all_symmetries(state: State) -> tuple[State, float, list[list[str]]]:
    orbitals = list(state.orbitals.values())[len(state.csfs.closed) :]
    advice = (
        "--partial rotates as far as the list allows; or run a new CI on the .nw file that "
        "`density -o DIR` writes"
    )
    try:
        rotated, residual = _rotate(state, groups := symmetry_groups(orbitals))
    except NotClosedError as error:
        raise state.error(f"{error}. {advice}") from None
    cause = (
        "the list is not closed under the rotation: like the programs' active spaces it lacks CSFs "
        f"with a high L or a shell such as 5g(3). The density matrix is off by {residual:.1e}"
    )
    if residual > _USELESS:
        raise state.error(f"{cause}. {advice}")
    if residual > _EXACT:
        warn(f"the result is approximate, unless with --partial. {state.error(cause)}")
    return rotated, residual, [group for group in groups if len(group) > 1]


def natural_basis(state: State, keep: float = 0.0, partial: bool = False) -> NaturalBasis:
    """The coefficients of the same state over the same list, on its natural orbitals.

    The list must be closed under the rotation, as a complete active space is. -o writes the list,
    the vector and the orbitals in the format of their family.

    keep: drop smaller coefficients from those files, and scale the rest to norm 1
    partial: for any list, mix only the largest groups of orbitals under which it is closed
    """
    rotated, residual, groups = (_in_closed_groups if partial else _in_all_symmetries)(state)
    c = rotated.coefficients
    kept = np.abs(c) >= keep
    if keep < 0 or not kept.any():
        raise AtspError(f"keep must be from 0 to the largest coefficient, {np.abs(c).max():.6g}")
    if np.abs(c).argmax() != np.abs(state.coefficients).argmax():
        label = configuration_label if state.relativistic else term_label
        rotated = replace(rotated, label=label(state.csfs, c))
    if not kept.all():
        rest = c[kept] / np.linalg.norm(c[kept])
        cut = replace(rotated, csfs=state.csfs.select(kept), coefficients=rest)
        rotated = with_own_energy(cut, state)
    needed = {"input": _csfs_needed(state.coefficients), "natural": _csfs_needed(c)}
    return NaturalBasis(
        c, needed, int(kept.sum()), float(c[~kept] @ c[~kept]), residual, groups, state, rotated
    )


@hookimpl
def atsp_post_processors() -> dict[str, Callable[..., Result]]:
    return {"natural-basis": natural_basis}
