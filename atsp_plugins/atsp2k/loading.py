"""Put a list, its vectors and its orbitals together as a `Wavefunction`."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

import numpy as np

from atsp_analysis import AtspError, CSFList, Orbital, State, Wavefunction, warn
from atsp_plugins.atsp2k.csf_file import read_csf_file
from atsp_plugins.atsp2k.locating import Files, existing, unpacked_name
from atsp_plugins.atsp2k.orbital_file import Record, pick_orbitals, read_orbital_file
from atsp_plugins.atsp2k.vector_file import Vector, VectorFile, read_vector_file


def load(files: Files) -> Wavefunction:
    pairs = list(_pair_up(files, read_csf_file(files.csfs)))
    records = read_orbital_file(files.orbitals)
    closed = [shell.label for shell in pairs[0][0].closed]
    others = dict.fromkeys(shell.label for csfs, _ in pairs for shell in csfs.subshells)
    orbitals = pick_orbitals(files.orbitals, records, closed, list(others))
    states = []
    for csfs, stored in pairs:
        _check_header(files, csfs, stored, orbitals[csfs.subshells[0].label].z)
        states += [_state(files, csfs, orbitals, stored, v, records[-1]) for v in stored.vectors]
    inputs = files.csfs, files.orbitals, *(stored.path for _, stored in pairs)
    return Wavefunction(states, files.name, tuple(path.absolute() for path in inputs))


def term_file_name(csfs: CSFList) -> str:
    """What mchf calls a block's coefficients, such as 2Po.l."""
    return csfs.notation(0)[1][-1][:2] + ("e" if csfs.parity > 0 else "o") + ".l"


def _pair_up(files: Files, blocks: list[CSFList]) -> Iterator[tuple[CSFList, VectorFile]]:
    """Each block with its term file, or the one file of vectors with the block that it fits."""
    names = [term_file_name(block) for block in blocks]
    if files.vectors:
        stored = read_vector_file(files.vectors)
        count, name = len(stored.vectors[0].coefficients), unpacked_name(files.vectors)
        fitting = [k for k, block in enumerate(blocks) if len(block) == (stored.csfs or count)]
        k = names.index(name) if name in names else next(iter(fitting), 0)
        if len(blocks) > 1 and name not in names and fitting:
            warn(
                f"{files.csfs} has {len(blocks)} blocks; {files.vectors} is taken for block {k + 1}"
            )
        yield blocks[k], stored
        return
    if len(set(names)) < len(names):
        raise AtspError(f"{files.csfs}: two blocks have the same term, so they have no term files")
    for block, name in zip(blocks, names, strict=True):
        path = files.csfs.with_name(name)
        if len(blocks) == 1 and (wanted := files.default_vectors):
            if not existing(path):
                raise AtspError(f"{wanted}: no such file, nor {wanted.with_suffix('.j')}")
            warn(f"there is no {wanted}, so the coefficients are taken from {path}")
        yield block, read_vector_file(existing(path) or path)


def _check_header(files: Files, csfs: CSFList, stored: VectorFile, z: float) -> None:
    where = f"{stored.path}, line 1"
    if stored.csfs not in (None, len(csfs)):
        raise AtspError(f"{where}: NCFG is {stored.csfs}, but {files.csfs} has {len(csfs)} CSFs")
    if stored.electrons not in (None, 0, csfs.electrons):
        raise AtspError(
            f"{where}: NEL is {stored.electrons}, but {files.csfs} has {csfs.electrons} electrons"
        )
    if stored.z is not None and abs(stored.z - z) > 0.051:
        raise AtspError(
            f"{where}: Z is {stored.z:g}, but the orbitals of {files.orbitals} have Z = {z:g}"
        )


def _state(
    files: Files,
    csfs: CSFList,
    orbitals: Mapping[str, Orbital],
    stored: VectorFile,
    vector: Vector,
    last_record: Record,
) -> State:
    origin = f"{stored.path}, line {vector.line}"
    coefficients, fault = vector.coefficients, vector.fault
    if not fault and len(coefficients) != len(csfs):
        counts = f"{len(coefficients)} coefficients, but {files.csfs} has {len(csfs)} CSFs"
        fault = f"{origin}: the state has {counts}"
    if fault:
        coefficients = np.broadcast_to(0.0, len(csfs))
    elif vector.energy is None:
        warn(f"{origin}: the energy has overflowed into asterisks and is unknown")
    j = None if fault else _j(files, csfs, stored, vector)
    notes = {"atom": last_record.atom, "term": last_record.term, "ssms": vector.ssms}
    return State(csfs, orbitals, coefficients, vector.energy, j, vector.label, origin, fault, notes)


def _j(files: Files, csfs: CSFList, stored: VectorFile, vector: Vector) -> Fraction | None:
    """J of a level, or None for an LS term. Users rename .j to .l, so the content comes first."""
    used = vector.coefficients != 0
    if stored.electrons == 0 or not used.any():  # only mchf writes NEL = 0
        return None
    two_l, two_s = (doubled[used] for doubled in csfs.momenta())
    j = Fraction(vector.two_j, 2)
    if np.ptp(two_l) or np.ptp(two_s):
        return j
    if vector.two_j not in range(abs(two_l[0] - two_s[0]), two_l[0] + two_s[0] + 1, 2):
        if j:
            warn(f"{stored.path}, line {vector.line}: its term has no J = {j}, so it is read as LS")
        return None
    return j if j or files.holds_levels else None
