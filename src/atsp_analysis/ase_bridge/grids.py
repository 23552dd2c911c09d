"""A state's density on the grid of an ASE cell, in ASE's units."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np
from ase import Atoms, units

from atsp_analysis.base.arrays import Floats, as_floats
from atsp_analysis.base.errors import AtspError
from atsp_analysis.model.state import State
from atsp_analysis.molecules.cell import density_in_cell
from atsp_analysis.molecules.lattice import check_geometry
from atsp_analysis.operators.space import spatial_density


def point_counts(gpts: Any) -> Any:
    """`gpts` as one integer or a list of them, which JSON can hold."""
    counts = as_floats("gpts", gpts)
    if not (np.abs(counts) < 1e9).all():
        raise AtspError(f"a grid cannot have {gpts} points")
    return counts.astype(int).tolist()


def density_on_grid(
    state: State, atoms: Atoms | None, parameters: Mapping[str, Any], refinement: int, spin: bool
) -> Floats:
    """The density, or the spin density, in electrons/angstrom^3."""
    if atoms is None or atoms.cell.rank < 3:
        raise AtspError(
            "the density on a grid needs an atom with a cell: try atoms.center(vacuum=4)"
        )
    cell, position = atoms.cell.array / units.Bohr, atoms.positions[0] / units.Bohr
    check_geometry(cell, atoms.positions)
    h, gpts = parameters["h"], parameters["gpts"]
    if gpts is None:
        if not (isinstance(h, Real) and float(h) > 0):
            raise AtspError(f"the grid spacing h must be a positive number, not {h!r}")
        gpts = np.maximum(1, np.rint(atoms.cell.lengths() / h))
    if np.shape(gpts) not in ((), (3,)):
        raise AtspError(f"gpts must be one or three whole numbers, not {gpts!r}")
    shape = point_counts(np.broadcast_to(gpts, 3) * as_floats("gridrefinement", refinement))
    density = spatial_density(state, parameters["m"], spin=spin)
    in_bohr = density_in_cell(density, cell, position, tuple(shape), atoms.pbc)
    return in_bohr / float(units.Bohr) ** 3
