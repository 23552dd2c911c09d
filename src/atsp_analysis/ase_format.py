"""`ase.io.read` for our wave functions.

Every `import ase.io` loads this module through an entry point, so it must not import `ase.io`,
and it leaves the rest of the package until a file is read.
"""

from collections.abc import Iterator
from typing import Any

from ase import Atoms
from ase.utils.plugins import ExternalIOFormat

# ASE tells a file by its first bytes. These are those of a list, vectors or orbitals of GRASP, and
# of ATSP2K's vectors, list and orbitals.
_STARTS = [
    rb"(\xef\xbb\xbf)?\s*Core subshells:",
    rb".{4,8}G92(MIX|RWF)",
    rb"[^\n]*Z *= *[\d.]+ +NEL *= *\d+ +NCFG *=",
    rb"([^\n]*\n){2} *[\d:-?]+[a-z]\( ?\d+\)[^\n]*\n *\d[A-Z]",
    rb".{4,8}[ -~]{12} [1-9:-?][a-z].\x00\x00\x00",
]
FORMAT = ExternalIOFormat(
    desc="ATSP2K or GRASP wave function", code="+S", module=__name__, magic_regex=b"|".join(_STARTS)
)


def read_atsp(filename: str, index: slice = slice(-1, None), **parameters: Any) -> Iterator[Atoms]:
    """An atom with its calculator for each chosen state. Keywords go to the calculator."""
    from atsp_analysis import AtspError, read
    from atsp_analysis.calculator import ATSP

    if taken := parameters.keys() & {"name", "atoms"}:
        raise AtspError(f"ase.io.read takes no {min(taken)!r}: the file decides that")
    only, isodata = parameters.pop("state", None), parameters.pop("isodata", None)
    normalize = parameters.get("normalize", False)
    wavefunction = read(filename, normalize=normalize, only=only, isodata=isodata)
    states = wavefunction.states if only is None else [wavefunction.state(only)]
    if not states[index] and index.start:
        if only is not None:
            raise AtspError("give either state or index")
        raise IndexError(f"{filename} has {len(states)} states; index counts from 0")
    for state in states[index]:
        info = {"label": state.label} | ({} if state.j is None else {"J": float(state.j)})
        atoms = Atoms(numbers=[round(state.z)], info=info)
        if charge := state.z - state.csfs.electrons:
            atoms.set_initial_charges([charge])
        atoms.calc = ATSP(state, **parameters)
        atoms.get_charges()  # so that writing the atom stores its results
        yield atoms
