"""`ase.io.read(path, format="atsp")`.

Every `import ase.io` loads this module through an entry point, so it must not import `ase.io`.
"""

from collections.abc import Iterator
from typing import Any

from ase import Atoms
from ase.utils.plugins import ExternalIOFormat

from atsp_analysis.api import read
from atsp_analysis.calculator import ATSP

FORMAT = ExternalIOFormat(desc="ATSP2K wave function", code="+S", module=__name__)


def read_atsp(filename: str, index: slice = slice(-1, None), **parameters: Any) -> Iterator[Atoms]:
    """An atom with its calculator for each chosen state. Keywords go to the calculator."""
    wavefunction = read(filename, normalize=parameters.get("normalize", False))
    if not wavefunction.states[index] and index.start:
        raise IndexError(f"{filename} has {len(wavefunction.states)} states; index counts from 0")
    for state in wavefunction.states[index]:
        atoms = Atoms(
            numbers=[round(state.z)], calculator=ATSP(wavefunction, state.index, **parameters)
        )
        atoms.get_potential_energy()  # so that writing the atom stores its results
        yield atoms
