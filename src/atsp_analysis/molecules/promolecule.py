"""The sum of spherical atoms at the places of a molecule's or a crystal's nuclei."""

from collections.abc import Callable, Mapping
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from atsp_analysis.api import read
from atsp_analysis.base.arrays import Floats, as_floats
from atsp_analysis.base.errors import AtspError
from atsp_analysis.base.progress import track
from atsp_analysis.library.catalogue import ATOM
from atsp_analysis.model.state import State
from atsp_analysis.model.wavefunction import Wavefunction
from atsp_analysis.molecules import hirshfeld
from atsp_analysis.molecules.cell import add_atom, warn_of_cut
from atsp_analysis.molecules.lattice import check_geometry
from atsp_analysis.molecules.nuclei import Nuclei
from atsp_analysis.molecules.spherical_atom import SphericalAtom
from atsp_analysis.operators.space import check_grid

if TYPE_CHECKING:
    from ase import Atoms

Given = str | PathLike[str] | Wavefunction | State


class Promolecule:
    """The spherical atoms of an ASE `Atoms`, with their images along its periodic axes.

    `states` gives, by symbol or by index, the states to use in place of the bundled neutral atoms:
    a name, a wave function (its first state) or a state. Lengths are in angstrom.
    """

    def __init__(self, atoms: "Atoms", states: Mapping[str | int, Given] | None = None) -> None:
        from ase import Atoms, units

        if not isinstance(atoms, Atoms) or not len(atoms):
            raise AtspError("Promolecule needs an ASE Atoms with at least one atom")
        check_geometry(atoms.cell.array, atoms.positions)
        if (atoms.pbc & ~atoms.cell.array.any(axis=1)).any():
            raise AtspError("a periodic axis needs a cell vector")
        self.states = _states(atoms, {} if states is None else states)
        kinds = {state: k for k, state in enumerate(dict.fromkeys(self.states))}
        self._bohr = float(units.Bohr)
        self._nuclei = Nuclei(
            [SphericalAtom(state) for state in kinds],
            np.array([kinds[state] for state in self.states]),
            atoms.positions / self._bohr,
            atoms.cell.complete().array / self._bohr,
            atoms.pbc.copy(),
        )
        self._numbers, self._has_cell = atoms.numbers.copy(), atoms.cell.rank == 3
        initial = atoms.get_initial_charges()
        self._total = float(initial.sum().round(6)) if initial.any() else None

    def density(self, points: ArrayLike) -> Floats:
        """The density in electrons/angstrom^3 at points [..., 3]."""
        places, shape = self._places(points)
        return self._nuclei.density(places).reshape(shape) / self._bohr**3

    def weights(self, points: ArrayLike) -> Floats:
        """Hirshfeld's weights [atom, ...]: each atom's share of the density, with its images."""
        places, shape = self._places(points)
        return self._nuclei.weights(places).reshape(len(self.states), *shape)

    def charges(self, density: Callable[[Floats], ArrayLike] | ArrayLike) -> Floats:
        """Hirshfeld's charges: Z minus the integral of the atom's weight times the density.

        The density is an all-electron one, in electrons/angstrom^3. It is a function of points
        [..., 3] in angstrom, or an array of its values on the cell's grid, as `on_grid` gives.
        """
        if not callable(density):
            grid = self._per_bohr(density)
            self._check_grid(grid.shape)
            return hirshfeld.from_grid(self._nuclei, self._numbers, grid, self._total)

        def at(places: Floats) -> Floats:
            values = self._per_bohr(density(places * self._bohr))
            if values.shape != (len(places),):
                raise AtspError(
                    f"the density must give one number for each point: for points of shape "
                    f"{places.shape} it gave {values.shape}"
                )
            return values

        return hirshfeld.from_function(self._nuclei, self._numbers, at, self._total)

    def on_grid(self, gpts: ArrayLike) -> Floats:
        """The density in electrons/angstrom^3 on the cell's grid, which sums to the electrons.

        It is adjusted at each nucleus, as in `density_in_cell`.
        """
        if np.shape(gpts) not in ((), (3,)) or np.asarray(gpts).dtype.kind not in "iu":
            raise AtspError(f"gpts must be one or three whole numbers, not {gpts!r}")
        self._check_grid(shape := tuple(np.broadcast_to(gpts, 3).tolist()))
        grid, nuclei = np.zeros(shape), self._nuclei
        lost = [
            add_atom(grid, nuclei.tables[k], nuclei.cell, at, nuclei.periodic)
            for k, at in track(list(zip(nuclei.kind, nuclei.positions, strict=True)), "Atoms")
        ]
        warn_of_cut(sum(lost))
        return grid / self._bohr**3

    def _check_grid(self, shape: tuple[int, ...]) -> None:
        check_grid(shape)
        if not self._has_cell:
            raise AtspError("the density on a grid needs a cell: try atoms.center(vacuum=4)")

    def _places(self, points: ArrayLike) -> tuple[Floats, tuple[int, ...]]:
        """Points as rows in bohr, and their old shape."""
        places = as_floats("Promolecule", points) / self._bohr
        if places.shape[-1:] != (3,) or not (np.abs(places) < 1e100).all():
            raise AtspError("points must be an array [..., 3] of finite numbers")
        return places.reshape(-1, 3), places.shape[:-1]

    def _per_bohr(self, density: ArrayLike) -> Floats:
        is_complex = isinstance(density, np.ndarray) and np.iscomplexobj(density)
        if is_complex or not np.isfinite(values := as_floats("charges", density)).all():
            raise AtspError("the density must be real and finite at every point")
        return np.asarray(values * self._bohr**3, order="C")


def _states(atoms: "Atoms", chosen: Mapping[str | int, Given]) -> list[State]:
    """The state of each atom. Atoms that were given the same share one."""
    if not isinstance(chosen, Mapping):
        raise AtspError(
            f'states must be a dict such as {{"Na": "atom:Na+"}}, not a {type(chosen).__name__}'
        )
    symbols = atoms.get_chemical_symbols()
    for key, given in chosen.items():
        if key not in range(len(atoms)) and key not in symbols:
            raise AtspError(f"states names {key!r}, which is no symbol or index of these atoms")
        if not isinstance(given, str | PathLike | Wavefunction | State):
            kind = type(given).__name__
            raise AtspError(f"states[{key!r}] must be a name or a state, not a {kind}")
    sources = [chosen.get(k, chosen.get(symbol, ATOM + symbol)) for k, symbol in enumerate(symbols)]
    loaded = {source: _state(source) for source in dict.fromkeys(sources)}
    states = [loaded[source] for source in sources]
    for k, (state, z) in enumerate(zip(states, atoms.numbers, strict=True)):
        if round(state.z) != z:
            raise AtspError(f"atom {k} is {symbols[k]}, but its state has Z = {state.z:g}")
    return states


def _state(given: Given) -> State:
    if isinstance(given, State):
        return given
    return (given if isinstance(given, Wavefunction) else read(given)).states[0]
